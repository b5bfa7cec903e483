"""pmc against canned answers. The lab compares it with linuxptp 3.1.1's."""

import os
import pty
import select
import signal
import struct
import subprocess

import pytest

from lab import BUILD, wait_until
from tests.management import wire
from tests.management.wire import GET, SET, path_data, port_id, status_data

HEADING = "\t020000.fffe.000001-0 seq 0 RESPONSE MANAGEMENT"
PORT = port_id(1).hex()
MASTER_ROW = "06214e5d 01 03 0b 0c 0001 0004 0a000009"


def argv(daemon, *arguments):
    own = daemon.directory / "client"
    return [BUILD / "pmc", "-u", "-s", daemon.path, "-i", own, *arguments]


def pmc(daemon, *arguments, input=b""):
    done = subprocess.run(
        argv(daemon, *arguments), input=input, capture_output=True, timeout=30
    )
    return done.returncode, done.stdout.decode(), done.stderr.decode()


PRINTED = {
    "SLAVE_ONLY": (0x2008, "0200", ["slaveOnly 1"]),
    "slave_only": (0x2008, "0100", ["slaveOnly 1"]),
    "MASTER_ONLY": (0x3001, "0100", ["masterOnly 1"]),
    "USER_DESCRIPTION": (0x0002, "05 611b5b0a62", ["userDescription  a?[?b"]),
    "CURRENT_DATA_SET": (0x2001, "0001 fffffffffffe8000 0000000003e80000", [
        "stepsRemoved     1",
        "offsetFromMaster -1.5",
        "meanPathDelay    1000.0",
    ]),
    "ALTERNATE_TIME_OFFSET_NAME": (0x201F, "02 03 434554", [
        "keyField       2",
        "displayName    CET",
    ]),
    "ALTERNATE_TIME_OFFSET_PROPERTIES": (0x2021, "01 fffff1f0 0000003c 010000000000", [
        "keyField       1",
        "currentOffset  -3600",
        "jumpSeconds    60",
        "timeOfNextJump 1099511627776",
    ]),
    "SUBSCRIBE_EVENTS_NP": (0xC003, "003c 05" + "00" * 63, [
        "duration               60",
        "NOTIFY_PORT_STATE      on",
        "NOTIFY_TIME_SYNC       off",
        "NOTIFY_PARENT_DATA_SET on",
        "NOTIFY_CMLDS           off",
    ]),
    "UNICAST_MASTER_TABLE_NP": (0xC008, f"0001 {PORT} {MASTER_ROW}", [
        "actual_table_size 1",
        "BM  identity                 address                            state     "
        "clockClass clockQuality offsetScaledLogVariance p1  p2",
        "yes 020000.fffe.000001-1     10.0.0.9                           HAVE_SYDY "
        "6          0x21         0x4e5d                  11  12 ",
    ]),
    "PORT_HWCLOCK_NP": (0xC009, f"{PORT} ffffffff 0100", [
        "portIdentity            020000.fffe.000001-1",
        "phcIndex                -1",
        "flags                   1",
    ]),
    "POWER_PROFILE_SETTINGS_NP": (0xC00A, "0002 00ab ffffffff 00000002 00000003", [
        "version                   2",
        "grandmasterID             0x00ab",
        "grandmasterTimeInaccuracy 4294967295",
        "networkTimeInaccuracy     2",
        "totalTimeInaccuracy       3",
    ]),
    "CMLDS_INFO_NP": (0xC00B, "0000000003218000 ffe00000 00000001", [
        "meanLinkDelay           801",
        "scaledNeighborRateRatio -2097152",
        "as_capable              1",
    ]),
    "PTPSEC_STATUS_NP": (
        0xD5E0, status_data(3, 2, 500012, 250003, -3, attacks=1).hex() + "ffff", [
            "state                   ATTACK",
            "mode                    mitigate",
            "asymmetry               500012",
            "reportedOffset          250003",
            "rectifiedOffset         -3",
            "errorBound              10021",
            "threshold               1000",
            "pathsAnswering          2",
            "pathsConfigured         2",
            "attacksDetected         1",
        ],
    ),
}


@pytest.mark.parametrize("name", PRINTED)
def test_an_answer_is_printed_to_the_column(daemon, name):
    number, data, lines = PRINTED[name]
    daemon.answers[number] = bytes.fromhex(data)
    expected = f"sending: GET {name.upper()}\n{HEADING} {name.upper()} "
    expected += "".join(f"\n\t\t{line}" for line in lines) + "\n"
    assert pmc(daemon, f"GET {name}") == (0, expected, "")


