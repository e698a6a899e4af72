# Generated from the Helm chart by scripts/manifests.
---
# At most one storage pod may be evicted at a time, across all the pools.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: shelby4j-storage
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: storage
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
      app.kubernetes.io/component: storage
---
apiVersion: v1
kind: Service
metadata:
  name: shelby4j-storage
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: storage
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: storage
  ports:
    - {name: http, port: 8080, targetPort: http}
---
# The address that this pod's providers publish. Unlike the pod's own address, it survives a restart.
apiVersion: v1
kind: Service
metadata:
  name: shelby4j-storage-main-0
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: storage
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  publishNotReadyAddresses: true
  selector:
    statefulset.kubernetes.io/pod-name: shelby4j-storage-main-0
  ports:
    - {name: http, port: 8080, targetPort: http}
---
# The address that this pod's providers publish. Unlike the pod's own address, it survives a restart.
apiVersion: v1
kind: Service
metadata:
  name: shelby4j-storage-main-1
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: storage
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  publishNotReadyAddresses: true
  selector:
    statefulset.kubernetes.io/pod-name: shelby4j-storage-main-1
  ports:
    - {name: http, port: 8080, targetPort: http}
---
# The address that this pod's providers publish. Unlike the pod's own address, it survives a restart.
apiVersion: v1
kind: Service
metadata:
  name: shelby4j-storage-main-2
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: storage
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  publishNotReadyAddresses: true
  selector:
    statefulset.kubernetes.io/pod-name: shelby4j-storage-main-2
  ports:
    - {name: http, port: 8080, targetPort: http}
---
# The address that this pod's providers publish. Unlike the pod's own address, it survives a restart.
apiVersion: v1
kind: Service
metadata:
  name: shelby4j-storage-main-3
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: storage
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  publishNotReadyAddresses: true
  selector:
    statefulset.kubernetes.io/pod-name: shelby4j-storage-main-3
  ports:
    - {name: http, port: 8080, targetPort: http}
