{{- /*
Each Secret is a hook that is rendered only while it is missing. Helm therefore creates it once and then does not own
it: no upgrade, rollback or uninstall touches it. It is immutable, so that a tool which renders the chart without
looking at the cluster fails, and does not replace the keys.
*/ -}}
{{- define "shelby4j.randomKey" }}{{ randBytes 32 | sha256sum }}{{ end -}}
{{- if not .Values.secrets.existing -}}
{{- $secrets := dict "keys" (dict
      "database-password" (randAlphaNum 40)
      "payments-token" (randAlphaNum 40)
      "admin-token" (randAlphaNum 40)
      "root-access-key" (printf "SH%s" (randAlphaNum 18 | upper))
      "root-secret-key" (randAlphaNum 40)
      "master.key" (printf "v1:%s" (include "shelby4j.randomKey" .))
      "gateway.key" (printf "shelby4j-key-v1 ed25519 %s" (include "shelby4j.randomKey" .))
      "localnet-admin.key" (printf "shelby4j-key-v1 ed25519 %s" (include "shelby4j.randomKey" .))) -}}
{{- range $pool := (include "shelby4j.pools" . | fromJson).all -}}
{{- range $pod := until (int $pool.replicas) -}}
{{- $keys := dict -}}
{{- range until (int $pool.volumesPerPod) -}}
{{- $_ := set $keys (printf "provider-%s-%d-%d.key" $pool.name $pod .) (printf "shelby4j-key-v1 ed25519 %s" (include "shelby4j.randomKey" $)) -}}
{{- end -}}
{{- $_ := set $secrets (printf "keys-%s-%d" $pool.name $pod) $keys -}}
{{- end -}}
{{- end -}}
{{- range $suffix, $entries := $secrets }}
{{- if not (lookup "v1" "Secret" $.Release.Namespace (printf "%s-%s" (include "shelby4j.name" $) $suffix)) }}
{{- if and $.Release.IsUpgrade (eq $suffix "keys") }}
{{- fail (printf "the Secret %s-keys is gone, and new keys would not open the data: restore it, or set secrets.existing" (include "shelby4j.name" $)) }}
{{- end }}
---
apiVersion: v1
kind: Secret
metadata:
  {{- include "shelby4j.metadata" (list $ $suffix "keys") | nindent 2 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    # The default policy would delete the existing Secret before creating the new one.
    helm.sh/hook-delete-policy: hook-failed
    helm.sh/resource-policy: keep
immutable: true
data:
  {{- range $entry, $value := $entries }}
  {{ $entry }}: {{ b64enc $value }}
  {{- end }}
{{- end }}
{{- end }}
{{- end }}
