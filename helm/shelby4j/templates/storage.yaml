{{- if .Values.providers.enabled -}}
{{- $name := include "shelby4j.name" . -}}
# At most one storage pod may be evicted at a time, across all the pools.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "shelby4j.metadata" (list . "storage" "storage") | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "shelby4j.selector" (list . "storage") | nindent 6 }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "shelby4j.metadata" (list . "storage" "storage") | nindent 2 }}
spec:
  clusterIP: None
  selector:
    {{- include "shelby4j.selector" (list . "storage") | nindent 4 }}
  ports:
    - {name: http, port: 8080, targetPort: http}
{{- range $pool := (include "shelby4j.pools" . | fromJson).all }}
{{- $mebibytes := mul (regexFind "\\d+" $pool.storage.size) (ternary 1048576 1024 (hasSuffix "Ti" $pool.storage.size)) }}
{{- $mounts := dict }}
{{- $settings := dict "server.drain-delay" "5s"
      "shelby.storage.url" (include "shelby4j.peerUrl" (list $ (printf "%s-$(POD_INDEX)" $pool.name) "$(POD_NAME)")) }}
{{- range until (int $pool.volumesPerPod) }}
  {{- $at := printf "shelby.storage.providers[%d]." . }}
  {{- $_ := set $mounts (printf "/volumes/%d" .) (printf "volume-%d" .) }}
  {{- $_ := set $settings (print $at "volume") (printf "/volumes/%d" .) }}
  {{- $_ := set $settings (print $at "key-file") (printf "/secrets/provider-%s-$(POD_INDEX)-%d.key" $pool.name .) }}
  {{- $_ := set $settings (print $at "failure-domain") ($pool.failureDomain | default "$(POD_NAME)") }}
  {{- $_ := set $settings (print $at "capacity") ($pool.capacity | default (printf "%dMiB" (div (mul $mebibytes 95) 100))) }}
{{- end }}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "shelby4j.metadata" (list $ (print "storage-" $pool.name) "storage") | nindent 2 }}
spec:
  serviceName: {{ $name }}-storage
  replicas: {{ int $pool.replicas }}
  podManagementPolicy: Parallel
  minReadySeconds: 10
  updateStrategy: {type: {{ $pool.updateStrategy }}}
  persistentVolumeClaimRetentionPolicy: {whenDeleted: Retain, whenScaled: Retain}
  selector:
    matchLabels:
      {{- include "shelby4j.selector" (list $ "storage") | nindent 6 }}
      shelby4j/pool: {{ $pool.name | quote }}
  template:
    {{- include "shelby4j.pod" (dict "root" $ "component" "storage" "service" "storage-service" "values" $pool "pool" $pool.name
          "settings" $settings "secrets" (include "shelby4j.providerKeys" (list $pool) | trim | splitList " ")
          "mounts" $mounts "pays" true "funded" true "spread" true) | nindent 4 }}
  volumeClaimTemplates:
    {{- range until (int $pool.volumesPerPod) }}
    {{- include "shelby4j.claim" (list (printf "volume-%d" .) $pool.storage) | nindent 4 }}
    {{- end }}
{{- range until (int $pool.replicas) }}
---
# The address that this pod's providers publish. Unlike the pod's own address, it survives a restart.
apiVersion: v1
kind: Service
metadata:
  {{- include "shelby4j.metadata" (list $ (printf "storage-%s-%d" $pool.name .) "storage") | nindent 2 }}
spec:
  publishNotReadyAddresses: true
  selector:
    statefulset.kubernetes.io/pod-name: {{ $name }}-storage-{{ $pool.name }}-{{ . }}
  ports:
    - {name: http, port: 8080, targetPort: http}
{{- end }}
{{- end }}
{{- end }}
