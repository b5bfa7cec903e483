"""The output formats, read back by the programs that they are for."""

import configparser
import csv
import io
import json
import os
import pty
import re
import subprocess
import xml.etree.ElementTree as xml

import pytest

from tests.paths.planning import PROGRAM, RING, output, plan, refusal

AWKWARD = [
    'say "hi"', "back\\", 'x\\"y', "\\N", "a -- b", "}];", "<b>&amp;", "%3", "007",
    "1e3", "null", "node", "東京", "$(reboot)", "=1+1", "#5",
]
UNPRINTABLE = ["two\nlines", "\x1b[2Jwipe", "right\u202eleft"]


def star(names):
    sheet = io.StringIO()
    csv.writer(sheet, quoting=csv.QUOTE_ALL).writerows(("m", name) for name in names)
    return sheet.getvalue()


def graphviz(drawing, language):
    return subprocess.run(
        ["dot", f"-T{language}"], input=drawing, text=True, capture_output=True,
        check=True,
    ).stdout


def sections(text):
    parser = configparser.ConfigParser(delimiters=" ")
    parser.read_string(text)
    return [(name, dict(parser[name])) for name in parser.sections()]


def test_the_table_has_a_row_for_each_slave():
    text = output("m s\nm s\nm s\ns 東京\nx y\n", "-m", "m")
    assert (
        "SLAVE  PATHS  DETECTS  LOCATES  PACKETS  MINIMUM CUT\n"
        "s          3        2        1       12  m -- s; m -- s; m -- s\n"
        "東京       1        0        0        4  s -- 東京\n"
        "x          0        0        0        0  unreachable\n"
    ) in text
    assert "  P0  m > s > 東京  (cost 2)\n" in text


def test_json_keeps_every_name():
    names = AWKWARD + UNPRINTABLE
    slaves = plan(star(names), "m")["slaves"]
    assert [slave["name"] for slave in slaves] == names
    assert [slave["paths"] for slave in slaves] == [[["m", name]] for name in names]


def test_graphviz_draws_every_name():
    svg = xml.fromstring(graphviz(output(star(AWKWARD), "-mm", "-fdot"), "svg"))
    drawn = [text.text for text in svg.iterfind(".//{*}text")]
    assert sorted(drawn) == sorted(["m", *AWKWARD])


def test_no_name_can_steer_a_terminal():
    text = output(star(UNPRINTABLE), "-m", "m") + refusal("m s", "-m", "\x1b[2J")
    assert not re.search("[\x1b\u202e]|^lines", text, re.M)
    assert "\\u001b[2Jwipe" in text


def test_each_path_has_its_own_colour():
    drawing = output(RING, "-m", "gm", "-s", "relay", "-f", "dot")
    graph = json.loads(graphviz(drawing, "json"))
    names = [node["name"] for node in graph["objects"]]
    by_colour = {}
    for edge in graph["edges"]:
        ends = f"{names[edge['tail']]}-{names[edge['head']]}"
        by_colour.setdefault(edge["color"], set()).add(ends)
    assert by_colour.pop("gray") == {"east-south", "west-north", "meter-east"}
    assert sorted(map(sorted, by_colour.values())) == [
        ["gm-north", "north-east", "relay-east"],
        ["gm-west", "relay-south", "south-west"],
    ]


def test_the_drawing_reads_back_as_the_same_map():
    drawing = output(RING, "-m", "gm", "-f", "dot")
    assert output(drawing, "-m", "gm", "-f", "ovs") == output(RING, "-mgm", "-fovs")


TWO_SLAVES = """graph {
    gm:eth0 -- left:1; gm:eth1 -- right:1
    near:eno1 -- left:2; near:eno2 -- right:2 [cost=5]
    far:eno1 -- left:3 [cost=5]; far:eno2 -- right:3
    gm, near, far [role=host]
}"""


@pytest.mark.parametrize("node, ordinary, redundant", [
    ("gm", "eth0", "eth1"), ("near", "eno1", "eno2"), ("far", "eno1", "eno2"),
])
def test_all_slaves_take_sync_from_one_port_of_the_master(node, ordinary, redundant):
    text = output(TWO_SLAVES, "-m", "gm", "-f", "ptp4l", "--node", node)
    assert sections(text) == [(ordinary, {}), (redundant, {"ptpsec_redundant": "1"})]
    assert text in output(TWO_SLAVES, "-m", "gm")


def test_a_master_with_two_sync_ports_is_told_so():
    options = "-m", "gm", "-f", "ptp4l", "--node", "gm", "--p0", "shortest"
    text = output(TWO_SLAVES, *options)
    assert sections(text) == [("eth0", {}), ("eth1", {})]
    assert "--sync-port" in text


def test_a_port_name_cannot_add_settings():
    text = output('a,b,a_port\nm,s,"x]\nslaveOnly 1"\nm,s,global\n', "-mm", "-fptp4l")
    assert sections(text) == []
    assert text.count("cannot be the name of an interface") == 2


def test_ports_beyond_what_the_daemon_takes_are_left_out():
    links = "".join(f"m,s,eth{i}\n" for i in range(9))
    text = output("a,b,a_port\n" + links, "-m", "m", "-f", "ptp4l")
    assert [name for name, _ in sections(text)] == [f"eth{i}" for i in range(8)]
    assert '"eth8" is left out' in text


def test_sections_need_interface_names():
    assert "a named interface" in refusal("m s\n", "-m", "m", "-f", "ptp4l")


def test_a_failed_run_leaves_the_old_output_and_nothing_else(tmp_path):
    target = tmp_path / "flows"
    target.write_text("old")
    refusal("m x\nx s\n", "-m", "m", "-f", "ovs", "-o", target)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_the_map_is_never_overwritten(tmp_path):
    source = tmp_path / "map"
    source.write_text("m s\n")
    assert "would replace the map" in refusal(source, "-m", "m", "-o", source)
    assert source.read_text() == "m s\n"


def test_a_full_disk_is_reported():
    assert "No space left" in refusal("m s\n", "-m", "m", "-o", "/dev/full")


def test_a_long_run_shows_progress_on_a_terminal_and_stops_cleanly(tmp_path):
    # Each slave's two paths go all the way round: minutes of work.
    source = tmp_path / "ring"
    source.write_text("".join(f"{i} {(i + 1) % 50000}\n" for i in range(50000)))
    screen, terminal = pty.openpty()
    command = [PROGRAM, source, "-m0", "-fdot", "-o", tmp_path / "out"]
    with subprocess.Popen(command, stderr=terminal) as planner:
        os.close(terminal)
        shown = os.read(screen, 100)
        planner.terminate()
    os.close(screen)
    assert re.search(rb"planning slaves: \d+ of 49999", shown)
    assert list(tmp_path.iterdir()) == [source]
