"""--watch: planning again as the map changes."""

import json
import select
import subprocess

import pytest

from tests.paths.planning import PROGRAM, TRAP, refusal

PATIENCE = 30


class Watcher:
    def __init__(self, directory):
        self.map, self.output = directory / "map", directory / "plan.json"
        self.process = None

    def start(self, text, *options):
        self.map.write_text(text)
        self.process = subprocess.Popen(
            [PROGRAM, self.map, "-mm", "-ss", "-fjson", "-w", "-o", self.output,
             *options],
            stderr=subprocess.PIPE, bufsize=0,
        )
        return self.next_plan()

    def change(self, text):
        draft = self.map.with_name("draft")
        draft.write_text(text)
        draft.rename(self.map)
        return self.next_plan()

    def next_plan(self):
        self.said = ""
        while str(self.output) not in self.said:
            assert select.select([self.process.stderr], [], [], PATIENCE)[0]
            line = self.process.stderr.readline().decode()
            assert line, self.said
            self.said += line
        (slave,) = json.loads(self.output.read_text())["slaves"]
        return ["".join(path) for path in slave["paths"]]


@pytest.fixture
def watcher(tmp_path):
    watcher = Watcher(tmp_path)
    yield watcher
    watcher.process.terminate()
    assert watcher.process.wait(PATIENCE) == 0
    watcher.process.stderr.close()


def via(**costs):
    return "".join(f"m {node} {cost}\n{node} s 1\n" for node, cost in costs.items())


def test_paths_that_hold_keep_their_place_though_cheaper_ones_appear(watcher):
    assert watcher.start(via(a=5, b=6), "--max-paths", "2") == ["mas", "mbs"]
    assert watcher.change(via(c=1, d=2, b=6, a=9)) == ["mas", "mbs"]


def test_a_new_path_takes_the_number_of_a_lost_one(watcher):
    assert watcher.start(via(a=1, b=2, c=3)) == ["mas", "mbs", "mcs"]
    assert watcher.change(via(a=1, c=3, d=9)) == ["mas", "mds", "mcs"]
    assert watcher.change(via(c=3, d=9, e=20)) == ["mes", "mds", "mcs"]
    assert watcher.change(via(c=3, d=9, e=20, a=1)) == ["mes", "mds", "mcs", "mas"]


def test_a_path_that_stands_in_the_way_of_protection_is_moved(watcher):
    assert watcher.start("m a 1\na b 1\nb s 1\nm s 1\n") == ["ms", "mabs"]
    first, *others = watcher.change(TRAP + "m s 50\n")
    assert (first, sorted(others)) == ("ms", ["mads", "mcbs"])


def test_a_broken_or_missing_map_keeps_the_last_plan(watcher):
    assert watcher.start(via(a=5), "--max-paths", "1") == ["mas"]
    assert watcher.change("m a 1\na s oops\n") == ["mas"]
    assert "line 2" in watcher.said
    watcher.map.unlink()
    assert watcher.next_plan() == ["mas"]
    assert watcher.change(via(a=5, b=1)) == ["mas"]
    assert watcher.change(via(b=1)) == ["mbs"]


def test_broken_dot_does_not_spoil_the_next_reading(watcher):
    assert watcher.start("graph { m -- s }") == ["ms"]
    for broken in 'graph { m -- "s', "graph { m -- /* s", "graph { m -- -- s; x }":
        assert watcher.change(broken) == ["ms"]
        assert "kept the last plan" in watcher.said
        assert watcher.change("graph { m -- s -- a -- m }") == ["ms", "mas"]
        assert watcher.change("graph { m -- s }") == ["ms"]


def test_a_reader_keeps_the_whole_old_output(watcher):
    watcher.start(via(a=1))
    watcher.output.chmod(0o640)
    before = watcher.output.read_text()
    with watcher.output.open() as reader, watcher.map.open("a") as source:
        print(via(b=2), file=source, flush=True)
        assert watcher.next_plan() == ["mas", "mbs"]
        assert reader.read() == before
    assert watcher.output.stat().st_mode & 0o777 == 0o640
    assert len(list(watcher.map.parent.iterdir())) == 2


def test_a_map_that_is_broken_from_the_start_ends_the_watch(tmp_path):
    source = tmp_path / "map"
    source.write_text("m s -1\n")
    assert "line 1" in refusal(source, "-m", "m", "--watch", "-o", tmp_path / "out")
