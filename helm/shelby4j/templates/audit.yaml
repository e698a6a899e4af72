{{- if .Values.providers.enabled -}}
{{ include "shelby4j.service" (list . "audit" (dict "http" 8080)) }}
---
{{ include "shelby4j.auditPod" (list . false) }}
{{- end }}
