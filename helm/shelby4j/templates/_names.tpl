{{/* Short enough for a StatefulSet's name to follow it. */}}
{{- define "shelby4j.name" -}}
{{- ternary .Release.Name (printf "%s-shelby4j" .Release.Name) (contains "shelby4j" .Release.Name) | trunc 32 | trimSuffix "-" -}}
{{- end }}

{{- define "shelby4j.release" -}}
app.kubernetes.io/name: shelby4j
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{/* Takes (list $ component). */}}
{{- define "shelby4j.selector" -}}
{{ include "shelby4j.release" (first .) }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{/* Takes (list $ suffix component). */}}
{{- define "shelby4j.metadata" -}}
{{- $root := first . -}}
name: {{ include "shelby4j.name" $root }}-{{ index . 1 }}
namespace: {{ $root.Release.Namespace | quote }}
labels:
  {{- include "shelby4j.selector" (list $root (last .)) | nindent 2 }}
  app.kubernetes.io/version: {{ $root.Chart.AppVersion | quote }}
{{- end }}

{{/* The pools, each with the defaults filled in, as {"all": [...]}. */}}
{{- define "shelby4j.pools" -}}
{{- $all := list -}}
{{- if .Values.providers.enabled -}}
{{- range .Values.providers.pools -}}
{{- $all = append $all (mergeOverwrite (deepCopy (omit $.Values.providers "pools")) .) -}}
{{- end -}}
{{- end -}}
{{- toJson (dict "all" $all) -}}
{{- end }}

{{/* The key files of these pools, between spaces. */}}
{{- define "shelby4j.providerKeys" -}}
{{- range $pool := . }}
{{- range $pod := until (int $pool.replicas) }}
{{- range until (int $pool.volumesPerPod) }} provider-{{ $pool.name }}-{{ $pod }}-{{ . }}.key{{ end }}
{{- end }}
{{- end }}
{{- end }}

{{/* Where an entry is kept, as {"name", "key"}. Takes (list $ entry). */}}
{{- define "shelby4j.secretOf" -}}
{{- $root := first . -}}
{{- $entry := last . -}}
{{- $generated := printf "%s-keys" (include "shelby4j.name" $root) -}}
{{- if hasPrefix "provider-" $entry -}}
{{- $generated = printf "%s-%s" $generated (regexReplaceAll "^provider-(.*)-\\d+\\.key$" $entry "${1}") -}}
{{- end -}}
{{- get $root.Values.secrets.from $entry | default (dict "name" ($root.Values.secrets.existing | default $generated) "key" $entry) | toJson -}}
{{- end }}

{{/* The chain's values, with the localnet's in their place if it runs. */}}
{{- define "shelby4j.chain" -}}
{{- if .Values.localnet.enabled -}}
{{- $host := printf "http://%s-localnet" (include "shelby4j.name" .) -}}
nodeUrl: {{ $host }}:8080/v1
streamUrl: {{ $host }}:50051
faucetUrl: {{ $host }}:8080
chainId: 4
contract: "0xc63d6a5efb0080a6029403131715bd4971e1149f7cc099aac69bb0069b3ddbf5"
startVersion: 0
{{- else -}}
{{ toYaml .Values.chain }}
{{- end -}}
{{- end }}

{{/* Takes (list $ host-prefix in-cluster-service). */}}
{{- define "shelby4j.peerUrl" -}}
{{- $ingress := (first .).Values.providers.ingress -}}
{{- if $ingress.enabled -}}
http{{ if $ingress.tlsSecret }}s{{ end }}://{{ index . 1 }}.{{ $ingress.domain }}
{{- else -}}
http://{{ last . }}.$(POD_NAMESPACE).svc:8080
{{- end -}}
{{- end }}
