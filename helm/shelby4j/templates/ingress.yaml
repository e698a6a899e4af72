{{- /* Takes (list $ component ingress-values routes), where a route is (list host service-suffix port). */ -}}
{{- define "shelby4j.ingress" -}}
{{- $root := first . -}}
{{- $values := index . 2 -}}
{{- $routes := last . }}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  {{- include "shelby4j.metadata" (list $root (index . 1) (index . 1)) | nindent 2 }}
  {{- with $values.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  {{- with $values.className }}
  ingressClassName: {{ . }}
  {{- end }}
  {{- with $values.tlsSecret }}
  tls:
    - secretName: {{ . }}
      hosts:
        {{- range $routes }}
        - {{ first . | quote }}
        {{- end }}
  {{- end }}
  rules:
    {{- range $routes }}
    - host: {{ first . | quote }}
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: {{ include "shelby4j.name" $root }}-{{ index . 1 }}
                port: {name: {{ last . }}}
    {{- end }}
{{- end }}

{{- with .Values.gateway.ingress }}
{{- if and $.Values.gateway.enabled .enabled }}
{{- $routes := list }}
{{- with .hosts.s3 }}{{ $routes = append $routes (list . "gateway" "s3") }}{{ end }}
{{- if and .hosts.s3 .bucketSubdomains }}{{ $routes = append $routes (list (print "*." .hosts.s3) "gateway" "s3") }}{{ end }}
{{- with .hosts.native }}{{ $routes = append $routes (list . "gateway" "native") }}{{ end }}
{{- with .hosts.console }}{{ $routes = append $routes (list . "console" "http") }}{{ end }}
{{- include "shelby4j.ingress" (list $ "gateway" . $routes) }}
{{- end }}
{{- end }}

{{- with $ingress := .Values.providers.ingress }}
{{- if and $.Values.providers.enabled .enabled }}
{{- $routes := list (list (print "audit." .domain) "audit" "http") }}
{{- range $pool := (include "shelby4j.pools" $ | fromJson).all }}
{{- range until (int $pool.replicas) }}
{{- $routes = append $routes (list (printf "%s-%d.%s" $pool.name . $ingress.domain) (printf "storage-%s-%d" $pool.name .) "http") }}
{{- end }}
{{- end }}
{{- include "shelby4j.ingress" (list $ "storage" . $routes) }}
{{- end }}
{{- end }}
