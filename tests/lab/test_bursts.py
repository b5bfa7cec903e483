"""The answers to a burst leave together, and each still has its own fate."""

import signal
import socket
from pathlib import Path

import pytest

from lab import wait_until
from lab.frames import EVENT_PORT, blank_message

BURST = 40  # More than two batches.
FLAGS, UNICAST = 6, 0x04
UNROUTED = "fd99::1"


def stopped_master(lab, transport):
    master, slave, _ = lab.pair()
    daemon = master.ptp4l(network_transport=transport, hybrid_e2e=1, ptpsec_seccomp=1)
    capture = slave["eth0"].capture()
    capture.wait_for("follow_up")
    daemon.send_signal(signal.SIGSTOP)
    status = Path(f"/proc/{daemon.pid}/status")
    wait_until(lambda: "(stopped)" in status.read_text(), "the daemon to stop")
    return master, slave, daemon, capture


def request(sequence_id, unicast):
    message = blank_message("delay_req", sequence_id)
    message[FLAGS] = UNICAST if unicast else 0
    return message


def resolve_each_other(master, slave):
    """Or packets would wait for that, and be overtaken."""
    for host, peer in (master, slave["eth0"]), (slave, master["eth0"]):
        for address in peer.ipv4, peer.ipv6:
            host.ip(f"neighbour replace {address} lladdr {peer.mac} dev eth0")


@pytest.mark.parametrize("transport", ["UDPv4", "UDPv6", "L2"])
def test_each_request_is_answered_in_order_and_where_it_asked(lab, transport):
    master, slave, daemon, capture = stopped_master(lab, transport)
    resolve_each_other(master, slave)
    asked = [(number, number % 3 > 0) for number in range(BURST)]
    for number, unicast in asked:
        to = master["eth0"].address(transport) if unicast else None
        slave["eth0"].send(request(number, unicast), transport, to)
    daemon.send_signal(signal.SIGCONT)

    answers = capture.wait_for("delay_resp", BURST)
    mac = slave["eth0"].mac
    assert [(a.sequence_id, a.data[:6].hex(":") == mac) for a in answers] == asked
    padding = 2 if transport == "UDPv6" else 0
    assert {len(answer.message) for answer in answers} == {54 + padding}


def test_an_answer_that_cannot_leave_is_reported_and_stops_no_other(lab):
    master, slave, daemon, capture = stopped_master(lab, "UDPv6")
    resolve_each_other(master, slave)
    slave.ip(f"address add {UNROUTED}/128 dev eth0 nodad")
    routed, unrouted = (slave.socket(socket.AF_INET6, socket.SOCK_DGRAM) for _ in "ab")
    routed.bind((slave["eth0"].ipv6, 0))
    unrouted.bind((UNROUTED, 0))
    doomed = {0, 5, 6, 15, BURST - 1}
    for number in range(BURST):
        asker = unrouted if number in doomed else routed
        asker.sendto(request(number, True), (master["eth0"].ipv6, EVENT_PORT))
    daemon.send_signal(signal.SIGCONT)

    daemon.wait_for("could not send delay response: Network is unreachable")
    expected = [number for number in range(BURST) if number not in doomed]
    answers = capture.wait_for("delay_resp", len(expected))
    assert [answer.sequence_id for answer in answers] == expected
    counted = master.get("PORT_STATS_NP")
    assert int(counted["rx_Delay_Req"]) == BURST
    assert int(counted["tx_Delay_Resp"]) == len(expected)
    assert master.get("PORT_DATA_SET")["portState"] == "MASTER"
