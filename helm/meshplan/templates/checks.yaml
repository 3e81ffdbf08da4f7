{{/* Refuses values that contradict each other. It renders nothing. */}}
{{- $database := include "meshplan.database" . }}
{{- with .Values }}

{{- if and .auth.existingSecret .auth.tokens }}
{{- fail "set auth.tokens or auth.existingSecret, not both" }}
{{- end }}
{{- if and .tls.mutual (not .tls.secretName) }}
{{- fail "tls.mutual needs tls.secretName" }}
{{- end }}

{{- if and (.database).existingSecret ((.database).sqlite).enabled }}
{{- fail "set database.existingSecret or database.sqlite.enabled, not both" }}
{{- end }}
{{- if and (.database).caSecretName (ne $database "postgres") }}
{{- fail "database.caSecretName needs database.existingSecret" }}
{{- end }}
{{- if and (eq $database "sqlite") .autoscaling.enabled }}
{{- fail "database.sqlite.enabled serves one replica, so autoscaling.enabled needs database.existingSecret in its place" }}
{{- end }}
{{- if and (eq $database "sqlite") (gt (int .replicaCount) 1) }}
{{- fail "database.sqlite.enabled serves one replica: set replicaCount to 1, or use database.existingSecret" }}
{{- end }}
{{- range .extraEnv }}
{{- if and $database (eq .name "MESHPLAN_DATABASE") }}
{{- fail "set database or MESHPLAN_DATABASE in extraEnv, not both" }}
{{- end }}
{{- end }}
{{- if and .jobs (not $database) }}
{{- fail "jobs needs database.existingSecret or database.sqlite.enabled" }}
{{- end }}
{{- if gt (int (.jobs).workers) (int .pool.workers) }}
{{- fail "jobs.workers is more than pool.workers" }}
{{- end }}

{{- if and .autoscaling.enabled (gt (int .autoscaling.minReplicas) (int .autoscaling.maxReplicas)) }}
{{- fail "autoscaling.minReplicas is more than autoscaling.maxReplicas" }}
{{- end }}
{{- if and .autoscaling.targetJobsPerReplica (not (and .autoscaling.enabled (eq $database "postgres"))) }}
{{- fail "autoscaling.targetJobsPerReplica needs autoscaling.enabled and database.existingSecret" }}
{{- end }}

{{- if .batch.enabled }}
{{- if not .batch.claimName }}
{{- fail "batch.enabled needs batch.claimName" }}
{{- end }}
{{- if and .batch.useServer .tls.mutual (not .tls.clientSecretName) }}
{{- fail "batch.useServer with tls.mutual needs tls.clientSecretName" }}
{{- end }}
{{- if and .batch.queue (not (and .batch.useServer $database)) }}
{{- fail "batch.queue needs batch.useServer, and database.existingSecret or database.sqlite.enabled" }}
{{- end }}
{{- range .batch.args }}
{{- if regexMatch "^--(output|shards)(=|$)" . }}
{{- fail "batch.args cannot hold --output or --shards: set batch.output and batch.shards" }}
{{- end }}
{{- end }}
{{- end }}

{{- end }}
