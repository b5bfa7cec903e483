"""Maps as they really arrive: any format, any encoding, or broken."""

import html
import subprocess

import networkx as nx
import pytest

from tests.paths.planning import PROGRAM, output, paths, plan, refusal, run

LINKS = [("Zürich", "Bern", 1.5), ("Bern", "Genève", 2), ("Zürich", "Genève", 7)]
EXPECTED = [["Zürich", "Bern", "Genève"], ["Zürich", "Genève"]]


def rows(template):
    return "".join(template.format(*link) for link in LINKS)


def graphml(body, keys=""):
    return f"<graphml>\n{keys}<graph>\n{body}\n</graph></graphml>"


def networkx_graphml():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(LINKS)
    return html.unescape("\n".join(nx.generate_graphml(graph)))


SHEET = (
    "Backbone, as built;;\r\n;;\r\nFrom;To;Cost (ms)\r\n"
    + rows('"{}";"{}";{}\r\n;;\r\n').replace(".", ",")
)
DECLARED = '<?xml version="1.0" encoding="{}"?>\n' + networkx_graphml()
SAME_MAP = {
    "edge list": "# a comment\n" + rows("  {} {}   {} # another\n\n"),
    "bare CSV": rows("{},{},{}\n"),
    "tabs": rows("{}\t{}\t{}\n"),
    "old Mac line ends": rows("{},{},{}\r"),
    "header": "a,b,cost\n" + rows("{},{},{}\n"),
    "German header": "Quelle;Ziel;Kosten\n" + rows("{};{};{}\n"),
    "cost with a unit": "a,b,note,latency_us\n" + rows("{},{},7,{}\n"),
    "unknown third heading": "from,to,km\n" + rows("{},{},{}\n"),
    "columns in another order": "Weight,Note,Target,Source\n" + rows("{2},x,{1},{0}\n"),
    "empty first column": ",Site A,Site B,Latency\n" + rows(",{},{},{}\n"),
    "cable list": "ID,Side A,Termination A,Side B,Termination B,Length\n"
    + rows("7,{0},to {1},{1},to {0},{2}\n"),
    "separator hint": "sep=;\n" + rows("{};{};{}\n"),
    "title of two words": "Swiss backbone\nfrom to cost\n" + rows("{} {} {}\n"),
    "joined exports": rows("from,to,cost\n{},{},{}\n"),
    "sheet": SHEET,
    "sheet with BOM": SHEET.encode("utf-8-sig"),
    "sheet in UTF-16": SHEET.encode("utf-16"),
    "sheet in UTF-16BE without BOM": SHEET.encode("utf-16-be"),
    "sheet in Latin-1": SHEET.encode("latin-1"),
    "DOT": "/* hi */ graph {\n" + rows("{} -- {} [cost={}, weight=9]\n") + "}",
    "DOT in UTF-16": ("graph{" + rows("{}--{}[weight={}];") + "}").encode("utf-16"),
    "DOT with arrows both ways": (
        "digraph {" + rows("{0} -> {1} -> {0} [cost={2}];") + "}"
    ),
    "GraphML": networkx_graphml(),
    "GraphML in a code page": DECLARED.format("windows-1252").encode("cp1252"),
    "GraphML saved again in UTF-16": DECLARED.format("utf-8").encode("utf-16"),
}


@pytest.mark.parametrize("form", SAME_MAP)
def test_every_form_of_a_map_gives_the_same_plan(form):
    slaves = {s["name"]: s for s in plan(SAME_MAP[form], "Zürich")["slaves"]}
    assert set(slaves) == {"Bern", "Genève"}
    assert slaves["Genève"]["paths"] == EXPECTED
    assert slaves["Genève"]["costs"] == [3.5, 7]


@pytest.mark.parametrize("a, b", ["ab", "AB", "12", "uv"])
@pytest.mark.parametrize("cost", ["1", "2"])
def test_a_first_link_that_resembles_a_header_is_kept(a, b, cost):
    (slave,) = plan(f"{a} {b} {cost}\n{a} x 4\nx {b} 5\n", a, "-s", b)["slaves"]
    assert slave["costs"] == [float(cost), 9]


def test_two_parallel_links_are_no_repeated_header():
    assert paths("a b\na b\n", "a", "b") == [["a", "b"], ["a", "b"]]


@pytest.mark.parametrize("cell, cost", [
    ("1\u00a0200,25", 1200.25),
    ("12\u202f000\u202f000", 12000000),
    ("1 200,125", 1200.125),
    ("1'200.5", 1200.5),
])
def test_thousands_may_be_set_apart(cell, cost):
    (slave,) = plan(f"a;b;cost\nm;s;{cell}\n", "m")["slaves"]
    assert slave["costs"] == [cost]


