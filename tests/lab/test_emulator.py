"""The emulator has an i210's limits, and Debian's programs run under it."""

import ast
import sys
from pathlib import Path

import pytest

from lab import DEBIAN, MS, SECOND, US, Model, median_error, wait_locked
from lab.frames import blank_message

HERE = str(Path(__file__).parent)
FILTER_ALL = 1


def probe_command(code):
    *statements, last = code.split("; ")
    lines = ["from emulator_probe import *", *statements, f"print(repr(({last})))"]
    return sys.executable, "-uSBc", "\n".join(lines)


def probe(host, code):
    """Run statements on the host, and return the value of the last one."""
    output = host.run(*probe_command(code), env={"PYTHONPATH": HERE}).stdout
    return ast.literal_eval(output)


def receive(host, count, send):
    """The lengths and stamps with which the frames of send() arrive."""
    code = f"p = Port(); print('ready'); [p.receive() for _ in range({count})]"
    receiver = host.start(*probe_command(code), env={"PYTHONPATH": HERE})
    receiver.wait_for("ready")
    send()
    return ast.literal_eval(receiver.wait_for(r"^\[.*")[0])


@pytest.fixture
def host(lab):
    """Two cards whose clocks show true time."""
    first, _, _ = lab.pair(paths=2)
    for interface in first.interfaces:
        interface.clock.set_drift(0)
        interface.card.reset()
    return first


def error(host):
    return host.clock.offset_from(host.system_clock)


@pytest.mark.parametrize(
    "code, answer",
    [
        ("configure()", FILTER_ALL),
        ("outcome(configure, ONE_STEP_SYNC)", "ERANGE"),
        ("outcome(configure, name=b'lo')", "ENOTSUP"),
        ("outcome(os.open, '/dev/ptp2', os.O_RDWR)", "ENOENT"),
        ("outcome(cross_stamp, SYS_OFFSET_PRECISE)", "ENOTSUP"),
        ("outcome(adjust, ADJ_OFFSET | ADJ_NANO, offset=5)", "ENOTSUP"),
        ("outcome(adjust, ADJ_FREQUENCY, frequency=62501 << 16)", "ERANGE"),
        ("outcome(adjust, ADJ_FREQUENCY, access=os.O_RDONLY)", "EACCES"),
        ("outcome(adjust, ADJ_SETOFFSET | ADJ_NANO, time=(0, -1))", "EINVAL"),
    ],
)
def test_the_driver_answers_like_igb(host, code, answer):
    assert probe(host, code) == answer


def test_a_step_lands_short_and_the_frequency_in_the_same_call_is_ignored(host):
    modes = "ADJ_SETOFFSET | ADJ_NANO | ADJ_FREQUENCY"
    code = f"adjust({modes}, frequency=1 << 20, time=(-1, 750_000_000)); adjust(0)"
    assert probe(host, code) == 0
    assert error(host) == -250 * MS - 4500


def test_a_frequency_is_in_65536ths_of_a_ppm_and_positive_is_faster(host):
    probe(host, "adjust(ADJ_FREQUENCY, frequency=100 << 16)")
    now = host.system_clock.read()
    gain = host.clock.read(now + SECOND) - host.clock.read(now) - SECOND
    assert gain == pytest.approx(100 * US, abs=1)


@pytest.mark.parametrize(
    "request_name, width, off_centre",
    [("SYS_OFFSET_EXTENDED", 1700, 0), ("SYS_OFFSET", 5100, -1700)],
)
def test_reading_the_phc_takes_time(host, request_name, width, off_centre):
    host.clock.step(37 * SECOND)
    before, phc, after = probe(host, f"cross_stamp({request_name})")
    assert after - before == pytest.approx(width, abs=64)
    assert phc - 37 * SECOND - (before + after) // 2 == pytest.approx(
        off_centre, abs=32
    )
    assert phc % 8 == 0


def test_link_down_sets_the_phc_to_system_time_and_leaves_a_stale_frequency(host):
    host.clock.step(37 * SECOND)
    probe(host, "adjust(ADJ_FREQUENCY, frequency=100 << 16)")
    host["eth0"].down()
    assert median_error(host.clock, host.system_clock, seconds=0.1) < 10
    assert probe(host, "adjust(0)") == 100 << 16


def test_sends_back_to_back_lose_stamps_on_one_card_but_not_on_two(host):
    # Many pairs, since a stall between two sends lets the slot come free.
    pair = "a.send(1), b.send(2), a.tx_stamp(), b.tx_stamp(0)"
    burst = f"[({pair})[3] for _ in range(20)]"
    one_card = probe(host, f"a, b = Port(), Port(); {burst}")
    assert one_card.count(None) >= 10
    assert host["eth0"].card["tx_skipped"] == one_card.count(None)
    assert None not in probe(host, f"a, b = Port(), Port('eth1'); {burst}")


def test_a_packet_that_declines_a_stamp_leaves_the_slot_free(host):
    code = "p = Port(); p.send(1, stamp=False); p.send(2); p.tx_stamp()[0]"
    assert probe(host, code) == 2


