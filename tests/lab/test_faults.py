"""Faults and floods that need the kernel's sockets to show."""

import itertools
import re
import signal
import socket
import struct
import time
from pathlib import Path

import pytest

from lab import DEBIAN, MS, OURS, US, median_error, wait_locked, wait_until
from lab.frames import blank_message
from lab.programs import FAST

QUICK_MASTER = {"BMCA": "noop", "serverOnly": 1}
FLOOD = 6000  # Twice what a socket's buffer holds.


def status_field(daemon, name):
    status = Path(f"/proc/{daemon.pid}/status").read_text()
    return int(re.search(rf"^{name}:\s*(\d+)", status, re.M)[1])


def sequence_ids(capture, kind):
    return [frame.sequence_id for frame in capture.frames(kind)]


def await_more(capture, kind, count):
    capture.wait_for(kind, len(capture.frames(kind)) + count)


def protected_pair(lab, **options):
    master, slave, _ = lab.pair(paths=2)
    grandmaster = master.ptp4l(redundant=True, priority1=1, **options)
    daemon = slave.ptp4l("-s", redundant=True, **options)
    daemon.wait_for("to SECURE")
    wait_locked(slave.clock, master.clock)
    return master, slave, grandmaster, daemon


def assert_protected(master, slave):
    wait_until(lambda: slave.get("PTPSEC_STATUS_NP")["state"] == "SECURE", "SECURE")
    wait_locked(slave.clock, master.clock)
    assert slave.get("PTPSEC_STATUS_NP")["attacksDetected"] == "0"


@pytest.mark.parametrize("transport", ["UDPv4", "L2"])
def test_a_lost_or_late_tx_stamp_gives_no_follow_up_and_no_fault(lab, transport):
    master, slave, _ = lab.pair()
    capture = slave["eth0"].capture()
    daemon = master.ptp4l(network_transport=transport, **QUICK_MASTER)
    capture.wait_for("follow_up")

    master["eth0"].card.lose_tx_stamps(1)
    daemon.wait_for("no tx timestamp for a sync")
    await_more(capture, "follow_up", 2)
    master["eth0"].card.delay_tx_stamp(200 * MS)
    daemon.wait_for("no tx timestamp for a sync")
    await_more(capture, "follow_up", 4)

    # Another Sync's stamp would be 125 ms off.
    left = {frame.sequence_id: frame.time for frame in capture.frames("sync")}
    for frame in capture.frames("follow_up"):
        seconds, nanoseconds = struct.unpack_from("!II", frame.message, 36)
        stamp = seconds * 10**9 + nanoseconds
        if frame.sequence_id in left:
            assert abs(stamp - master.clock.read(left[frame.sequence_id])) < 50 * MS
    answered = sequence_ids(capture, "follow_up")
    assert max(answered) - min(answered) + 1 - len(answered) >= 2
    assert "FAULTY" not in daemon.log


def test_a_request_without_a_hardware_stamp_is_not_given_another_time(lab):
    master, slave, _ = lab.pair()
    capture = slave["eth0"].capture()
    daemon = master.ptp4l(**QUICK_MASTER)
    capture.wait_for("follow_up")
    master["eth0"].card.lose_rx_stamps(1, "delay_req")
    for number in (1, 2):
        slave["eth0"].send(blank_message("delay_req", number))
    capture.wait_for("delay_resp")
    daemon.wait_for("received DELAY_REQ without timestamp")
    assert sequence_ids(capture, "delay_resp") == [2]


def test_rx_stamping_that_was_switched_off_is_set_again(lab):
    master, slave, _ = lab.pair()
    capture = slave["eth0"].capture()
    daemon = master.ptp4l(fault_reset_interval=-2, **QUICK_MASTER)
    capture.wait_for("follow_up")
    master["eth0"].card["rx_filter"] = 0
    slave["eth0"].send(blank_message("delay_req", 1))
    daemon.wait_for("another program has switched timestamping off on eth0")
    daemon.wait_for("FAULTY to MASTER")

    def answered():
        slave["eth0"].send(blank_message("delay_req", 2))
        return sequence_ids(capture, "delay_resp")

    assert set(wait_until(answered, "a Delay_Resp")) == {2}


