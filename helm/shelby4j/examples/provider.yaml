# Four providers in one data centre join a network on Aptos. Their keys are made and funded beforehand:
#   shelby4j keys keys --replicas 2 --volumes 2
#   kubectl create secret generic provider-keys --from-file=keys
localnet: {enabled: false}
chain:
  nodeUrl: https://node.example.com/v1
  streamUrl: https://stream.example.com
  chainId: 2
  contract: "0x5be1b7"
  startVersion: 6000000000

secrets:
  existing: provider-keys
  from:
    chain-api-key: {name: aptos, key: api-key}

gateway: {enabled: false}

providers:
  replicas: 2
  volumesPerPod: 2
  storage: {size: 8Ti}
  failureDomain: example-amsterdam
  ingress:
    enabled: true
    className: nginx
    annotations:
      nginx.ingress.kubernetes.io/proxy-body-size: "0"
    domain: storage.example.com
    tlsSecret: storage-example-com-tls

networkPolicy: {peers: anyone}
