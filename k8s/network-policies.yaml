# Generated from the Helm chart by scripts/manifests.
---
# Incoming connections are refused unless a policy here admits them. Outgoing ones are not restricted, since providers
# may be anywhere.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: shelby4j-internal
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: network
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: shelby4j
              app.kubernetes.io/instance: "shelby4j"
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: shelby4j-admins
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: network
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
    matchExpressions:
      - {key: app.kubernetes.io/component, operator: In, values: [gateway]}
  policyTypes: [Ingress]
  ingress:
    - ports:
        - port: 9001
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: shelby4j-clients
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: network
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
    matchExpressions:
      - {key: app.kubernetes.io/component, operator: In, values: [gateway]}
  policyTypes: [Ingress]
  ingress:
    - ports:
        - port: 9000
        - port: 9002
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: shelby4j-monitoring
  namespace: "shelby4j"
  labels:
    app.kubernetes.io/name: shelby4j
    app.kubernetes.io/instance: "shelby4j"
    app.kubernetes.io/component: network
    app.kubernetes.io/version: "0.2.0-SNAPSHOT"
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: shelby4j
      app.kubernetes.io/instance: "shelby4j"
    matchExpressions:
      - {key: app.kubernetes.io/component, operator: In, values: [gateway, storage, audit, localnet, indexer, payments]}
  policyTypes: [Ingress]
  ingress:
    - ports:
        - port: 9090
      from:
        - namespaceSelector: {}
