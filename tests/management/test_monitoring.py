"""The alert rules and systemd units of monitoring/."""

import json
import re
import subprocess

import pytest

from lab import BUILD, ROOT

MONITORING = ROOT / "monitoring"
RULES = MONITORING / "ptpsec.rules.yml"

HEALTHY = {
    "ptpsec_up": "1x30",
    "ptpsec_query_timestamp_seconds": "0+60x30",
    'ptpsec_mode{mode="off"}': "0x30",
    'ptpsec_state{state="SECURE"}': "1x30",
    'ptpsec_state{state="ATTACK"}': "0x30",
    "ptpsec_attacks_detected_total": "4x30",
    "ptpsec_error_bound_seconds": "0.00001x30",
    'ptpsec_path_verdict{interface="eth2",verdict="SILENT"}': "0x30",
}
SILENT = {'ptpsec_path_verdict{interface="eth2",verdict="SILENT"}': "1x30"}
COUNTED = {"ptpsec_attacks_detected_total": "4x15 5x15"}


def state(name):
    return {'ptpsec_state{state="SECURE"}': "0x30",
            f'ptpsec_state{{state="{name}"}}': "1x30"}


# What changes, with a sample each minute, and the one alert after 20 minutes.
SITUATIONS = [
    ({}, None),
    (state("ATTACK") | COUNTED, "PTPsecAttack"),
    (state("UNRESOLVED") | COUNTED, "PTPsecUnresolved"),
    (COUNTED, "PTPsecRecentAttack"),
    (state("HOLDOVER") | SILENT, "PTPsecHoldover"),
    (state("DEGRADED") | SILENT, "PTPsecDegraded"),
    (state("STARTING"), "PTPsecStillStarting"),
    (SILENT, "PTPsecPathSilent"),
    ({"ptpsec_error_bound_seconds": "0.002x30"}, "PTPsecBoundTooWide"),
    ({'ptpsec_mode{mode="off"}': "1x30"}, "PTPsecOff"),
    ({"ptpsec_up": "1x10 0x20"}, "PTPsecDaemonDown"),
    ({"ptpsec_up": "1x19 0 1x10"}, None),
    ({"ptpsec_query_timestamp_seconds": "0+60x10 600x20"}, "PTPsecMetricsStale"),
]


def run(*argv):
    done = subprocess.run(argv, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_each_situation_raises_its_alert_and_no_other(tmp_path):
    tests = [{
        "interval": "1m",
        "input_series": [{"series": name, "values": values}
                         for name, values in (HEALTHY | changes).items()],
        "promql_expr_test": [{
            "expr": 'count by (alertname) (ALERTS{alertstate="firing"})',
            "eval_time": "20m",
            "exp_samples": [{"labels": f'{{alertname="{alert}"}}', "value": 1}]
            if alert else [],
        }],
    } for changes, alert in SITUATIONS]
    file = tmp_path / "tests.yml"
    file.write_text(json.dumps({"rule_files": [str(RULES)], "tests": tests}))
    run(BUILD / "promtool", "check", "rules", "--lint-fatal", RULES)
    run(BUILD / "promtool", "test", "rules", file)
    alerts = set(re.findall(r"alert: (\w+)", RULES.read_text()))
    assert alerts == {alert for _, alert in SITUATIONS if alert}


@pytest.mark.parametrize("unit", ["ptpsec-metrics.service", "ptpsec-metrics.timer"])
def test_systemd_finds_no_fault_with_the_unit(tmp_path, unit):
    for source in MONITORING.glob("ptpsec-metrics.*"):
        text = source.read_text().replace("/usr/bin/", f"{BUILD}/")
        (tmp_path / source.name).write_text(text)
    assert "ptpsec" not in run("systemd-analyze", "verify", "--man=no", tmp_path / unit)
