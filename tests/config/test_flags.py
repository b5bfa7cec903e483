"""The command line beside a file."""

import pytest


def test_a_flag_beats_global_but_not_a_port(settings):
    found = settings("[global]\nudp_ttl 1\n[eth0]\nudp_ttl 3\n", "--udp_ttl=2")
    assert found["global"]["udp_ttl"] == "2"
    assert found["eth0"]["udp_ttl"] == "3"


def test_interfaces_from_flags_come_first(settings):
    found = settings("[eth0]\n[eth1]\n", "-i", "eth1")
    assert list(found) == ["global", "eth1", "eth0"]


@pytest.mark.parametrize("flag, name", [
    ("--slaveOnly", "clientOnly"),
    ("--masterOnly", "serverOnly"),
    ("--domainN", "domainNumber"),
])
def test_an_alias_or_a_unique_prefix_names_an_option(settings, flag, name):
    assert settings("", flag, "1")["global"][name] == "1"
