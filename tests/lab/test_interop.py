"""Our daemon with other people's: linuxptp, ptpd and Wireshark."""

import pytest

from lab import DEBIAN, MS, OURS, US, median_error, wait_locked

TRANSPORTS = ["UDPv4", "UDPv6", "L2"]
PTPD_TRANSPORTS = {"UDPv4": "ipv4", "L2": "ethernet"}
STANDARD_TYPES = {"0x00", "0x01", "0x08", "0x09", "0x0b"}

both_roles = pytest.mark.parametrize(
    "master_suite, slave_suite", [(DEBIAN, OURS), (OURS, DEBIAN)], ids=str
)


def detune(host):
    host.system_clock.step(200 * US)
    host.system_clock.set_drift(20)


@both_roles
@pytest.mark.parametrize("transport", TRANSPORTS)
def test_linuxptp_on_hardware_timestamps(lab, master_suite, slave_suite, transport):
    master, slave, _ = lab.pair()
    assert abs(slave.clock.offset_from(master.clock)) > MS
    master.ptp4l(suite=master_suite, network_transport=transport)
    slave.ptp4l("-s", suite=slave_suite, network_transport=transport)
    wait_locked(slave.clock, master.clock, within=1 * US)


@both_roles
def test_linuxptp_on_software_timestamps(lab, master_suite, slave_suite):
    master, slave, _ = lab.pair()
    detune(slave)
    master.ptp4l("-S", suite=master_suite)
    slave.ptp4l("-S", "-s", suite=slave_suite)
    wait_locked(slave.system_clock, master.system_clock, within=1 * US)


@both_roles
def test_a_redundant_port_does_not_upset_a_peer_without_ptpsec(
    lab, master_suite, slave_suite
):
    master, slave, _ = lab.pair(paths=2)
    master.ptp4l(suite=master_suite, redundant=master_suite is OURS)
    slave.ptp4l("-s", suite=slave_suite, redundant=slave_suite is OURS)
    wait_locked(slave.clock, master.clock, within=1 * US)


# ptpd's own stamps bypass the ledger, so they carry the machine's noise.
@pytest.mark.parametrize("transport", PTPD_TRANSPORTS)
def test_ptpd_as_master(lab, transport):
    master, slave, _ = lab.pair()
    detune(slave)
    master.ptpd("-M", f"--ptpengine:transport={PTPD_TRANSPORTS[transport]}")
    daemon = slave.ptp4l("-S", "-s", network_transport=transport)
    daemon.wait_for("to SLAVE")
    wait_locked(slave.system_clock, master.system_clock, within=50 * US)
    assert median_error(slave.system_clock, master.system_clock) < 25 * US


@pytest.mark.parametrize("transport", PTPD_TRANSPORTS)
def test_ptpd_as_slave(lab, transport):
    master, slave, _ = lab.pair()
    detune(slave)
    master.ptp4l("-S", network_transport=transport)
    slave.ptpd("-s", f"--ptpengine:transport={PTPD_TRANSPORTS[transport]}")
    wait_locked(slave.system_clock, master.system_clock, within=25 * US)


def test_debians_pmc_reads_our_data_sets(lab):
    master, slave, _ = lab.pair()
    master.ptp4l(priority1=17, clockClass=6)
    slave.ptp4l("-s", priority2=99).wait_for("to SLAVE")
    # A clock identity is the MAC address with fffe in the middle.
    master_id, slave_id = "020000.fffe.000100", "020000.fffe.000200"
    expected = {
        "DEFAULT_DATA_SET": {
            "clockIdentity": slave_id, "slaveOnly": "1", "priority2": "99"
        },
        "CURRENT_DATA_SET": {"stepsRemoved": "1"},
        "PARENT_DATA_SET": {
            "parentPortIdentity": f"{master_id}-1",
            "grandmasterPriority1": "17",
            "gm.ClockClass": "6",
        },
        "TIME_PROPERTIES_DATA_SET": {"currentUtcOffset": "37", "ptpTimescale": "1"},
        "PORT_DATA_SET": {"portState": "SLAVE", "logSyncInterval": "-3"},
        "TIME_STATUS_NP": {"gmPresent": "true", "gmIdentity": master_id},
    }
    for name, fields in expected.items():
        answer = slave.get(name, DEBIAN)
        assert {field: answer.get(field) for field in fields} == fields


def test_tshark_finds_no_malformed_standard_message(lab):
    switch = lab.bridge("switch")
    observer = lab.host("observer")
    wire = lab.link(observer, switch).a.capture()
    for domain, transport in enumerate(TRANSPORTS):
        for role in ("master", "slave"):
            host = lab.host(f"{role}-{transport}")
            lab.link(host, switch)
            options = {"network_transport": transport, "domainNumber": domain}
            host.ptp4l(slaveOnly=int(role == "slave"), **options)
    for transport in TRANSPORTS:
        lab.hosts[f"slave-{transport}"].processes[0].wait_for("to SLAVE")
    wire.stop()
    frames, pcap = wire.frames(), wire.pcap()
    sound = "ptp and not (_ws.malformed or _ws.expert.severity >= warning)"
    fields = "-T fields -e ptp.v2.domainnumber -e ptp.v2.messagetype".split()
    command = "tshark", "-r", pcap, "-Y", sound, *fields
    lines = observer.run(*command, emulate=False, timeout=120).stdout.splitlines()
    assert len(lines) == sum(frame.type != "other" for frame in frames)
    assert {tuple(line.split()) for line in lines} == {
        (str(domain), kind) for domain in range(3) for kind in STANDARD_TYPES
    }