def test_a_master_counts_slaves_and_a_path_names_its_interface(daemon):
    daemon.answers[0xD5E0] = status_data(master=1, slaves=70000, bound=2**63 - 1)
    daemon.answers[0xD5E1] = path_data(2, verdict=5, configured=-40, stale=6)
    _, output, _ = pmc(daemon, "GET PTPSEC_STATUS_NP", "GET PTPSEC_PATH_NP")
    fields = dict(line.split() for line in output.splitlines() if "\t\t" in line)
    assert fields.items() >= {
        "slavesServed": "70000", "errorBound": "unknown", "interface": "eth1",
        "redundant": "1", "verdict": "DELAYED_UP", "delayAsymmetry": "-40",
        "roundTripSync": "10001", "roundTripDelayReq": "10002", "droppedStale": "6",
    }.items()


@pytest.mark.parametrize("data, ending", [
    (None, "_ERROR_STATUS \n"),
    (b"", " empty-tlv \n"),
    (b"\0\0", " DEFAULT_DATA_SET short-tlv \n"),
])
def test_answers_without_values_have_short_forms(daemon, data, ending):
    daemon.answers[0x2000] = data
    assert pmc(daemon, "GET DEFAULT")[1].endswith(HEADING + ending)


@pytest.mark.parametrize("command, action, number, data", [
    ("g def", GET, 0x2000, "00" * 20),
    ("GET CLOCK_DESCRIPTION", GET, 0x0001, "00" * 22),
    ("GET PORT_PROPERTIES_NP", GET, 0xC004, "00" * 14),
    ("GET CMLDS_INFO_NP", GET, 0xC00B, ""),
    ("get port_data_set", GET, 0x2004, "00" * 26),
    ("GET ALTERNATE_TIME_OFFSET_NAME keyField 3", GET, 0x201F, "0300"),
    ("SET PRIORITY1 010", SET, 0x2005, "0a00"),
    ("SET\tPRIORITY2\u00a07 ", SET, 0x2006, "0700"),
    ("SET GRANDMASTER_SETTINGS_NP clockClass 6 clockAccuracy 0x21\n"
     "offsetScaledLogVariance 4e5d currentUtcOffset -2 leap61 1 leap59 0 "
     "currentUtcOffsetValid 1 ptpTimescale 1 timeTraceable 0 frequencyTraceable 1 "
     "timeSource 0xa0", SET, 0xC001, "06 21 4e5d fffe 2d a0"),
    ("SET SUBSCRIBE_EVENTS_NP duration 9 NOTIFY_PORT_STATE off NOTIFY_TIME_SYNC on",
     SET, 0xC003, "0009 02" + "00" * 63),
    ("SET SUBSCRIBE_EVENTS_NP duration 9 NOTIFY_PTPSEC_STATE on",
     SET, 0xC003, "0009" + "00" * 32 + "01" + "00" * 31),
    ("SET ALTERNATE_TIME_OFFSET_NAME keyField 1 displayName CET",
     SET, 0x201F, "01 03 434554 00"),
    ("SET ALTERNATE_TIME_OFFSET_ENABLE keyField 255 enable 1", SET, 0x201E, "ff01"),
    ("SET PTPSEC_BASELINE_NP", SET, 0xD5E2, "0000"),
])
def test_a_command_becomes_these_bytes(daemon, command, action, number, data):
    assert pmc(daemon, command)[2] == ""
    (sent,) = daemon.requests
    assert (sent.action, sent.number) == (action, number)
    assert sent.data == bytes.fromhex(data)


@pytest.mark.parametrize("command, complaint", [
    ("FOO", "bad command: FOO"),
    ("GET NO_SUCH", "bad command: GET NO_SUCH"),
    ("TARGET x", "bad command: TARGET x"),
    ("GET PRIO", "id PRIO is too ambiguous"),
    ("GET TIME", "sorry, TIME not supported yet"),
    ("SET DOMAIN 1", "DOMAIN only allows GET\n"),
    ("CMD PRIORITY1", "PRIORITY1 only allows GET or SET"),
    ("SET PRIORITY1", "PRIORITY1 SET needs 1 value\n"),
    ("SET PRIORITY1 300", "priority1 must be from 0 to 255, not '300'"),
    ("SET PRIORITY1 1 2", "takes no further value: '2'"),
    ("SET GRANDMASTER_SETTINGS_NP clockClass 6", "11 values\nexpected clockAccuracy"),
    ("SET SUBSCRIBE_EVENTS_NP duration 1 NOTIFY_ALL on", "no event NOTIFY_ALL"),
    ("SET SUBSCRIBE_EVENTS_NP duration 1 NOTIFY_CMLDS", "must be off or on"),
    ("SET ALTERNATE_TIME_OFFSET_NAME keyField 0 displayName " + "x" * 256, "too long"),
])
def test_a_bad_command_sends_nothing_and_says_why(daemon, command, complaint):
    status, output, errors = pmc(daemon, command)
    assert (status, daemon.requests) == (0, [])
    assert complaint in output + errors


