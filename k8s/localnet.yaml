# Generated from the Helm chart by scripts/manifests.
---
apiVersion: v1
kind: Service
metadata:
  name: shelby4j-localnet
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: localnet
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  selector:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: localnet
  ports:
    - {name: http, port: 8080, targetPort: http}
    - {name: stream, port: 50051, targetPort: stream}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: shelby4j-localnet
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: localnet
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  serviceName: shelby4j-localnet
  replicas: 1
  persistentVolumeClaimRetentionPolicy: {whenDeleted: Retain, whenScaled: Retain}
  selector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
      app.kubernetes.io/component: localnet
  template:
    metadata:
      labels:
        app.kubernetes.io/name: shelby4j
        app.kubernetes.io/instance: "shelby4j"
        app.kubernetes.io/component: localnet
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
      containers:
        - name: localnet
          image: "shelby4j:0.2.0-SNAPSHOT"
          imagePullPolicy: IfNotPresent
          args:
            - run
            - localnet
            - --wait=2m
          env:
            - name: POD_NAMESPACE
              valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
            - {name: SHELBY_JAVA_OPTS, value: "-XX:MaxRAMPercentage=40"}
            - {name: SHELBY_LOG, value: info}
            - {name: SHELBY_LOG_FORMAT, value: json}
            - {name: APTOS_NODE_URL, value: "http://shelby4j-localnet:8080/v1"}
            - {name: SHELBY_CONTRACT, value: "0xc63d6a5efb0080a6029403131715bd4971e1149f7cc099aac69bb0069b3ddbf5"}
            - {name: SERVER_ADDRESS, value: "0.0.0.0"}
            - {name: SERVER_DRAIN, value: "30s"}
            - {name: SERVER_MONITOR_PORT, value: "9090"}
            - {name: SERVER_PORT, value: "8080"}
            - {name: SHELBY_LOCALNET_ADMIN_KEY_FILE, value: "/secrets/localnet-admin.key"}
            - {name: SHELBY_LOCALNET_DATA, value: "/data/ledger"}
            - {name: SHELBY_LOCALNET_GRPC_PORT, value: "50051"}
          ports:
            - {name: http, containerPort: 8080}
            - {name: stream, containerPort: 50051}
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
            - {name: data, mountPath: /data}
      volumes:
        - name: secrets
          projected:
            defaultMode: 288 # Readable by the owner and the group.
            sources:
              - secret:
                  name: shelby4j-keys
                  items:
                    - {key: "localnet-admin.key", path: localnet-admin.key}
        - {name: scratch, emptyDir: {}}
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
