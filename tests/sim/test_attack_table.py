"""The daemon against each built-in scenario."""

import pytest

from tests.sim.simulator import ROOT, US, summary, trace

TARGET_SEEDS = 20
OTHER_SEEDS = 3
NAMES = sorted(path.stem for path in (ROOT / "tools/sim/scenarios").iterdir())

# Stated here too, so that editing a scenario cannot loosen them.
TARGETS = {
    "attack-leg-step": (1 * US, 3),
    "attack-leg-ramp": (1 * US, 3),
    "attack-two-paths": (1 * US, 3),
    "attack-down-step": (1 * US, 3),
    "attack-down-ramp": (1 * US, 3),
    "attack-every-leg": (25 * US, 3),
    "attack-padded": (1 * US, 3),
    "attack-from-start": (1 * US, 3),
    "attack-drop-meas": (25 * US, 3),
    "attack-cut": (1 * US, None),
    "attack-drop-announce": (1 * US, None),
}


@pytest.mark.parametrize("name", sorted({*NAMES, *TARGETS}))
def test_ptpsec_meets_the_scenario(name):
    seeds = TARGET_SEEDS if name in TARGETS else OTHER_SEEDS
    ours = summary("--method", "ptpsec", "--seeds", seeds, name)["ptpsec"]
    peak, alarm_round = TARGETS.get(name, (None, None))

    assert ours["missed"] == ""
    assert ours["false_alarms"] == 0
    assert ours["bound_use"] <= 1
    assert peak is None or ours["peak_ns"] <= peak
    assert alarm_round is None or ours["alarm_round"] <= alarm_round


def test_a_first_guess_at_the_middle_does_not_outlast_the_true_edge():
    ours = summary("--method", "ptpsec", "--seed", 77, "attack-down-ramp")["ptpsec"]

    assert ours["peak_ns"] <= 1 * US


def test_a_lost_meas_degrades_before_the_attack_alarms():
    rows = trace("ptpsec", "attack-drop-meas")

    states = [rows[second]["state"] for second in (99, 149, 590)]
    assert states == ["SECURE", "DEGRADED", "SECURE"]
    assert rows[154]["state"] in ("ATTACK", "UNRESOLVED")


@pytest.mark.parametrize("name", ["network-clean", "network-busy"])
def test_without_an_attacker_ptpsec_beats_plain_ptp(name):
    figures = summary("--method", "plain", "--method", "ptpsec", name)

    assert figures["ptpsec"]["rms_ns"] <= 0.7 * figures["plain"]["rms_ns"]


@pytest.mark.parametrize("name", ["network-clean", "network-busy"])
def test_a_million_rounds_raise_no_alarm(name):
    ours = summary("--method", "ptpsec", "--duration", "1000100s", name)["ptpsec"]

    assert ours["false_alarms"] == 0
    assert ours["bound_use"] <= 1
