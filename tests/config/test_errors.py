"""Errors reach standard error with their place, under linuxptp's exit status."""

from pathlib import Path

import pytest

IN_FILE = 254
OTHER = 255

CASES = {
    "a misspelt option": (
        "[global]\n\npriorty1 1\n", [], IN_FILE,
        "site.cfg:3: unknown option priorty1 at line 3 in global section; "
        "did you mean priority1?\nfailed to parse configuration file site.cfg\n",
    ),
    "a line of a UTF-16 file": (
        "[global]\r\n\r\npriority1 256\r\n".encode("utf-16"), [], IN_FILE,
        "site.cfg:3: 256 is an out of range value for option priority1",
    ),
    "a file that also silences the log": (
        "[global]\nlogging_level 0\nverbose 0\nclock_type BC\n[eth0]\n", ["-q"], OTHER,
        "site.cfg:4: BC needs at least two interfaces",
    ),
    "a binary file": (b"\x7fELF\x02\x01\x01\0", [], IN_FILE, "site.cfg:1: a NUL byte"),
    "a file without end": (Path("/dev/zero"), [], OTHER, "limit of 4194304 bytes"),
    "a missing file": (Path("absent.cfg"), [], OTHER, "absent.cfg"),
    "a flag against the file": (
        "[global]\ngmCapable 0\n", ["-s"], OTHER, "site.cfg:2: clientOnly",
    ),
    "a flag's value": (
        "", ["--priority1", "x"], OTHER, "x is a malformed value for option priority1:",
    ),
    "a misspelt flag": ("", ["--priorty1=1"], OTHER, "did you mean priority1?"),
    "flags in one argument": ("", ["-i eth0 -m -s"], OTHER, "' eth0 -m -s'"),
}


@pytest.mark.parametrize("case", CASES)
def test_an_error_names_its_cause(check, case):
    config, flags, status, message = CASES[case]
    result = check(config, *flags)
    assert message in result.stderr
    assert (result.returncode, result.stdout) == (status, "")


def test_a_warning_stays_out_of_the_printed_settings(check):
    result = check("[global]\npi_max_frequency 5\n")
    assert result.returncode == 0
    assert "site.cfg:2: option pi_max_frequency is deprecated" in result.stderr
    assert "\nmax_frequency 5\n" in result.stdout
    assert "deprecated" not in result.stdout


def test_a_wrong_key_is_reported_but_not_shown(check, tmp_path):
    (tmp_path / "keys").write_text("spp 1\n1 AES128 open-sesame\n")
    result = check("[global]\nsa_file keys\nspp 1\nactive_key_id 1\n[eth0]\n")
    assert result.returncode == OTHER
    assert "keys:2: AES128 needs a key of 16 bytes, not 11" in result.stderr
    assert "sesame" not in result.stdout + result.stderr


def test_keys_that_cannot_be_read_are_only_a_warning(check):
    result = check("[global]\nsa_file absent.keys\nspp 1\nactive_key_id 1\n")
    assert result.returncode == 0
    assert "absent.keys" in result.stderr
