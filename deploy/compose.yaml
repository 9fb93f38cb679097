# Two web processes and two workers, on PostgreSQL and Redis, behind HTTPS. Copy twfp.env.example to .env first.
name: twfp

x-twfp: &twfp
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  env_file: .env
  environment:
    DATABASE_URL: postgres://twfp:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/twfp
    REDIS_URL: redis://redis:6379/0
    TWFP_TRUSTED_PROXY: "*" # only the proxy and this machine can reach the web processes
  volumes:
    - home:/var/lib/twfp
    - public:/var/www/twfp
    - ${TWFP_DROP_FOLDER:-/srv/emwin}:/srv/emwin:ro # the workers read it, and the web processes try it
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_started
  init: true
  restart: always
  stop_grace_period: 45s

services:
  # The ports are for a console on this machine when the proxy is dead. Never publish them beyond 127.0.0.1.
  web1:
    <<: *twfp
    ports:
      - "127.0.0.1:8001:8000"

  web2:
    <<: *twfp
    ports:
      - "127.0.0.1:8002:8000"

  worker:
    <<: *twfp
    command: worker
    deploy:
      replicas: 2

  postgres:
    image: postgres:15
    command: postgres -c max_connections=200 # each worker may hold 45
    environment:
      POSTGRES_USER: twfp
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username twfp
      interval: 2s
      retries: 60
    restart: always

  redis:
    image: redis:7
    command: ["redis-server", "--save", ""] # it only wakes the workers, so it keeps nothing
    restart: always

  proxy:
    image: caddy:2
    cpu_shares: 340 # a third of the usual, so that a crowd on the public site yields to the texts
    environment:
      TWFP_PUBLIC_URL: ${TWFP_PUBLIC_URL:?Set TWFP_PUBLIC_URL in .env}
      TWFP_WEB: web1:8000 web2:8000
    ports:
      - "80:80"
      - "443:443"
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - public:/var/www/twfp:ro
      - certificates:/data
    restart: always

volumes:
  home:
  public:
  postgres:
  certificates:
