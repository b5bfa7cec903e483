"""No option is merely parsed: some test of behaviour sets each one."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# These show only that an option is read, checked and printed.
ABOUT_PARSING = re.compile(
    r"tests/config/|test_(config_\w+|option_table|text)\.|tests/fuzz/"
)


def daemon_options(check):
    """Those of other programs are printed only when a file sets them."""
    listing = check("").stdout
    return set(re.findall(r"^(?:# (?=\S+ is not set)|(?!#))([\w.]+) ", listing, re.M))


def is_set_in(text, name):
    """In the text of a file, as a flag, or as an option of the lab's ptp4l()."""
    name = re.escape(name)
    in_file = rf'(?:"|\\n){name} [^ ]'
    return re.search(rf'{in_file}|"--{name}\b|[ (]{name}=|"{name}": ', text)


def test_a_mere_mention_does_not_count():
    for text in '"a 1\\nudp_ttl 2"', '"--udp_ttl", 2', "f(udp_ttl=2)":
        assert is_set_in(text, "udp_ttl")
    for text in "/* udp_ttl is 1 */", 'answer["udp_ttl"]', '"my_udp_ttl 2"':
        assert not is_set_in(text, "udp_ttl")


def test_a_behavioural_test_sets_every_option(check):
    tests = "".join(
        path.read_text()
        for path in (ROOT / "tests").rglob("test_*")
        if path.suffix in (".c", ".py") and not ABOUT_PARSING.search(str(path))
    )
    options = daemon_options(check) | {"allow_unauth"}
    assert {"priority1", "sa_file", "cmlds.port", "ptpsec_mode"} <= options
    unset = sorted(name for name in options if not is_set_in(tests, name))
    assert not unset, "no test of behaviour sets " + ", ".join(unset)
