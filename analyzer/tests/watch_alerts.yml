# For `promtool test rules`.
rule_files: [../watch/monitoring/alerts.yml]
evaluation_interval: 1m
tests:
  - name: a stream that stops, unless it is the interface that is down
    interval: 1m
    input_series:
      - {series: 'ancscope_stream_up{job="ancscope",instance="a",destination="d"}', values: 1 0 0}
      - {series: 'ancscope_alarms_active{job="ancscope",instance="a",cause="interface-down"}', values: _ _ 1}
    alert_rule_test:
      - {eval_time: 0m, alertname: AncscopeStreamDown}
      - eval_time: 1m
        alertname: AncscopeStreamDown
        exp_alerts:
          - exp_labels: {job: ancscope, instance: a, destination: d, severity: error}
            exp_annotations: {summary: d has no packets at a.}
      - {eval_time: 2m, alertname: AncscopeStreamDown}

  - name: an alarm, while it is active and after
    interval: 1m
    input_series:
      - {series: 'ancscope_alarms_active{instance="a",cause="c",owner="sender",severity="error",destination="d"}', values: _ 1 stale}
      - {series: 'ancscope_alarms_raised_total{instance="a",cause="c",owner="sender",severity="error"}', values: _ 1x10 2x10}
    alert_rule_test:
      - eval_time: 1m
        alertname: AncscopeAlarm
        exp_alerts:
          - exp_labels: {instance: a, cause: c, owner: sender, severity: error, destination: d}
            exp_annotations: {summary: "c on d. Look at: sender."}
      - {eval_time: 1m, alertname: AncscopeBriefAlarm}
      - {eval_time: 2m, alertname: AncscopeAlarm}
      - eval_time: 2m
        alertname: AncscopeBriefAlarm
        exp_alerts: &brief
          - exp_labels: {instance: a, cause: c, owner: sender, severity: error}
            exp_annotations: {summary: "c was raised at a in the last 5 minutes, and has cleared."}
      - {eval_time: 9m, alertname: AncscopeBriefAlarm}
      - {eval_time: 13m, alertname: AncscopeBriefAlarm, exp_alerts: *brief}

  - name: a margin that is low, but not one that is spent
    interval: 1m
    input_series:
      - {series: 'ancscope_stream_margin_seconds{destination="low"}', values: 0.00002x6}
      - {series: 'ancscope_stream_margin_seconds{destination="ample"}', values: 0.0009x6}
      - {series: 'ancscope_stream_margin_seconds{destination="late"}', values: -0.001x6}
    alert_rule_test:
      - eval_time: 6m
        alertname: AncscopeMarginLow
        exp_alerts:
          - exp_labels: {destination: low, severity: warning}
            exp_annotations: {summary: low has under 50 us to spare.}

  - name: the troubles of the watcher
    interval: 1m
    input_series:
      - {series: 'up{job="ancscope",instance="a"}', values: 0x6}
      - {series: 'ancscope_windows_total{instance="b"}', values: 30x6}
      - {series: 'ancscope_windows_total{instance="well"}', values: 0+30x6}
      - {series: 'ancscope_capture_dropped_packets_total{instance="c"}', values: 0 0 0 0 7 7 7}
      - {series: 'ancscope_streams_left_out{instance="e"}', values: 3x6}
      - {series: 'ancscope_alarms_left_out{instance="e"}', values: 0x6}
    alert_rule_test:
      - eval_time: 6m
        alertname: AncscopeUnreachable
        exp_alerts:
          - exp_labels: {job: ancscope, instance: a, severity: error}
            exp_annotations: {summary: ancscope at a does not answer.}
      - eval_time: 6m
        alertname: AncscopeNotJudging
        exp_alerts:
          - exp_labels: {instance: b, severity: error}
            exp_annotations: {summary: "ancscope at b has stopped judging, so its metrics are stale."}
      - eval_time: 6m
        alertname: AncscopeDroppingPackets
        exp_alerts:
          - exp_labels: {instance: c, severity: warning}
            exp_annotations: {summary: c drops packets before ancscope can read them.}
      - eval_time: 6m
        alertname: AncscopeMetricsLeftOut
        exp_alerts:
          - exp_labels: {instance: e, severity: warning}
            exp_annotations: {summary: e has more streams or alarms than it has metrics for.}
