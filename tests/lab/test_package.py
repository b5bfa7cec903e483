"""The Debian packages, installed by dpkg on a lab host beside linuxptp."""

import json
import re
import shutil

import pytest

from lab import BUILD, DEBIAN, FAST, OURS, ROOT, US
from lab import median_error, wait_locked, wait_until
from tests.install.commands import make, run, unit_setting

SHARED_WITH_LINUXPTP = [
    "/usr/sbin/ptp4l",
    "/usr/sbin/pmc",
    "/usr/share/man/man8/ptp4l.8.gz",
    "/usr/share/man/man8/pmc.8.gz",
]
NET_ADMIN, NET_RAW = 1 << 12, 1 << 13


class Machine:
    """A host whose changes to the system stay its own, and that has no checkout."""

    def __init__(self, host):
        self.host = host
        self.env = {"LD_PRELOAD": shutil.copy(BUILD / "lab/i210.so", host.directory)}
        for top in "usr", "etc", "var":
            upper, work = host.new_path(top), host.new_path("work")
            upper.mkdir()
            work.mkdir()
            options = f"userxattr,lowerdir=/{top},upperdir={upper},workdir={work}"
            self.shell(f"mount -t overlay overlay -o {options} /{top}")
        self.shell(f"mount -t tmpfs tmpfs '{ROOT}'")
        # Indexing every manual takes long.
        self.shell("rm -f /var/lib/man-db/auto-update")

    def shell(self, command):
        return self.host.run("sh", "-ec", command, emulate=False, timeout=120).stdout

    def start_service(self):
        """With the unit's command, user and capabilities, at the lab's rates."""
        unit = self.shell("cat /lib/systemd/system/ptpsec.service")
        (user,) = unit_setting(unit, "User")
        rights = "-all," + ",".join(
            "+" + name.removeprefix("CAP_").lower()
            for name in unit_setting(unit, "AmbientCapabilities")
        )
        return self.host.start(
            "setpriv", f"--reuid={user}", f"--regid={user}",
            "--groups", *unit_setting(unit, "SupplementaryGroups"),
            f"--inh-caps={rights}", f"--ambient-caps={rights}",
            *unit_setting(unit, "ExecStart"), "-m", "-q",
            *(f"--{name}={value}" for name, value in FAST.items()),
            env=self.env,
        )

    def status_for_nobody(self):
        as_nobody = "setpriv --reuid=65534 --regid=65534 --clear-groups"
        return json.loads(self.shell(f"{as_nobody} ptpsec-status --json || true"))


def check_dependencies(package):
    assert run("dpkg-deb", "-f", package, "Version") == run(OURS.ptp4l, "-v")
    depends = run("dpkg-deb", "-f", package, "Depends")
    libraries = set(re.findall(r"\blib[a-z]+", depends))
    assert libraries == {"libc", "libnettle", "libseccomp"}


def check_diversions(machine, sums_before):
    for path in SHARED_WITH_LINUXPTP:
        aside = machine.shell(f"dpkg-divert --truename {path}").strip()
        assert machine.shell(f"sha256sum <{aside}") == sums_before[path]
        machine.shell(f"zgrep -qi ptpsec {path}")
    assert machine.shell("dpkg --verify linuxptp") == ""
    assert machine.shell("find /etc/systemd -lname '*ptpsec*'") == ""


def check_that_the_lab_finds_linuxptp(machine):
    shutil.copy(ROOT / "lab/programs.py", machine.host.directory)
    for name in "ptp4l", "pmc":
        script = f"import programs; print(programs.DEBIAN.{name})"
        path = machine.shell(f"/usr/bin/python3 -c '{script}'").strip()
        assert machine.shell(f"{path} -v 2>&1") == run(getattr(DEBIAN, name), "-v")


def check_protection(machine, master, box):
    master.ptp4l(redundant=True, priority1=64, network_transport="L2")
    daemon = machine.start_service()
    daemon.wait_for("to SECURE")
    wait_locked(machine.host.clock, master.clock)
    with open(f"/proc/{daemon.pid}/status") as file:
        rights = dict(re.findall(r"(\w+):\t(\w+)", file.read()))
    assert rights["Uid"] == machine.shell("id -u ptpsec").strip() != "0"
    assert (int(rights["CapPrm"], 16), rights["Seccomp"]) == (NET_ADMIN | NET_RAW, "2")

    box.delay("sync", 500 * US, sender=master)
    daemon.wait_for("to ATTACK")
    assert median_error(machine.host.clock, master.clock, seconds=1) < 5 * US
    wait_until(lambda: machine.status_for_nobody()["state"] == "ATTACK", "ATTACK")
    question = "pmc.linuxptp -u -b 0 'GET PORT_DATA_SET'"
    wait_until(lambda: "PASSIVE" in machine.shell(question), "linuxptp's pmc")
    assert daemon.stop() == 0


def test_the_packages_take_over_protect_a_slave_and_leave_no_trace(lab, tmp_path):
    """One test, because building and installing them is most of its cost."""
    if not lab.has_other_users:
        pytest.skip("dpkg needs a lab that root started")
    make("deb", f"DEB_DIR={tmp_path}/deb")
    check_dependencies(next(tmp_path.glob("deb/ptpsec_*.deb")))

    master, slave, links = lab.pair(paths=2, box=True)
    machine = Machine(slave)
    purge = "dpkg --purge ptpsec ptpsec-monitoring ptpsec-tools"
    machine.shell(f"[ ! -e /etc/linuxptp/ptpsec.cfg ] || {purge}")
    sums = {path: machine.shell(f"sha256sum <{path}") for path in SHARED_WITH_LINUXPTP}

    machine.shell(f"dpkg --install {tmp_path}/deb/*.deb")
    check_diversions(machine, sums)
    check_that_the_lab_finds_linuxptp(machine)
    check_protection(machine, master, links[0].box)
    assert "paper-sync" in machine.shell("ptpsec-sim paper-sync")
    example = "/usr/share/doc/ptpsec/configs/maps/ring.dot"
    assert "relay" in machine.shell(f"ptpsec-paths {example} --master gm")

    machine.shell(purge)
    assert {path: machine.shell(f"sha256sum <{path}") for path in sums} == sums
    assert machine.shell("dpkg-divert --list ptpsec") == ""
    assert "ptpsec.cfg" not in machine.shell("ls /etc/linuxptp")
