apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "meshplan.metadata" . | nindent 2 }}
data:
  meshplan.toml: |
    listen = "0.0.0.0:50051"
    health_listen = "0.0.0.0:50052"
    metrics_listen = "0.0.0.0:9464"

    [pool]
    workers = {{ .Values.pool.workers | int }}
    queue = {{ .Values.pool.queue | int }}
    worker_memory_mb = {{ .Values.pool.workerMemoryMb | int }}

    [calls]
    memory_mb = {{ include "meshplan.callsMemory" . }}

    [limits]
    {{- range $key, $value := .Values.limits }}
    {{ $key }} = {{ $value | int64 }}
    {{- end }}

    [connection]
    max_age_s = {{ .Values.connection.maxAgeSeconds | int }}

    [shutdown]
    grace_s = {{ .Values.shutdown.graceSeconds | int }}

    [log]
    level = {{ .Values.log.level | quote }}
    format = {{ .Values.log.format | quote }}
    {{- with .Values.jobs }}

    [jobs]
    {{- range $key, $value := . }}
    {{ $key }} = {{ $value | int64 }}
    {{- end }}
    {{- end }}
    {{- if .Values.tls.secretName }}

    [tls]
    cert_file = "/etc/meshplan/tls/tls.crt"
    key_file = "/etc/meshplan/tls/tls.key"
    {{- if .Values.tls.mutual }}
    client_ca_file = "/etc/meshplan/tls/ca.crt"
    {{- end }}
    {{- end }}
    {{- if include "meshplan.tokenSecret" . }}

    [auth]
    token_file = "/etc/meshplan/auth/tokens"
    {{- end }}
  # What `helm test` solves.
  test.yaml: |
    topology:
      channels: [{id: "1"}]
      nodes:
        - {id: gateway, radios: [{channels: ["1"]}], gateway: {}}
        - {id: house, radios: [{channels: ["1"]}]}
      links: [{source: house, target: gateway, capacity_mbps: 12}]
      interference: {hop_count: {hops: 1}}
    demands: [{source: house, rate_mbps: 24}]
