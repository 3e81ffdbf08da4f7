# A server on localhost:50051, and a collector that prints its traces and metrics.
services:
  meshplan:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: meshplan
    environment:
      MESHPLAN_POOL_WORKERS: "2"
      MESHPLAN_SHUTDOWN_GRACE_S: "20"
      MESHPLAN_METRICS_LISTEN: 0.0.0.0:9464
      OTEL_EXPORTER_OTLP_ENDPOINT: http://collector:4317
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:9464:9464
    volumes:
      - jobs:/var/lib/meshplan
    read_only: true
    cap_drop: [ALL]
    # shutdown.grace_s, and time for the last plans and spans to leave.
    stop_grace_period: 30s
    depends_on: [collector]

  collector:
    image: otel/opentelemetry-collector:0.111.0
    command: [--config=/etc/collector.yaml]
    volumes:
      - ./collector.yaml:/etc/collector.yaml:ro

volumes:
  jobs:
