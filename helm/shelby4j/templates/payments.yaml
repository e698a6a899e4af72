{{- $keys := include "shelby4j.providerKeys" (include "shelby4j.pools" . | fromJson).all | splitList " " | compact -}}
{{- if .Values.gateway.enabled }}{{ $keys = prepend $keys "gateway.key" }}{{ end -}}
{{- $settings := dict
      "shelby.channels.key-files" (printf "/secrets/%s" (join ",/secrets/" $keys))
      "shelby.channels.token-file" "/secrets/payments-token" -}}
{{ include "shelby4j.service" (list . "payments" (dict "http" 8080)) }}
---
{{ include "shelby4j.singleton" (dict "root" . "component" "payments" "service" "payment-channel-service"
     "values" .Values.payments "settings" $settings "secrets" (append $keys "payments-token")) }}
