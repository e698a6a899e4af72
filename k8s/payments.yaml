# Generated from the Helm chart by scripts/manifests.
---
apiVersion: v1
kind: Service
metadata:
  name: shelby4j-payments
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: payments
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  selector:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: payments
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: shelby4j-payments
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: payments
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
      app.kubernetes.io/component: payments
  template:
    metadata:
      labels:
        app.kubernetes.io/name: shelby4j
        app.kubernetes.io/instance: "shelby4j"
        app.kubernetes.io/component: payments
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
        - name: payments
          image: "shelby4j:0.2.0-SNAPSHOT"
          imagePullPolicy: IfNotPresent
          args:
            - run
            - payment-channel-service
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
            - {name: SHELBY_CHANNELS_KEY_FILES, value: "/secrets/gateway.key,/secrets/provider-main-0-0.key,/secrets/provider-main-0-1.key,/secrets/provider-main-0-2.key,/secrets/provider-main-0-3.key,/secrets/provider-main-1-0.key,/secrets/provider-main-1-1.key,/secrets/provider-main-1-2.key,/secrets/provider-main-1-3.key,/secrets/provider-main-2-0.key,/secrets/provider-main-2-1.key,/secrets/provider-main-2-2.key,/secrets/provider-main-2-3.key,/secrets/provider-main-3-0.key,/secrets/provider-main-3-1.key,/secrets/provider-main-3-2.key,/secrets/provider-main-3-3.key,/secrets/provider-main-4-0.key,/secrets/provider-main-4-1.key,/secrets/provider-main-4-2.key,/secrets/provider-main-4-3.key"}
            - {name: SHELBY_CHANNELS_TOKEN_FILE, value: "/secrets/payments-token"}
            - {name: SHELBY_DATABASE_PASSWORD_FILE, value: "/secrets/database-password"}
            - {name: SHELBY_DATABASE_URL, value: "postgresql://shelby4j-postgresql:5432/postgres"}
            - {name: SHELBY_DATABASE_USER, value: "postgres"}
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
                    - {key: "gateway.key", path: gateway.key}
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
                    - {key: "payments-token", path: payments-token}
                    - {key: "database-password", path: database-password}
        - {name: scratch, emptyDir: {}}
