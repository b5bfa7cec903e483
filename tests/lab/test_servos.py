"""The servos on emulated cards, and the programs that take time from us."""

import statistics

import pytest

from lab import BUILD, MS, SECOND, US, Model, wait_locked

UTC_OFFSET = 37 * SECOND
# The emulated card's cross-timestamps lie within this bracket.
CROSS_TIMESTAMP = 5 * US


def start_chrony(host, refclock):
    config = host.write(
        "chrony.conf",
        f"refclock {refclock} refid PTP poll -1 dpoll -3\n"
        f"logdir {host.directory}\nlog refclocks\n"
        "pidfile /run/chronyd.pid\nbindcmdaddress /\ncmdport 0\nport 0\n",
    )
    chrony = host.start(BUILD / "chronyd", "-x", "-d", "-u", "root", "-f", config)
    chrony.wait_for("Disabled control of system clock")
    return chrony


def chrony_samples(host):
    """The raw offsets that chrony took, in ns; positive if its clock is behind."""
    lines = (host.directory / "refclocks.log").read_text().splitlines()
    rows = [line.split() for line in lines if " PTP " in line]
    return [float(row[6]) * SECOND for row in rows if row[3] != "-"]


@pytest.mark.parametrize(
    "refclock, options",
    [
        ("SHM 2", {"clock_servo": "ntpshm", "ntpshm_segment": 2}),
        (
            "SOCK /run/ptp.sock",
            {"clock_servo": "refclock_sock", "refclock_sock_address": "/run/ptp.sock"},
        ),
    ],
    ids=["ntpshm", "refclock_sock"],
)
def test_chrony_takes_exported_samples(lab, refclock, options):
    master, slave, _ = lab.pair()
    ahead = 250 * MS
    master.system_clock.step(ahead)
    chrony = start_chrony(slave, refclock)
    master.ptp4l("-S", priority1=1)
    slave.ptp4l("-S", "-s", **options)

    chrony.wait_for("Selected source PTP")
    assert statistics.median(chrony_samples(slave)) == pytest.approx(ahead, abs=50 * US)
    assert slave.system_clock["steps"] == 0
    assert slave.system_clock["frequency"] == 0


@pytest.mark.parametrize(
    "flags", [("-s", "eth0", "-w"), ("-a", "-r")], ids=["wait", "automatic"]
)
def test_phc2sys_follows_a_slave_with_a_redundant_port(lab, flags):
    master, slave, _ = lab.pair(paths=2)
    master.clock.step(UTC_OFFSET + 300 * MS)
    master.ptp4l(redundant=True, priority1=1)
    daemon = slave.ptp4l("-s", redundant=True)
    daemon.wait_for("to LISTENING")
    slave.start("phc2sys", *flags, "-m", "-q", "-R", 8, "-E", "linreg")

    daemon.wait_for("to SECURE")
    wait_locked(
        slave.system_clock, master.clock, within=CROSS_TIMESTAMP, expected=-UTC_OFFSET
    )
    assert slave.get("PTPSEC_STATUS_NP")["state"] == "SECURE"


def test_write_phase_mode_holds_the_clock_without_frequency_changes(lab):
    master, slave, _ = lab.pair(model=Model.ONE_STEP)
    master.ptp4l(priority1=1)
    daemon = slave.ptp4l("-s", write_phase_mode=1, servo_offset_threshold=100 * US)
    daemon.wait_for(r"s3 freq +\+0 ")
    frequency, steps = slave.clock["frequency"], slave.clock["steps"]

    master.clock.step(50 * US)
    wait_locked(slave.clock, master.clock)
    assert slave.clock["phase_writes"] > 0
    assert (slave.clock["frequency"], slave.clock["steps"]) == (frequency, steps)


def test_write_phase_mode_is_refused_on_an_i210(lab):
    _, slave, _ = lab.pair()
    daemon = slave.ptp4l("-s", write_phase_mode=1)
    assert daemon.wait() == 255
    assert "clock does not support write phase mode" in daemon.log


@pytest.mark.parametrize("servo", ["pi", "linreg"])
def test_a_reset_card_is_stepped_back(lab, servo):
    master, slave, _ = lab.pair()
    master.clock.step(UTC_OFFSET)
    slave.clock.set_drift(40)
    master.ptp4l(priority1=1)
    daemon = slave.ptp4l("-s", clock_servo=servo, step_threshold=1)
    wait_locked(slave.clock, master.clock)
    steps = slave.clock["steps"]

    slave["eth0"].card.reset()
    daemon.wait_for("clockcheck: clock jumped backward")
    daemon.wait_for(" s1 ")
    wait_locked(slave.clock, master.clock)
    assert slave.clock["steps"] == steps + 1
