"""ptpsec-status against canned answers."""

import fcntl
import json
import os
import pty
import re
import signal
import struct
import subprocess
import termios

import pytest

from lab import BUILD
from tests.management.wire import CLOCK, path_data, status_data

STATUS, PATH = 0xD5E0, 0xD5E1
STARTING, SECURE, DEGRADED, ATTACK, UNRESOLVED, HOLDOVER = range(6)
UNKNOWN_BOUND = 2**63 - 1
GRANDMASTER = bytes.fromhex("0c0000fffe000003")

UNDER_ATTACK = """\
PTPsec ATTACK: packets are being delayed; the clock follows the true time

Clock        020000.fffe.000001, domain 0, mode mitigate
Grandmaster  0c0000.fffe.000003
Paths        2 of 2 answering
Error bound  10.0 µs
Offset       -3 ns (plain PTP reads 250 µs)
Asymmetry    500 µs (threshold 1.00 µs)
Attacks      1 since the daemon started

Port  Role      Verdict      Asymmetry Late down   Late up     Noise   Lost
eth0  SLAVE     DELAYED_DOWN    500 µs    500 µs    -12 ns     21 ns      2
eth1  redundant GOOD          -1.00 ms      0 ns   1.00 ms     21 ns      2
Dropped on eth1: 6 stale
"""


@pytest.fixture
def daemon(daemon):
    daemon.answers = {
        0x2000: struct.pack(">2xH6x8s2x", 2, CLOCK),
        0x2002: bytes(24) + GRANDMASTER,
        STATUS: status_data(),
        (PATH, 1): path_data(1),
        (PATH, 2): path_data(2),
    }
    (daemon.directory / "cfg").write_text(f"[global]\nuds_ro_address {daemon.path}\n")
    return daemon


@pytest.fixture
def attacked(daemon):
    daemon.answers |= {
        STATUS: status_data(ATTACK, 2, 500012, 250003, -3, attacks=1) + b"future",
        (PATH, 1): path_data(1, verdict=4, down=500000, up=-12) + b"future",
        (PATH, 2): path_data(2, up=999600, stale=6),
    }
    return daemon


def argv(daemon, *arguments):
    return [BUILD / "ptpsec-status", "-f", daemon.directory / "cfg", *arguments]


def status(daemon, *arguments, locale="C.UTF-8"):
    return subprocess.run(
        argv(daemon, *arguments), capture_output=True, encoding="utf-8", timeout=30,
        env={"LC_ALL": locale},
    )


def checked_metrics(text):
    subprocess.run([BUILD / "promtool", "check", "metrics"], input=text.encode(),
                   check=True)
    lines = (line.split() for line in text.splitlines() if line[0] != "#")
    return {name.replace('domain="0"', "").replace("{,", "{").replace("{}", ""):
            float(value) for name, value in lines}


def test_the_screen_shows_an_attack_in_readable_units(attacked):
    assert status(attacked).stdout == UNDER_ATTACK
    assert status(attacked, locale="C").stdout == UNDER_ATTACK.replace("µ", "u")


@pytest.mark.parametrize("fields, code, first_line", [
    ({"state": SECURE}, 0, "SECURE: the paths agree\n"),
    ({"state": STARTING}, 1, "STARTING: learning"),
    ({"state": STARTING, "answering": 0}, 1, "STARTING: a master is heard, but no"),
    ({"state": DEGRADED}, 1, "DEGRADED"),
    ({"state": ATTACK, "mode": 1}, 2, "ATTACK: packets are being delayed, and mode"),
    ({"state": UNRESOLVED}, 2, "UNRESOLVED"),
    ({"state": HOLDOVER}, 2, "HOLDOVER"),
    ({"state": SECURE, "mode": 0}, 1, "OFF: nothing is protected"),
    ({"state": SECURE, "master": 1}, 0, "SECURE: grandmaster"),
    ({"state": 77}, 3, "unknown: the daemon is in a state"),
])
def test_the_exit_status_is_that_of_a_nagios_plugin(daemon, fields, code, first_line):
    daemon.answers[STATUS] = status_data(**fields)
    done = status(daemon)
    assert done.returncode == code
    assert done.stdout.startswith(f"PTPsec {first_line}")


def test_a_slave_without_a_master_says_so(daemon):
    daemon.answers[0x2002] = bytes(24) + CLOCK
    daemon.answers[STATUS] = status_data(STARTING, bound=UNKNOWN_BOUND, answering=0)
    screen = status(daemon).stdout
    assert screen.startswith("PTPsec STARTING: no master is heard\n")
    assert "cables are not swapped" in screen


