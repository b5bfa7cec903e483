"""The management of a running daemon, as its clients see it."""

import contextlib
import os
import re
import socket

import pytest

from lab import DEBIAN, OURS, US, wait_until
from lab.programs import parse_pmc
from tests.lab.test_transports import headers
from tests.management import wire

READ_ONLY = ("-s", "/run/ptp4lro")
KEYS = "[security_association]\nspp 3\n1 SHA256-128 ASCII:{}\n"


def speakers(output):
    return sorted(re.findall(r"^\t(\S+) seq \d+ RESPONSE", output, re.M))


def identity(host):
    return host.get("DEFAULT_DATA_SET")["clockIdentity"]


def wait_for_states(host, *states):
    wait_until(
        lambda: tuple(p["portState"] for p in host.get_all("PORT_DATA_SET")) == states,
        f"{states} on {host.name}",
    )


def wait_for_speakers(ask, *expected):
    wait_until(lambda: speakers(ask()) == sorted(expected), f"answers of {expected}")


def subscribe(host, events, suite=OURS):
    client = host.start(suite.pmc, "-u", "-b0")
    client.write(f"SET SUBSCRIBE_EVENTS_NP duration 600 {events}\n")
    client.wait_for("RESPONSE MANAGEMENT SUBSCRIBE_EVENTS_NP")
    return client


def test_a_boundary_clock_forwards_as_far_as_the_hops_allow(lab):
    top, bottom = lab.host("top"), lab.host("bottom")
    middle, desk = lab.host("middle", shared_phc=True), lab.host("desk")
    switch = lab.bridge("switch")
    lab.link(top, middle)
    for host in middle, bottom, desk:
        lab.link(host, switch)
    top.ptp4l(suite=DEBIAN, priority1=1)
    middle.ptp4l(ports={"eth0": {}, "eth1": {}})
    bottom.ptp4l("-s")
    wait_for_states(middle, "SLAVE", "MASTER")
    wait_for_states(bottom, "SLAVE")
    t, m, b = identity(top), identity(middle), identity(bottom)

    def locally(host, hops, suite=OURS):
        return lambda: host.pmc("GET DOMAIN", suite=suite, flags=("-b", hops))

    wait_for_speakers(locally(bottom, 2), f"{b}-0", f"{m}-2", f"{t}-1")
    wait_for_speakers(locally(top, 2, DEBIAN), f"{t}-0", f"{m}-1", f"{b}-1")
    wait_for_speakers(lambda: desk.run(OURS.pmc, "GET DOMAIN").stdout,
                      f"{b}-1", f"{m}-2", f"{t}-1")
    upstream = top["eth0"].capture()
    wait_for_speakers(locally(bottom, 1), f"{b}-0", f"{m}-2")
    assert upstream.frames("management") == []


def test_only_the_read_write_socket_forwards_and_never_by_a_redundant_port(lab):
    master, slave, links = lab.pair(paths=2)
    master.ptp4l(redundant=True, priority1=1)
    slave.ptp4l("-s", redundant=True)
    wait_for_states(slave, "SLAVE", "PASSIVE")
    primary, redundant = (link.b.capture() for link in links)

    answer = slave.pmc("SET PRIORITY1 5", "SET PTPSEC_BASELINE_NP", "GET PRIORITY1",
                       flags=(*READ_ONLY, "-b", 3))
    assert answer.count("MANAGEMENT_ERROR_STATUS") == 2
    assert parse_pmc(answer) == [{"priority1": "128"}]
    assert primary.frames("management") == []

    slave.pmc("GET PRIORITY1", flags=("-b", 3))
    request, reply = (wire.parse(f.message) for f in primary.wait_for("management", 2))
    assert (request.hops, reply.data) == ((3, 2), b"\x01\0")
    assert redundant.frames("management") == []


@pytest.mark.parametrize("flag", ["-2", "-6"])
def test_pmc_asks_over_the_other_transports(lab, flag):
    master, desk, _ = lab.pair()
    master.ptp4l(flag, priority1=9)
    answers = wait_until(
        lambda: parse_pmc(desk.run(OURS.pmc, flag, "GET PRIORITY1").stdout), "an answer"
    )
    assert answers == [{"priority1": "9"}]


