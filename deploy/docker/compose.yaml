# Blockpost behind TLS, on PostgreSQL and Redis. See docs/operator/deployment.md. Settings are in .env, beside this file.

x-service: &service
  restart: unless-stopped
  networks: [inside]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}

x-blockpost: &blockpost
  <<: *service
  build:
    context: ../..
    dockerfile: deploy/docker/Dockerfile
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: .env
  environment:
    DATABASE_URL: postgresql://blockpost@db/blockpost
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    BLOCKPOST_HOSTS: ${BLOCKPOST_SITE:?Set BLOCKPOST_SITE in .env}
    BLOCKPOST_HTTPS: "1"
    BLOCKPOST_LOG_FORMAT: json
  # Shared: the slow worker reads what was uploaded to the web server.
  volumes: ["data:/data", "backups:/backups"]
  depends_on:
    db: {condition: service_healthy}
    redis: {condition: service_healthy}

services:
  db:
    <<: *service
    image: postgres:15-bookworm
    environment:
      POSTGRES_USER: blockpost
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
      POSTGRES_INITDB_ARGS: --data-checksums
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP: while the image sets a new database up, a temporary server answers on the socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, blockpost]
      interval: 3s
      retries: 20

  redis:
    <<: *service
    image: redis:7-bookworm
    # Nothing is saved: all that it holds can be rebuilt from the journal.
    command: [redis-server, --save, "", --protected-mode, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 3s
      retries: 20

  web:
    <<: *blockpost
    command: [blockpost, run, web, --host, 0.0.0.0]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=4)"]
      interval: 10s
      start_period: 60s

  worker:
    <<: *blockpost
    command: [blockpost, run, worker]

  slow-worker:
    <<: *blockpost
    command: [blockpost, run, slow-worker]

  # Idle unless a training area is running.
  simulator:
    <<: *blockpost
    command: [blockpost, run, simulator, --url, "http://web:8000"]

  proxy:
    <<: *service
    image: caddy:2
    command: [caddy, run, --config, /etc/caddy/Caddyfile]
    networks: [inside, outside]
    ports: ["80:80", "443:443"]
    environment:
      BLOCKPOST_SITE: ${BLOCKPOST_SITE:?Set BLOCKPOST_SITE in .env}
      BLOCKPOST_TLS: ${BLOCKPOST_TLS:-internal}
      BLOCKPOST_WEB: web:8000
    volumes: ["../Caddyfile:/etc/caddy/Caddyfile:ro", "certificates:/data"]

networks:
  inside: {internal: true}
  outside: {}

volumes:
  database: {}
  data: {}
  backups: {}
  certificates: {}
