# Generated from the Helm chart by scripts/manifests.
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: shelby4j-gateway
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: gateway
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
      app.kubernetes.io/component: gateway
---
apiVersion: v1
kind: Service
metadata:
  name: shelby4j-gateway
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: gateway
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  type: ClusterIP
  selector:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: gateway
  ports:
    - {name: s3, port: 9000, targetPort: s3}
    - {name: native, port: 9002, targetPort: native}
---
# The console has its own Service, so that a load balancer for S3 does not publish it.
apiVersion: v1
kind: Service
metadata:
  name: shelby4j-console
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: gateway
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  selector:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: gateway
  ports:
    - {name: http, port: 9001, targetPort: http}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: shelby4j-gateway
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: gateway
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  selector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
      app.kubernetes.io/component: gateway
  template:
    metadata:
      labels:
        app.kubernetes.io/name: shelby4j
        app.kubernetes.io/instance: "shelby4j"
        app.kubernetes.io/component: gateway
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
              app.kubernetes.io/component: gateway
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: shelby4j
              app.kubernetes.io/instance: "shelby4j"
              app.kubernetes.io/component: gateway
      containers:
        - name: gateway
          image: "shelby4j:0.2.0-SNAPSHOT"
          imagePullPolicy: IfNotPresent
          args:
            - run
            - gateway-service
            - --wait=2m
            - --faucet-url=http://shelby4j-localnet:8080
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
            - {name: SERVER_DRAIN_DELAY, value: "5s"}
            - {name: SERVER_MONITOR_PORT, value: "9090"}
            - {name: SERVER_PORT, value: "9001"}
            - {name: SHELBY_BACKBONE_ALLOWED_NETWORKS, value: "public,10.0.0.0/8,172.16.0.0/12,192.168.0.0/16,100.64.0.0/10,fd00::/8"}
            - {name: SHELBY_CHAIN_CHAIN_ID, value: "4"}
            - {name: SHELBY_CHAIN_CONTRACT, value: "0xc63d6a5efb0080a6029403131715bd4971e1149f7cc099aac69bb0069b3ddbf5"}
            - {name: SHELBY_CHAIN_NODE_URL, value: "http://shelby4j-localnet:8080/v1"}
            - {name: SHELBY_DATABASE_PASSWORD_FILE, value: "/secrets/database-password"}
            - {name: SHELBY_DATABASE_URL, value: "postgresql://shelby4j-postgresql:5432/postgres"}
            - {name: SHELBY_DATABASE_USER, value: "postgres"}
            - {name: SHELBY_GATEWAY_ADMIN_TOKEN_FILE, value: "/secrets/admin-token"}
            - {name: SHELBY_GATEWAY_KEY_FILE, value: "/secrets/gateway.key"}
            - {name: SHELBY_GATEWAY_MASTER_KEY_FILE, value: "/secrets/master.key"}
            - {name: SHELBY_GATEWAY_NATIVE_ADDRESS, value: "0.0.0.0"}
            - {name: SHELBY_GATEWAY_NATIVE_PORT, value: "9002"}
            - {name: SHELBY_GATEWAY_ROOT_ACCESS_KEY_FILE, value: "/secrets/root-access-key"}
            - {name: SHELBY_GATEWAY_ROOT_SECRET_KEY_FILE, value: "/secrets/root-secret-key"}
            - {name: SHELBY_GATEWAY_S3_ADDRESS, value: "0.0.0.0"}
            - {name: SHELBY_GATEWAY_S3_PORT, value: "9000"}
            - {name: SHELBY_PAYMENTS_TOKEN_FILE, value: "/secrets/payments-token"}
            - {name: SHELBY_PAYMENTS_URL, value: "http://shelby4j-payments:8080"}
          ports:
            - {name: http, containerPort: 9001}
            - {name: native, containerPort: 9002}
            - {name: s3, containerPort: 9000}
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
              memory: 3Gi
            requests:
              cpu: "1"
              memory: 3Gi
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
                    - {key: "master.key", path: master.key}
                    - {key: "admin-token", path: admin-token}
                    - {key: "root-access-key", path: root-access-key}
                    - {key: "root-secret-key", path: root-secret-key}
                    - {key: "database-password", path: database-password}
                    - {key: "payments-token", path: payments-token}
        - {name: scratch, emptyDir: {}}
