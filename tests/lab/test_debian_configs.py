"""The files that Debian ships with linuxptp, at their own rates, on both daemons."""

import contextlib
import re
from pathlib import Path

import pytest

from lab import BUILD, DEBIAN, MS, OURS, LabError, wait_locked, wait_until

EXAMPLES = BUILD / "debian-configs"
BOTH_WAYS = [(DEBIAN, OURS), (OURS, DEBIAN)]
# These files announce every 2 s, and take some 20 s to lock.
PATIENCE = 120
# Within the 800 ns that 802.1AS allows.
CABLE_DELAY = 400


def example(name):
    path = EXAMPLES / name
    assert path.exists(), f"{path} is missing: run make test-programs"
    return path


def chain(lab, *names):
    hosts = [lab.host(name, shared_phc=True) for name in names]
    for near, far in zip(hosts, hosts[1:]):
        link = lab.link(near, far)
        for end in link.a, link.b:
            end.card["cable_delay"], end.card["jitter"] = CABLE_DELAY, 4
    assert abs(hosts[-1].clock.offset_from(hosts[0].clock)) > MS
    return hosts


def start(host, suite, config, *flags):
    ports = [word for port in host.interfaces for word in ("-i", port.name)]
    # A busy machine cannot hand back a timestamp within the default 1 ms.
    common = "-m", "-q", "--tx_timestamp_timeout", 100
    return host.start(suite.ptp4l, "-f", config, *ports, *common, *flags)


def identity(host):
    octets = host.run("ip", "-br", "link", "show", "eth0").stdout.split()[2].split(":")
    return f"{''.join(octets[:3])}.fffe.{''.join(octets[3:])}"


def wait_following(slave, grandmaster, steps, sdo=0):
    slave.processes[0].wait_for("UNCALIBRATED to SLAVE", PATIENCE)
    wait_locked(slave.clock, grandmaster.clock, timeout=PATIENCE)
    flags, expected = ("-b", 0, "-t", sdo), (identity(grandmaster), str(steps))
    wait_until(
        lambda: expected == (
            slave.get("PARENT_DATA_SET", flags=flags)["grandmasterIdentity"],
            slave.get("CURRENT_DATA_SET", flags=flags)["stepsRemoved"],
        ),
        f"{slave.name} at {steps} steps from {grandmaster.name}",
    )


def assert_running_well(lab):
    for host in lab.hosts.values():
        for process in host.processes:
            assert process.running
            assert re.search(r"port 0\b.*: INITIALIZING to LISTENING", process.log)
            assert "bad message" not in process.log, host.name


def form(frame):
    """What a message says, but for its version, control field, times and clocks."""
    message = frame.message[:int.from_bytes(frame.message[2:4], "big")]
    group = frame.data[:6] if frame.data[0] & 1 else None
    header = message[0:1] + message[2:8] + message[33:34]
    if frame.type == "announce":
        return group, header, message[44:53], message[61:68]
    return group, header, message[44:] if frame.type == "follow_up" else None


def latest_forms(wires):
    """For each of two cables, of the kinds of message that both have carried."""
    found = [
        {(frame.type, frame.outgoing): form(frame)
         for frame in wire.frames() if frame.type not in ("other", "signaling")}
        for wire in wires
    ]
    kinds = found[0].keys() & found[1].keys()
    assert len(kinds) >= 5
    return [{kind: forms[kind] for kind in kinds} for forms in found]


def assert_same_forms(wires):
    """The daemons have opposite roles on the two cables."""
    forms = []

    def agree():
        forms[:] = latest_forms(wires)
        return forms[0] == forms[1]

    # A stall may cost a clock its master for a moment, and change its Announce.
    with contextlib.suppress(LabError):
        wait_until(agree, interval=0.5)
    assert forms[0] == forms[1]


def test_every_file_for_ptp4l_is_run_here():
    source = Path(__file__).read_text()
    for path in example("default.cfg").parent.glob("*.cfg"):
        assert f'"{path.name}"' in source or path.name.startswith("ts2phc")


@pytest.mark.parametrize(
    "name, sdo", [("default.cfg", 0), ("G.8275.1.cfg", 0), ("gPTP.cfg", 1)]
)
def test_as_grandmaster_boundary_clock_and_slave(lab, name, sdo):
    config = example(name)
    chains = []
    for ends, middle in BOTH_WAYS:
        hosts = chain(lab, f"master-{ends}", f"boundary-{middle}", f"slave-{ends}")
        start(hosts[0], ends, config, "--priority2", 1)
        start(hosts[1], middle, config, "--priority2", 2)
        chains.append((ends, *hosts))
    wires = [boundary["eth1"].capture() for _, _, boundary, _ in chains]
    for ends, _, boundary, slave in chains:
        # Only now, since a slave steps once and would have to slew after this step.
        boundary.processes[0].wait_for("UNCALIBRATED to SLAVE", PATIENCE)
        start(slave, ends, config)
    for _, master, _, slave in chains:
        wait_following(slave, master, steps=2, sdo=sdo)
    assert_same_forms(wires)
    assert_running_well(lab)


