"""A lab is sealed off, needs no privileges and leaves nothing behind."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from lab import BUILD, ROOT, LabError, wait_until

SCRIPT = """
import time
from lab import Lab
with Lab() as lab:
    host, _, _ = lab.pair(box=True)
    print(host.start("sleep", "60").pid, lab.directory, flush=True)
    time.sleep({})
"""


def test_hosts_have_their_own_run_and_are_not_in_our_user_namespace(lab):
    a, b = lab.host("a"), lab.host("b")
    a.run("touch", "/var/run/mark")
    assert a.run("ls", "/run").stdout == "mark\n"
    assert b.run("ls", "/run").stdout == ""
    inside = a.run("readlink", "/proc/self/ns/user").stdout.strip()
    assert inside != os.readlink("/proc/self/ns/user")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_nothing_outlives_the_labs_user(ending):
    with subprocess.Popen(
        [sys.executable, "-c", SCRIPT.format(60)],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as user:
        pid, directory = user.stdout.readline().split()
        remains = [Path("/proc", pid), Path(directory)]
        assert all(path.exists() for path in remains)
        os.killpg(user.pid, ending)
    wait_until(lambda: not any(path.exists() for path in remains))


def test_an_ordinary_user_can_run_a_lab(lab):
    if not lab.has_other_users:
        pytest.skip("all lab tests run as an ordinary user already")
    host = lab.host("a")
    shutil.copytree(ROOT / "lab", host.run_directory / "lab")
    shutil.copytree(BUILD / "lab", host.run_directory / "build/lab")
    host.run("mount", "--bind", "/run", "/mnt")
    nobody = "env -C /mnt setpriv --reuid 65534 --regid 65534 --clear-groups".split()
    result = host.run(*nobody, sys.executable, "-c", SCRIPT.format(0), emulate=False)
    assert "/tmp/lab-" in result.stdout


def test_forbidden_user_namespaces_are_explained(lab):
    host = lab.host("a")
    host.sysctl("user.max_user_namespaces", 0)
    with pytest.raises(LabError, match="(?s)needs user namespaces.*sudo sysctl"):
        script = SCRIPT.format(0)
        host.run(sys.executable, "-c", script, env={"PYTHONPATH": str(ROOT)})


def test_waiting_on_a_dead_program_fails_at_once_with_its_last_words(lab):
    program = lab.host("a").start("sh", "-c", "echo oh dear; exit 3")
    with pytest.raises(LabError, match="(?s)exit status 3.*oh dear"):
        program.wait_for("ready")
