{{- if .Values.batch.enabled }}
{{- $batch := .Values.batch }}
{{- $role := $batch.useServer | ternary "client" "local" }}
apiVersion: batch/v1
kind: Job
metadata:
  # A Job cannot be changed, so each revision makes its own. It skips the plans that are finished.
  name: {{ include "meshplan.name" . }}-batch-{{ .Release.Revision }}
  labels:
    {{- include "meshplan.labels" . | nindent 4 }}
spec:
  completionMode: Indexed
  completions: {{ $batch.shards | int }}
  parallelism: {{ $batch.parallelism | int }}
  backoffLimitPerIndex: {{ $batch.backoffLimitPerIndex | int }}
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
      # Wrong flags or missing inputs would only fail again.
      - action: FailIndex
        onExitCodes: {operator: In, values: [2, 3]}
  template:
    metadata:
      labels:
        {{- include "meshplan.releaseLabels" . | nindent 8 }}
        app.kubernetes.io/component: batch
    spec:
      {{- include "meshplan.pod" . | nindent 6 }}
      restartPolicy: Never
      containers:
        - name: batch
          {{- include "meshplan.container" . | nindent 10 }}
          args:
            - batch
            - {{ printf "/data/%s" $batch.input | quote }}
            - {{ printf "--output=/data/%s" $batch.output | quote }}
            - --shards={{ $batch.shards | int }}
            {{- if $batch.queue }}
            - --queue
            {{- end }}
            {{- if $batch.useServer }}
            {{- include "meshplan.clientArgs" . | nindent 12 }}
            {{- else }}
            - --config=/etc/meshplan/config/meshplan.toml
            {{- end }}
            {{- with $batch.args }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          resources:
            {{- $usual := include ($batch.useServer | ternary "meshplan.clientResources" "meshplan.poolResources") . }}
            {{- empty $batch.resources | ternary $usual (toYaml $batch.resources) | nindent 12 }}
          volumeMounts:
            - {name: data, mountPath: /data}
            {{- include "meshplan.volumeMounts" (list . $role) | nindent 12 }}
      volumes:
        - name: data
          persistentVolumeClaim:
            claimName: {{ $batch.claimName | quote }}
        {{- include "meshplan.volumes" (list . $role) | nindent 8 }}
{{- end }}
