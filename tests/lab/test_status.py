"""ptpsec-status and a running daemon."""

import json
import re
import shutil
import subprocess

import pytest

from lab import BUILD, DEBIAN, US, median_error, wait_locked, wait_until

STATUS = BUILD / "ptpsec-status"
NOBODY = 65534


def config_of(host):
    return next(host.directory.glob("*-ptp4l.cfg"))


def status(host, *arguments):
    return host.run(STATUS, "-f", config_of(host), *arguments, check=False)


def wait_for_state(host, state):
    def report():
        done = status(host, "--json")
        found = json.loads(done.stdout)
        return found["state"] == state and (done.returncode, found)

    return wait_until(report, f"{state} on {host.name}")


def test_it_follows_slave_and_grandmaster_through_an_attack_and_a_cut(lab):
    master, slave, links = lab.pair(paths=2, box=True)
    master.ptp4l(redundant=True, priority1=1, domainNumber=24)
    assert wait_for_state(master, "STARTING")[1]["slavesServed"] == 0
    slave.ptp4l("-s", redundant=True, domainNumber=24)
    assert wait_for_state(slave, "SECURE")[0] == 0
    code, report = wait_for_state(master, "SECURE")
    assert (code, report["isMaster"], report["slavesServed"]) == (0, True, 1)
    assert [path["verdict"] for path in report["paths"]] == ["GOOD", "GOOD"]

    links[0].box.delay("sync", 500 * US, sender=master)
    code, report = wait_for_state(slave, "ATTACK")
    assert (code, report["attacksDetected"]) == (2, 1)
    assert report["paths"][0]["excessDelayDown"] == pytest.approx(500 * US, rel=0.05)
    assert re.search(r"^eth0 +\w+ +DELAYED_DOWN +\d+ µs", status(slave).stdout, re.M)
    metrics = status(slave, "--prometheus").stdout
    assert 'ptpsec_state{domain="24",state="ATTACK"} 1' in metrics
    subprocess.run([BUILD / "promtool", "check", "metrics"], input=metrics.encode(),
                   check=True)
    refusal = status(slave, "--calibrate", "--duration", "0.1")
    assert refusal.returncode == 3 and "not quiet" in refusal.stderr

    links[0].box.clear()
    links[1].box.cut()
    code, report = wait_for_state(slave, "DEGRADED")
    assert (code, report["paths"][1]["verdict"]) == (1, "SILENT")


def test_it_says_when_nothing_is_protected(lab):
    ours, theirs, _ = lab.pair()
    ours.ptp4l()
    theirs.ptp4l(suite=DEBIAN)
    assert wait_for_state(ours, "OFF")[0] == 1
    assert "nothing is protected" in status(ours).stdout
    theirs.get("DOMAIN")
    done = status(theirs, "--socket", "/run/ptp4l")
    assert done.returncode == 3 and "knows no PTPsec" in done.stdout


def test_it_signs_with_the_daemons_keys_and_reaches_it_from_another_network(lab):
    host, _, _ = lab.pair()
    keys = host.write("keys", "[security_association]\nspp 3\n1 SHA256 ASCII:secret\n")
    keys.chmod(0o600)
    host.ptp4l(sa_file=keys, spp=3, active_key_id=1, transportSpecific=1)
    wait_for_state(host, "OFF")
    done = host.run("unshare", "--net", STATUS, "-f", config_of(host), check=False)
    assert done.stdout.startswith("PTPsec OFF")
    assert not list(host.run_directory.glob("ptpsec-status*"))


def test_an_ordinary_user_is_answered_by_a_confined_daemon(lab):
    if not lab.has_other_users:
        pytest.skip("only a lab that root started has other users")
    host, _, _ = lab.pair()
    host.ptp4l(ptpsec_user="daemon", ptpsec_seccomp=1)
    wait_for_state(host, "OFF")
    host.run_directory.chmod(0o755)
    shutil.copy(STATUS, host.run_directory)
    done = host.run(
        "setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups",
        "/run/ptpsec-status", "-f", "/dev/null", check=False, emulate=False,
    )
    assert done.stdout.startswith("PTPsec OFF"), done.stderr


# Below the threshold the baselines hide it; above, it looks like an attack.
@pytest.mark.parametrize("slower, extra, state", [
    ("down", 800, "SECURE"), ("up", 20 * US, "ATTACK"),
])
def test_calibration_removes_a_standing_asymmetry(lab, slower, extra, state):
    master, slave, links = lab.pair(paths=2)
    receiver = links[0].b if slower == "down" else links[0].a
    receiver.card["cable_delay"] += extra
    master.ptp4l(redundant=True, priority1=1)
    daemon = slave.ptp4l("-s", redundant=True, ports={"eth0": {"delayAsymmetry": 50}})
    daemon.wait_for("baseline of eth1 learnt")
    wait_for_state(slave, state)

    lines = status(slave, "--calibrate", "--duration", "1").stdout
    (value,) = re.findall(r"^\[eth0\]\ndelayAsymmetry (-?\d+)$", lines, re.M)
    half = extra / 2 if slower == "down" else -extra / 2
    assert int(value) == pytest.approx(half, abs=100)

    daemon.stop()
    config = config_of(slave)
    config.write_text(config.read_text() + lines)
    slave.start(BUILD / "ptp4l", "-f", config, "-s", "-m", "-q")
    _, report = wait_for_state(slave, "SECURE")
    primary, redundant = (path["standingAsymmetry"] for path in report["paths"])
    assert abs(primary - redundant) < 200
    wait_locked(slave.clock, master.clock, within=200)
    assert median_error(slave.clock, master.clock, seconds=1) < 150
