"""A running daemon allocates nothing, whatever it is sent."""

import pytest

from lab import BUILD, FAST, OURS, US
from lab.host import EMULATOR
from lab.programs import config_text

PRELOAD = {"LD_PRELOAD": f"{BUILD / 'lab/tell_allocations.so'} {EMULATOR}"}
KEYS = "[security_association]\nspp 1\n1 SHA256-128 32 HEX:" + "5a" * 32 + "\n"
NEW_SLAVES = 200


def start(host, options, port):
    """Returns the daemon, and how often it allocated before opening its ports."""
    host.write("keys", KEYS).chmod(0o600)
    sections = {
        "global": {**FAST, "sa_file": "keys", **options},
        "eth0": port,
        "eth1": {"ptpsec_redundant": 1, **port},
    }
    config = host.write("ptp4l.cfg", config_text(sections))
    daemon = host.start(OURS.ptp4l, "-f", config, "-m", "-q", env=PRELOAD)
    # It answers only once its loop runs.
    host.get("PORT_DATA_SET")
    at_start = allocations(daemon)
    assert at_start > 0
    return daemon, at_start


def allocations(daemon):
    return daemon.log.count("allocation\n")


@pytest.mark.parametrize(
    "port",
    [
        {"hybrid_e2e": 1},
        {
            "network_transport": "L2",
            "delay_mechanism": "P2P",
            "spp": 1,
            "active_key_id": 1,
        },
    ],
    ids=["UDP", "authenticated peer delay"],
)
def test_neither_end_allocates_from_start_to_attack(lab, port):
    master, slave, links = lab.pair(paths=2, box=True)
    ends = [start(master, {}, port), start(slave, {"slaveOnly": 1}, port)]
    daemon = ends[1][0]
    daemon.wait_for("to SECURE")
    links[0].box.delay("sync", 500 * US)
    daemon.wait_for("to ATTACK")
    slave["eth0"].send(b"\x01\x02 too short", port.get("network_transport", "UDPv4"))
    ends[0][0].wait_for("bad message")
    assert slave.get("PTPSEC_STATUS_NP")["state"] == "ATTACK"

    for end, at_start in ends:
        assert allocations(end) == at_start


def test_a_master_does_not_allocate_for_new_slaves(lab):
    master, crowd, links = lab.pair(paths=2)
    daemon, at_start = start(master, {"hybrid_e2e": 1}, {})
    addresses = (link.a.ipv4 for link in links)
    load = crowd.start(BUILD / "bench-load", NEW_SLAVES, 0, *addresses, emulate=False)
    load.write("2\n")
    load.wait_for("asked")

    assert int(master.get("PTPSEC_STATUS_NP")["slavesServed"]) == NEW_SLAVES
    assert allocations(daemon) == at_start
