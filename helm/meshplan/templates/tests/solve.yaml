{{- if or .Values.tls.clientSecretName (not .Values.tls.mutual) }}
apiVersion: v1
kind: Pod
metadata:
  name: {{ include "meshplan.name" . }}-test
  labels:
    {{- include "meshplan.labels" . | nindent 4 }}
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  {{- include "meshplan.pod" . | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: solve
      {{- include "meshplan.container" . | nindent 6 }}
      args:
        - solve
        - /etc/meshplan/config/test.yaml
        {{- include "meshplan.clientArgs" . | nindent 8 }}
      resources:
        {{- include "meshplan.clientResources" . | nindent 8 }}
      volumeMounts:
        {{- include "meshplan.volumeMounts" (list . "client") | nindent 8 }}
  volumes:
    {{- include "meshplan.volumes" (list . "client") | nindent 4 }}
{{- end }}
