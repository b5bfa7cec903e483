"""ptpsec_user and ptpsec_seccomp: what is given up, and what still works."""

import os
import pwd
from pathlib import Path

import pytest

from lab import DEBIAN, OURS, Model, wait_locked, wait_until

NET_BIND_SERVICE, NET_ADMIN, NET_RAW, SYS_TIME = 1 << 10, 1 << 12, 1 << 13, 1 << 25
SECCOMP_FILTER = "2"
NOBODY = pwd.getpwnam("nobody")
MASTER = r"port 1 \(eth0\): \w+ to (GRAND_)?MASTER"


def status(daemon):
    lines = Path(f"/proc/{daemon.pid}/status").read_text().splitlines()
    return {line.split(":")[0]: line.partition(":")[2].split() for line in lines}


def confined_status(daemon):
    wait_until(lambda: status(daemon)["Seccomp_filters"] > own_filters(), "a filter")
    return status(daemon)


def own_filters():
    """A container may have given us some."""
    text = Path("/proc/self/status").read_text()
    return text.split("Seccomp_filters:")[1].split()[:1]


def confinement(lab):
    """Where root is the only user, it gives up all but its name."""
    user = "nobody" if lab.has_other_users else "root"
    return {"ptpsec_user": user, "ptpsec_seccomp": 1}


def needs_other_users(lab):
    if not lab.has_other_users:
        pytest.skip("only a lab that root started has a second user")


@pytest.mark.parametrize(
    "flags, kept",
    [
        ("-4 -H", NET_BIND_SERVICE | NET_ADMIN),
        ("-6 -S", NET_BIND_SERVICE | SYS_TIME),
        ("-2 -S --free_running 1", NET_RAW),
    ],
)
def test_only_the_capabilities_that_are_needed_are_kept(lab, flags, kept):
    daemon = lab.pair()[0].ptp4l(*flags.split(), **confinement(lab))
    fields = confined_status(daemon)
    sets = {"CapPrm": kept, "CapEff": kept, "CapInh": 0, "CapBnd": 0}
    assert {name: int(fields[name][0], 16) for name in sets} == sets
    assert (fields["NoNewPrivs"], fields["Seccomp"]) == (["1"], [SECCOMP_FILTER])


def test_it_becomes_the_user_and_still_answers_roots_clients(lab):
    needs_other_users(lab)
    host = lab.pair()[0]
    daemon = host.ptp4l(priority1=77, **confinement(lab))
    fields = confined_status(daemon)
    assert fields["Uid"] == [str(NOBODY.pw_uid)] * 4
    assert fields["Gid"] == [str(NOBODY.pw_gid)] * 4
    assert fields["Groups"] == ["0"]
    for suite in OURS, DEBIAN:
        assert host.get("DEFAULT_DATA_SET", suite=suite)["priority1"] == "77"
    assert daemon.stop() == 0


def test_it_removes_its_sockets_where_it_may(lab):
    host = lab.pair()[0]
    if lab.has_other_users:
        os.chown(host.run_directory, NOBODY.pw_uid, NOBODY.pw_gid)
    daemon = host.ptp4l(**confinement(lab))
    confined_status(daemon)
    assert len(list(host.run_directory.iterdir())) == 2
    assert daemon.stop() == 0
    assert not list(host.run_directory.iterdir())


def test_it_does_not_run_on_if_it_cannot_change_its_user(lab):
    host = lab.pair()[0]
    flags = "-q -i eth0 --ptpsec_user nobody".split()
    limited = "setpriv", "--bounding-set=-setuid"
    result = host.run(*limited, OURS.ptp4l, *flags, check=False)
    assert result.returncode == 255
    assert "cannot become ptpsec_user 'nobody'" in result.stderr
    assert "CAP_SETUID" in result.stderr


def test_it_runs_on_capabilities_alone(lab):
    """Without the emulator, so the filter also meets the calls that it rewrites."""
    needs_other_users(lab)
    master, slave, _ = lab.pair(model=Model.NO_PHC)
    os.chown(master.run_directory, NOBODY.pw_uid, NOBODY.pw_gid)
    # That user may not be able to reach the build directory.
    program = master.run_directory / "daemon"
    program.write_bytes(OURS.ptp4l.read_bytes())
    program.chmod(0o755)
    capture = slave["eth0"].capture()
    daemon = master.start(
        *f"setpriv --reuid {NOBODY.pw_uid} --regid {NOBODY.pw_gid} --clear-groups "
        "--inh-caps +net_bind_service --ambient-caps +net_bind_service "
        "/run/daemon -qmS -i eth0 --free_running 1 --BMCA noop --serverOnly 1 "
        "--logSyncInterval -3 --ptpsec_seccomp 1".split(),
        emulate=False,
    )
    capture.wait_for("follow_up", 2)
    assert int(status(daemon)["CapEff"][0], 16) == NET_BIND_SERVICE
    assert daemon.stop() == 0


@pytest.mark.parametrize("transport", ["UDPv4", "UDPv6", "L2"])
def test_a_confined_master_recovers_from_a_flap_and_a_fault(lab, transport):
    master, slave, _ = lab.pair()
    daemon = master.ptp4l(
        network_transport=transport,
        BMCA="noop",
        serverOnly=1,
        fault_reset_interval=-3,
        **confinement(lab),
    )
    confined_status(daemon)
    daemon.wait_for(MASTER)

    master["eth0"].down()
    daemon.wait_for("to FAULTY")
    master["eth0"].up()
    daemon.wait_for(MASTER)

    master["eth0"].card.switch_tx_stamping_off()
    daemon.wait_for("to FAULTY")
    daemon.wait_for(MASTER)
    slave["eth0"].capture().wait_for("follow_up", 2)
    assert daemon.stop() == 0


def test_a_confined_slave_steers_and_regains_its_redundant_path(lab):
    master, slave, _ = lab.pair(paths=2)
    master.ptp4l(redundant=True, priority1=1, **confinement(lab))
    daemon = slave.ptp4l("-s", redundant=True, **confinement(lab))
    daemon.wait_for("to SECURE")
    slave["eth1"].down()
    daemon.wait_for("to DEGRADED")
    slave["eth1"].up()
    daemon.wait_for("to SECURE")
    wait_locked(slave.clock, master.clock)
    assert slave.get("PTPSEC_STATUS_NP")["state"] == "SECURE"
    assert daemon.stop() == 0
