# The database, a worker, and the command line to use them with. See docs/database.md.
name: infraccs

services:
  database:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: database
    command: postgres -c jit=off -c max_wal_size=4GB -c work_mem=32MB -c search_path=public
    environment:
      POSTGRES_USER: infraccs
      POSTGRES_DB: infraccs
      POSTGRES_PASSWORD: ${INFRACCS_DB_PASSWORD:?set INFRACCS_DB_PASSWORD in docker/.env}
    ports:
      - "127.0.0.1:${INFRACCS_DB_PORT:-5432}:5432"
    volumes:
      - database:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      # Over TCP, because the image's first-run server answers on the socket before the database exists.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=infraccs"]
      interval: 5s
      retries: 20
    restart: unless-stopped

  worker:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: app
    command: ["worker"]
    init: true  # reaps the solver's processes
    environment:
      INFRACCS_DATABASE_URL: postgresql://infraccs@database:5432/infraccs
      PGPASSWORD: ${INFRACCS_DB_PASSWORD:?set INFRACCS_DB_PASSWORD in docker/.env}
    volumes:
      - kernels:/var/cache/infraccs
    depends_on:
      database:
        condition: service_healthy
    stop_grace_period: 1m  # to put the job at hand back in the queue
    restart: unless-stopped

  infraccs:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: app
    profiles: [cli]
    environment:
      INFRACCS_DATABASE_URL: postgresql://infraccs@database:5432/infraccs
      PGPASSWORD: ${INFRACCS_DB_PASSWORD:?set INFRACCS_DB_PASSWORD in docker/.env}
    volumes:
      - ${INFRACCS_STUDIES:-..}:/studies
      - kernels:/var/cache/infraccs
    depends_on:
      database:
        condition: service_healthy

volumes:
  database:
  kernels:  # compiled once for all containers
