# Generated from the Helm chart by scripts/manifests.
---
apiVersion: v1
kind: Service
metadata:
  name: shelby4j-postgresql
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: postgresql
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  selector:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: postgresql
  ports:
    - {name: postgresql, port: 5432, targetPort: postgresql}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: shelby4j-postgresql
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: postgresql
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  serviceName: shelby4j-postgresql
  replicas: 1
  persistentVolumeClaimRetentionPolicy: {whenDeleted: Retain, whenScaled: Retain}
  selector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
      app.kubernetes.io/component: postgresql
  template:
    metadata:
      labels:
        app.kubernetes.io/name: shelby4j
        app.kubernetes.io/instance: "shelby4j"
        app.kubernetes.io/component: postgresql
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 90
      containers:
        - name: postgresql
          image: "postgres:17"
          args: [postgres, -c, max_connections=300]
          env:
            - {name: POSTGRES_USER, value: "postgres"}
            - {name: POSTGRES_DB, value: postgres}
            - {name: POSTGRES_PASSWORD_FILE, value: /secrets/database-password}
            - {name: POSTGRES_INITDB_ARGS, value: --data-checksums}
            - {name: PGDATA, value: /var/lib/postgresql/data/pgdata}
          ports:
            - {name: postgresql, containerPort: 5432}
          # No liveness probe: it would cut a long recovery short.
          readinessProbe:
            exec:
              command: [pg_isready, --host=127.0.0.1, "--username=postgres", --dbname=postgres]
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            limits:
              memory: 2Gi
            requests:
              cpu: 500m
              memory: 2Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: secrets, mountPath: /secrets, readOnly: true}
            - {name: data, mountPath: /var/lib/postgresql/data}
            - {name: sockets, mountPath: /var/run/postgresql}
            - {name: scratch, mountPath: /tmp}
            - {name: shared-memory, mountPath: /dev/shm}
      volumes:
        - name: secrets
          projected:
            defaultMode: 288 # Readable by the owner and the group.
            sources:
              - secret:
                  name: shelby4j-keys
                  items:
                    - {key: "database-password", path: database-password}
        - {name: sockets, emptyDir: {}}
        - {name: scratch, emptyDir: {}}
        - {name: shared-memory, emptyDir: {medium: Memory}}
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