NODES = '<node id="m"/><node id="core"/>\n'
COST_KEY = '<key id="c" for="edge" attr.name="cost"/>'


@pytest.mark.parametrize("content, message", [
    ("m a\nb\n", 'line 2: a link needs two nodes, but there is only "b"'),
    ("m\nm a\n", "line 1: a link needs two nodes"),
    ("m,a\n\n,b\n", "line 3: a link needs two nodes"),
    ("m a fast\nm b 1\n", 'line 1: the cost "fast" is not a plain number'),
    ("m a 1\nm b nan\n", 'line 2: the cost "nan"'),
    ("m a 1\nm b -2\n", "line 2: the cost -2 is negative"),
    ("m a 1\nm b 1e999\n", "line 2: the cost 1e999 is outside"),
    ("m;a;1\nm;b;1,234\n", "line 2: the cost 1,234 may have decimals or thousands"),
    ("m;a;1\nm;b;1.234\n", "line 2: the cost 1.234 may have decimals or thousands"),
    ("", "the map is empty"),
    ("m a 1\nm b 1 2\n", 'line 2: "2" is one column too many'),
    ('m,a\nm,"b\nm,c\n', "line 2: a quote is never closed"),
    ('m,"x\ny"\nm,"b"c\n', "line 3: text follows a closing quote"),
    ("a,b,a_mac\nm,s,02:00\n", 'line 2: "02:00" is not a MAC address'),
    ("a,b,b_ip\nm,s,10.0.0.256\n", 'line 2: "10.0.0.256" is not an IP address'),
    (b"m a\nm \0 b\n", "line 2: a NUL byte"),
    ("graph {\nm -- a\nm -- -- b\n}", "syntax error in line 3"),
    ("graph {\nm -- a\nm -- 1b\n}", "'1b' in line 3"),
    ("graph {\nm -- a\nm -- b [cost=x]\n\nc\n}", 'line 3: the cost "x"'),
    ("graph { m -- a }\ngraph { m -- b }", "line 2: a second graph"),
    (graphml(NODES + "<edge>"), 'line 4: the attribute "source" is missing'),
    (graphml(NODES + '<node id="x">'), "line 5: broken XML: mismatched tag"),
    (graphml(NODES + NODES), 'line 4: the node "m" is declared twice'),
    (graphml(NODES + "<hyperedge/>"), "line 4: a hyperedge"),
    (
        graphml(NODES + '<edge source="m" target="cors"/>'),
        'line 4: no node is named "cors"; did you mean "core"?',
    ),
    (
        graphml(
            NODES + '<edge source="m" target="core">\n<data key="c">x</data></edge>',
            COST_KEY,
        ),
        'line 5: the cost "x"',
    ),
    ('<?xml version="1.0"?>\n<svg/>', "line 2: this is XML, but <svg>"),
    (
        DECLARED.format("utf-8").encode("latin-1"),
        "line 6: broken XML: a character is misplaced, or not in the encoding",
    ),
    ("m;a;1\nm;b;12 34\n", 'line 2: the cost "12 34" is not a plain number'),
    (b"PK\3\4rest of a workbook", "save the sheet as CSV"),
    ("# nothing\n", "the map has no nodes"),
])
def test_a_broken_map_names_the_line_and_the_cause(content, message):
    assert message in refusal(content, "--master", "m")


@pytest.mark.parametrize("content, note", [
    ("m,Büro\n".encode("latin-1"), "read as Latin-1"),
    ("a,b,cost\nm,s,2\nm,s,\n", "line 3: an empty cost counts as 1"),
    ("Quelle;Ziel;Kosten\nm;s;1\n", "line 1: the rows up to here are taken as titles"),
    ("Gerät A;Gerät B\nm;s\n", "line 1: the rows up to here are taken as titles"),
    ("m,s\n#5,s\n", "line 2: taken as a comment"),
    ("m a\nb a\nb M\nA c\n", '"m" and "M" are taken as two nodes'),
    ("m core\ncore. s\n", '"core" and "core." are taken as two nodes'),
    ("graph { m [role=hots] }", 'other than "host" or "switch" is ignored'),
    ("a,b,a_port\nm,x,e0\nm,y,e0\n", '"e0" of "m" is already used on line 2, yet'),
])
def test_a_guess_is_never_silent(content, note):
    done = run(content, "--master", "m")
    assert done.returncode == 0
    assert note in done.stderr


