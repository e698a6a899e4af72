# A private network on one machine, with each service in a container. See docs/quick-start.md.
name: shelby4j

x-image: &image
  image: shelby4j:0.2.0-SNAPSHOT
  read_only: true
  tmpfs: ["/tmp:exec"] # Netty unpacks its native library there.
  cap_drop: [ALL]

x-service: &service
  <<: *image
  pull_policy: never
  restart: unless-stopped
  stop_grace_period: 30s
  working_dir: /secrets
  environment: {SHELBY_JAVA_OPTS: -XX:MaxRAMPercentage=12}
  volumes:
    - ./docker/settings.yaml:/settings.yaml:ro
    - keys:/secrets:ro
    - data:/data
  depends_on: &after-keys
    keys: {condition: service_completed_successfully}

services:
  keys:
    <<: *image
    build: .
    command: keys /secrets --replicas 1 --volumes 20
    volumes: ["keys:/secrets"]

  postgresql:
    image: postgres:17
    restart: unless-stopped
    environment: {POSTGRES_PASSWORD_FILE: /secrets/database-password}
    volumes: ["keys:/secrets:ro", "postgresql:/var/lib/postgresql/data"]
    depends_on: *after-keys

  localnet:
    <<: *service
    command: run localnet --config /settings.yaml --wait 2m

  indexer:
    <<: *service
    command: run catalog-indexer --config /settings.yaml --wait 2m

  payments:
    <<: *service
    command: run payment-channel-service --config /settings.yaml --wait 2m

  storage:
    <<: *service
    command: run storage-service --config /settings.yaml --wait 2m --faucet-url http://localnet:8080

  audit:
    <<: *service
    command: run audit-service --config /settings.yaml --wait 2m

  gateway:
    <<: *service
    command: run gateway-service --config /settings.yaml --wait 2m --faucet-url http://localnet:8080
    ports: ["127.0.0.1:9000:9000", "127.0.0.1:9001:8080", "127.0.0.1:9002:9002"]

volumes:
  keys:
  data:
  postgresql:
