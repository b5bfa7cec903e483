"""The paper's three attacks on P0, against plain PTP and against PTPsec."""

import collections
import statistics

import pytest

from lab import DEBIAN, FAST, OURS, ROOT, US, sample_errors, wait_locked, wait_until

DELAY = 500 * US
PTPSEC_LINE = r"ptpsec ATTACK asymmetry +(\S+) reported +(\S+) rectified +(\S+)"

# A slow Sync makes the slave think it is ahead, so it falls behind by half.
attacks = pytest.mark.parametrize(
    "attack, asymmetry", [("sync", DELAY), ("delay_req", -DELAY), ("ramp", DELAY)]
)


def launch(attack, link):
    if attack == "ramp":
        link.box.ramp("sync", DELAY, per_second=DELAY // 4)
    else:
        link.box.delay(attack, DELAY)


def protected_pair(lab, redundant_paths=1, box=True, **slave_options):
    master, slave, links = lab.pair(paths=1 + redundant_paths, box=box)
    master.ptp4l(redundant=True)
    daemon = slave.ptp4l("-s", redundant=True, **slave_options)
    daemon.wait_for("to SECURE")
    wait_locked(slave.clock, master.clock)
    return master, slave, links, daemon


@attacks
def test_debians_slave_is_dragged_off_by_half_the_delay(lab, attack, asymmetry):
    master, slave, (link,) = lab.pair(box=True)
    master.ptp4l(suite=DEBIAN)
    slave.ptp4l("-s", suite=DEBIAN)
    wait_locked(slave.clock, master.clock)
    launch(attack, link)
    wait_locked(slave.clock, master.clock, expected=-asymmetry // 2, within=10 * US)


@attacks
def test_ours_holds_the_time_and_reports_the_attack(lab, attack, asymmetry):
    master, slave, links, daemon = protected_pair(lab)
    assert "ATTACK" not in daemon.log
    launch(attack, links[0])
    errors = sample_errors(slave.clock, master.clock, 5 if attack == "ramp" else 3)
    assert statistics.median(map(abs, errors)) < 5 * US
    # One delayed Sync in the servo would move the clock by over 100 us.
    assert max(map(abs, errors)) < 25 * US

    direction = "master to slave" if asymmetry > 0 else "slave to master"
    daemon.wait_for(f"SECURE to ATTACK on eth0: {direction} delayed by")
    status = slave.get("PTPSEC_STATUS_NP")
    assert status["state"] == "ATTACK"
    assert float(status["asymmetry"]) == pytest.approx(asymmetry, rel=0.1)

    links[0].box.clear()
    daemon.wait_for("ATTACK to SECURE")
    wait_locked(slave.clock, master.clock)


@pytest.mark.parametrize("attack, asymmetry", [("sync", DELAY), ("delay_req", -DELAY)])
def test_detect_mode_gives_the_papers_figures(lab, attack, asymmetry):
    master, slave, links, daemon = protected_pair(lab, ptpsec_mode="detect")
    launch(attack, links[0])
    wait_locked(slave.clock, master.clock, expected=-asymmetry // 2, within=5 * US)
    daemon.skip_log()
    rounds = [map(int, daemon.wait_for(PTPSEC_LINE).groups()) for _ in range(5)]
    measured, reported, rectified = map(statistics.median, zip(*rounds))
    assert measured == pytest.approx(asymmetry, abs=5 * US)
    assert reported == pytest.approx(0, abs=5 * US)
    assert rectified == pytest.approx(-asymmetry / 2, abs=5 * US)


@pytest.mark.parametrize("n", [1, 7])
def test_a_round_costs_four_packets_and_four_more_per_redundant_path(lab, n):
    _, slave, _, _ = protected_pair(lab, redundant_paths=n, box=False)
    assert slave.get("PTPSEC_STATUS_NP")["pathsAnswering"] == str(1 + n)
    wires = [interface.capture() for interface in slave.interfaces]
    syncs = [sync.time for sync in wires[0].wait_for("sync", 26)[1:]]
    frames = [frame for wire in wires for frame in wire.frames()]
    rounds = [
        collections.Counter(frame.type for frame in frames if start <= frame.time < end)
        for start, end in zip(syncs, syncs[1:])
    ]
    per_round = {
        kind: statistics.median(counts[kind] for counts in rounds)
        for kind in set().union(*rounds) - {"announce", "other"}
    }
    plain = {"sync": 1, "follow_up": 1, "delay_req": 1, "delay_resp": 1}
    assert per_round == {**plain, "meas": 2 * n, "meas_fup": 2 * n}


def test_the_shipped_configuration_works_unchanged_on_both_ends(lab):
    a, b, links = lab.pair(paths=2, box=True)
    quick = [f"--{name}={value}" for name, value in FAST.items()]
    for host in (a, b):
        host.start(OURS.ptp4l, "-f", ROOT / "configs/ptpsec.cfg", "-m", "-q", *quick)
    # The lower MAC address wins the election.
    b.processes[0].wait_for("to SECURE")
    wait_locked(b.clock, a.clock)
    launch("sync", links[0])
    wait_until(lambda: b.get("PTPSEC_STATUS_NP")["state"] == "ATTACK")
    wait_locked(b.clock, a.clock, within=5 * US)


def test_a_master_tells_when_it_serves_on_one_path_only(lab):
    master, _, links, _ = protected_pair(lab)
    daemon = master.processes[0]
    daemon.wait_for("SECURE as master: serving on 2 of 2 paths")
    subscriber = master.start(OURS.pmc, "-u", "-b0")
    subscriber.write("SET SUBSCRIBE_EVENTS_NP duration 600 NOTIFY_PTPSEC_STATE on\n")
    subscriber.wait_for("RESPONSE MANAGEMENT SUBSCRIBE_EVENTS_NP")
    links[1].box.cut()
    subscriber.wait_for(r"state +DEGRADED")
    daemon.wait_for("DEGRADED as master: serving on 1 of 2 paths")
    links[1].box.clear()
    subscriber.wait_for(r"state +SECURE")