def test_a_large_error_is_plain_though_the_paths_agree(daemon):
    daemon.answers[STATUS] = status_data(rectified=-37 * 10**9, bound=37 * 10**9 + 5000)
    done = status(daemon)
    assert done.returncode == status(daemon, "--json").returncode == 1
    assert done.stdout.startswith("PTPsec SECURE, clock off by up to 37.0 s: the paths")
    assert "Error bound  37.0 s (above the limit of 1.00 ms)\n" in done.stdout


@pytest.mark.parametrize("fields, limits, code", [
    ({"bound": 1000000}, [], 0),
    ({"bound": 1000001}, [], 1),
    ({"bound": 1000001}, ["--warning", "0"], 0),
    ({"bound": 20001}, ["--warning", "20us", "--critical", "0.1 ms"], 1),
    ({"bound": 100001}, ["-W", "20µs", "-C", "0.1ms"], 2),
    ({"bound": 20001, "state": ATTACK}, ["-W", "20us"], 2),
    ({"bound": UNKNOWN_BOUND, "state": STARTING}, ["-C", "1s"], 2),
    ({"bound": UNKNOWN_BOUND, "master": 1}, ["-C", "1s"], 0),
])
def test_a_bound_above_its_limit_raises_the_exit_status(daemon, fields, limits, code):
    daemon.answers[STATUS] = status_data(**fields)
    assert status(daemon, *limits).returncode == code


@pytest.mark.parametrize("environment, coloured", [
    ({}, True), ({"NO_COLOR": "1"}, False),
])
def test_a_terminal_gets_colour_unless_it_declines(daemon, environment, coloured):
    ours, theirs = pty.openpty()
    subprocess.run(argv(daemon), stdout=theirs, env=environment, check=True)
    text = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"SECURE" in text and (b"\033[1;32mSECURE" in text) == coloured


def test_json_has_pmcs_names_and_null_for_the_unknown(attacked):
    attacked.answers[PATH, 2] = path_data(2, name=b"lan\xff", verdict=2)
    report = json.loads(status(attacked, "--json").stdout)
    assert report.items() >= {
        "state": "ATTACK", "mode": "mitigate", "asymmetry": 500012, "errorBound": 10021,
        "reportedOffset": 250003, "rectifiedOffset": -3, "attacksDetected": 1,
    }.items()
    primary, silent = report["paths"]
    assert (primary["verdict"], primary["excessDelayDown"]) == ("DELAYED_DOWN", 500000)
    assert (silent["interface"], silent["noise"]) == ("lan?", None)


def test_metrics_are_in_seconds_and_satisfy_promtool(attacked):
    attacked.answers[PATH, 2] = path_data(2, name=b'a"\xff', stale=6)
    assert checked_metrics(status(attacked, "--prometheus").stdout).items() >= {
        "ptpsec_up": 1,
        'ptpsec_state{state="ATTACK"}': 1,
        'ptpsec_state{state="SECURE"}': 0,
        "ptpsec_asymmetry_seconds": 500012e-9,
        "ptpsec_rectified_offset_seconds": -3e-9,
        'ptpsec_path_excess_delay_seconds{interface="eth0",direction="up"}': -12e-9,
        'ptpsec_path_verdict{interface="eth0",verdict="DELAYED_DOWN"}': 1,
        'ptpsec_dropped_total{interface="a\\"%FF",reason="stale"}': 6,
    }.items()


def test_holdover_shows_the_bound_but_no_stale_offset(daemon):
    daemon.answers[STATUS] = status_data(HOLDOVER, reported=250000, answering=0)
    screen, metrics = status(daemon).stdout, status(daemon, "--prometheus").stdout
    assert "Error bound  10.0 µs" in screen and "Offset" not in screen
    assert "error_bound" in metrics and "offset" not in metrics
    report = json.loads(status(daemon, "--json").stdout)
    assert (report["errorBound"], report["reportedOffset"]) == (10021, None)


def test_a_master_port_of_a_boundary_clock_is_no_silent_path(daemon):
    daemon.answers[PATH, 2] = path_data(2, verdict=2, state=6, lost=0)
    assert "eth1  MASTER\n" in status(daemon).stdout
    assert 'verdict{domain="0",interface="eth1"' not in status(daemon, "-p").stdout


def test_output_is_replaced_whole_and_tells_when_the_daemon_has_gone(daemon, tmp_path):
    output = tmp_path / "ptpsec.prom"
    assert status(daemon, "--prometheus", "--output", output).returncode == 0
    assert output.stat().st_mode & 0o777 == 0o644
    daemon.path.unlink()
    with output.open() as reader_of_old:
        done = status(daemon, "--prometheus", "--output", output)
        assert 'ptpsec_up{domain="0"} 1' in reader_of_old.read()
    assert done.returncode == 3 and "no daemon is listening" in done.stderr
    assert checked_metrics(output.read_text())["ptpsec_up"] == 0
    assert "ptpsec_state" not in output.read_text()
    assert list(tmp_path.iterdir()) == [output]


