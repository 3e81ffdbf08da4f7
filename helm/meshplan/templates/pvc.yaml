{{- if and (eq (include "meshplan.database" .) "sqlite") (not .Values.database.sqlite.existingClaim) }}
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: {{ include "meshplan.jobsClaim" . }}
  labels:
    {{- include "meshplan.labels" . | nindent 4 }}
  annotations:
    # It holds results that users have not collected yet.
    helm.sh/resource-policy: keep
spec:
  accessModes: [ReadWriteOnce]
  {{- with .Values.database.sqlite.storageClassName }}
  storageClassName: {{ . | quote }}
  {{- end }}
  resources:
    requests:
      storage: {{ .Values.database.sqlite.size | default "10Gi" | quote }}
{{- end }}
