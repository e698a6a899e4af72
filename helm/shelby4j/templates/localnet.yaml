{{- if .Values.localnet.enabled -}}
{{- $ports := dict "http" 8080 "stream" 50051 -}}
{{- $settings := dict
      "shelby.localnet.data" "/data/ledger"
      "shelby.localnet.grpc-port" $ports.stream
      "shelby.localnet.admin-key-file" "/secrets/localnet-admin.key" -}}
{{ include "shelby4j.service" (list . "localnet" $ports) }}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "shelby4j.metadata" (list . "localnet" "localnet") | nindent 2 }}
spec:
  serviceName: {{ include "shelby4j.name" . }}-localnet
  replicas: 1
  persistentVolumeClaimRetentionPolicy: {whenDeleted: Retain, whenScaled: Retain}
  selector:
    matchLabels:
      {{- include "shelby4j.selector" (list . "localnet") | nindent 6 }}
  template:
    {{- include "shelby4j.pod" (dict "root" . "component" "localnet" "service" "localnet" "values" .Values.localnet
          "settings" $settings "secrets" (list "localnet-admin.key") "ports" $ports "mounts" (dict "/data" "data")) | nindent 4 }}
  volumeClaimTemplates:
    {{- include "shelby4j.claim" (list "data" .Values.localnet.storage) | nindent 4 }}
{{- end }}
