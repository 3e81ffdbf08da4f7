apiVersion: v2
name: meshplan
description: A gRPC service that plans multi-radio, multi-channel wireless mesh networks
type: application
version: 0.3.0
appVersion: "0.3.0"
# The preStop sleep action needs 1.30.
kubeVersion: ">=1.30.0-0"
