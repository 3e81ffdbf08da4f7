{{- $isSqlite := eq (include "meshplan.database" .) "sqlite" -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "meshplan.metadata" . | nindent 2 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicaCount | int }}
  {{- end }}
  {{- if $isSqlite }}
  # A new pod on another node gets the volume only once the old one has gone. The type Recreate would do too, but a
  # Deployment that exists cannot be changed to that.
  strategy: {rollingUpdate: {maxSurge: 0, maxUnavailable: 1}}
  {{- end }}
  selector:
    matchLabels:
      {{- include "meshplan.serverLabels" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "meshplan.serverLabels" . | nindent 8 }}
      annotations:
        # The server reads its settings once, so a change must replace the pods.
        checksum/settings: {{ print (include (print .Template.BasePath "/configmap.yaml") .) (include (print .Template.BasePath "/secret.yaml") .) | sha256sum }}
        {{- with .Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      {{- include "meshplan.pod" . | nindent 6 }}
      # The delay, the drain, and 10 seconds for the last plans and spans to leave.
      terminationGracePeriodSeconds: {{ add .Values.shutdown.delaySeconds .Values.shutdown.graceSeconds 10 }}
      containers:
        - name: meshplan
          {{- include "meshplan.container" . | nindent 10 }}
          args: [serve, --config=/etc/meshplan/config/meshplan.toml]
          env:
            {{- include "meshplan.env" . | nindent 12 }}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: health, containerPort: 50052}
            - {name: metrics, containerPort: 9464}
          # Probes have a port of their own because they cannot use TLS.
          readinessProbe:
            grpc: {port: 50052}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            grpc: {port: 50052}
            periodSeconds: 15
            timeoutSeconds: 5
          {{- with .Values.shutdown.delaySeconds }}
          lifecycle:
            preStop:
              sleep: {seconds: {{ . | int }}}
          {{- end }}
          resources:
            {{- empty .Values.resources | ternary (include "meshplan.poolResources" .) (toYaml .Values.resources) | nindent 12 }}
          volumeMounts:
            {{- if $isSqlite }}
            - {name: jobs, mountPath: /var/lib/meshplan}
            {{- end }}
            {{- include "meshplan.volumeMounts" (list . "server") | nindent 12 }}
      volumes:
        {{- if $isSqlite }}
        - name: jobs
          persistentVolumeClaim:
            claimName: {{ include "meshplan.jobsClaim" . | quote }}
        {{- end }}
        {{- include "meshplan.volumes" (list . "server") | nindent 8 }}
