{{- if .Values.postgresql.bundled -}}
{{- $values := .Values.postgresql -}}
{{ include "shelby4j.service" (list . "postgresql" (dict "postgresql" 5432)) }}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "shelby4j.metadata" (list . "postgresql" "postgresql") | nindent 2 }}
spec:
  serviceName: {{ include "shelby4j.name" . }}-postgresql
  replicas: 1
  persistentVolumeClaimRetentionPolicy: {whenDeleted: Retain, whenScaled: Retain}
  selector:
    matchLabels:
      {{- include "shelby4j.selector" (list . "postgresql") | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "shelby4j.selector" (list . "postgresql") | nindent 8 }}
      {{- with $values.podAnnotations }}
      annotations:
        {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      {{- include "shelby4j.podSecurity" 999 | nindent 6 }}
      {{- with include "shelby4j.placement" (list . $values) }}{{ replace "\n" "\n    " . }}{{ end }}
      terminationGracePeriodSeconds: 90
      containers:
        - name: postgresql
          image: {{ $values.image | quote }}
          args: [postgres, -c, max_connections={{ int $values.maxConnections }}]
          env:
            - {name: POSTGRES_USER, value: {{ $values.user | quote }}}
            - {name: POSTGRES_DB, value: postgres}
            - {name: POSTGRES_PASSWORD_FILE, value: /secrets/database-password}
            - {name: POSTGRES_INITDB_ARGS, value: --data-checksums}
            - {name: PGDATA, value: /var/lib/postgresql/data/pgdata}
          ports:
            - {name: postgresql, containerPort: 5432}
          # No liveness probe: it would cut a long recovery short.
          readinessProbe:
            exec:
              command: [pg_isready, --host=127.0.0.1, {{ printf "--username=%s" $values.user | quote }}, --dbname=postgres]
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            {{- toYaml $values.resources | nindent 12 }}
          {{- include "shelby4j.containerSecurity" . | nindent 10 }}
          volumeMounts:
            - {name: secrets, mountPath: /secrets, readOnly: true}
            - {name: data, mountPath: /var/lib/postgresql/data}
            - {name: sockets, mountPath: /var/run/postgresql}
            - {name: scratch, mountPath: /tmp}
            - {name: shared-memory, mountPath: /dev/shm}
      volumes:
        {{- include "shelby4j.secretsVolume" (list . (list "database-password")) | nindent 8 }}
        - {name: sockets, emptyDir: {}}
        - {name: scratch, emptyDir: {}}
        - {name: shared-memory, emptyDir: {medium: Memory}}
  volumeClaimTemplates:
    {{- include "shelby4j.claim" (list "data" $values.storage) | nindent 4 }}
{{- end }}
