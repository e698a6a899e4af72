{{- $chain := include "shelby4j.chain" . | fromYaml -}}
{{- $settings := dict "shelby.indexer.start-version" (int64 $chain.startVersion) -}}
{{- with $chain.streamUrl }}{{ $_ := set $settings "shelby.indexer.stream-url" . }}{{ end -}}
{{ include "shelby4j.singleton" (dict "root" . "component" "indexer" "service" "catalog-indexer" "values" .Values.indexer "settings" $settings) }}
