# A gateway alone, which buys storage from a network on Aptos and keeps its metadata in your own PostgreSQL.
localnet: {enabled: false}
chain:
  nodeUrl: https://node.example.com/v1
  streamUrl: https://stream.example.com
  chainId: 2
  contract: "0x5be1b7"
  startVersion: 6000000000

postgresql:
  bundled: false
  url: postgresql://database.example.com:5432/shelby
  user: shelby

secrets:
  from:
    database-password: {name: shelby-database, key: password}

providers: {enabled: false}

gateway:
  replicas: 3
  settings:
    shelby.gateway.region: eu-west-1
