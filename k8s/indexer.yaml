# Generated from the Helm chart by scripts/manifests.
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: shelby4j-indexer
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: indexer
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
      app.kubernetes.io/component: indexer
  template:
    metadata:
      labels:
        app.kubernetes.io/name: shelby4j
        app.kubernetes.io/instance: "shelby4j"
        app.kubernetes.io/component: indexer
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
        - name: indexer
          image: "shelby4j:0.2.0-SNAPSHOT"
          imagePullPolicy: IfNotPresent
          args:
            - run
            - catalog-indexer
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
            - {name: SHELBY_CHAIN_CHAIN_ID, value: "4"}
            - {name: SHELBY_CHAIN_CONTRACT, value: "0xc63d6a5efb0080a6029403131715bd4971e1149f7cc099aac69bb0069b3ddbf5"}
            - {name: SHELBY_CHAIN_NODE_URL, value: "http://shelby4j-localnet:8080/v1"}
            - {name: SHELBY_DATABASE_PASSWORD_FILE, value: "/secrets/database-password"}
            - {name: SHELBY_DATABASE_URL, value: "postgresql://shelby4j-postgresql:5432/postgres"}
            - {name: SHELBY_DATABASE_USER, value: "postgres"}
            - {name: SHELBY_INDEXER_START_VERSION, value: "0"}
            - {name: SHELBY_INDEXER_STREAM_URL, value: "http://shelby4j-localnet:50051"}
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
              memory: 512Mi
            requests:
              cpu: 100m
              memory: 512Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: secrets, mountPath: /secrets, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: secrets
          projected:
            defaultMode: 288 # Readable by the owner and the group.
            sources:
              - secret:
                  name: shelby4j-keys
                  items:
                    - {key: "database-password", path: database-password}
        - {name: scratch, emptyDir: {}}
