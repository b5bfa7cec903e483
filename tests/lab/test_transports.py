"""Socket options as the wire shows them, and links that come and go."""

import ctypes
import os
import signal
import socket
import struct
from pathlib import Path

import pytest

from lab import OURS, wait_until
from lab.frames import blank_message

PIDFD_GETFD = 438
UNICAST_FLAG = 0x04
QUICK_MASTER = {"BMCA": "noop", "serverOnly": 1}
MASTER = r"port 1 \(eth0\): \w+ to (GRAND_)?MASTER"


def headers(frame):
    """Destination, hop limit, DSCP, both UDP ports and the bytes of padding."""
    packet = frame.data[14:]
    padding = len(frame.message) - int.from_bytes(frame.message[2:4], "big")
    if packet[0] >> 4 == 4:
        to, hops, dscp = socket.inet_ntoa(packet[16:20]), packet[8], packet[1] >> 2
        ports = struct.unpack_from("!HH", packet, 20)
    else:
        to, hops = socket.inet_ntop(socket.AF_INET6, packet[24:40]), packet[7]
        dscp = int.from_bytes(packet[:2], "big") >> 6 & 0x3F
        ports = struct.unpack_from("!HH", packet, 40)
    return to, hops, dscp, *ports, padding


def first_frames(lab, *flags, **options):
    master, slave, _ = lab.pair()
    capture = slave["eth0"].capture()
    master.ptp4l("-P", *flags, **QUICK_MASTER, **options)
    return [capture.wait_for(kind)[0] for kind in ("sync", "announce", "pdelay_req")]


@pytest.mark.parametrize(
    "flag, options, group, peer_group, padding",
    [
        ("-4", {}, "224.0.1.129", "224.0.0.107", 0),
        ("-6", {}, "ff0e::181", "ff02::6b", 2),
        (
            "-4",
            {"ptp_dst_ipv4": "239.1.2.3", "p2p_dst_ipv4": "239.1.2.4"},
            "239.1.2.3", "239.1.2.4", 0,
        ),
        (
            "-6",
            {"ptp_dst_ipv6": "ff0e::182", "p2p_dst_ipv6": "ff02::6c", "udp6_scope": 5},
            "ff05::182", "ff02::6c", 2,
        ),
    ],
)
def test_udp_headers(lab, flag, options, group, peer_group, padding):
    marks = {"udp_ttl": 9, "dscp_event": 46, "dscp_general": 34} if options else {}
    hops, event, general = marks.values() or (1, 0, 0)
    sync, announce, pdelay_req = first_frames(lab, flag, **options, **marks)
    assert headers(sync) == (group, hops, event, 319, 319, padding)
    assert headers(announce) == (group, hops, general, 320, 320, padding)
    assert headers(pdelay_req) == (peer_group, hops, event, 319, 319, padding)


@pytest.mark.parametrize(
    "options, group, peer_group",
    [
        ({}, "01:1b:19:00:00:00", "01:80:c2:00:00:0e"),
        (
            {"ptp_dst_mac": "01:80:C2:00:00:0E", "p2p_dst_mac": "01:1B:19:00:00:07"},
            "01:80:c2:00:00:0e", "01:1b:19:00:00:07",
        ),
    ],
)
def test_ethernet_headers_and_groups(lab, options, group, peer_group):
    frames = first_frames(lab, "-2", **options)
    master = lab.hosts["master"]
    for frame, to in zip(frames, (group, group, peer_group)):
        assert frame.data[:14].hex(":") == f"{to}:{master['eth0'].mac}:88:f7"
    # A real card drops the groups that nobody has joined; veth does not.
    joined = master.run("ip", "maddress", "show", "dev", "eth0").stdout
    assert group in joined and peer_group in joined


def packet_priorities(daemon):
    """Asks copies of its sockets, since an untagged frame does not show it."""
    process = os.pidfd_open(daemon.pid)
    for link in Path(f"/proc/{daemon.pid}/fd").iterdir():
        if os.readlink(link).startswith("socket:"):
            fd = ctypes.CDLL(None).syscall(PIDFD_GETFD, process, int(link.name), 0)
            with socket.socket(fileno=fd) as copy:
                if copy.family == socket.AF_PACKET:
                    yield copy.getsockopt(socket.SOL_SOCKET, socket.SO_PRIORITY)
    os.close(process)


def test_socket_priority_is_set_on_both_sockets(lab):
    daemon = lab.pair()[0].ptp4l("-2", socket_priority=5, **QUICK_MASTER)
    daemon.wait_for(MASTER)
    assert list(packet_priorities(daemon)) == [5, 5]


