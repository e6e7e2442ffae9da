# Grantlog on one machine, with EventStoreDB as its log and Postgres for its read models.
#
#   cp deploy/.env.example deploy/.env    # and fill it in
#   docker compose -f deploy/compose.yaml up --build --wait
#   docker compose -f deploy/compose.yaml exec grantlog grantlog user create --email you@example.com --admin
#
# To serve other machines, put a TLS proxy in front and make the issuer its URL.

name: grantlog

services:
  grantlog:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    environment:
      GRANTLOG_ISSUER: http://localhost:8080
      GRANTLOG_EVENTSTORE_URL: esdb://eventstore:2113?tls=false
      GRANTLOG_DATABASE_URL: postgres://grantlog:${POSTGRES_PASSWORD:?set it in deploy/.env to the output of `openssl rand -hex 24`}@postgres:5432/grantlog?sslmode=disable
      GRANTLOG_MASTER_KEY: ${GRANTLOG_MASTER_KEY:?set it in deploy/.env to the output of `grantlog keys generate` or `openssl rand -base64 32`}
    ports:
      - 127.0.0.1:8080:8080
    networks: [default, storage]
    depends_on:
      eventstore:
        condition: service_healthy
      postgres:
        condition: service_healthy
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

  eventstore:
    image: eventstore/eventstore:24.10.14
    platform: linux/amd64
    environment:
      # No TLS and no login: only the storage network can reach it.
      EVENTSTORE_INSECURE: "true"
      EVENTSTORE_CLUSTER_SIZE: "1"
      EVENTSTORE_RUN_PROJECTIONS: None
      EVENTSTORE_TELEMETRY_OPTOUT: "true"
    volumes:
      - eventstore:/var/lib/eventstore
    networks: [storage]
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:2113/health/live"]
      interval: 5s
      timeout: 3s
      start_period: 2m
    restart: unless-stopped

  postgres:
    image: postgres:17-alpine
    environment:
      POSTGRES_USER: grantlog
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/.env to the output of `openssl rand -hex 24`}
    volumes:
      - postgres:/var/lib/postgresql/data
    networks: [storage]
    healthcheck:
      # Over TCP, since the socket already answers while the image is still setting up.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, grantlog]
      interval: 5s
      timeout: 3s
      start_period: 1m
    restart: unless-stopped

networks:
  storage:
    internal: true

volumes:
  eventstore: # The truth: back it up, and the master key.
  postgres: # Rebuilt from the log if it is lost.
