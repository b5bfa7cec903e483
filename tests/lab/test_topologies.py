"""PTPsec against a master that does not know it, and through transparent clocks."""

import pytest

from lab import DEBIAN, FAST, OURS, US, sample_errors, wait_locked
from lab.programs import config_text

DELAY = 500 * US


def assert_withstands(daemon, slave, master, box, types, blame):
    box.delay(types, DELAY)
    delay = daemon.wait_for(rf"to ATTACK on {blame} delayed by (\d+) ns")[1]
    assert int(delay) == pytest.approx(DELAY, rel=0.01)
    # One delayed packet in the servo would move the clock by over 100 us.
    assert max(map(abs, sample_errors(slave.clock, master.clock, 1))) < 10 * US


def standard_slave_config(master, unicast):
    redundant = {"ptpsec_redundant": 1, "ptpsec_exchange": "standard"}
    text = config_text({"global": FAST, "eth0": {}, "eth1": redundant})
    for number, far_end in enumerate(master.interfaces if unicast else (), 1):
        table = {"table_id": number, "logQueryInterval": -1, "UDPv4": far_end.ipv4}
        port = {"unicast_master_table": number}
        text += config_text({"unicast_master_table": table, far_end.name: port})
    return text


@pytest.mark.parametrize("unicast", [False, True], ids=["multicast", "unicast"])
def test_the_standard_exchange_with_debians_two_port_master(lab, unicast):
    master, slave = lab.host("master", shared_phc=True), lab.host("slave")
    p0, p1 = (lab.link(master, slave, box=True) for _ in range(2))
    master.ptp4l(
        suite=DEBIAN,
        ports={"eth0": {}, "eth1": {}},
        unicast_listen=int(unicast),
        inhibit_multicast_service=int(unicast),
    )
    config = slave.write("slave.cfg", standard_slave_config(master, unicast))
    daemon = slave.start(OURS.ptp4l, "-f", config, "-s", "-m", "-q")
    daemon.wait_for("to SECURE")
    wait_locked(slave.clock, master.clock)
    assert "ATTACK" not in daemon.log
    assert_withstands(daemon, slave, master, p0.box, "sync", "eth0: master to slave")
    if unicast:
        return
    p0.box.clear()
    daemon.wait_for("ATTACK to SECURE")
    assert_withstands(
        daemon, slave, master, p1.box, "delay_req", "eth1: slave to master"
    )


def test_mitigation_on_one_path_with_debians_master(lab):
    master, slave, (link,) = lab.pair(box=True)
    master.ptp4l(suite=DEBIAN)
    daemon = slave.ptp4l("-s", ptpsec_mode="mitigate")
    daemon.wait_for("to DEGRADED")
    wait_locked(slave.clock, master.clock)
    assert_withstands(daemon, slave, master, link.box, "sync", "eth0: master to slave")


@pytest.mark.parametrize("mechanism, transport", [("E2E", "UDPv4"), ("P2P", "L2")])
def test_through_our_transparent_clocks(lab, mechanism, transport):
    master, slave = lab.host("master"), lab.host("slave")
    common = {"delay_mechanism": mechanism, "network_transport": transport}
    links = []
    for path in range(2):
        switch = lab.host(f"switch{path}", shared_phc=True)
        lab.link(master, switch)
        links.append(lab.link(switch, slave, box=True))
        switch.ptp4l(
            ports={"eth0": {}, "eth1": {}},
            clock_type=f"{mechanism}_TC",
            priority1=254,
            **common,
        )
    master.ptp4l(redundant=True, priority1=1, **common)
    daemon = slave.ptp4l("-s", redundant=True, **common)
    daemon.wait_for("to SECURE")
    wait_locked(slave.clock, master.clock)
    # Four cables of 5 us, less the one that a P2P clock takes out of Sync.
    cables = 4 if mechanism == "E2E" else 3
    round_trip = int(slave.get_all("PTPSEC_PATH_NP")[1]["roundTripSync"])
    assert round_trip == pytest.approx(cables * 5 * US, abs=US)
    assert_withstands(
        daemon, slave, master, links[0].box, "sync", "eth0: master to slave"
    )
