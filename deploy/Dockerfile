# From the top of the checkout: docker build -f deploy/Dockerfile -t percwalk .
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
WORKDIR /source
COPY deploy/install-packages deploy/packages deploy/
RUN deploy/install-packages build deb
COPY . .
RUN deploy/build /build package && mv /build/percwalk_*.deb /percwalk.deb

FROM ${BASE}
COPY --from=build /percwalk.deb /tmp/
# The user's number is fixed, so that a folder of the host can be given to it.
RUN useradd --uid 10001 --user-group --home-dir /data --shell /usr/sbin/nologin percwalk \
    && install -d -o percwalk -g percwalk -m 0700 /data \
    && apt-get update \
    && apt-get install --yes --no-install-recommends /tmp/percwalk.deb curl \
    && rm -rf /tmp/percwalk.deb /var/lib/apt/lists/*

USER 10001:10001
WORKDIR /data
ENV PERCWALK_DATA=/data PERCWALK_LISTEN=0.0.0.0:8080
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD curl --fail --silent --noproxy '*' "http://127.0.0.1:${PERCWALK_LISTEN##*:}/healthz" || exit 1
ENTRYPOINT ["percwalk"]
CMD ["serve"]
