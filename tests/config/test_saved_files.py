"""A configuration means the same however it was saved or typed."""

import re

import pytest

PLAIN = """\
# Zürich, ±1 µs
[global]
priority1 64
step_threshold 0.5
delay_mechanism P2P
uds_address /run/site
userDescription rack 3;left
[unicast_master_table]
table_id 1
UDPv4 192.0.2.1
[eth0]
unicast_master_table 1
[eth1]
ptpsec_redundant 1
"""


def parted_by(separator):
    return re.sub(r"(?m)^(\w+) ", r"\1" + separator, PLAIN)


VARIANTS = {
    "a byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16LE with CRLF": ("\ufeff" + PLAIN.replace("\n", "\r\n")).encode("utf-16-le"),
    "UTF-16BE": ("\ufeff" + PLAIN).encode("utf-16-be"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-le"),
    "Latin-1": PLAIN.encode("latin-1"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "no final newline": PLAIN.rstrip(),
    "tabs": parted_by("\t\t"),
    "no-break spaces": parted_by("\u00a0"),
    "no-break spaces in Latin-1": parted_by("\u00a0").encode("latin-1"),
    "indentation": PLAIN.replace("\n", " \n\t"),
    "a very long comment": PLAIN + "#" + " priority1 1" * 100_000,
    "comments after values": re.sub(r"(?m)([\dP\]])$", r"\1  # why", PLAIN),
    "name = value": parted_by(" = "),
    "name=value": parted_by("="),
    "upper case": re.sub(r"(?m)^\w+", lambda name: name[0].upper(), PLAIN),
    "lower case": re.sub(r"(?m)^\w+", lambda name: name[0].lower(), PLAIN),
}


def test_the_plain_file_gives_its_values(settings):
    found = settings(PLAIN)
    assert found["global"].items() >= {
        "priority1": "64",
        "step_threshold": "0.5",
        "delay_mechanism": "P2P",
        "uds_address": "/run/site",
        "userDescription": "rack 3;left",
    }.items()
    assert found["unicast_master_table"]["UDPv4"] == "192.0.2.1"
    assert found["eth1"] == {"ptpsec_redundant": "1"}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_gives_the_same_settings(settings, variant):
    assert settings(VARIANTS[variant]) == settings(PLAIN)
