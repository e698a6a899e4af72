{{- /* Checks the rules that values.schema.json cannot express. */ -}}
{{- $pools := (include "shelby4j.pools" . | fromJson).all -}}
{{- $providers := include "shelby4j.providerKeys" $pools | trim | splitList " " | compact -}}
{{- with .Values -}}
{{- if and .localnet.enabled .chain.nodeUrl }}{{ fail "chain.nodeUrl is for another node: set localnet.enabled to false" }}{{ end -}}
{{- if not (or .localnet.enabled (and .chain.nodeUrl .chain.chainId .chain.contract)) }}{{ fail "without the localnet, set chain.nodeUrl, chain.chainId and chain.contract" }}{{ end -}}
{{- if and .postgresql.bundled .postgresql.url }}{{ fail "postgresql.url is for a PostgreSQL of yours: set postgresql.bundled to false" }}{{ end -}}
{{- if not (or .postgresql.bundled (and .postgresql.url (or .secrets.existing (hasKey .secrets.from "database-password")))) }}{{ fail "without the bundled PostgreSQL, set postgresql.url and secrets.from.database-password" }}{{ end -}}
{{- if not (or .gateway.enabled .providers.enabled) }}{{ fail "enable gateway, providers or both" }}{{ end -}}
{{- if and .gateway.ingress.enabled (not (values .gateway.ingress.hosts | compact)) }}{{ fail "gateway.ingress needs at least one of its hosts" }}{{ end -}}
{{- if gt (int .gateway.autoscaling.minReplicas) (int .gateway.autoscaling.maxReplicas) }}{{ fail "gateway.autoscaling.minReplicas is above maxReplicas" }}{{ end -}}
{{- if and .providers.ingress.enabled (not .providers.ingress.domain) }}{{ fail "providers.ingress needs its domain" }}{{ end -}}
{{- if and .providers.ingress.enabled .networkPolicy.enabled (not .networkPolicy.peers) }}{{ fail "providers.ingress needs networkPolicy.peers to admit the ingress controller, or anyone" }}{{ end -}}
{{- if ne (len $providers) (len (uniq $providers)) }}{{ fail "two of providers.pools have the same name" }}{{ end -}}
{{- if and .localnet.enabled .providers.enabled (lt (len $providers) 16) (not .networkPolicy.peers) }}{{ fail (printf "a private network needs 16 providers, and providers.replicas times volumesPerPod gives %d" (len $providers)) }}{{ end -}}
{{- end -}}
