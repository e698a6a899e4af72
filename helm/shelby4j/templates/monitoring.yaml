{{- /* Takes (list $ suffix). */ -}}
{{- define "shelby4j.monitoringMetadata" -}}
{{ include "shelby4j.metadata" (append . "monitoring") }}
{{- with (first .).Values.monitoring.labels }}
{{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{- if .Values.monitoring.serviceMonitor }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "shelby4j.metadata" (list . "metrics" "monitoring") | nindent 2 }}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    {{- include "shelby4j.release" . | nindent 4 }}
  ports:
    - {name: monitor, port: 9090, targetPort: monitor}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- include "shelby4j.monitoringMetadata" (list . "metrics") | nindent 2 }}
spec:
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      {{- include "shelby4j.selector" (list . "monitoring") | nindent 6 }}
  endpoints:
    - {port: monitor, path: /metrics, interval: 30s}
{{- end }}

{{- if .Values.monitoring.alerts }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "shelby4j.monitoringMetadata" (list . "alerts") | nindent 2 }}
spec:
  {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}

{{- if .Values.monitoring.dashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "shelby4j.monitoringMetadata" (list . "dashboard") | nindent 2 }}
    grafana_dashboard: "1"
data:
  shelby4j.json: |
    {{- .Files.Get "files/dashboard.json" | nindent 4 }}
{{- end }}
