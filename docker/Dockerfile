# Build from the project's root: docker build -f docker/Dockerfile -t meshplan .
# The runtime image needs only glibc and libstdc++, at least as new as the build image has.
ARG BUILD_IMAGE=rust:1.95-slim-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates cmake g++ libclang-dev make \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /build

# The dependencies, HiGHS above all, get a layer of their own that changes only with the lock file.
COPY Cargo.toml Cargo.lock ./
COPY .cargo .cargo
RUN mkdir src \
    && echo '//! Placeholder.' > src/lib.rs \
    && printf '//! Placeholder.\nfn main() {}\n' > build.rs \
    && cargo build --release --locked --lib

COPY build.rs ./
COPY proto proto
COPY src src
# Copied files keep their dates, which may be older than the placeholders' build.
RUN touch build.rs src/lib.rs \
    && cargo build --release --locked --bin meshplan \
    && strip -o /meshplan target/release/meshplan \
    && mkdir /state

FROM ${RUNTIME_IMAGE}
COPY --from=build /meshplan /usr/local/bin/meshplan
# For a telemetry collector behind https.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY docker/meshplan.toml /etc/meshplan.toml
ENV MESHPLAN_CONFIG=/etc/meshplan.toml
# The default job database is /var/lib/meshplan/jobs.db.
COPY --from=build --chown=65532:65532 /state /var/lib/meshplan
ENV XDG_STATE_HOME=/var/lib
USER 65532:65532
EXPOSE 50051
ENTRYPOINT ["/usr/local/bin/meshplan"]
CMD ["serve", "--listen", "0.0.0.0:50051", "--log-format", "json"]
