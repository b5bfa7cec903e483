"""What ptpsec-sim measures, against figures that follow from the algebra."""

import math

import pytest
from pytest import approx

from tests.sim.simulator import US, run, summary, trace

ATTACK = "[attack]\npath {}\ndirection {}\ndelay 500 us\nfrom 100 s\nuntil 500 s\n"


@pytest.mark.parametrize(
    "path, direction, plain, paper, asymmetry",
    [
        (0, "down", -250, 0, 500),
        (0, "up", 250, 0, -500),
        (1, "down", 0, -250, -500),
        (1, "up", 0, 250, 500),
        ("all", "down", -250, -250, 0),
    ],
)
def test_each_method_follows_half_the_delay_on_the_path_it_trusts(
    path, direction, plain, paper, asymmetry
):
    scenario = ATTACK.format(path, direction)
    of_plain = trace("plain", scenario=scenario)[400]
    of_paper = trace("paper", scenario=scenario)[400]

    assert float(of_plain["true_error_ns"]) == approx(plain * US, abs=300)
    assert float(of_paper["true_error_ns"]) == approx(paper * US, abs=300)
    assert float(of_paper["asymmetry_ns"]) == approx(asymmetry * US, abs=300)
    assert of_paper["state"] == ("ATTACK" if asymmetry else "SECURE")


def test_detect_mode_shows_what_the_paper_measured():
    row = trace("detect", "paper-sync")[400]

    assert float(row["true_error_ns"]) == approx(-250 * US, abs=300)
    assert float(row["reported_ns"]) == approx(0, abs=300)
    assert float(row["asymmetry_ns"]) == approx(500 * US, abs=300)


def test_peak_and_rms_of_a_standing_asymmetry():
    plain = summary("-m", "plain", scenario="[path 0]\nasymmetry 40 us\n")["plain"]

    assert plain["peak_ns"] == approx(20 * US, abs=300)
    assert plain["rms_ns"] == approx(20 * US, abs=30)


def test_the_papers_test_alarms_in_the_first_round_or_never():
    one = summary("-m", "paper", scenario=ATTACK.format(0, "down"))["paper"]
    both = summary("-m", "paper", scenario=ATTACK.format("all", "down"))["paper"]

    assert one["alarm_round"] == 1
    assert one["recovery_s"] < 2
    assert math.isinf(both["alarm_round"])


@pytest.mark.parametrize(
    "aim, idle",
    [
        ("messages Delay_Req", True),
        ("messages Delay_Req\ndirection up", False),
        ("messages Sync\npath 1", True),
        ("messages Sync\npath 1, 0", False),
    ],
)
def test_an_attack_that_hits_no_packet_is_pointed_out(aim, idle):
    scenario = f"duration 70 s\n[attack]\ndelay 9 us\nfrom 50 s\n{aim}\n"
    result = run("--method", "ptpsec", scenario=scenario)

    assert ("attack 1 hit no packet" in result.stderr) == idle


@pytest.mark.parametrize("servo", ["pi", "linreg"])
@pytest.mark.parametrize("kernel_leap, peak", [(1, 0), (0, 1e9)])
def test_kernel_leap_makes_a_leap_second_exact(servo, kernel_leap, peak):
    scenario = (
        "duration 260 s\nsettle 150 s\n[event]\nat 200 s\nleap_second yes\n"
        f"[ptp4l slave]\ntime_stamping software\nclock_servo {servo}\n"
        f"pi_proportional_const 0.7\npi_integral_const 0.3\nkernel_leap {kernel_leap}\n"
    )
    plain = summary("-m", "plain", scenario=scenario)["plain"]
    last = trace("plain", scenario=scenario)[259]

    assert plain["peak_ns"] == approx(peak, abs=US)
    assert float(last["true_error_ns"]) == approx(0, abs=US)


def test_the_worst_of_seeds_is_the_worst_of_their_own_runs():
    def peak(*arguments):
        return summary("-m", "plain", *arguments, "network-clean")["plain"]["peak_ns"]

    singles = [peak("--seed", seed) for seed in (5, 6, 7)]

    assert len(set(singles)) == 3
    assert peak("--seed", 5, "--seeds", 3) == max(singles)


@pytest.mark.parametrize(
    "scenario, miss",
    [
        ("[expect]\nerror 1 ns\n", "error"),
        ("[expect]\nalarm_round 3\n", "alarm"),
        ("[expect]\nstate HOLDOVER\n", "state"),
        ("[expect]\nrecovery 1 h\n[attack]\ndelay 9 us\nfrom 99 s\n", "recovery"),
        ("[path all]\nloss 100 %\n", "lock"),
        ("[path 0]\nasymmetry 50 us\n", "false-alarm"),
        # The bound cannot hold for an oscillator that strays more than it may.
        (
            "[attack]\npath all\ndrop yes\nfrom 100 s\n"
            "[event]\nat 100 s\ndrift 100 ppb/s\n",
            "bound",
        ),
    ],
)
def test_every_kind_of_miss_is_reported(scenario, miss):
    result = run("--method", "ptpsec", scenario=scenario)

    assert result.returncode == 1
    assert f"MISSED {miss};" in result.stdout
