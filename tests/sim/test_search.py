"""A short search for attacks, and the strategies that once moved the clock."""

import re
import subprocess

import pytest

from tests.sim.simulator import ROOT, US

STRATEGIES = sorted((ROOT / "tests/sim/strategies").iterdir())
NETWORK = "network seed 1 paths 2 untouched 1\n"
STEP = "step legs 0x1 messages 0xff from 100 until 400 size 500000 pace 1 share 1\n"


def search(*arguments, text=None):
    return subprocess.run(
        [ROOT / "build/ptpsec-search", *map(str, arguments)],
        input=text,
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )


def figures(line):
    """The error, and how far it stayed inside the bound."""
    return [int(ns) for ns in re.findall(r"(-?\d+) ns", line)]


def test_no_strategy_breaks_a_promise():
    result = search("--runs", 300)

    assert result.returncode == 0, result.stdout
    error, _, slack = figures(result.stdout)
    assert 0 < error <= 1 * US and slack >= 0


@pytest.mark.parametrize("path", STRATEGIES, ids=lambda path: path.stem)
def test_a_known_attack_costs_no_more_than_a_lost_path(path):
    result = search(path)

    assert result.returncode == 0, result.stdout + result.stderr
    assert figures(result.stdout)[0] <= (10 * US if "busy" in path.stem else 200)


def test_an_unmitigated_slave_is_beaten_and_the_finding_replays():
    found = search("--detect", "--runs", 12)
    assert found.returncode == 1
    headline, *strategy = found.stdout.split("# ")[1].splitlines()

    again = search("--detect", "-", text="\n".join(strategy))

    assert again.returncode == 1
    assert figures(again.stdout) == figures(headline)


def test_the_attackers_delay_arrives():
    error, _ = figures(search("--detect", "-", text=NETWORK + STEP).stdout)

    assert error >= 250 * US


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "-: there is no network line"),
        (STEP, "-:1: expected a valid network"),
        (NETWORK.replace("paths 2", "paths 9"), "-:1: expected a valid paths"),
        (NETWORK + STEP.replace("step", "stop"), "-:2: expected a valid tactic"),
        (NETWORK + STEP.replace("500000", "nan"), "-:2: expected a valid size"),
        (NETWORK + STEP * 7, "-:8: expected a valid end of the strategy"),
    ],
)
def test_a_wrong_strategy_is_refused(text, message):
    result = search("-", text=text)

    assert result.returncode == 2
    assert message in result.stderr