def test_pmc_takes_its_socket_options_from_the_file(lab):
    desk, neighbour, _ = lab.pair()
    capture = neighbour["eth0"].capture()
    config = desk.write(
        "pmc.cfg",
        "[global]\nudp_ttl 9\ndscp_general 34\nuds_file_mode 0604\n"
        "[eth0]\nptp_dst_ipv4 239.1.2.3\nptp_dst_ipv6 ff0e::182\nudp6_scope 5\n"
        "ptp_dst_mac 01:1b:19:00:00:07\n",
    )
    for transport in "UDPv4", "UDPv6", "L2":
        desk.run(OURS.pmc, "-f", config, "--network_transport", transport, "GET DOMAIN")
    ipv4, ipv6, ethernet = capture.wait_for("management", 3)
    assert headers(ipv4)[:3] == ("239.1.2.3", 9, 34)
    assert headers(ipv6)[:3] == ("ff05::182", 9, 34)
    assert ethernet.data[:6].hex(":") == "01:1b:19:00:00:07"

    desk.start(OURS.pmc, "-f", config, "-u", "-i", "/run/own")
    own = desk.run_directory / "own"
    wait_until(lambda: own.exists() and own.stat().st_mode & 0o777 == 0o604, "mode 604")


def test_a_set_of_the_priority_changes_the_grandmaster_and_subscribers_hear(lab):
    first, second, _ = lab.pair()
    first.ptp4l(priority1=100)
    second.ptp4l(priority1=200)
    wait_for_states(second, "SLAVE")
    ours = subscribe(second, "NOTIFY_TIME_SYNC on NOTIFY_PARENT_DATA_SET on")
    theirs = subscribe(second, "NOTIFY_PORT_STATE on", DEBIAN)
    ours.wait_for(rf"gmPresent +true\s+gmIdentity +{identity(first)}")

    second.pmc("SET PRIORITY1 50")
    ours.wait_for(r"grandmasterPriority1 +50")
    theirs.wait_for(r"portState +MASTER")
    assert "PORT_DATA_SET " not in ours.log and "TIME_STATUS" not in theirs.log


def test_a_subscriber_is_told_of_each_ptpsec_state(lab):
    master, slave, links = lab.pair(paths=2, box=True)
    daemon = slave.ptp4l("-s", redundant=True)
    assert slave.get("PTPSEC_STATUS_NP")["state"] == "STARTING"
    client = subscribe(slave, "NOTIFY_PTPSEC_STATE on")
    master.ptp4l(redundant=True, priority1=1)
    client.wait_for(r"state +SECURE")
    links[0].box.delay("sync", 500 * US, sender=master)
    asymmetry = client.wait_for(r"state +ATTACK\s+mode +mitigate\s+asymmetry +(\S+)")[1]
    assert int(asymmetry) == pytest.approx(500 * US, rel=0.1)
    paths = slave.get_all("PTPSEC_PATH_NP", flags=READ_ONLY)
    assert [(path["interface"], path["verdict"]) for path in paths] == [
        ("eth0", "DELAYED_DOWN"), ("eth1", "GOOD")
    ]

    links[0].box.clear()
    client.wait_for(r"state +SECURE")
    daemon.skip_log()
    slave.pmc("SET PTPSEC_BASELINE_NP")
    daemon.wait_for("baseline of eth0 learnt")
    daemon.stop()
    logged = re.findall(r"ptpsec: [A-Z]+ to ([A-Z]+)", daemon.log)
    wait_until(lambda: re.findall(r"\tstate +(\w+)", client.log) == logged,
               f"pushes of just {logged}")


def test_a_client_that_never_reads_stalls_neither_daemon_nor_others(lab):
    master, slave, _ = lab.pair()
    master.ptp4l(priority1=1)
    daemon = slave.ptp4l("-s")
    wait_for_states(slave, "SLAVE")
    stalled = slave.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    stalled.bind("")
    stalled.settimeout(30)
    with contextlib.ExitStack() as cleanup:
        directory = os.open(slave.run_directory, os.O_PATH)
        cleanup.callback(os.close, directory)
        stalled.connect(f"/proc/self/fd/{directory}/ptp4lro")
    for _ in range(1000):
        stalled.send(wire.management(wire.data_tlv(0xC005), wire.GET, wire.port_id(1)))

    daemon.skip_log()
    daemon.wait_for("master offset")
    assert slave.get("PRIORITY1", flags=READ_ONLY) == {"priority1": "128"}


