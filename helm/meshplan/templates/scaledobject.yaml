{{- if .Values.autoscaling.targetJobsPerReplica }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "meshplan.metadata" . | nindent 2 }}
spec:
  scaleTargetRef:
    name: {{ include "meshplan.name" . }}
  minReplicaCount: {{ .Values.autoscaling.minReplicas | int }}
  maxReplicaCount: {{ .Values.autoscaling.maxReplicas | int }}
  triggers:
    # Streaming calls are in no database, and show only as busy CPUs.
    - type: cpu
      metricType: Utilization
      metadata:
        value: {{ .Values.autoscaling.targetCPUUtilizationPercentage | int | quote }}
    - type: postgresql
      metadata:
        connectionFromEnv: MESHPLAN_DATABASE
        query: SELECT COALESCE(SUM(queued + running), 0) FROM job_owners
        targetQueryValue: {{ .Values.autoscaling.targetJobsPerReplica | int | quote }}
{{- end }}
