# Prometheus rules. They assume that the scrape job is named "trunkwise".
groups:
  - name: trunkwise
    rules:
      - alert: TrunkwiseDown
        expr: absent(up{job="trunkwise"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: No Trunkwise replica answers.}
      - alert: TrunkwiseInternalErrors
        expr: sum(increase(trunkwise_refusals_total{code="internal_error"}[10m])) > 0
        labels: {severity: warning}
        annotations: {summary: Trunkwise failed on a request. The log has its traceback.}
      - alert: TrunkwiseOverloaded
        expr: sum(rate(trunkwise_refusals_total{code="overloaded"}[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations: {summary: Heavy jobs are being refused. Add replicas or processors.}
      - alert: TrunkwiseDeadlines
        expr: sum(increase(trunkwise_refusals_total{code="deadline_exceeded"}[15m])) > 3
        labels: {severity: warning}
        annotations: {summary: Jobs are stopped at the deadline. Check for CPU throttling.}
      - alert: TrunkwisePoolProcessesDying
        expr: sum(increase(trunkwise_pool_failures_total[15m])) > 2
        labels: {severity: warning}
        annotations: {summary: Pool processes are being killed. Check the container's memory limit.}
      - alert: TrunkwiseSlowErlangB
        expr: >-
          histogram_quantile(0.99,
            sum by (le) (rate(trunkwise_request_duration_seconds_bucket{operation="erlang_b"}[5m]))) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations: {summary: Small calculations are slow. Add replicas or workers.}
