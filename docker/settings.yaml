# The settings of every service in compose.yaml. Relative paths are in the volume of keys.
server: {address: 0.0.0.0, port: 8080}
shelby:
  database:
    url: postgresql://postgresql:5432/postgres
    password-file: database-password
  chain:
    node-url: http://localnet:8080/v1
    chain-id: 4
    contract: 0xc63d6a5efb0080a6029403131715bd4971e1149f7cc099aac69bb0069b3ddbf5
  payments:
    url: http://payments:8080
    token-file: payments-token
  backbone: {allowed-networks: [10.0.0.0/8, 172.16.0.0/12, 192.168.0.0/16]}
  localnet: {data: /data/ledger, grpc-port: 50051, admin-key-file: localnet-admin.key}
  indexer: {stream-url: "http://localnet:50051"}
  gateway:
    s3-address: 0.0.0.0
    native-address: 0.0.0.0
    key-file: gateway.key
    master-key-file: master.key
    admin-token-file: admin-token
    root-access-key-file: root-access-key
    root-secret-key-file: root-secret-key
    term: 3600d # Nothing renews while the network is switched off.
  storage:
    url: http://storage:8080
    # Mount a disk on each volume, and the network outlives any six of them.
    providers:
      - {key-file: &k0 provider-main-0-0.key, volume: /data/volumes/0, failure-domain: disk-0}
      - {key-file: &k1 provider-main-0-1.key, volume: /data/volumes/1, failure-domain: disk-1}
      - {key-file: &k2 provider-main-0-2.key, volume: /data/volumes/2, failure-domain: disk-2}
      - {key-file: &k3 provider-main-0-3.key, volume: /data/volumes/3, failure-domain: disk-3}
      - {key-file: &k4 provider-main-0-4.key, volume: /data/volumes/4, failure-domain: disk-4}
      - {key-file: &k5 provider-main-0-5.key, volume: /data/volumes/5, failure-domain: disk-5}
      - {key-file: &k6 provider-main-0-6.key, volume: /data/volumes/6, failure-domain: disk-6}
      - {key-file: &k7 provider-main-0-7.key, volume: /data/volumes/7, failure-domain: disk-7}
      - {key-file: &k8 provider-main-0-8.key, volume: /data/volumes/8, failure-domain: disk-8}
      - {key-file: &k9 provider-main-0-9.key, volume: /data/volumes/9, failure-domain: disk-9}
      - {key-file: &k10 provider-main-0-10.key, volume: /data/volumes/10, failure-domain: disk-10}
      - {key-file: &k11 provider-main-0-11.key, volume: /data/volumes/11, failure-domain: disk-11}
      - {key-file: &k12 provider-main-0-12.key, volume: /data/volumes/12, failure-domain: disk-12}
      - {key-file: &k13 provider-main-0-13.key, volume: /data/volumes/13, failure-domain: disk-13}
      - {key-file: &k14 provider-main-0-14.key, volume: /data/volumes/14, failure-domain: disk-14}
      - {key-file: &k15 provider-main-0-15.key, volume: /data/volumes/15, failure-domain: disk-15}
      - {key-file: &k16 provider-main-0-16.key, volume: /data/volumes/16, failure-domain: disk-16}
      - {key-file: &k17 provider-main-0-17.key, volume: /data/volumes/17, failure-domain: disk-17}
      - {key-file: &k18 provider-main-0-18.key, volume: /data/volumes/18, failure-domain: disk-18}
      - {key-file: &k19 provider-main-0-19.key, volume: /data/volumes/19, failure-domain: disk-19}
  audit:
    url: http://audit:8080
    key-files: [
      *k0, *k1, *k2, *k3, *k4, *k5, *k6, *k7, *k8, *k9,
      *k10, *k11, *k12, *k13, *k14, *k15, *k16, *k17, *k18, *k19]
  channels:
    token-file: payments-token
    key-files: [
      gateway.key, *k0, *k1, *k2, *k3, *k4, *k5, *k6, *k7, *k8, *k9,
      *k10, *k11, *k12, *k13, *k14, *k15, *k16, *k17, *k18, *k19]
