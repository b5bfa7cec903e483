# Alerts on the metrics of `ptpsec-status --prometheus`.
groups:
  - name: ptpsec
    rules:
      - alert: PTPsecAttack
        expr: ptpsec_state{state="ATTACK"} == 1
        labels: {severity: critical}
        annotations:
          summary: PTP packets to or from {{ $labels.instance }} are being delayed.

      - alert: PTPsecUnresolved
        expr: ptpsec_state{state="UNRESOLVED"} == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is attacked and knows the time only within its bound."

      # An attack can begin and end between two runs of the timer.
      - alert: PTPsecRecentAttack
        expr: >
          increase(ptpsec_attacks_detected_total[15m]) > 0
          unless ignoring (state) ptpsec_state{state=~"ATTACK|UNRESOLVED"} == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} was attacked in the last 15 minutes."

      - alert: PTPsecHoldover
        expr: ptpsec_state{state="HOLDOVER"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} hears its master on no path."

      - alert: PTPsecBoundTooWide
        # Set this to the error that your application can bear.
        expr: ptpsec_error_bound_seconds > 0.001
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} may be more than 1 ms off."

      - alert: PTPsecDegraded
        expr: ptpsec_state{state="DEGRADED"} == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has only one path left."

      - alert: PTPsecPathSilent
        expr: >
          ptpsec_path_verdict{verdict="SILENT"} == 1
          and ignoring (interface, verdict, state) ptpsec_state{state="SECURE"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} hears nothing on {{ $labels.interface }}."

      - alert: PTPsecStillStarting
        expr: ptpsec_state{state="STARTING"} == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has found no PTPsec peer."

      - alert: PTPsecOff
        expr: ptpsec_mode{mode="off"} == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Nothing protects the clock of {{ $labels.instance }}.

      - alert: PTPsecDaemonDown
        expr: ptpsec_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The PTP daemon of {{ $labels.instance }} does not answer.

      - alert: PTPsecMetricsStale
        expr: time() - ptpsec_query_timestamp_seconds > 120
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: The PTPsec metrics of {{ $labels.instance }} are no longer written.
