# For promtool: each alert is quiet on a healthy service and fires on its fault.
rule_files: [../../services/deploy/alerts.yaml]
tests:
  - name: healthy for 30 minutes, then every fault at once
    interval: 1m
    input_series:
      - {series: 'up{job="trunkwise"}', values: 1x30 0x30}
      - {series: 'trunkwise_refusals_total{code="internal_error"}', values: 0x30 1+1x30}
      - {series: 'trunkwise_refusals_total{code="overloaded"}', values: 0x30 10+10x30}
      - {series: 'trunkwise_refusals_total{code="deadline_exceeded"}', values: 0x30 1+1x30}
      - {series: 'trunkwise_refusals_total{code="invalid_request"}', values: 0+100x60}
      - {series: trunkwise_pool_failures_total, values: 0x30 1+1x30}
      - {series: 'trunkwise_request_duration_seconds_bucket{operation="erlang_b",le="0.01"}', values: 0+10x30 300x30}
      - {series: 'trunkwise_request_duration_seconds_bucket{operation="erlang_b",le="1"}', values: 0+10x61}
      - {series: 'trunkwise_request_duration_seconds_bucket{operation="erlang_b",le="+Inf"}', values: 0+10x61}
    promql_expr_test:
      - {expr: count(ALERTS), eval_time: 29m, exp_samples: []}
      - {expr: 'count(ALERTS{alertstate="firing"})', eval_time: 55m, exp_samples: [{labels: "{}", value: 6}]}
