"""Every query of linuxptp 3.1.1, to both daemons, with both clients."""

import itertools
import os
import re
import socket

import pytest

from lab import DEBIAN, OURS, wait_until
from tests.management import wire

# What `pmc help` lists in 3.1.1.
QUERIES = """
    USER_DESCRIPTION DEFAULT_DATA_SET CURRENT_DATA_SET PARENT_DATA_SET
    TIME_PROPERTIES_DATA_SET PRIORITY1 PRIORITY2 DOMAIN SLAVE_ONLY CLOCK_ACCURACY
    TRACEABILITY_PROPERTIES TIMESCALE_PROPERTIES TIME_STATUS_NP GRANDMASTER_SETTINGS_NP
    SUBSCRIBE_EVENTS_NP SYNCHRONIZATION_UNCERTAIN_NP NULL_MANAGEMENT CLOCK_DESCRIPTION
    PORT_DATA_SET LOG_ANNOUNCE_INTERVAL ANNOUNCE_RECEIPT_TIMEOUT LOG_SYNC_INTERVAL
    VERSION_NUMBER DELAY_MECHANISM LOG_MIN_PDELAY_REQ_INTERVAL PORT_DATA_SET_NP
    PORT_STATS_NP PORT_PROPERTIES_NP
""".split()
GETS = [f"GET {name}" for name in QUERIES]
SETS = [
    "SET PRIORITY1 200", "SET PRIORITY2 201", "SET SYNCHRONIZATION_UNCERTAIN_NP 255",
    "SET PORT_DATA_SET_NP neighborPropDelayThresh 777 asCapable 0",
    "SET GRANDMASTER_SETTINGS_NP clockClass 200 clockAccuracy 0x31 "
    "offsetScaledLogVariance 0x1234 currentUtcOffset 37 leap61 0 leap59 0 "
    "currentUtcOffsetValid 1 ptpTimescale 1 timeTraceable 0 frequencyTraceable 1 "
    "timeSource 0x40",
    "SET SUBSCRIBE_EVENTS_NP duration 0 NOTIFY_PORT_STATE off",
]
DESCRIBED = {"userDescription": "rack 7; top", "productDescription": "a;b;c",
             "revisionData": "1;2;3", "manufacturerIdentity": "0a:1b:2c"}

NUMBERS_OF_3_1_1 = [*range(8), *range(0x2000, 0x201E), 0x2020, *range(0x4000, 0x4003),
                    0x6000, 0x6001, *range(0xC000, 0xC007), 0x1234, 0xC0FF]
VARYING = {0x2001, 0xC000, 0xC005}
MEASURED = re.compile(
    r"\b(offsetFromMaster|meanPathDelay|master_offset|ingress_time|[rt]x_\w+)( +)-?\d+"
)
ONLY_IN_4 = re.compile(r"\t\tNOTIFY_(TIME_SYNC|PARENT_DATA_SET|CMLDS) +off\n")


def comparable(output):
    """The answers in order, without what is measured or is new in linuxptp 4."""
    text = MEASURED.sub(r"\1\2N", ONLY_IN_4.sub("", output))
    text = re.sub(r"(duration|NOTIFY_PORT_STATE) +", r"\1 ", text)
    lines = text.splitlines()
    return sorted(lines, key=lambda line: not line.startswith("sending"))


def converse(host, suite, commands, *flags):
    """Debian's pmc waits only 100 ms, so its input is held open to the last answer."""
    client = host.start(suite.pmc, *flags)
    for sequence, command in enumerate([*commands, "GET DOMAIN"]):
        client.write(command + "\n")
        wait_until(lambda: f"seq {sequence} RESPONSE" in client.log, command)
    client.close_input()
    assert client.wait() == 0
    return client.log


def raw_answers(host):
    """By request: what comes back before the answer to a marker sent after it."""
    client = host.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    client.bind("")
    client.settimeout(30)
    # A short way to the socket, whose full path may be too long for an address.
    directory = os.open(host.run_directory, os.O_PATH)
    client.connect(f"/proc/self/fd/{directory}/ptp4l")
    os.close(directory)
    me = wire.port_id(9, bytes(8))

    def ask(number, action, port, data=b""):
        target = wire.port_id(port, b"\xff" * 8)
        client.send(wire.management(wire.data_tlv(number, data), action, me, 1, target))
        client.send(wire.management(wire.data_tlv(0x2007), wire.GET, me, 2))
        answers = []
        while (answer := wire.parse(client.recv(2000))).sequence == 1:
            answers.append(answer)
        return answers

    seen = {}
    for number, port in itertools.product(NUMBERS_OF_3_1_1, (0xFFFF, 2, 3)):
        got = ask(number, wire.GET, port)
        seen[hex(number), port] = [
            [a._replace(data=len(a.data)) for a in got] if number in VARYING else got,
            ask(number, wire.SET, port),
            ask(number, wire.SET, port, got[0].data),
            ask(number, wire.COMMAND, port),
        ]
    return seen


def examine(clock, neighbour, suite):
    daemon = clock.ptp4l(suite=suite, ports={"eth0": {}, "eth1": {}}, **DESCRIBED)
    wait_until(lambda: [port["portState"] for port in clock.get_all("PORT_DATA_SET")]
               == ["SLAVE", "MASTER"], "a slave port and a master port")
    seen = {"raw": raw_answers(clock)}
    for name, host, commands, flags in [
        ("set", clock, SETS, ["-u", "-b0"]),
        ("get", clock, GETS, ["-u", "-b0"]),
        ("empty get", clock, GETS, ["-u", "-b0", "-z"]),
        ("network", neighbour, GETS + SETS, ["-b0"]),
    ]:
        for client in DEBIAN, OURS:
            seen[name, client] = converse(host, client, commands, *flags)
    assert daemon.stop() == 0
    return seen


def test_both_daemons_and_both_clients_agree(lab):
    master, neighbour = lab.host("master"), lab.host("neighbour")
    clock = lab.host("clock", shared_phc=True)
    lab.link(master, clock)
    lab.link(clock, neighbour)
    master.ptp4l(suite=DEBIAN, priority1=7, clockClass=6, timeSource="0x20")
    theirs, ours = examine(clock, neighbour, DEBIAN), examine(clock, neighbour, OURS)

    assert ours["raw"] == theirs["raw"]
    for name in "set", "get", "empty get", "network":
        expected = comparable(theirs[name, DEBIAN])
        assert comparable(theirs[name, OURS]) == expected
        assert comparable(ours[name, DEBIAN]) == expected
        assert comparable(ours[name, OURS]) == expected
    for text in theirs["get", OURS], ours["get", DEBIAN]:
        assert abs(float(re.search(r"meanPathDelay +(\S+)", text)[1]) - 5000) < 500
        assert 0 < int(re.search(r"rx_Sync +(\d+)", text)[1]) < 100000


@pytest.mark.parametrize("suite", [DEBIAN, OURS], ids=str)
def test_our_client_reads_both_forms_of_slave_only(lab, suite):
    _, slave, _ = lab.pair()
    slave.ptp4l("-s", suite=suite)
    assert slave.get("SLAVE_ONLY") == {"slaveOnly": "1"}
