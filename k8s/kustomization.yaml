# Generated from the Helm chart by scripts/manifests.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: shelby4j
resources:
  - audit.yaml
  - gateway.yaml
  - indexer.yaml
  - localnet.yaml
  - network-policies.yaml
  - payments.yaml
  - postgresql.yaml
  - storage.yaml