def test_flags_win_over_the_file_and_target_lasts(daemon):
    config = daemon.directory / "cfg"
    config.write_text("[global]\ndomainNumber 24\ntransportSpecific 1\n")
    daemon.domain = 24
    pmc(daemon, "-f", config, "-t", "a", "-b", "7", "-z",
        "TARGET 020000.fffe.000001-2", "GET DOMAIN", "TARGET *", "GET DOMAIN")
    first, second = daemon.requests
    assert (first.domain, first.transport_specific, first.hops) == (24, 10, (7, 7))
    assert (first.target, first.data) == (port_id(2), b"")
    assert (second.target, second.sequence) == (wire.ANYONE, 1)


def test_a_long_piped_script_loses_nothing_however_it_was_saved(daemon):
    daemon.answers[0x2007] = b"\x05\0"
    script = "\ufeff# a note\r\n\r\n" + "x" * 5000 + "\n" + " get domain\r\n" * 300
    _, output, errors = pmc(daemon, input=script.rstrip().encode())
    assert output.count("domainNumber 5\n") == 300
    assert errors == "bad command: it is longer than 4095 bytes\n"


@pytest.mark.parametrize("arguments, complaint", [
    (["-x"], "usage: pmc"),
    (["-b", "256"], "-b takes 0 to 255"),
    (["-t", "10"], "-t takes 0 to f"),
    (["--domainNumber", "x"], "domainNumber"),
    (["-f", "/nonexistent"], "cannot read /nonexistent"),
    (["--spp", "1"], "spp needs an sa_file"),
    (["-i", "/nonexistent/own"], "failed to create pmc"),
])
def test_a_bad_start_ends_with_255(daemon, arguments, complaint):
    status, _, errors = pmc(daemon, *arguments, "GET DOMAIN")
    assert status == 255 and complaint in errors


def test_it_never_takes_over_the_daemons_socket(daemon):
    status, _, errors = pmc(daemon, "-i", daemon.path, "GET DOMAIN")
    assert status == 255 and "use -s, not -i" in errors
    assert daemon.path.is_socket()


@pytest.mark.parametrize("allow_unauth, printed", [("0", False), ("1", True)])
def test_unsigned_answers_need_allow_unauth(daemon, allow_unauth, printed):
    keys = daemon.directory / "keys"
    keys.write_text("[security_association]\nspp 1\n5 SHA256 ASCII:secret\n")
    keys.chmod(0o600)
    daemon.answers[0x2007] = b"\x05\0"
    _, output, errors = pmc(daemon, "--sa_file", keys, "--spp=1", "--active_key_id=5",
                            "--allow_unauth", allow_unauth, "GET DOMAIN")
    assert ("domainNumber 5" in output) == printed
    assert ("auth: bad message" in errors) != printed


def test_it_prints_monitoring_until_a_signal_and_then_tidies_up(daemon):
    own = daemon.directory / "client"
    record = struct.pack(">HHIIqiHII", 7, 0, 100, 5, -3 << 16, 0, 0, 101, 999999999)
    body = wire.ANYONE + wire.tlv(0x8004, port_id(1) + record)
    pipe = subprocess.PIPE
    with subprocess.Popen(argv(daemon), stdin=pipe, stdout=pipe, text=True) as process:
        wait_until(own.is_socket)
        daemon.send(wire.message(0xC, body, port_id(0), 3), str(own))
        assert [process.stdout.readline() for _ in range(7)] == [
            "\t020000.fffe.000001-0 seq 3 SIGNALING SLAVE_RX_SYNC_TIMING_DATA N 1 \n",
            "\t\tsourcePortIdentity         020000.fffe.000001-1\n",
            "\t\tsequenceId                 7\n",
            "\t\tsyncOriginTimestamp        100.000000005\n",
            "\t\ttotalCorrectionField       -3\n",
            "\t\tscaledCumulativeRateOffset 0\n",
            "\t\tsyncEventIngressTimestamp  101.999999999\n",
        ]
        process.send_signal(signal.SIGTERM)
        assert process.wait(timeout=30) == 0
    assert not own.exists()


def test_on_a_terminal_each_line_is_answered_and_errors_are_named(daemon):
    daemon.answers[0x2007] = b"\x05\0"
    ours, theirs = pty.openpty()
    screen = bytearray()

    def shows(text):
        if select.select([ours], [], [], 0)[0]:
            screen.extend(os.read(ours, 4096))
        return text in screen

    with subprocess.Popen(argv(daemon), stdin=theirs, stdout=theirs,
                          stderr=theirs) as process:
        try:
            for typed, answer in [
                (b"get domain\n", b"domainNumber 5"),
                (b"nonsense\n", b"bad command: nonsense"),
                (b"get priority1\n", b"the error is NO_SUCH_ID"),
            ]:
                os.write(ours, typed)
                wait_until(lambda: shows(answer), repr(answer))
            os.write(ours, b"\x04")
            assert process.wait(timeout=30) == 0
        finally:
            os.close(ours)
            os.close(theirs)
