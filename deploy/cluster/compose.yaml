# Two Grantlog nodes behind nginx, on a three-node EventStoreDB cluster over TLS.
# It is all on one machine, so it shows the wiring and survives the loss of a container, not of the machine.
#
#   deploy/cluster/make-certificates deploy/cluster/certs
#   cp deploy/.env.example deploy/.env    # and fill it in
#   docker compose --env-file deploy/.env -f deploy/cluster/compose.yaml up --build --wait
#   docker compose --env-file deploy/.env -f deploy/cluster/compose.yaml exec grantlog1 grantlog user create --email you@example.com --admin

name: grantlog-cluster

x-grantlog: &grantlog
  build: {context: ../.., dockerfile: deploy/Dockerfile}
  environment:
    GRANTLOG_ISSUER: http://localhost:8080
    GRANTLOG_TRUSTED_PROXIES: 172.30.241.0/24
    GRANTLOG_METRICS_LISTEN: 0.0.0.0:9090
    GRANTLOG_EVENTSTORE_URL: esdb://admin:${EVENTSTORE_PASSWORD:?set it in deploy/.env}@eventstore1:2113,eventstore2:2113,eventstore3:2113?tlsCaFile=/certs/ca/ca.crt
    GRANTLOG_DATABASE_URL: postgres://grantlog:${POSTGRES_PASSWORD:?set it in deploy/.env}@postgres:5432/grantlog?sslmode=disable
    GRANTLOG_MASTER_KEY: ${GRANTLOG_MASTER_KEY:?set it in deploy/.env}
  volumes: [./certs/ca:/certs/ca:ro]
  networks: [default, storage]
  depends_on:
    eventstore1: {condition: service_healthy}
    eventstore2: {condition: service_healthy}
    eventstore3: {condition: service_healthy}
    postgres: {condition: service_healthy}
  healthcheck:
    test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/readyz"]
    interval: 5s
    timeout: 3s
    start_period: 1m
  read_only: true
  tmpfs: [/tmp] # For `log import -`.
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 30s
  restart: unless-stopped

x-eventstore: &eventstore
  image: eventstore/eventstore:24.10.14
  platform: linux/amd64
  healthcheck:
    test: [CMD, curl, --fail, --silent, --cacert, /certs/ca/ca.crt, "https://127.0.0.1:2113/health/live"]
    interval: 5s
    timeout: 3s
    start_period: 2m
  restart: unless-stopped

x-eventstore-settings: &eventstore-settings
  EVENTSTORE_CLUSTER_SIZE: "3"
  EVENTSTORE_DISCOVER_VIA_DNS: "false"
  EVENTSTORE_RUN_PROJECTIONS: None
  EVENTSTORE_TELEMETRY_OPTOUT: "true"
  EVENTSTORE_CERTIFICATE_FILE: /certs/node/node.crt
  EVENTSTORE_CERTIFICATE_PRIVATE_KEY_FILE: /certs/node/node.key
  EVENTSTORE_TRUSTED_ROOT_CERTIFICATES_PATH: /certs/ca
  EVENTSTORE_DEFAULT_ADMIN_PASSWORD: ${EVENTSTORE_PASSWORD:?set it in deploy/.env}
  EVENTSTORE_DEFAULT_OPS_PASSWORD: ${EVENTSTORE_PASSWORD:?set it in deploy/.env}

services:
  proxy:
    image: nginxinc/nginx-unprivileged:1.28-alpine
    volumes: [./nginx.conf:/etc/nginx/conf.d/default.conf:ro]
    ports: ["127.0.0.1:8080:8080"]
    depends_on:
      grantlog1: {condition: service_healthy}
      grantlog2: {condition: service_healthy}
    restart: unless-stopped

  grantlog1: *grantlog
  grantlog2: *grantlog

  eventstore1:
    <<: *eventstore
    environment:
      <<: *eventstore-settings
      EVENTSTORE_REPLICATION_IP: 172.30.240.11
      EVENTSTORE_ADVERTISE_HOST_TO_CLIENT_AS: eventstore1
      EVENTSTORE_GOSSIP_SEED: 172.30.240.12:2113,172.30.240.13:2113
    volumes: [eventstore1:/var/lib/eventstore, ./certs/ca:/certs/ca:ro, ./certs/eventstore1:/certs/node:ro]
    networks: {storage: {ipv4_address: 172.30.240.11}}

  eventstore2:
    <<: *eventstore
    environment:
      <<: *eventstore-settings
      EVENTSTORE_REPLICATION_IP: 172.30.240.12
      EVENTSTORE_ADVERTISE_HOST_TO_CLIENT_AS: eventstore2
      EVENTSTORE_GOSSIP_SEED: 172.30.240.11:2113,172.30.240.13:2113
    volumes: [eventstore2:/var/lib/eventstore, ./certs/ca:/certs/ca:ro, ./certs/eventstore2:/certs/node:ro]
    networks: {storage: {ipv4_address: 172.30.240.12}}

  eventstore3:
    <<: *eventstore
    environment:
      <<: *eventstore-settings
      EVENTSTORE_REPLICATION_IP: 172.30.240.13
      EVENTSTORE_ADVERTISE_HOST_TO_CLIENT_AS: eventstore3
      EVENTSTORE_GOSSIP_SEED: 172.30.240.11:2113,172.30.240.12:2113
    volumes: [eventstore3:/var/lib/eventstore, ./certs/ca:/certs/ca:ro, ./certs/eventstore3:/certs/node:ro]
    networks: {storage: {ipv4_address: 172.30.240.13}}

  postgres:
    extends: {file: ../compose.yaml, service: postgres}

networks:
  default:
    ipam: {config: [{subnet: 172.30.241.0/24}]}
  storage:
    internal: true
    # The fixed addresses lie outside the range that the other containers draw from.
    ipam: {config: [{subnet: 172.30.240.0/24, ip_range: 172.30.240.128/25}]}

volumes:
  eventstore1:
  eventstore2:
  eventstore3:
  postgres:
