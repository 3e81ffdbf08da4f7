{{/*
Short enough for the suffixes that other resources add. A release's name may hold dots and begin with a digit, and a
Service's may not. A name that has to be changed gets a hash, so that mesh.v2 and mesh-v2 stay apart.
*/}}
{{- define "meshplan.name" -}}
{{- $usual := contains .Chart.Name .Release.Name | ternary .Release.Name (printf "%s-%s" .Release.Name .Chart.Name) -}}
{{- $whole := .Values.fullnameOverride | default $usual -}}
{{- $name := $whole | trunc 42 | trimSuffix "-" -}}
{{- if regexMatch "^[a-z]([-a-z0-9]*[a-z0-9])?$" $name -}}
{{- $name -}}
{{- else -}}
{{- $plain := regexReplaceAll "[^a-z0-9]+" (lower $whole) "-" -}}
{{- printf "%s-%s" (regexReplaceAll "^([^a-z])" $plain "r${1}" | trunc 35 | trimSuffix "-") (sha256sum $whole | trunc 6) -}}
{{- end -}}
{{- end -}}

{{- define "meshplan.releaseLabels" -}}
app.kubernetes.io/name: {{ .Chart.Name }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "meshplan.serverLabels" -}}
{{ include "meshplan.releaseLabels" . }}
app.kubernetes.io/component: server
{{- end -}}

{{- define "meshplan.labels" -}}
{{ include "meshplan.releaseLabels" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version }}
{{- end -}}

{{- define "meshplan.metadata" -}}
name: {{ include "meshplan.name" . }}
labels:
  {{- include "meshplan.labels" . | nindent 2 }}
{{- end -}}

{{/* Empty without tokens. */}}
{{- define "meshplan.tokenSecret" -}}
{{- .Values.auth.existingSecret | default (empty .Values.auth.tokens | ternary "" (include "meshplan.name" .)) -}}
{{- end -}}

{{/*
"postgres", "sqlite", or empty. After `helm upgrade --reuse-values` from an earlier chart there is no `database` at all,
which the parentheses allow for.
*/}}
{{- define "meshplan.database" -}}
{{- if (.Values.database).existingSecret }}postgres{{ else if ((.Values.database).sqlite).enabled }}sqlite{{ end -}}
{{- end -}}

{{- define "meshplan.jobsClaim" -}}
{{- .Values.database.sqlite.existingClaim | default (printf "%s-jobs" (include "meshplan.name" .)) -}}
{{- end -}}

{{/* The server's variables, but for those that extraEnv sets: Kubernetes refuses a name that comes twice. */}}
{{- define "meshplan.env" -}}
{{- $names := list }}
{{- range .Values.extraEnv }}{{ $names = append $names .name }}{{ end }}
{{- $variables := list }}
{{- range include "meshplan.ownEnv" . | fromYamlArray }}
{{- if not (has .name $names) }}{{ $variables = append $variables . }}{{ end }}
{{- end }}
{{- concat $variables (.Values.extraEnv | default list) | toYaml }}
{{- end -}}

{{- define "meshplan.ownEnv" -}}
{{- $database := include "meshplan.database" . -}}
- name: OTEL_SERVICE_NAME
  value: {{ include "meshplan.name" . | quote }}
- name: POD_NAME
  valueFrom: {fieldRef: {fieldPath: metadata.name}}
- name: POD_UID
  valueFrom: {fieldRef: {fieldPath: metadata.uid}}
- name: OTEL_RESOURCE_ATTRIBUTES
  value: service.instance.id=$(POD_UID),k8s.pod.uid=$(POD_UID),k8s.pod.name=$(POD_NAME),k8s.namespace.name={{ .Release.Namespace }}
{{- with .Values.telemetry.otlpEndpoint }}
- name: OTEL_EXPORTER_OTLP_ENDPOINT
  value: {{ . | quote }}
{{- end }}
- name: MESHPLAN_DATABASE
{{- if eq $database "postgres" }}
  valueFrom:
    secretKeyRef: {name: {{ .Values.database.existingSecret | quote }}, key: {{ .Values.database.secretKey | default "url" | quote }}}
{{- else }}
  value: {{ eq $database "sqlite" | ternary "sqlite:/var/lib/meshplan/jobs.db" "none" }}
{{- end }}
{{- if (.Values.database).caSecretName }}
- {name: PGSSLMODE, value: verify-full}
- {name: PGSSLROOTCERT, value: /etc/meshplan/database/ca.crt}
{{- end }}
{{- end -}}

{{/* Beside its calls, the server holds its connections and the models of the requests that it is checking. */}}
{{- define "meshplan.serverMemory" -}}
{{- .Values.serverMemoryMb | default (add .Values.calls.memoryMb 512) | int -}}
{{- end -}}

{{- define "meshplan.callsMemory" -}}
{{- empty .Values.serverMemoryMb | ternary .Values.calls.memoryMb (min .Values.calls.memoryMb (div .Values.serverMemoryMb 2)) | int -}}
{{- end -}}

{{/* Each worker gets 64 MiB beside its cap, for its code and stack. */}}
{{- define "meshplan.poolResources" -}}
{{- $memory := add (include "meshplan.serverMemory" .) (mul .Values.pool.workers (add .Values.pool.workerMemoryMb 64)) -}}
requests:
  cpu: {{ .Values.pool.workers | int | quote }}
  memory: {{ $memory }}Mi
limits:
  memory: {{ $memory }}Mi
{{- end -}}

{{- define "meshplan.clientResources" -}}
requests:
  cpu: 100m
  memory: 256Mi
limits:
  memory: 1Gi
{{- end -}}

{{/* What every pod of the chart has: the restricted Pod Security Standard, and its placement. */}}
{{- define "meshplan.pod" -}}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  seccompProfile:
    type: RuntimeDefault
{{- range $key := list "imagePullSecrets" "nodeSelector" "tolerations" "affinity" }}
{{- with get $.Values $key }}
{{ $key }}:
  {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}
{{- end -}}

{{- define "meshplan.container" -}}
image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]
{{- end -}}

{{/* The volumes of a pod, by name. Takes (list . "server"), "client" or "local". */}}
{{- define "meshplan.sources" -}}
{{- $root := first . }}{{ $role := last . }}{{ $tls := $root.Values.tls }}

config: {configMap: {name: {{ include "meshplan.name" $root }}}}
{{- if and $tls.secretName (eq $role "server") }}
tls: {secret: {secretName: {{ $tls.secretName | quote }}, defaultMode: 288}}
{{- else if and $tls.secretName (eq $role "client") }}
tls: {secret: {secretName: {{ $tls.secretName | quote }}, items: [{key: ca.crt, path: ca.crt}]}}
{{- end }}
{{- if and $tls.mutual (eq $role "client") }}
client: {secret: {secretName: {{ $tls.clientSecretName | quote }}, defaultMode: 288}}
{{- end }}
{{- if and ($root.Values.database).caSecretName (eq $role "server") }}
database: {secret: {secretName: {{ $root.Values.database.caSecretName | quote }}, items: [{key: ca.crt, path: ca.crt}]}}
{{- end }}
{{- if and (include "meshplan.tokenSecret" $root) (ne $role "local") }}
auth: {secret: {secretName: {{ include "meshplan.tokenSecret" $root | quote }}, defaultMode: 288}}
{{- end }}
{{- end -}}

{{- define "meshplan.volumes" -}}
{{- $volumes := list }}
{{- $sources := include "meshplan.sources" . | fromYaml }}
{{- range $name, $source := $sources }}{{ $volumes = append $volumes (set $source "name" $name) }}{{ end }}
{{- toYaml $volumes }}
{{- end -}}

{{- define "meshplan.volumeMounts" -}}
{{- $mounts := list }}
{{- range $name := include "meshplan.sources" . | fromYaml | keys | sortAlpha }}
{{- $mounts = append $mounts (dict "name" $name "mountPath" (printf "/etc/meshplan/%s" $name) "readOnly" true) }}
{{- end }}
{{- toYaml $mounts }}
{{- end -}}

{{/* The flags with which the command line reaches this release's servers. */}}
{{- define "meshplan.clientArgs" -}}
- --server={{ empty .Values.tls.secretName | ternary "http" "https" }}://{{ include "meshplan.name" . }}.{{ .Release.Namespace }}.svc:{{ .Values.service.port | int }}
{{- if .Values.tls.secretName }}
- --tls-ca=/etc/meshplan/tls/ca.crt
{{- end }}
{{- if .Values.tls.mutual }}
- --tls-cert=/etc/meshplan/client/tls.crt
- --tls-key=/etc/meshplan/client/tls.key
{{- end }}
{{- if include "meshplan.tokenSecret" . }}
- --token-file=/etc/meshplan/auth/tokens
{{- end }}
{{- end -}}