def test_stopped_daemons_and_a_reset_redundant_card_move_nothing(lab):
    master, slave, grandmaster, daemon = protected_pair(lab)
    steps = slave.clock["steps"]
    for stalled in (daemon, grandmaster):
        stalled.pause()
        assert median_error(slave.clock, master.clock, seconds=0.3) < 2 * US
        stalled.send_signal(signal.SIGCONT)
    for host in (master, slave):
        host["eth1"].card.reset()
        assert median_error(slave.clock, master.clock, seconds=0.5) < 2 * US
    assert_protected(master, slave)
    assert slave.clock["steps"] == steps
    assert "clockcheck" not in daemon.log


def test_meas_that_arp_sends_to_the_primary_card_is_named_and_not_used(lab):
    master, slave, switch = lab.host("master"), lab.host("slave"), lab.bridge("switch")
    for host in (master, master, slave, slave):
        lab.link(host, switch)
    for name in ("all", "eth0", "eth1"):
        master.sysctl(f"net.ipv4.conf.{name}.rp_filter", 0)
        slave.sysctl(f"net.ipv4.conf.{name}.rp_filter", 0)
    # What ARP flux leaves behind: the second address, at the first card.
    far = master["eth1"].ipv4
    slave.ip(f"neigh replace {far} lladdr {master['eth0'].mac} dev eth1")
    master.ptp4l(redundant=True, priority1=1)
    daemon = slave.ptp4l("-s", redundant=True, ports={"eth1": {"ptpsec_peer": far}})

    daemon.wait_for("came by another path.*arp_ignore")
    daemon.wait_for("ptpsec DEGRADED .* paths 1/2")
    wait_locked(slave.clock, master.clock)
    assert "SECURE" not in daemon.log


@pytest.mark.parametrize("transport", ["UDPv4", "UDPv6", "L2"])
def test_empty_cut_and_oversized_packets_are_named_and_dropped(lab, transport):
    master, slave, _ = lab.pair()
    capture = slave["eth0"].capture()
    daemon = master.ptp4l(network_transport=transport, **QUICK_MASTER)
    capture.wait_for("follow_up")
    too_long = blank_message("delay_req", 1, 4000)
    packets = [too_long[:20], too_long[:1400]]
    for packet in packets + ([] if transport == "L2" else [b"", too_long]):
        slave["eth0"].send(packet, transport)
        daemon.wait_for("bad message")
    slave["eth0"].send(blank_message("delay_req", 2), transport)
    capture.wait_for("delay_resp")
    assert sequence_ids(capture, "delay_resp") == [2]


@pytest.mark.parametrize("transport", ["UDPv4", "L2"])
def test_a_virtual_clock_is_steered_and_found_again_after_a_flap(lab, transport):
    master, slave, _ = lab.pair()
    virtual = lab.virtual_clock(slave["eth0"], 5)
    master.ptp4l(network_transport=transport, priority1=1)
    refused = slave.ptp4l("-s", network_transport=transport)
    refused.wait_for("/dev/ptp0 .* it has virtual clocks; name one with phc_index")
    assert refused.wait() != 0

    daemon = slave.ptp4l("-s", network_transport=transport, phc_index=5)
    daemon.wait_for("to SLAVE")
    slave.ip("link set dev eth0 down", "link set dev eth0 up")
    daemon.wait_for("to FAULTY")
    daemon.wait_for("to SLAVE")
    wait_locked(virtual, master.clock)
    assert slave.clock["steps"] == 0


def test_a_clock_of_another_card_is_no_virtual_clock(lab):
    daemon = lab.pair(paths=2)[1].ptp4l(phc_index=1)
    daemon.wait_for("/dev/ptp1 is neither its clock nor a virtual clock")
    assert daemon.wait() != 0


def open_files(daemon):
    return len(list(Path(f"/proc/{daemon.pid}/fd").iterdir()))


def test_a_card_with_a_new_clock_at_each_link_up_leaks_none(lab):
    master, slave, _ = lab.pair()
    port = master["eth0"]
    daemon = master.ptp4l(**QUICK_MASTER)
    slave["eth0"].capture().wait_for("follow_up")
    before = open_files(daemon)
    for index in 1, 2, 3:
        port.down()
        port.card["phc_index"] = -1
        daemon.wait_for("link down")
        port.card["phc_index"] = index
        port.up()
        daemon.wait_for(f"Switched to /dev/ptp{index}")
        daemon.wait_for("to (GRAND_)?MASTER")
    wait_until(lambda: open_files(daemon) <= before, "the old clocks to be closed")


