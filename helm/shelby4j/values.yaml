# The defaults make a whole private network. For other shapes, see examples/ and docs/reference/kubernetes.md.
#
# gateway, providers (and each pool), audit, payments, indexer and localnet also take:
#   settings: {}   services' settings, as at the top level
#   nodeSelector, tolerations, affinity, podAnnotations: as in a pod. postgresql takes these four too.

image:
  # No image is published. Build the Dockerfile, and push it where your cluster can pull it.
  repository: shelby4j
  tag: "" # By default, the chart's appVersion.
  pullPolicy: IfNotPresent
  pullSecrets: []

# Given to every service, such as `shelby.database.max-connections: 16`. See docs/reference/settings.md.
settings: {}
# Where providers and auditors may be: `public`, and ranges such as 10.0.0.0/8. By default `public`, and on a localnet
# the private ranges too.
allowedNetworks: []
logLevel: info
# The heap may use this share of the memory limit, and off-heap buffers may use the same amount again.
javaOptions: -XX:MaxRAMPercentage=40
# Added to every service's pod, for certificates and the like.
extraVolumes: []
extraVolumeMounts: []

secrets:
  # A Secret of your own with every entry that `shelby4j keys` makes. Without one, the chart generates them.
  existing: ""
  # Single entries from other Secrets, such as `database-password: {name: my-database, key: password}`.
  # chain-api-key and read-only-token are used only if they are named here.
  from: {}

# A one-node ledger whose money has no value. Turn it off to use the node under `chain`.
localnet:
  enabled: true
  storage: {size: 20Gi, className: ""}
  resources:
    requests: {cpu: 250m, memory: 1Gi}
    limits: {memory: 1Gi}

chain:
  nodeUrl: "" # Ends in /v1.
  chainId: 0
  contract: ""
  streamUrl: "" # The gRPC transaction stream.
  startVersion: 0 # The ledger version at which the contract was published.
  faucetUrl: "" # Another release's localnet, which then funds this one's accounts.

postgresql:
  bundled: true
  # Without the bundled one: postgresql://host:5432/database, and secrets.from.database-password.
  url: ""
  user: postgres
  image: postgres:17
  maxConnections: 300
  storage: {size: 20Gi, className: ""}
  resources:
    requests: {cpu: 500m, memory: 2Gi}
    limits: {memory: 2Gi}

gateway:
  enabled: true
  replicas: 2
  autoscaling: {enabled: false, minReplicas: 2, maxReplicas: 10, targetCpuPercent: 70}
  service: {type: ClusterIP, annotations: {}}
  ingress:
    enabled: false
    className: ""
    annotations: {}
    # An API without a host gets no rule.
    hosts: {s3: "", native: "", console: ""}
    bucketSubdomains: false # Also routes BUCKET.<hosts.s3>.
    tlsSecret: ""
  resources:
    requests: {cpu: "1", memory: 3Gi}
    limits: {memory: 3Gi}

providers:
  enabled: true
  # Each pool is a StatefulSet, and may override anything below but `ingress`.
  pools:
    - name: main
  replicas: 5
  # Each volume is a provider, with its own key and stake. Kubernetes lets neither this nor `storage` change.
  volumesPerPod: 4
  storage: {size: 100Gi, className: ""}
  capacity: "" # What each provider offers; by default 95% of its volume.
  failureDomain: "" # By default each pod is one. It cannot change once a provider has registered.
  updateStrategy: RollingUpdate
  # Publishes each pod as POOL-N.<domain>, and the audit service as audit.<domain>, for peers outside the cluster.
  ingress: {enabled: false, className: "", annotations: {}, domain: "", tlsSecret: ""}
  resources:
    requests: {cpu: 250m, memory: 1Gi}
    limits: {memory: 1Gi}

audit:
  resources:
    requests: {cpu: 250m, memory: 1Gi}
    limits: {memory: 1Gi}

payments:
  resources:
    requests: {cpu: 100m, memory: 512Mi}
    limits: {memory: 512Mi}

indexer:
  resources:
    requests: {cpu: 100m, memory: 512Mi}
    limits: {memory: 512Mi}

# Who may connect, beyond the release's own pods. Each is a NetworkPolicy's list of peers, or `anyone`.
networkPolicy:
  enabled: true
  clients: anyone # S3 and the native API
  admins: anyone # The console and the admin API, which also ask for a token
  peers: [] # The providers, the audit service and the localnet, whose faucet asks for nothing
  monitoring:
    - namespaceSelector: {}

monitoring:
  serviceMonitor: false # This and the next need the Prometheus operator.
  alerts: false
  dashboard: false # A ConfigMap for Grafana's sidecar.
  labels: {} # On all three, for whatever selects them.
