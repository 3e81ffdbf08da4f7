apiVersion: v1
kind: Service
metadata:
  {{- include "meshplan.metadata" . | nindent 2 }}
  {{- with .Values.service.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ .Values.service.type }}
  selector:
    {{- include "meshplan.serverLabels" . | nindent 4 }}
  ports:
    - name: grpc
      port: {{ .Values.service.port | int }}
      targetPort: grpc
      appProtocol: {{ empty .Values.tls.secretName | ternary "kubernetes.io/h2c" "https" }}
---
# One address for each pod, for clients that balance their calls themselves, and for scraping.
apiVersion: v1
kind: Service
metadata:
  name: {{ include "meshplan.name" . }}-headless
  labels:
    {{- include "meshplan.labels" . | nindent 4 }}
    app.kubernetes.io/component: headless
spec:
  clusterIP: None
  selector:
    {{- include "meshplan.serverLabels" . | nindent 4 }}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc}
    - {name: metrics, port: 9464, targetPort: metrics}
