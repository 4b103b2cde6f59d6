# One image for every role. Build it from the repository's root: docker build -f deploy/docker/Dockerfile .
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/blockpost \
    && /opt/blockpost/bin/pip install --no-cache-dir --constraint /source/requirements.txt /source

FROM python:3.11-slim-bookworm
# The client is for backups, and must be of the server's version in compose.yaml. Osmium needs Expat.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends postgresql-client-15 libexpat1 \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --system --user-group --uid 10001 --home-dir /data blockpost \
    && install --directory --owner blockpost --mode 700 /data /backups
COPY --from=build /opt/blockpost /opt/blockpost
ENV PATH=/opt/blockpost/bin:$PATH BLOCKPOST_DATA=/data
USER blockpost
WORKDIR /data
EXPOSE 8000
CMD ["blockpost", "serve", "--host", "0.0.0.0"]
