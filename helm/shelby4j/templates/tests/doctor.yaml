{{- $name := include "shelby4j.name" . -}}
{{- if .Values.gateway.enabled }}
{{- $token := include "shelby4j.secretOf" (list . "admin-token") | fromJson }}
---
apiVersion: v1
kind: Pod
metadata:
  {{- include "shelby4j.metadata" (list . "test-gateway" "test") | nindent 2 }}
  annotations: {helm.sh/hook: test}
spec:
  {{- include "shelby4j.podSecurity" 10001 | nindent 2 }}
  {{- include "shelby4j.placement" (list . (pick .Values.gateway "nodeSelector" "tolerations")) }}
  restartPolicy: Never
  containers:
    - name: doctor
      {{- include "shelby4j.image" . | nindent 6 }}
      args: [doctor]
      env:
        - {name: AWS_ENDPOINT_URL, value: "http://{{ $name }}-gateway:9000"}
        - {name: SHELBY_RPC_URL, value: "http://{{ $name }}-gateway:9002"}
        - {name: SHELBY_ADMIN_URL, value: "http://{{ $name }}-console:9001"}
        - name: SHELBY_ADMIN_TOKEN
          valueFrom:
            secretKeyRef: {name: {{ $token.name }}, key: {{ $token.key | quote }}}
      resources:
        {{- toYaml .Values.indexer.resources | nindent 8 }}
      {{- include "shelby4j.containerSecurity" . | nindent 6 }}
      volumeMounts:
        - {name: scratch, mountPath: /tmp}
  volumes:
    - {name: scratch, emptyDir: {}}
{{- end }}
{{- if .Values.providers.enabled }}
---
apiVersion: v1
kind: Pod
metadata:
  {{- include "shelby4j.metadata" (list . "test-providers" "test") | nindent 2 }}
  annotations: {helm.sh/hook: test}
{{ include "shelby4j.auditPod" (list . true) }}
{{- end }}