def test_one_request_draws_an_answer_from_each_of_many_ports(lab):
    host = lab.host("host")
    names = [f"v{number}" for number in range(40)]
    host.ip(*(f"link add {a} up type veth peer name {b}"
              for a, b in zip(names[::2], names[1::2])),
            *(f"link set {name} up" for name in names))
    ports = [word for name in names for word in ("-i", name)]
    host.start(OURS.ptp4l, "-2", "-S", "-m", "-q", "--free_running=1", *ports)
    host.get("DOMAIN")
    client = host.start(DEBIAN.pmc, "-u", "-b0")
    client.write("GET PORT_PROPERTIES_NP\n")
    assert [client.wait_for(r"interface +(\w+)")[1] for _ in names] == names


def test_keys_guard_the_local_sockets(lab):
    host, _, _ = lab.pair()

    def keyed(secret):
        keys = host.write(secret, KEYS.format(secret))
        keys.chmod(0o600)
        return "--sa_file", keys, "--spp", 3, "--active_key_id", 1

    daemon = host.ptp4l(*keyed("right"))
    assert host.get("PRIORITY1", flags=keyed("right")) == {"priority1": "128"}
    assert "RESPONSE" not in host.pmc("SET PRIORITY1 1", flags=keyed("wrong"))
    assert "RESPONSE" not in host.pmc("SET PRIORITY1 1", suite=DEBIAN)
    daemon.wait_for("port 0: auth: bad message")
    assert host.get("PRIORITY1", flags=keyed("right")) == {"priority1": "128"}


@pytest.mark.parametrize("kind, mechanism", [("E2E_TC", "E2E"), ("P2P_TC", "P2P")])
def test_a_transparent_clock_answers_locally(lab, kind, mechanism):
    host, _, _ = lab.pair(paths=2)
    host.ptp4l(ports={"eth0": {}, "eth1": {}}, clock_type=kind, free_running=1,
               delay_mechanism=mechanism, boundary_clock_jbod=1)
    expected = {"E2E_TC": "0x1000", "P2P_TC": "0x2000"}[kind]
    assert host.get("CLOCK_DESCRIPTION", suite=DEBIAN)["clockType"] == expected


def test_debians_nsm_gets_its_answer(lab):
    master, slave, desk = (lab.host(name) for name in ("master", "slave", "desk"))
    switch = lab.bridge("switch")
    for host in master, slave, desk:
        lab.link(host, switch)
    master.ptp4l(priority1=1, hybrid_e2e=1)
    slave.ptp4l("-s", hybrid_e2e=1, net_sync_monitor=1)
    wait_for_states(slave, "SLAVE")
    config = desk.write("nsm.cfg", "[global]\ntx_timestamp_timeout 500\n")
    monitor = desk.start("nsm", "-f", config, "-i", "eth0")
    monitor.write(f"NSM {slave['eth0'].ipv4}\n")
    offset = int(monitor.wait_for(r"offset +(-?\d+)")[1])

    assert offset == pytest.approx(desk.clock.offset_from(slave.clock), abs=200 * US)
    monitor.wait_for(r"portState +SLAVE")
    monitor.wait_for(rf"parentPortAddress +1 {master['eth0'].ipv4}$")
    monitor.wait_for(rf"grandmasterIdentity +{identity(master)}")
    monitor.wait_for(r"stepsRemoved +1$")


@pytest.mark.parametrize("suite", [OURS, DEBIAN], ids=str)
def test_pmc_sees_the_slaves_timestamps(lab, suite):
    master, slave, _ = lab.pair()
    monitor = slave.start(suite.pmc, "-u", "-i", "/run/monitor")
    master.ptp4l(priority1=1)
    slave.ptp4l("-s", slave_event_monitor="/run/monitor", free_running=1)

    def span(heading, start, end):
        found = monitor.wait_for(
            rf"SIGNALING {heading} N 1 \s+sourcePortIdentity +{identity(master)}-1"
            rf"[^/]*?{start} +(\d+)\.(\d{{9}})[^/]*?{end} +(\d+)\.(\d{{9}})"
        )
        return int(found[3] + found[4]) - int(found[1] + found[2])

    up = span("SLAVE_DELAY_TIMING_DATA_NP", "delayOriginTimestamp",
              "delayResponseTimestamp")
    down = span("SLAVE_RX_SYNC_TIMING_DATA", "syncOriginTimestamp",
                "syncEventIngressTimestamp")
    offset = slave.clock.offset_from(master.clock)
    assert down == pytest.approx(offset, abs=200 * US)
    assert up == pytest.approx(-offset, abs=200 * US)
