{{- if .Values.networkPolicy.enabled }}
{{- $namespace := list (dict "podSelector" dict) }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "meshplan.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "meshplan.serverLabels" . | nindent 6 }}
  # The server opens no connection but to the telemetry collector and to PostgreSQL.
  policyTypes: [Ingress{{ if not (or .Values.telemetry.otlpEndpoint .Values.extraEnv (.Values.database).existingSecret) }}, Egress{{ end }}]
  ingress:
    - ports: [{port: grpc}]
      from:
        - podSelector:
            matchLabels:
              {{- include "meshplan.releaseLabels" . | nindent 14 }}
        {{- .Values.networkPolicy.clients | default $namespace | toYaml | nindent 8 }}
    - ports: [{port: metrics}]
      from:
        {{- .Values.networkPolicy.scrapers | default $namespace | toYaml | nindent 8 }}
{{- end }}
