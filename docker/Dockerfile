# Two images, both built from the repository's root: `database`, and `app`, the command line and the worker.

FROM postgres:15-bookworm AS database
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        postgresql-15-postgis-3 postgresql-15-postgis-3-scripts \
        postgresql-15-pgrouting postgresql-15-pgrouting-scripts \
    && rm -rf /var/lib/apt/lists/*

FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml requirements-dev.lock README.md LICENSE ./
COPY db db
COPY migrations migrations
COPY sql sql
COPY infraccs infraccs
RUN python -m venv /opt/infraccs \
    && /opt/infraccs/bin/pip install --no-cache-dir --constraint requirements-dev.lock .

FROM python:3.11-slim-bookworm AS app
# The GDAL in rasterio's wheel links to the system's expat. Backups need a pg_dump as new as the server.
RUN apt-get update \
    && apt-get install -y --no-install-recommends libexpat1 postgresql-client-15 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 infraccs \
    && install -d -o infraccs -g infraccs /var/cache/infraccs
COPY --from=build /opt/infraccs /opt/infraccs
ENV PATH=/opt/infraccs/bin:$PATH
# Compose keeps this folder in a volume, which takes its owner from here.
ENV NUMBA_CACHE_DIR=/var/cache/infraccs
# The demo writes its page there, and nothing else outlasts the container.
ENV INFRACCS_HOME=/studies
USER infraccs
WORKDIR /studies
ENTRYPOINT ["infraccs"]
CMD ["--help"]