@pytest.mark.parametrize("transport", ["UDPv4", "UDPv6", "L2"])
def test_a_link_that_is_down_at_start_is_waited_for(lab, transport):
    master, slave, _ = lab.pair()
    master["eth0"].down()
    daemon = master.ptp4l(network_transport=transport, **QUICK_MASTER)
    daemon.wait_for("link down|link is down")
    master["eth0"].up()
    capture = slave["eth0"].capture()
    daemon.wait_for("link up")
    capture.wait_for("follow_up")
    assert "priority1" not in daemon.log


def test_a_flap_is_seen_even_if_it_is_over_before_we_look(lab):
    master, _, _ = lab.pair()
    daemon = master.ptp4l(**QUICK_MASTER)
    daemon.wait_for(MASTER)
    daemon.pause()
    master["eth0"].down()
    master["eth0"].up()
    daemon.send_signal(signal.SIGCONT)
    daemon.wait_for("link down")
    daemon.wait_for("link up")
    daemon.wait_for(MASTER)


@pytest.mark.parametrize("transport", ["UDPv4", "L2"])
def test_an_interface_that_is_made_anew_is_followed(lab, transport):
    host = lab.host("host")
    make = "link add name ptp0 up type veth peer name far0", "link set far0 up"
    host.ip(*make)
    flags = "-qmS -i ptp0 --free_running 1 --BMCA noop --serverOnly 1".split()
    daemon = host.start(
        OURS.ptp4l, *flags, "--network_transport", transport, emulate=False
    )
    daemon.wait_for("to (GRAND_)?MASTER")
    host.ip("link del ptp0", *make)
    daemon.wait_for("to FAULTY")
    daemon.wait_for("to (GRAND_)?MASTER")
    tap = host.socket(socket.AF_PACKET, socket.SOCK_RAW)
    tap.bind(("far0", 0x88F7 if transport == "L2" else 0x0800))
    tap.settimeout(10)
    wait_until(lambda: b"\x08\x12\x00\x2c" in tap.recv(200), "a Follow_Up")


def test_a_flooded_port_does_not_starve_another(lab):
    master, slave, _ = lab.pair(paths=2)
    ports = {"eth0": {}, "eth1": {}}
    daemon = master.ptp4l(ports=ports, boundary_clock_jbod=1, **QUICK_MASTER)
    daemon.wait_for(r"port 2 \(eth1\): \w+ to (GRAND_)?MASTER")
    daemon.pause()
    capture = slave["eth1"].capture()
    for number in range(200):
        slave["eth0"].send(blank_message("delay_req", number))
    flooded = slave["eth0"].capture()
    slave["eth1"].send(blank_message("delay_req"))
    daemon.send_signal(signal.SIGCONT)

    (answer,) = capture.wait_for("delay_resp")
    answers = flooded.wait_for("delay_resp", 100)
    assert sum(frame.time < answer.time for frame in answers) <= 16


def test_answers_that_wait_for_arp_do_not_hold_up_the_group(lab):
    master, slave, _ = lab.pair()
    daemon = master.ptp4l(hybrid_e2e=1, **QUICK_MASTER)
    daemon.wait_for(MASTER)
    # Requests from addresses that nobody answers ARP for.
    master.sysctl("net.ipv4.neigh.eth0.retrans_time_ms", 20000)
    request = blank_message("delay_req")
    request[6] = UNICAST_FLAG
    for host in range(100, 200):
        asker = slave.socket(socket.AF_INET, socket.SOCK_DGRAM)
        asker.setsockopt(socket.IPPROTO_IP, socket.IP_TRANSPARENT, 1)
        asker.bind((f"10.0.{slave['eth0'].subnet}.{host}", 0))
        for _ in range(50):
            asker.sendto(request, (master["eth0"].ipv4, 319))
    daemon.wait_for("could not send delay response")

    capture = slave["eth0"].capture()
    capture.wait_for("follow_up", 2, timeout=5)
    capture.wait_for("announce", timeout=5)


def test_frames_carry_a_mac_address_that_was_changed_meanwhile(lab):
    master, slave, _ = lab.pair()
    capture = slave["eth0"].capture()
    master.ptp4l("-2", **QUICK_MASTER).wait_for(MASTER)
    master.ip("link set dev eth0 address 02:00:00:00:77:77")

    def sources():
        return {frame.data[6:12].hex(":") for frame in capture.frames("sync")}

    wait_until(lambda: "02:00:00:00:77:77" in sources(), "Sync from the new address")