---
# The address that this pod's providers publish. Unlike the pod's own address, it survives a restart.
apiVersion: v1
kind: Service
metadata:
  name: shelby4j-storage-main-4
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: storage
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  publishNotReadyAddresses: true
  selector:
    statefulset.kubernetes.io/pod-name: shelby4j-storage-main-4
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: shelby4j-storage-main
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: storage
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  serviceName: shelby4j-storage
  replicas: 5
  podManagementPolicy: Parallel
  minReadySeconds: 10
  updateStrategy: {type: RollingUpdate}
  persistentVolumeClaimRetentionPolicy: {whenDeleted: Retain, whenScaled: Retain}
  selector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
      app.kubernetes.io/component: storage
      shelby4j/pool: "main"
  template:
    metadata:
      labels:
        app.kubernetes.io/name: shelby4j
        app.kubernetes.io/instance: "shelby4j"
        app.kubernetes.io/component: storage
        shelby4j/pool: "main"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 90
      topologySpreadConstraints:
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: shelby4j
              app.kubernetes.io/instance: "shelby4j"
              app.kubernetes.io/component: storage
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: shelby4j
              app.kubernetes.io/instance: "shelby4j"
              app.kubernetes.io/component: storage
      containers:
        - name: storage
          image: "shelby4j:0.2.0-SNAPSHOT"
          imagePullPolicy: IfNotPresent
          args:
            - run
            - storage-service
            - --wait=2m
            - --faucet-url=http://shelby4j-localnet:8080
          env:
            - name: POD_NAMESPACE
              valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - name: POD_INDEX
              valueFrom: {fieldRef: {fieldPath: "metadata.labels['apps.kubernetes.io/pod-index']"}}
            - {name: SHELBY_JAVA_OPTS, value: "-XX:MaxRAMPercentage=40"}
            - {name: SHELBY_LOG, value: info}
            - {name: SHELBY_LOG_FORMAT, value: json}
            - {name: APTOS_NODE_URL, value: "http://shelby4j-localnet:8080/v1"}
            - {name: SHELBY_CONTRACT, value: "0xc63d6a5efb0080a6029403131715bd4971e1149f7cc099aac69bb0069b3ddbf5"}
            - {name: SERVER_ADDRESS, value: "0.0.0.0"}
            - {name: SERVER_DRAIN, value: "30s"}
            - {name: SERVER_DRAIN_DELAY, value: "5s"}
            - {name: SERVER_MONITOR_PORT, value: "9090"}
            - {name: SERVER_PORT, value: "8080"}
            - {name: SHELBY_BACKBONE_ALLOWED_NETWORKS, value: "public,10.0.0.0/8,172.16.0.0/12,192.168.0.0/16,100.64.0.0/10,fd00::/8"}
            - {name: SHELBY_CHAIN_CHAIN_ID, value: "4"}
            - {name: SHELBY_CHAIN_CONTRACT, value: "0xc63d6a5efb0080a6029403131715bd4971e1149f7cc099aac69bb0069b3ddbf5"}
            - {name: SHELBY_CHAIN_NODE_URL, value: "http://shelby4j-localnet:8080/v1"}
            - {name: SHELBY_DATABASE_PASSWORD_FILE, value: "/secrets/database-password"}
            - {name: SHELBY_DATABASE_URL, value: "postgresql://shelby4j-postgresql:5432/postgres"}
            - {name: SHELBY_DATABASE_USER, value: "postgres"}
            - {name: SHELBY_PAYMENTS_TOKEN_FILE, value: "/secrets/payments-token"}
            - {name: SHELBY_PAYMENTS_URL, value: "http://shelby4j-payments:8080"}
            - {name: SHELBY_STORAGE_PROVIDERS_0_CAPACITY, value: "97280MiB"}
            - {name: SHELBY_STORAGE_PROVIDERS_0_FAILURE_DOMAIN, value: "$(POD_NAME)"}
            - {name: SHELBY_STORAGE_PROVIDERS_0_KEY_FILE, value: "/secrets/provider-main-$(POD_INDEX)-0.key"}
            - {name: SHELBY_STORAGE_PROVIDERS_0_VOLUME, value: "/volumes/0"}
            - {name: SHELBY_STORAGE_PROVIDERS_1_CAPACITY, value: "97280MiB"}
            - {name: SHELBY_STORAGE_PROVIDERS_1_FAILURE_DOMAIN, value: "$(POD_NAME)"}
            - {name: SHELBY_STORAGE_PROVIDERS_1_KEY_FILE, value: "/secrets/provider-main-$(POD_INDEX)-1.key"}
            - {name: SHELBY_STORAGE_PROVIDERS_1_VOLUME, value: "/volumes/1"}
            - {name: SHELBY_STORAGE_PROVIDERS_2_CAPACITY, value: "97280MiB"}
            - {name: SHELBY_STORAGE_PROVIDERS_2_FAILURE_DOMAIN, value: "$(POD_NAME)"}
            - {name: SHELBY_STORAGE_PROVIDERS_2_KEY_FILE, value: "/secrets/provider-main-$(POD_INDEX)-2.key"}
            - {name: SHELBY_STORAGE_PROVIDERS_2_VOLUME, value: "/volumes/2"}
            - {name: SHELBY_STORAGE_PROVIDERS_3_CAPACITY, value: "97280MiB"}
            - {name: SHELBY_STORAGE_PROVIDERS_3_FAILURE_DOMAIN, value: "$(POD_NAME)"}
            - {name: SHELBY_STORAGE_PROVIDERS_3_KEY_FILE, value: "/secrets/provider-main-$(POD_INDEX)-3.key"}
            - {name: SHELBY_STORAGE_PROVIDERS_3_VOLUME, value: "/volumes/3"}
            - {name: SHELBY_STORAGE_URL, value: "http://$(POD_NAME).$(POD_NAMESPACE).svc:8080"}
          ports:
            - {name: http, containerPort: 8080}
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
          resources:
            limits:
              memory: 1Gi
            requests:
              cpu: 250m
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: secrets, mountPath: /secrets, readOnly: true}
            - {name: scratch, mountPath: /tmp}
            - {name: volume-0, mountPath: /volumes/0}
            - {name: volume-1, mountPath: /volumes/1}
            - {name: volume-2, mountPath: /volumes/2}
            - {name: volume-3, mountPath: /volumes/3}
      volumes:
        - name: secrets
          projected:
            defaultMode: 288 # Readable by the owner and the group.
            sources:
              - secret:
                  name: shelby4j-keys
                  items:
                    - {key: "provider-main-0-0.key", path: provider-main-0-0.key}
                    - {key: "provider-main-0-1.key", path: provider-main-0-1.key}
                    - {key: "provider-main-0-2.key", path: provider-main-0-2.key}
                    - {key: "provider-main-0-3.key", path: provider-main-0-3.key}
                    - {key: "provider-main-1-0.key", path: provider-main-1-0.key}
                    - {key: "provider-main-1-1.key", path: provider-main-1-1.key}
                    - {key: "provider-main-1-2.key", path: provider-main-1-2.key}
                    - {key: "provider-main-1-3.key", path: provider-main-1-3.key}
                    - {key: "provider-main-2-0.key", path: provider-main-2-0.key}
                    - {key: "provider-main-2-1.key", path: provider-main-2-1.key}
                    - {key: "provider-main-2-2.key", path: provider-main-2-2.key}
                    - {key: "provider-main-2-3.key", path: provider-main-2-3.key}
                    - {key: "provider-main-3-0.key", path: provider-main-3-0.key}
                    - {key: "provider-main-3-1.key", path: provider-main-3-1.key}
                    - {key: "provider-main-3-2.key", path: provider-main-3-2.key}
                    - {key: "provider-main-3-3.key", path: provider-main-3-3.key}
                    - {key: "provider-main-4-0.key", path: provider-main-4-0.key}
                    - {key: "provider-main-4-1.key", path: provider-main-4-1.key}
                    - {key: "provider-main-4-2.key", path: provider-main-4-2.key}
                    - {key: "provider-main-4-3.key", path: provider-main-4-3.key}
                    - {key: "database-password", path: database-password}
                    - {key: "payments-token", path: payments-token}
        - {name: scratch, emptyDir: {}}
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: volume-0
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 100Gi}
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: volume-1
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 100Gi}
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: volume-2
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 100Gi}
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: volume-3
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 100Gi}
