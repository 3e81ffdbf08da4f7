# No image is published: build docker/Dockerfile and push it to your own registry.
image:
  repository: meshplan
  tag: "" # defaults to the chart's appVersion
  pullPolicy: IfNotPresent
imagePullSecrets: []
fullnameOverride: ""

# Ignored with autoscaling.
replicaCount: 2

pool:
  workers: 2
  queue: 64
  workerMemoryMb: 2048
calls:
  # For requests and unread responses. Past it, calls are refused.
  memoryMb: 512
# Memory for the server process itself. 0 means calls.memoryMb and 512 more; otherwise calls get at most half of it.
serverMemoryMb: 0
# Empty means one CPU for each worker, and memory for the server and every worker's cap.
resources: {}

# Where jobs are stored. With neither, the servers take streaming calls only.
database:
  # A Secret of your own whose key `url` holds postgres://USER:PASSWORD@HOST/NAME. It serves any number of replicas.
  existingSecret: ""
  secretKey: url
  # A Secret whose ca.crt signed the database's certificate. With it, the certificate and its name are verified.
  caSecretName: ""
  # SQLite on a volume, for one replica. Uninstalling keeps the volume.
  sqlite:
    enabled: false
    size: 10Gi
    storageClassName: ""
    existingClaim: ""
# Any key of the configuration's [jobs], as in {retention_s: 86400}.
jobs: {}

shutdown:
  # How long a terminating pod keeps serving, while Services stop sending to it.
  delaySeconds: 5
  # How long running solves may then go on before they return their best plan.
  graceSeconds: 60

# Any key of the configuration's [limits], as in {max_nodes: 10000}.
limits: {}
connection:
  # Clients reconnect after this long, which spreads them over new pods. Running solves are not cut.
  maxAgeSeconds: 300
log:
  level: info
  format: json

tls:
  # A kubernetes.io/tls Secret. The chart's test and batch job trust its ca.crt, and expect the
  # certificate to be valid for NAME.NAMESPACE.svc.
  secretName: ""
  # Require client certificates signed by that ca.crt.
  mutual: false
  # With `mutual`: the kubernetes.io/tls Secret that the test and the batch job present.
  clientSecretName: ""

auth:
  # Bearer tokens, which the chart puts into a Secret.
  tokens: []
  # Or a Secret of your own whose key `tokens` holds one token a line.
  existingSecret: ""

telemetry:
  # An OTLP/gRPC collector, as in http://collector.observability:4317.
  otlpEndpoint: ""
extraEnv: []

service:
  type: ClusterIP
  port: 50051
  annotations: {}

autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 10
  targetCPUUtilizationPercentage: 70
  # Also keep one replica for this many jobs that wait or run. It needs PostgreSQL, and KEDA on the cluster.
  targetJobsPerReplica: 0

podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

networkPolicy:
  enabled: false
  # NetworkPolicyPeers that may call the service, beside the chart's own pods. Empty means the namespace.
  clients: []
  # Those that may scrape the metrics. Empty means the namespace.
  scrapers: []

serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}

podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}

# An Indexed Job that plans a folder of scenarios.
batch:
  enabled: false
  # A PersistentVolumeClaim with the scenarios. Shards on several nodes need ReadWriteMany.
  claimName: ""
  input: scenarios
  output: plans
  shards: 4
  parallelism: 4
  # Send the solves to this release's servers instead of solving in the Job's pods.
  useServer: false
  # With `useServer` and a database: hand them over as jobs, which outlive the Job's pods and the servers.
  queue: false
  # More flags for `meshplan batch`, as in ["--objective", "fairness"].
  args: []
  backoffLimitPerIndex: 2
  # Empty means as for a server pod, or little with `useServer`.
  resources: {}
