# A whole network on its own ledger, behind an Ingress, watched by Prometheus.
gateway:
  autoscaling: {enabled: true}
  ingress:
    enabled: true
    className: nginx
    annotations:
      nginx.ingress.kubernetes.io/proxy-body-size: "0"
      nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
      nginx.ingress.kubernetes.io/proxy-read-timeout: "600"
    hosts: {s3: s3.example.com, native: blobs.example.com, console: console.example.com}
    bucketSubdomains: true
    tlsSecret: example-com-tls

providers:
  storage: {size: 1Ti}

monitoring: {serviceMonitor: true, alerts: true, dashboard: true}
