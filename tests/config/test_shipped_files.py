"""Our example files, and those of Debian's linuxptp, pass `ptp4l --check`."""

import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
OURS = sorted((ROOT / "configs").glob("*.cfg"))
DEBIAN_DEFAULT = ROOT / "build/debian-configs/default.cfg"
DEBIANS = sorted(DEBIAN_DEFAULT.parent.glob("*.cfg"))


@pytest.fixture
def key_file(tmp_path):
    """Made by the very commands that the manual gives."""
    page = (ROOT / "docs/authentication.md").read_text()
    commands = re.search(r"```sh\n(.*?)```", page, re.S).group(1)
    subprocess.run(
        ["sh", "-ec", commands.replace("/etc/linuxptp/", "")], cwd=tmp_path, check=True
    )
    return tmp_path / "ptpsec.keys"


@pytest.mark.parametrize("path", OURS, ids=lambda path: path.name)
def test_each_example_is_a_protected_ordinary_clock(settings, key_file, path):
    found = settings(path, "--sa_file", key_file)
    assert found["global"]["ptpsec_mode"] == "mitigate"
    assert found["global"]["clock_type"] == "OC"
    assert "ptpsec_redundant" not in found["eth0"]
    assert found["eth1"]["ptpsec_redundant"] == "1"


def test_the_manual_lists_exactly_the_examples():
    page = (ROOT / "docs/options.md").read_text()
    assert set(re.findall(r"`(ptpsec\S*\.cfg)`", page)) == {p.name for p in OURS}


@pytest.mark.parametrize("path", DEBIANS, ids=lambda path: path.name)
def test_debians_files_pass_and_their_output_reads_back(check, path):
    first = check(path)
    assert (first.returncode, first.stderr) == (0, "")
    assert first.stdout.startswith("[global]\n")
    assert check(first.stdout).stdout == first.stdout


def test_our_defaults_are_those_that_debians_file_spells_out(settings):
    ours = settings("")["global"]
    debians = settings(DEBIAN_DEFAULT)["global"]
    assert {name: debians[name] for name in ours | debians
            if ours.get(name) != debians[name]} == {
        "tx_timestamp_timeout": "1",  # 10 since linuxptp 4.0
        "userDescription": ";",
    }