def test_automotive_slaves_lock_and_then_ask_for_fewer_syncs(lab):
    pairs = []
    for serving, following in BOTH_WAYS:
        master, slave = chain(lab, f"master-{serving}", f"slave-{following}")
        start(master, serving, example("automotive-master.cfg"))
        start(slave, following, example("automotive-slave.cfg"))
        pairs.append((master, slave, slave["eth0"].capture()))

    def sync_interval(host):
        return host.get("PORT_DATA_SET", flags=("-b", 0, "-t", 1))["logSyncInterval"]

    for master, slave, wire in pairs:
        wire.wait_for("signaling", timeout=PATIENCE)
        wait_until(lambda: sync_interval(master) == "0", "1 Sync/s")
        wait_locked(slave.clock, master.clock, within=CABLE_DELAY // 2)
        assert not wire.frames("announce")
        assert all(frame.outgoing for frame in wire.frames("pdelay_req"))
    assert_same_forms([wire for _, _, wire in pairs])
    assert_running_well(lab)


@pytest.mark.parametrize("name, flag", [("E2E-TC.cfg", "-E"), ("P2P-TC.cfg", "-P")])
def test_as_transparent_clock(lab, name, flag):
    chains = []
    for ends, middle in BOTH_WAYS:
        master, switch, slave = chain(
            lab, f"master-{ends}", f"switch-{middle}", f"slave-{ends}"
        )
        master.ptp4l("-2", flag, suite=ends)
        start(switch, middle, example(name))
        slave.ptp4l("-2", flag, "-s", suite=ends)
        chains.append((master, slave))
    wires = [slave["eth0"].capture() for _, slave in chains]
    for master, slave in chains:
        # Under tc_spanning_tree a transparent clock counts as a step.
        wait_following(slave, master, steps=2)
    assert_same_forms(wires)
    assert_running_well(lab)


def telecom_pair(lab, name, serving, following):
    """A slave of these profiles must add the address of its master to the file."""
    master, slave = chain(lab, f"{name}-master-{serving}", f"{name}-slave-{following}")
    table = (
        f"[unicast_master_table]\ntable_id 1\nUDPv4 {master['eth0'].ipv4}\n"
        "[eth0]\nunicast_master_table 1\n"
    )
    start(master, serving, example(name), "--masterOnly", 1)
    config = slave.write(name, example(name).read_text() + table)
    start(slave, following, config, "-s")
    return master, slave


def table_pair(lab, transport, serving, following):
    """The slave's file names an IPv4 master on eth0 and an Ethernet one on eth1."""
    master = lab.host(f"{transport}-master-{serving}")
    slave = lab.host(f"{transport}-slave-{following}", shared_phc=True)
    empty = lab.host(f"{transport}-empty-{following}")
    for peer in (master, empty) if transport == "UDPv4" else (empty, master):
        lab.link(peer, slave)
    master.ip(
        "address add 192.168.1.11/16 dev eth0",
        "link set dev eth0 address 00:11:22:33:44:55",
    )
    slave.ip("address add 192.168.1.12/16 dev eth0")
    flags = "--network_transport", transport, "--priority1", 1
    start(master, serving, example("UNICAST-MASTER.cfg"), *flags)
    start(slave, following, example("UNICAST-SLAVE.cfg"))
    return master, slave


def test_as_unicast_master_and_slave(lab):
    pairs = [
        make(lab, variant, *suites)
        for make, variant in [
            (table_pair, "UDPv4"), (table_pair, "L2"),
            (telecom_pair, "G.8265.1.cfg"), (telecom_pair, "G.8275.2.cfg"),
        ]
        for suites in BOTH_WAYS
    ]
    wires = [master["eth0"].capture() for master, _ in pairs]
    for (master, slave), wire in zip(pairs, wires):
        wait_following(slave, master, steps=1)
        served = wire.frames("announce", "sync", "follow_up", "delay_resp")
        group_bits = {frame.data[0] & 1 for frame in served if frame.outgoing}
        assert group_bits == {0}
    for mirrored in zip(wires[::2], wires[1::2]):
        assert_same_forms(mirrored)
    assert_running_well(lab)
