# Example alert rules for `ancscope watch --listen`. They take the job to be called "ancscope".
groups:
  - name: ancscope-streams
    rules:
      - alert: AncscopeStreamDown
        # While the host cannot capture, the stream may be well.
        expr: ancscope_stream_up == 0 unless on (job, instance) ancscope_alarms_active{cause="interface-down"}
        labels:
          severity: error
        annotations:
          summary: "{{ $labels.destination }} has no packets at {{ $labels.instance }}."

      - alert: AncscopeAlarm
        # It keeps the alarm's own severity.
        expr: ancscope_alarms_active > 0
        annotations:
          summary: "{{ $labels.cause }} on {{ or $labels.destination $labels.instance }}. Look at: {{ $labels.owner }}."

      - alert: AncscopeBriefAlarm
        # One that came and went, perhaps between two scrapes. A counter appears with its first alarm.
        expr: |
          (
            increase(ancscope_alarms_raised_total[5m]) > 0
            or (ancscope_alarms_raised_total unless last_over_time(ancscope_alarms_raised_total[5m] offset 5m))
          )
          unless ignoring (destination) ancscope_alarms_active
        annotations:
          summary: "{{ $labels.cause }} was raised at {{ $labels.instance }} in the last 5 minutes, and has cleared."

      - alert: AncscopeMarginLow
        expr: ancscope_stream_margin_seconds >= 0 < 50e-6
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.destination }} has under 50 us to spare."

  - name: ancscope-itself
    rules:
      - alert: AncscopeUnreachable
        expr: up{job="ancscope"} == 0
        for: 1m
        labels:
          severity: error
        annotations:
          summary: "ancscope at {{ $labels.instance }} does not answer."

      - alert: AncscopeNotJudging
        expr: increase(ancscope_windows_total[2m]) == 0
        for: 1m
        labels:
          severity: error
        annotations:
          summary: "ancscope at {{ $labels.instance }} has stopped judging, so its metrics are stale."

      - alert: AncscopeDroppingPackets
        expr: increase(ancscope_capture_dropped_packets_total[5m]) > 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} drops packets before ancscope can read them."

      - alert: AncscopeMetricsLeftOut
        expr: ancscope_streams_left_out + ancscope_alarms_left_out > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} has more streams or alarms than it has metrics for."
