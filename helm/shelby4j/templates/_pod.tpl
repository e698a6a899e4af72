{{/* Takes a user id. */}}
{{- define "shelby4j.podSecurity" -}}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  runAsUser: {{ . }}
  runAsGroup: {{ . }}
  fsGroup: {{ . }}
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}
{{- end }}

{{- define "shelby4j.containerSecurity" -}}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end }}

{{- define "shelby4j.image" -}}
image: "{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}"
imagePullPolicy: {{ .Values.image.pullPolicy }}
{{- end }}

{{/* Takes (list $ values-of-the-component). */}}
{{- define "shelby4j.placement" -}}
{{- $fields := pick (last .) "nodeSelector" "tolerations" "affinity" -}}
{{- with (first .).Values.image.pullSecrets }}{{ $_ := set $fields "imagePullSecrets" . }}{{ end -}}
{{- with $fields }}
{{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{/* A volume with just these entries of the Secrets. Takes (list $ entries). */}}
{{- define "shelby4j.secretsVolume" -}}
{{- $root := first . -}}
{{- $bySecret := dict -}}
{{- range last . -}}
{{- $at := include "shelby4j.secretOf" (list $root .) | fromJson -}}
{{- $_ := set $bySecret $at.name (append (get $bySecret $at.name | default list) (dict "key" $at.key "path" .)) -}}
{{- end -}}
- name: secrets
  projected:
    defaultMode: 288 # Readable by the owner and the group.
    sources:
      {{- range $name, $items := $bySecret }}
      - secret:
          name: {{ $name }}
          items:
            {{- range $items }}
            - {key: {{ .key | quote }}, path: {{ .path }}}
            {{- end }}
      {{- end }}
{{- end }}

{{/* Takes (list name storage). */}}
{{- define "shelby4j.claim" -}}
- apiVersion: v1
  kind: PersistentVolumeClaim
  metadata:
    name: {{ first . }}
  spec:
    accessModes: [ReadWriteOnce]
    {{- with (last .).className }}
    storageClassName: {{ . }}
    {{- end }}
    resources:
      requests: {storage: {{ (last .).size }}}
{{- end }}

{{/*
One service's pod. Its settings are variables, so that a command run in the container sees them too. Takes a dict:
  root, component, service   the chart, the label, and the name for `shelby4j run`
  values                     the component's own
  settings, secrets          the settings that the chart works out, and the entries to mount under /secrets
  ports, mounts, pool        optional: ports by name, claims by mount path, and a storage pool's name
  pays, funded, spread       optional: it uses the payment service; a faucet may fund it; its replicas keep apart
  test                       optional: examines the service's surroundings instead of running it
*/}}
{{- define "shelby4j.pod" -}}
{{- $root := .root -}}
{{- $top := $root.Values -}}
{{- $name := include "shelby4j.name" $root -}}
{{- $chain := include "shelby4j.chain" $root | fromYaml -}}
{{- $secrets := .secrets | default list -}}
{{- $ports := .ports | default (dict "http" 8080) -}}
{{- $settings := merge (dict "server.address" "0.0.0.0" "server.port" $ports.http "server.monitor-port" 9090 "server.drain" "30s") (.settings | default dict) -}}
{{- if ne .service "localnet" -}}
  {{- $secrets = append $secrets "database-password" -}}
  {{- $settings = merge $settings (dict
        "shelby.database.url" (ternary (printf "postgresql://%s-postgresql:5432/postgres" $name) $top.postgresql.url $top.postgresql.bundled)
        "shelby.database.user" $top.postgresql.user
        "shelby.database.password-file" "/secrets/database-password"
        "shelby.chain.node-url" $chain.nodeUrl
        "shelby.chain.chain-id" (int $chain.chainId)
        "shelby.chain.contract" $chain.contract) -}}
  {{- if hasKey $top.secrets.from "chain-api-key" -}}
    {{- $secrets = append $secrets "chain-api-key" -}}
    {{- $_ := set $settings "shelby.chain.api-key-file" "/secrets/chain-api-key" -}}
  {{- end -}}
{{- end -}}
{{- if .pays -}}
  {{- $secrets = append $secrets "payments-token" -}}
  {{- $_ := set $settings "shelby.payments.url" (printf "http://%s-payments:8080" $name) -}}
  {{- $_ := set $settings "shelby.payments.token-file" "/secrets/payments-token" -}}
  {{- $networks := ternary (list "public" "10.0.0.0/8" "172.16.0.0/12" "192.168.0.0/16" "100.64.0.0/10" "fd00::/8") (list "public") (not (empty $chain.faucetUrl)) -}}
  {{- $_ := set $settings "shelby.backbone.allowed-networks" ($top.allowedNetworks | default $networks | join ",") -}}
{{- end -}}
{{- if not .test -}}
metadata:
  labels:
    {{- include "shelby4j.selector" (list $root .component) | nindent 4 }}
    {{- with .pool }}
    shelby4j/pool: {{ . | quote }}
    {{- end }}
  {{- with .values.podAnnotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{ end -}}
spec:
  {{- include "shelby4j.podSecurity" 10001 | nindent 2 }}
  {{- include "shelby4j.placement" (list $root .values) }}
  {{- if .test }}
  restartPolicy: Never
  {{- else }}
  terminationGracePeriodSeconds: 90
  {{- end }}
  {{- if .spread }}
  topologySpreadConstraints:
    {{- range list "topology.kubernetes.io/zone" "kubernetes.io/hostname" }}
    - topologyKey: {{ . }}
      maxSkew: 1
      whenUnsatisfiable: ScheduleAnyway
      labelSelector:
        matchLabels:
          {{- include "shelby4j.selector" (list $root $.component) | nindent 10 }}
    {{- end }}
  {{- end }}
  containers:
    - name: {{ .component }}
      {{- include "shelby4j.image" $root | nindent 6 }}
      args:
        {{- if .test }}
        - doctor
        - {{ .service }}
        {{- else }}
        - run
        - {{ .service }}
        - --wait=2m
        {{- if and .funded $chain.faucetUrl }}
        - --faucet-url={{ $chain.faucetUrl }}
        {{- end }}
        {{- end }}
        {{- range $key, $value := mergeOverwrite (deepCopy $top.settings) (.values.settings | default dict) }}
        - {{ printf "--set=%s=%s" $key (ternary $value (toJson $value) (kindIs "string" $value)) | quote }}
        {{- end }}
      env:
        - name: POD_NAMESPACE
          valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
        {{- if .pool }}
        - name: POD_NAME
          valueFrom: {fieldRef: {fieldPath: metadata.name}}
        - name: POD_INDEX
          valueFrom: {fieldRef: {fieldPath: "metadata.labels['apps.kubernetes.io/pod-index']"}}
        {{- end }}
        - {name: SHELBY_JAVA_OPTS, value: {{ $top.javaOptions | quote }}}
        - {name: SHELBY_LOG, value: {{ $top.logLevel }}}
        - {name: SHELBY_LOG_FORMAT, value: json}
        - {name: APTOS_NODE_URL, value: {{ $chain.nodeUrl | quote }}}
        - {name: SHELBY_CONTRACT, value: {{ $chain.contract | quote }}}
        {{- range $key, $value := $settings }}
        - {name: {{ regexReplaceAll "[^A-Z0-9]+" (upper $key) "_" | trimSuffix "_" }}, value: {{ $value | quote }}}
        {{- end }}
      {{- if not .test }}
      ports:
        {{- range $port, $number := $ports }}
        - {name: {{ $port }}, containerPort: {{ $number }}}
        {{- end }}
        - {name: monitor, containerPort: 9090}
      startupProbe:
        httpGet: {path: /ready, port: monitor}
        periodSeconds: 3
        timeoutSeconds: 5
        failureThreshold: 600 # A migration may be long.
      readinessProbe:
        httpGet: {path: /ready, port: monitor}
        periodSeconds: 5
        timeoutSeconds: 5
      livenessProbe:
        httpGet: {path: /health, port: monitor}
        timeoutSeconds: 5
        failureThreshold: 6
      {{- end }}
      resources:
        {{- toYaml .values.resources | nindent 8 }}
      {{- include "shelby4j.containerSecurity" . | nindent 6 }}
      volumeMounts:
        - {name: secrets, mountPath: /secrets, readOnly: true}
        - {name: scratch, mountPath: /tmp}
        {{- range $path, $claim := .mounts }}
        - {name: {{ $claim }}, mountPath: {{ $path }}}
        {{- end }}
        {{- with $top.extraVolumeMounts }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
  volumes:
    {{- include "shelby4j.secretsVolume" (list $root $secrets) | nindent 4 }}
    - {name: scratch, emptyDir: {}}
    {{- with $top.extraVolumes }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
{{- end }}

{{/* A service of which an operator runs exactly one. Takes the pod's dict. */}}
{{- define "shelby4j.singleton" -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "shelby4j.metadata" (list .root .component .component) | nindent 2 }}
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels:
      {{- include "shelby4j.selector" (list .root .component) | nindent 6 }}
  template:
    {{- include "shelby4j.pod" . | nindent 4 }}
{{- end }}

{{/* Takes (list $ component ports-by-name). */}}
{{- define "shelby4j.service" -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "shelby4j.metadata" (list (first .) (index . 1) (index . 1)) | nindent 2 }}
spec:
  selector:
    {{- include "shelby4j.selector" (initial .) | nindent 4 }}
  ports:
    {{- range $port, $number := last . }}
    - {name: {{ $port }}, port: {{ $number }}, targetPort: {{ $port }}}
    {{- end }}
{{- end }}

{{/* The audit service's pod, which `helm test` uses too. Takes (list $ is-test). */}}
{{- define "shelby4j.auditPod" -}}
{{- $root := first . -}}
{{- $keys := include "shelby4j.providerKeys" (include "shelby4j.pools" $root | fromJson).all | trim | splitList " " -}}
{{- $settings := dict "shelby.audit.key-files" (printf "/secrets/%s" (join ",/secrets/" $keys))
      "shelby.audit.url" (include "shelby4j.peerUrl" (list $root "audit" (printf "%s-audit" (include "shelby4j.name" $root)))) -}}
{{- $pod := dict "root" $root "component" "audit" "service" "audit-service" "values" $root.Values.audit "settings" $settings "secrets" $keys "pays" true "test" (last .) -}}
{{- include (ternary "shelby4j.pod" "shelby4j.singleton" (last .)) $pod -}}
{{- end }}
