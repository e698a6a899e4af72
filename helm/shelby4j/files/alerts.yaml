# Prometheus alerting rules. They expect the services to be scraped as the job "shelby4j".
groups:
  - name: shelby4j-data
    rules:
      - alert: ShelbyRenewalsAtRisk
        expr: shelby_renewal_alarm == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Data will be deleted unless it is renewed"
          description: "Fund the gateway's account. `shelby4j doctor` says how much it needs."
      - alert: ShelbyBlobNearLoss
        expr: shelby_least_spare_chunks < 2
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "A blob has {{ $value }} chunks to spare"
          description: "Bring back the providers that do not answer, and stop all maintenance."
      - alert: ShelbyDatabaseNeedsRecovery
        expr: shelby_log_refused == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The gateway's database is empty or older than its log on the network"
          description: "It takes no writes, and cannot renew what it does not know of. Run `shelby4j recover`."
      - alert: ShelbyLogBehind
        expr: shelby_log_behind_seconds > 30
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Losing the gateway's database now would lose {{ $value }} seconds of changes"
          description: "`shelby4j admin workers` shows why the worker `log` fails."
      - alert: ShelbyBlobsDegraded
        expr: shelby_degraded_blobs > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} blobs lack chunks"
          description: "Check that every provider answers, and that their audit services run."
      - alert: ShelbyProvidersUnreachable
        expr: shelby_providers_unreachable > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} providers do not answer"
          description: "`shelby4j doctor` names them."
      - alert: ShelbyTooFewProviders
        expr: shelby_providers_active < 16
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "Only {{ $value }} providers are active, and a blob needs 16"
          description: "Add providers."
      - alert: ShelbyPackingBehind
        expr: shelby_unpacked_objects > 10000
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} small objects are only in the database"
          description: "See why the worker `pack` fails; the providers may be full."
  - name: shelby4j-providers
    rules:
      - alert: ShelbyProviderSlashed
        expr: delta(shelby_provider_slashed_dollars[1h]) > 0
        labels: {severity: critical}
        annotations:
          summary: "Provider {{ $labels.provider }} was slashed"
          description: "Check its disk and its audit service, then restake it if it was ejected."
      - alert: ShelbyDutiesUnanswered
        expr: shelby_provider_open_duties > 0
        for: 3h
        labels: {severity: critical}
        annotations:
          summary: "Provider {{ $labels.provider }} leaves challenges on the chain unanswered"
          description: "It will be slashed. Run `shelby4j doctor audit-service`."
      - alert: ShelbyScoreLow
        expr: shelby_provider_score < 0.9
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Provider {{ $labels.provider }} scored {{ $value }}"
          description: "It is losing rewards. Check its disk, and that peers reach its audit service."
      - alert: ShelbyAuditsStalled
        expr: changes(shelby_scored_epoch[6h]) == 0 and shelby_scored_epoch offset 6h
        labels: {severity: warning}
        annotations:
          summary: "No epoch has been scored for six hours"
          description: "Check the audit services. If epochs are longer than that, lengthen this rule."
      - alert: ShelbyVolumeNearlyFull
        expr: shelby_volume_room_bytes < 0.1 * (shelby_volume_room_bytes + shelby_volume_used_bytes)
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "Provider {{ $labels.provider }} has less than a tenth of its room left"
          description: "Enlarge its volume, or add providers."
      - alert: ShelbyVolumeFailing
        expr: shelby_volume_failing == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The disk of provider {{ $labels.provider }} fails its writes, or hangs"
          description: "Its service's log has the error. Mend or replace the disk before the provider's duties fall due."
  - name: shelby4j-services
    rules:
      - alert: ShelbyServiceDown
        expr: up{job="shelby4j"} == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer"
          description: "Read its log, and run `shelby4j doctor SERVICE` with its settings."
      - alert: ShelbyRequestsFailing
        expr: >-
          sum without (method, status) (rate(shelby_requests_total{api=~"s3|native", status="5xx"}[5m]))
          > 0.02 * sum without (method, status) (rate(shelby_requests_total[5m]))
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "Over 2% of {{ $labels.api }} requests fail"
          description: "The gateway's log gives each failure's reason."
      - alert: ShelbyReadsSlow
        expr: histogram_quantile(0.99, rate(shelby_request_latency_seconds_bucket{api=~"s3|native", method="GET"}[10m])) > 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "One read in a hundred waits over a second for its first byte"
          description: "Look for slow providers, a busy database, or too few gateways."
      - alert: ShelbyWorkerFailing
        expr: shelby_worker_failing == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "The worker {{ $labels.worker }} keeps failing"
          description: "Its service's log says why."
      - alert: ShelbyCatalogBehind
        expr: shelby_catalog_behind_versions > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The catalog is {{ $value }} versions behind the chain"
          description: "Writes wait for it. The indexer's log says why."
      - alert: ShelbyGasLow
        expr: shelby_gas_octas < 1e8
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "Account {{ $labels.account }} has less than 1 APT"
          description: "Send it APT: without gas it can neither renew nor answer audits."
