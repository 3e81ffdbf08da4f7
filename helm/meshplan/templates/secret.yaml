{{- with .Values.auth.tokens }}
apiVersion: v1
kind: Secret
metadata:
  {{- include "meshplan.metadata" $ | nindent 2 }}
data:
  tokens: {{ join "\n" . | b64enc }}
{{- end }}