def test_tx_stamps_are_lost_by_count_and_type(host):
    host["eth0"].card.lose_tx_stamps(1, "meas")
    code = "p = Port(); [p.stamped(1, kind) for kind in (0, 4, 4)]"
    assert probe(host, code) == [True, False, True]


def test_a_late_tx_stamp_blocks_the_next_and_keeps_its_own_time(host):
    host["eth0"].card.delay_tx_stamp(SECOND)
    code = (
        "import time; p = Port(); start = time.time_ns(); p.send(1); p.send(2); "
        "number, stamp = p.tx_stamp(9000); "
        "number, stamp - start, time.time_ns() - start, p.tx_stamp(), p.stamped(3)"
    )
    number, stamped_after, delivered_after, second, third = probe(host, code)
    assert (number, second, third) == (1, None, True)
    assert stamped_after < SECOND <= delivered_after


def test_a_choosy_card_stamps_only_what_it_knows(host):
    host["eth0"].card.stamp_only_version_2_0()
    host["eth0"].card.stamp_only("sync")
    code = "p = Port(); [p.stamped(1, *case) for case in ((0, 2), (0, 0x12), (4, 2))]"
    assert probe(host, code) == [True, False, False]


def test_arrivals_are_padded_and_stamped_by_the_phc_unless_the_stamp_is_lost(lab, host):
    sender = lab.hosts["slave"]
    sender.clock.set_drift(0)
    ahead = host.clock.offset_from(sender.clock)
    host["eth0"].card.lose_rx_stamps(1)
    sent = []

    def send():
        for number in range(2):
            sent.append(sender["eth0"].send(blank_message("sync", number), "L2"))

    lost, (length, stamp) = receive(host, 2, send)
    assert lost == (60, None)
    assert length == 60
    assert stamp - ahead - sent[1] == pytest.approx(5 * US, abs=28)


def test_interfaces_can_share_a_phc(lab):
    shared, other = lab.host("shared", shared_phc=True), lab.host("other")
    lab.link(shared, other)
    lab.link(shared, other)
    shared.ptp4l(suite=DEBIAN, ports={"eth0": {}, "eth1": {}}).wait_for(
        "port 2: INITIALIZING to LISTENING"
    )
    other.ptp4l(suite=DEBIAN, ports={"eth0": {}, "eth1": {}}).wait_for(
        "PHC device mismatch"
    )


def test_debians_ptp4l_faults_when_tx_stamping_is_switched_off(host):
    daemon = host.ptp4l(suite=DEBIAN, announceReceiptTimeout=2)
    daemon.wait_for("to MASTER")
    host["eth0"].card.switch_tx_stamping_off()
    daemon.wait_for("timed out while polling for tx timestamp")


@pytest.mark.parametrize(
    "model, options",
    [
        (Model.I210, {"network_transport": "UDPv6"}),
        (Model.I210, {"network_transport": "L2", "delay_mechanism": "P2P"}),
        (Model.ONE_STEP, {"time_stamping": "p2p1step", "delay_mechanism": "P2P"}),
    ],
    ids=["udpv6", "l2-p2p", "one-step-p2p"],
)
def test_debians_ptp4l_locks_through_a_bridge(lab, model, options):
    master, slave = lab.host("master", model), lab.host("slave", model)
    switch = lab.bridge("switch")
    lab.link(master, switch)
    lab.link(switch, slave, box=True)
    wire = slave["eth0"].capture()
    assert abs(slave.clock.offset_from(master.clock)) > MS
    master.ptp4l(suite=DEBIAN, **options)
    daemon = slave.ptp4l("-s", suite=DEBIAN, **options)
    wait_locked(slave.clock, master.clock)
    daemon.skip_log()
    delay = int(daemon.wait_for(r"path delay +(\d+)")[1])
    assert delay == pytest.approx(5 * US, abs=300)
    follow_ups = wire.frames("follow_up", "pdelay_resp_follow_up")
    assert bool(follow_ups) == (model == Model.I210)


def test_debians_ptp4l_writes_phase_on_the_card_that_can(lab):
    master, slave, _ = lab.pair(model=Model.ONE_STEP)
    master.ptp4l(suite=DEBIAN)
    options = {"servo_offset_threshold": 2000, "servo_num_offset_values": 2}
    slave.ptp4l("-s", suite=DEBIAN, write_phase_mode=1, **options).wait_for(" s3 ")
    wait_locked(slave.clock, master.clock)
    assert slave.clock["phase_writes"] > 0


def test_debians_phc2sys_steers_the_emulated_system_clock(host):
    host.clock.step(3 * SECOND)
    host.system_clock.set_drift(30)
    host.start(*"phc2sys -s eth0 -O 0 -R 8 -P 2.4 -I 0.4 -m -q".split())
    wait_locked(host.system_clock, host.clock, within=200)
    assert host.system_clock["frequency"] / 65536 == pytest.approx(-30, abs=1)
