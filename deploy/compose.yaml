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
    TWFP_TRUSTED_PROXY: "*" # only the proxy publishes a port
  volumes:
    - home:/var/lib/twfp
    - public:/var/www/twfp
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_started
  init: true
  restart: always
  stop_grace_period: 45s

services:
  web1: *twfp
  web2: *twfp

  worker:
    <<: *twfp
    command: worker
    deploy:
      replicas: 2

  postgres:
    image: postgres:15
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
