"""`make install` and `make uninstall` under DESTDIR, and the unit they install."""

import re
import shutil

import pytest

from lab import BUILD, DEBIAN, ROOT
from tests.install.commands import make, run, unit_setting

PROGRAMS = {
    "sbin/ptp4l": 8,
    "sbin/pmc": 8,
    "bin/ptpsec-status": 8,
    "bin/ptpsec-paths": 1,
    "bin/ptpsec-sim": 1,
}
CONFIGURATION = "etc/linuxptp/ptpsec.cfg"


def files_in(root):
    return {str(p.relative_to(root)) for p in root.rglob("*") if not p.is_dir()}


@pytest.fixture
def root(tmp_path):
    return tmp_path / "with a blank"


def test_each_program_comes_with_help_and_a_manual_and_all_goes_again(root):
    where = f"DESTDIR={root}", "prefix=/opt/time"
    make("install", *where)
    prefix = root / "opt/time"
    for program, section in PROGRAMS.items():
        name = program.split("/")[1]
        assert f"usage: {name}" in run(prefix / program, "--help").lower()
        manual = prefix / f"share/man/man{section}/{name}.{section}"
        assert manual.stat().st_mode & 0o777 == 0o644
    assert {f for f in files_in(root) if not f.startswith("opt/time/")} == {
        CONFIGURATION
    }
    units = [path.read_text() for path in prefix.glob("lib/systemd/system/*.service")]
    started = {unit_setting(unit, "ExecStart")[0] for unit in units}
    ours = {"/opt/time/sbin/ptp4l", "/opt/time/bin/ptpsec-status"}
    assert started == ours | {"/usr/sbin/phc2sys"}

    make("uninstall", *where)
    assert not files_in(root)
    assert not list(root.rglob("*ptpsec*"))


@pytest.mark.parametrize("program", PROGRAMS)
def test_each_program_is_hardened(program):
    elf = run("readelf", "-Wld", "--dyn-syms", BUILD / program.split("/")[1])
    for mark in "GNU_RELRO", "NOW PIE", "__stack_chk_fail", "printf_chk":
        assert mark in elf
    assert re.search(r"GNU_STACK .* RW ", elf)


def test_an_edited_configuration_outlives_install_and_uninstall(root):
    make("install", f"DESTDIR={root}")
    (root / CONFIGURATION).write_text("[enp1s0]\n")
    for target in "install", "uninstall":
        assert "Keeping your" in make(target, f"DESTDIR={root}")
        assert (root / CONFIGURATION).read_text() == "[enp1s0]\n"
    assert files_in(root) == {CONFIGURATION}


def test_a_user_without_rights_in_etc_gets_the_programs(root):
    (root / "etc").mkdir(parents=True, mode=0o555)
    powerless = "unshare", "-Ur", "setpriv", "--bounding-set=-dac_override"
    where = f"DESTDIR={root}", "PREFIX=/home"
    said = run(*powerless, "make", "-s", "-C", ROOT, "install", *where)
    assert f"Leaving out {root / CONFIGURATION}" in said
    assert {f"home/{program}" for program in PROGRAMS} <= files_in(root)


@pytest.mark.parametrize("target", ["install", "uninstall"])
@pytest.mark.parametrize("name", ["ptp4l", "pmc"])
def test_linuxptps_programs_are_not_touched(root, target, name):
    (root / "usr/sbin").mkdir(parents=True)
    theirs = getattr(DEBIAN, name)
    shutil.copy(theirs, root / "usr/sbin" / name)
    refusal = make(target, f"DESTDIR={root}", "prefix=/usr", status=2)
    assert f"/usr/sbin/{name} is not PTPsec's" in refusal
    assert files_in(root) == {f"usr/sbin/{name}"}
    assert (root / "usr/sbin" / name).read_bytes() == theirs.read_bytes()


def test_systemd_finds_the_service_sound_and_confined(tmp_path):
    make("install", f"prefix={tmp_path}", f"sysconfdir={tmp_path}/etc")
    unit = tmp_path / "lib/systemd/system/ptpsec.service"
    feeder = unit.with_name("ptpsec-sys2phc@.service")
    assert "ptpsec" not in run("systemd-analyze", "verify", "--man=no", unit, feeder)
    review = run("systemd-analyze", "security", "--offline=true", unit)
    assert float(re.search(r"exposure level for \S+ ([\d.]+)", review)[1]) <= 3.0

    settings = run(*unit_setting(unit.read_text(), "ExecStartPre"))
    (user,) = unit_setting(unit.read_text(), "User")
    assert re.search(rf"^ptpsec_user\s+{user}$", settings, re.M)
    assert re.search(r"^ptpsec_seccomp\s+1$", settings, re.M)
    (tmp_path / CONFIGURATION).write_text("[eth0]\nptpsec_redundent 1\n")
    assert "ptpsec_redundent" in run(
        *unit_setting(unit.read_text(), "ExecStartPre"), status=254
    )