def test_a_card_without_a_clock_does_not_steer_the_system_clock(lab):
    master, slave, _ = lab.pair()
    master.ptp4l(priority1=1)
    slave["eth0"].card["phc_index"] = -1
    daemon = slave.ptp4l("-s")
    daemon.wait_for("has no PTP hardware clock.*-p")
    assert daemon.wait() != 0

    slave["eth0"].down()
    daemon = slave.ptp4l("-s")
    daemon.wait_for("link down")
    slave["eth0"].card["phc_index"] = 4
    slave["eth0"].up()
    daemon.wait_for("Switched to /dev/ptp4")
    wait_locked(slave.clock, master.clock)
    assert slave.system_clock["steps"] == 0


def layout(line):
    """Where each field ends, and its text without the digits."""
    fields = re.finditer(r"\S+", line)
    return [(field.end(), re.sub(r"[-+]?\d+", "0", field[0])) for field in fields]


def test_lines_that_metrics_are_read_from_have_linuxptps_layout(lab):
    switch, master = lab.bridge("switch"), lab.host("master")
    lab.link(master, switch)
    master.ptp4l(**QUICK_MASTER)
    # Until the values are small, they overflow their columns.
    kinds = {-3: r"master offset .* s2 .*", 0: r"rms .{4} max .{4} freq .{14} delay .*"}
    slaves = {}
    for interval, suite in itertools.product(kinds, (OURS, DEBIAN)):
        host = lab.host(f"{suite}{interval}")
        lab.link(host, switch)
        mode = {"ptpsec_mode": "mitigate"} if suite == OURS else {}
        slaves[interval, suite] = host.ptp4l(
            "-s", suite=suite, summary_interval=interval, **mode
        )
    for interval, pattern in kinds.items():
        ours, debians = (
            layout(slaves[interval, suite].wait_for(pattern)[0])
            for suite in (OURS, DEBIAN)
        )
        assert ours == debians


def flood(interface, way):
    """Pdelay_Resp, which an E2E master must read and may not answer."""
    message = bytes(blank_message("pdelay_resp", length=54))
    if way == "L2":
        sender = interface.host.unmanaged_socket(socket.AF_PACKET, socket.SOCK_DGRAM)
        to = interface.name, 0x88F7, 0, 0, bytes.fromhex("011b19000000")
    else:
        sender = interface.host.unmanaged_socket(socket.AF_INET, socket.SOCK_DGRAM)
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        device = interface.name.encode()
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, device)
        to = "224.0.1.129" if way == "multicast" else "255.255.255.255", 319
    with sender:
        for _ in range(FLOOD):
            sender.sendto(message, to)


@pytest.mark.parametrize("way", ["multicast", "broadcast", "L2"])
def test_a_flood_that_fills_the_buffers_costs_no_tx_stamp_and_no_memory(lab, way):
    master, slave, _ = lab.pair(paths=2)
    other_port = slave["eth1"].capture()
    daemon = master.ptp4l(
        ports={"eth0": {}, "eth1": {}},
        network_transport="L2" if way == "L2" else "UDPv4",
        boundary_clock_jbod=1,
        **QUICK_MASTER,
    )
    other_port.wait_for("follow_up")

    memory = []
    for _ in range(3):
        # A Sync falls due meanwhile, and leaves while the buffer is full.
        daemon.pause()
        flood(slave["eth0"], way)
        time.sleep(2 ** FAST["logSyncInterval"])
        daemon.send_signal(signal.SIGCONT)
        await_more(other_port, "follow_up", 3)
        memory.append(status_field(daemon, "RssAnon"))

    ports = master.get_all("PORT_STATS_NP")
    assert 3 * 100 < int(ports[0]["rx_Pdelay_Resp"]) < 3 * FLOOD
    # In kB: less than one small block for each packet that was read.
    assert memory[-1] - memory[0] < 64
    assert "tx timestamp" not in daemon.log and "FAULTY" not in daemon.log