def test_the_domain_comes_from_the_configuration(daemon):
    daemon.domain = 24
    done = status(daemon)
    assert done.returncode == 3 and "asked in domain 0" in done.stdout
    with (daemon.directory / "cfg").open("a") as config:
        config.write("domainNumber 24\ntransportSpecific 1\n")
    assert status(daemon).returncode == 0
    assert daemon.requests[-1].transport_specific == 1


@pytest.mark.parametrize("arguments, complaint", [
    (["--json", "--prometheus"], "choose one of"),
    (["--watch", "--interval", "0"], "'0' is not 0.05 to"),
    (["--reference", "eth0"], "need --calibrate"),
    (["--calibrate", "--reference", "eth9"], "has no port eth9"),
    (["--warning", "50"], "'50' is not a time with its unit"),
    (["--critical", "-1ms"], "'-1ms' is not a time"),
    (["extra"], "'extra' is not an option"),
    (["-f", "/nonexistent"], "UNKNOWN: cannot read /nonexistent"),
    (["-d", "300"], "domainNumber"),
    (["--output", "/nonexistent/x"], "cannot write /nonexistent/x"),
])
def test_bad_use_is_unknown_and_names_the_cause(daemon, arguments, complaint):
    done = status(daemon, *arguments)
    assert done.returncode == 3 and complaint in done.stdout + done.stderr


def test_watch_draws_the_attack_as_it_comes(daemon):
    command = argv(daemon, "--watch", "--interval", "0.05")
    with subprocess.Popen(command, stdout=subprocess.PIPE, env={}, text=True) as watch:
        graphs = (line for line in watch.stdout if line.startswith("|Asymmetry|"))
        assert next(graphs).split() == ["|Asymmetry|", "_", "#", "1.00", "us"]
        daemon.answers[STATUS] = status_data(ATTACK, asymmetry=-500000)
        _, bars, *scale = next(line for line in graphs if "500" in line).split()
        watch.send_signal(signal.SIGINT)
        assert watch.wait(timeout=30) == 2
    assert bars.endswith("_#") and scale == ["#", "500", "us"]


def test_watch_keeps_the_state_in_view_on_a_small_terminal(attacked):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 12, 60, 0, 0))
    with subprocess.Popen(argv(attacked, "--watch"), stdout=theirs,
                          env={"LC_ALL": "C.UTF-8"}) as watch:
        screen = b""
        while b"\033[J" not in screen:
            screen += os.read(ours, 1)
        watch.terminate()
    os.close(ours)
    os.close(theirs)
    lines = re.sub(r"\033\[[\d;]*\w", "", screen.decode()).split("\r\n")
    # The first line takes two rows, and the table's heading would need 12 and 13.
    assert lines == UNDER_ATTACK.splitlines()[:10]


def calibrate(daemon, *arguments):
    done = status(daemon, "--calibrate", "--duration", "0.05", *arguments)
    lines = [line for line in done.stdout.splitlines() if not line.startswith("#")]
    return done.returncode, lines, done.stdout + done.stderr


def test_calibration_adds_half_the_difference_to_what_is_configured(daemon):
    daemon.answers[PATH, 1] = path_data(1, standing=400, configured=1000)
    daemon.answers[PATH, 2] = path_data(2, standing=-200, configured=50)
    assert calibrate(daemon)[:2] == (0, ["[eth0]", "delayAsymmetry 1300"])
    assert calibrate(daemon, "--reference", "eth0")[:2] == (
        0, ["[eth1]", "delayAsymmetry -250"]
    )


def test_an_asymmetry_that_alarmed_from_the_start_comes_with_a_warning(daemon):
    daemon.answers[STATUS] = status_data(ATTACK)
    daemon.answers[PATH, 1] = path_data(1, verdict=5, down=-4000, up=4000)
    code, lines, text = calibrate(daemon)
    assert (code, lines) == (1, ["[eth0]", "delayAsymmetry -4000"])
    assert "# WARNING" in text


@pytest.mark.parametrize("key, data, complaint", [
    ((PATH, 1), path_data(1, down=500000), "eth0 takes 500000 ns longer"),
    (STATUS, status_data(DEGRADED, answering=1), "fewer than two paths"),
    (STATUS, status_data(STARTING), "still STARTING"),
    (STATUS, status_data(master=1), "calibrate on its slaves"),
    (STATUS, status_data(mode=0), "ptpsec_mode is off"),
    (STATUS, None, "knows no PTPsec"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_calibration_refuses_what_it_cannot_trust(daemon, key, data, complaint):
    daemon.answers[key] = data
    code, lines, text = calibrate(daemon)
    assert (code, lines) == (3, []) and complaint in text