@pytest.mark.parametrize("after", [
    "s -- t\n", "\n// a remark\n\ts--t\n", '"s t" -- u\n', ";\n", "",
])
def test_a_dot_link_is_on_its_own_line_whatever_follows(after):
    done = run("digraph {\nm -> s\ns -> m\n" + after.replace("--", "->") + "}", "-mm")
    assert "line 3: this repeats a link" in done.stderr


def test_an_unknown_node_suggests_the_nearest_name():
    message = refusal(SHEET, "--master", "Zürich", "--slave", "Brn")
    assert 'no node is named "Brn"; did you mean "Bern"?' in message


LABELLED = """graph {
    1 [label=Oslo]; 2 [label=Hub]; 3 [label=Hub]; 4 [label="1"]
    1 -- 2 -- 3 -- 4
}"""


def test_a_unique_label_names_a_node_and_an_id_comes_first():
    assert paths(LABELLED, "Oslo", "4") == [list("1234")]
    assert plan(LABELLED, "1")["master"] == "1"


def test_a_shared_label_is_refused_with_the_ids():
    assert 'label of both "2" and "3"' in refusal(LABELLED, "--master", "Hub")


def test_yed_labels_nested_graphs_and_default_costs_are_read():
    keys = (
        '<key id="g" for="node" yfiles.type="nodegraphics"/>'
        '<key id="c" for="edge" attr.name="cost"><default>4</default></key>'
    )
    body = """<edge source="n0" target="n1::n0" sourceport="eth0"/>
        <node id="n0"><data key="g"><y:ShapeNode><y:Fill/>
          <y:NodeLabel>Clock<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
        <node id="n1"><graph><node id="n1::n0"/></graph></node>"""
    (slave,) = plan(graphml(body, keys), "Clock", "-s", "n1::n0")["slaves"]
    assert slave["costs"] == [4]
    assert slave["ports"] == [{"master": "eth0", "slave": None}]


def test_a_cable_listed_from_both_ends_promises_no_second_path():
    neighbours = "Local Device,Local Port,Remote Device,Remote Port\nm,e0,s,e1\n"
    assert len(paths(neighbours + "s,e1,m,e0\n", "m", "s")) == 1
    assert len(paths(neighbours + "s,e2,m,e3\n", "m", "s")) == 2
    assert "line 3: this repeats" in run(neighbours + "s,e1,m,e0\n", "-mm").stderr


def test_a_huge_file_is_refused_unread(tmp_path):
    huge = tmp_path / "huge.csv"
    with huge.open("wb") as file:
        file.truncate(1 << 36)
    assert "larger than the limit of 32 MiB" in refusal(huge, "-m", "m")


def test_an_endless_stream_is_refused():
    with subprocess.Popen(["yes", "m s"], stdout=subprocess.PIPE) as endless:
        done = subprocess.run(
            [PROGRAM, "-", "-mm"], stdin=endless.stdout, capture_output=True, timeout=60
        )
    assert done.returncode == 2
    assert b"larger than the limit" in done.stderr


def test_the_node_limit_is_exact():
    star = "".join(f"m n{i}\n" for i in range(99_999))
    assert paths(star, "m", "n7") == [["m", "n7"]]
    message = refusal(star + "m last\n", "-m", "m")
    assert "line 100000: more than the limit of 100000 nodes" in message


def test_an_endless_word_in_dot_is_refused():
    message = refusal("graph {\nm -- " + "x" * 5_000_000 + "}", "-m", "m")
    assert "line 2: a word or string is longer than the limit" in message


def test_too_many_links_are_refused():
    message = refusal("m s\n" * 500_001, "-m", "m")
    assert "line 500001: more than the limit of 500000 links" in message


@pytest.mark.parametrize("options, message", [
    ([], "name the master"),
    (["-m", "m", "--colour"], "unknown option --colour"),
    (["-m"], "-m needs a value"),
    (["-m", "m", "-f", "xml"], 'not "xml"'),
    (["-m", "m", "--require", "2x"], 'from 1 to 64, not "2x"'),
    (["-m", "m", "-r", "3", "--max-paths", "2"], "cannot be met"),
    (["-m", "m", "-s", "m"], "both master and slave"),
    (["-m", "m", "--watch", "-o", "x"], "--watch needs a file"),
    (["-m", "m", "--sync-port", "eth9"], 'no port "eth9"'),
])
def test_a_wrong_command_line_is_explained(options, message):
    assert message in refusal("m s\n", *options)


def test_a_missing_file_is_named(tmp_path):
    assert "nowhere.dot: No such file" in refusal(tmp_path / "nowhere.dot", "-m", "m")


def test_help_and_version_need_no_map():
    assert "--node-disjoint" in output("", "--help")
    assert output("", "--version").strip().replace(".", "").isdigit()
