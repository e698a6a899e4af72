apiVersion: v2
name: shelby4j
description: Decentralized storage with an S3 front door
type: application
version: 0.2.0
appVersion: 0.2.0-SNAPSHOT
# A storage pod finds its keys by the pod-index label.
kubeVersion: ">=1.28.0-0"
annotations:
  licenses: Apache-2.0
