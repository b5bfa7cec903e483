"""The box, judged by the kernel's own stamps and not by the emulator's."""

import socket
import statistics
import time

import pytest

from lab import BUILD, MS, SECOND, LabError, wait_until
from lab.frames import blank_message

BOX = BUILD / "lab/delaybox"

# Far above a busy machine's stalls, so that medians cannot be mistaken.
LONG = 200 * MS


class Path:
    def __init__(self, lab):
        self.a, self.b, (link,) = lab.pair(box=True)
        self.box = link.box
        self.wire = {host: host["eth0"].capture() for host in (self.a, self.b)}

    def send(self, host, kind, transport="L2", count=5):
        for number in range(count):
            host["eth0"].send(blank_message(kind, number), transport)

    def seen(self, host, kind, outgoing):
        return [f for f in self.wire[host].frames(kind) if f.outgoing == outgoing]

    def transits(self, sender, kind):
        receiver = self.b if sender is self.a else self.a
        sent = self.seen(sender, kind, outgoing=True)
        wait_until(lambda: len(self.seen(receiver, kind, False)) == len(sent))
        arrived = self.seen(receiver, kind, outgoing=False)
        assert [frame.data for frame in arrived] == [frame.data for frame in sent]
        return [there.time - here.time for here, there in zip(sent, arrived)]


@pytest.fixture
def path(raw_lab):
    return Path(raw_lab)


@pytest.mark.parametrize("transport", ["L2", "UDPv4", "UDPv6"])
def test_only_the_chosen_types_in_the_chosen_direction_are_held(path, transport):
    path.box.delay("meas,meas_fup", LONG, sender=path.a)
    for kind in ("meas", "meas_fup", "sync"):
        path.send(path.a, kind, transport)
    path.send(path.b, "meas", transport)
    for kind in ("meas", "meas_fup"):
        assert LONG <= min(path.transits(path.a, kind)) < 2 * LONG
    assert statistics.median(path.transits(path.a, "sync")) < LONG
    assert statistics.median(path.transits(path.b, "meas")) < LONG


def test_a_ramp_grows_to_its_limit_and_stays(path):
    path.box.ramp("sync", LONG, per_second=LONG)
    for number, pause in enumerate([0, 0.5, 0.5, 2]):
        time.sleep(pause)
        path.a["eth0"].send(blank_message("sync", number), "L2")
    first, half, full, later = path.transits(path.a, "sync")
    assert first < LONG / 2 <= half
    assert LONG <= full and LONG <= later < 2 * LONG


def test_dropping_ends_with_its_rule(path):
    path.box.drop("sync")
    path.send(path.a, "sync")
    wait_until(lambda: path.box.count()["dropped"] == 5)
    path.box.clear()
    path.a["eth0"].send(blank_message("sync", 99), "L2")
    assert path.wire[path.b].wait_for("sync")[0].sequence_id == 99


def test_a_vlan_tag_survives_and_does_not_hide_the_type(path):
    tap = path.b.socket(socket.AF_PACKET, socket.SOCK_RAW)
    tap.setsockopt(263, 8, 1)  # SOL_PACKET, PACKET_AUXDATA
    tap.bind(("eth0", 3))
    tap.settimeout(10)
    path.box.delay("sync", LONG)
    header = b"\xff" * 6 + b"\x02" * 6 + b"\x81\x00\x00\x2a\x88\xf7"
    path.a["eth0"].inject(header + blank_message("sync"))
    data = b""
    while data[12:14] != b"\x88\xf7":
        data, ((_, _, aux),), _, _ = tap.recvmsg(200, 64)
    assert memoryview(aux).cast("H")[8] == 42
    (sent,), (arrived,) = (path.wire[h].wait_for("sync") for h in (path.a, path.b))
    assert arrived.time - sent.time >= LONG


def test_udp_crosses_although_its_checksum_was_left_to_the_card(path):
    path.a.run("ethtool", "-K", "eth0", "tx", "on")
    receiver = path.b.socket(socket.AF_INET, socket.SOCK_DGRAM)
    receiver.bind(("", 4000))
    receiver.settimeout(10)
    sender = path.a.socket(socket.AF_INET, socket.SOCK_DGRAM)
    sender.sendto(b"intact", (path.b["eth0"].ipv4, 4000))
    assert receiver.recv(100) == b"intact"


def test_frames_beyond_the_queue_are_counted_as_lost(path):
    path.box.delay("sync", 60 * SECOND)

    def overflow():
        path.send(path.a, "sync", count=100)
        return path.box.count()["lost"]

    assert wait_until(overflow, interval=0.01) > 0


def test_a_bad_command_changes_no_rule(path):
    with pytest.raises(LabError, match="'synch' is not a message type"):
        path.box.drop("sync,synch")
    path.send(path.a, "sync")
    assert len(path.transits(path.a, "sync")) == 5


def test_by_hand_it_takes_rules_as_arguments_and_outlives_its_input(lab):
    a, middle, b = lab.host("a"), lab.bridge("middle", kernel=False), lab.host("b")
    lab.link(a, middle)
    lab.link(middle, b)
    box = middle.start(BOX, "eth0", "eth1", "delay sync eth0 0.2s", emulate=False)
    box.close_input()
    box.wait_for("relaying between eth0 and eth1")
    here, there = a["eth0"].capture(), b["eth0"].capture()
    a["eth0"].send(blank_message("sync"), "L2")
    assert there.wait_for("sync")[0].time - here.wait_for("sync")[0].time >= LONG


@pytest.mark.parametrize(
    "arguments, complaint",
    [
        (["eth0"], "two different interfaces"),
        (["eth0", "eth7"], "no interface 'eth7'"),
        (["eth0", "lo", "delay sync eth0 500"], "'500' is not a time"),
        (["eth0", "lo", "delay sync eth0 -1us"], "'-1us' is not a time"),
        (["eth0", "lo", "drop sync eth3"], "'eth3' is not one of our interfaces"),
        (["eth0", "lo", "delay sync"], "'delay' is not a command with that many"),
    ],
)
def test_bad_arguments_are_named(lab, arguments, complaint):
    host, _, _ = lab.pair()
    result = host.run(BOX, *arguments, check=False, emulate=False)
    assert result.returncode != 0
    assert complaint in result.stderr
