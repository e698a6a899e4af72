{{- if .Values.networkPolicy.enabled -}}
{{- $policy := .Values.networkPolicy -}}
# Incoming connections are refused unless a policy here admits them. Outgoing ones are not restricted, since providers
# may be anywhere.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "shelby4j.metadata" (list . "internal" "network") | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "shelby4j.release" . | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              {{- include "shelby4j.release" . | nindent 14 }}
{{- range $who, $opens := dict
      "clients" (dict "components" (list "gateway") "ports" (list 9000 9002))
      "admins" (dict "components" (list "gateway") "ports" (list 9001))
      "peers" (dict "components" (list "storage" "audit" "localnet") "ports" (list 8080 50051))
      "monitoring" (dict "components" (list "gateway" "storage" "audit" "localnet" "indexer" "payments") "ports" (list 9090)) }}
{{- with get $policy $who }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "shelby4j.metadata" (list $ $who "network") | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "shelby4j.release" $ | nindent 6 }}
    matchExpressions:
      - {key: app.kubernetes.io/component, operator: In, values: [{{ join ", " $opens.components }}]}
  policyTypes: [Ingress]
  ingress:
    - ports:
        {{- range $opens.ports }}
        - port: {{ . }}
        {{- end }}
      {{- if kindIs "slice" . }}
      from:
        {{- toYaml . | nindent 8 }}
      {{- end }}
{{- end }}
{{- end }}
{{- end }}
