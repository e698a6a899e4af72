{{- if .Values.gateway.enabled -}}
{{- $values := .Values.gateway -}}
{{- $ports := dict "s3" 9000 "http" 9001 "native" 9002 -}}
{{- $secrets := list "gateway.key" "master.key" "admin-token" "root-access-key" "root-secret-key" -}}
{{- $settings := dict
      "server.drain-delay" "5s"
      "shelby.gateway.s3-address" "0.0.0.0"
      "shelby.gateway.s3-port" $ports.s3
      "shelby.gateway.native-address" "0.0.0.0"
      "shelby.gateway.native-port" $ports.native
      "shelby.gateway.key-file" "/secrets/gateway.key"
      "shelby.gateway.master-key-file" "/secrets/master.key"
      "shelby.gateway.admin-token-file" "/secrets/admin-token"
      "shelby.gateway.root-access-key-file" "/secrets/root-access-key"
      "shelby.gateway.root-secret-key-file" "/secrets/root-secret-key" -}}
{{- if hasKey .Values.secrets.from "read-only-token" -}}
  {{- $secrets = append $secrets "read-only-token" -}}
  {{- $_ := set $settings "shelby.gateway.read-only-token-file" "/secrets/read-only-token" -}}
{{- end -}}
{{- with $values.ingress }}{{ if and .enabled .hosts.s3 -}}
  {{- $_ := set $settings "shelby.gateway.domains" .hosts.s3 -}}
  {{- $_ := set $settings "shelby.gateway.s3-url" (printf "%s://%s" (ternary "http" "https" (empty .tlsSecret)) .hosts.s3) -}}
{{- end }}{{ end -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "shelby4j.metadata" (list . "gateway" "gateway") | nindent 2 }}
  {{- with $values.service.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ $values.service.type }}
  selector:
    {{- include "shelby4j.selector" (list . "gateway") | nindent 4 }}
  ports:
    - {name: s3, port: {{ $ports.s3 }}, targetPort: s3}
    - {name: native, port: {{ $ports.native }}, targetPort: native}
---
# The console has its own Service, so that a load balancer for S3 does not publish it.
apiVersion: v1
kind: Service
metadata:
  {{- include "shelby4j.metadata" (list . "console" "gateway") | nindent 2 }}
spec:
  selector:
    {{- include "shelby4j.selector" (list . "gateway") | nindent 4 }}
  ports:
    - {name: http, port: {{ $ports.http }}, targetPort: http}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "shelby4j.metadata" (list . "gateway" "gateway") | nindent 2 }}
spec:
  {{- if not $values.autoscaling.enabled }}
  replicas: {{ int $values.replicas }}
  {{- end }}
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  selector:
    matchLabels:
      {{- include "shelby4j.selector" (list . "gateway") | nindent 6 }}
  template:
    {{- include "shelby4j.pod" (dict "root" . "component" "gateway" "service" "gateway-service" "values" $values
          "settings" $settings "secrets" $secrets "ports" $ports "pays" true "funded" true "spread" true) | nindent 4 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "shelby4j.metadata" (list . "gateway" "gateway") | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "shelby4j.selector" (list . "gateway") | nindent 6 }}
{{- with $values.autoscaling }}
{{- if .enabled }}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  {{- include "shelby4j.metadata" (list $ "gateway" "gateway") | nindent 2 }}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: {{ include "shelby4j.name" $ }}-gateway}
  minReplicas: {{ int .minReplicas }}
  maxReplicas: {{ int .maxReplicas }}
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: {{ int .targetCpuPercent }}}
{{- end }}
{{- end }}
{{- end }}
