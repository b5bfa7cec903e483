"""The command line, files and plots of ptpsec-sim."""

import re
from xml.etree import ElementTree

import pytest

from tests.sim.simulator import ROOT, run, summary

SVG = "{http://www.w3.org/2000/svg}"


def test_the_list_names_and_describes_every_scenario():
    listed = dict(line.split(None, 1) for line in run("--list").stdout.splitlines())
    files = (ROOT / "tools/sim/scenarios").iterdir()

    assert set(listed) == {file.stem for file in files}
    assert listed["paper-sync"] == "Sync delayed by 500 µs"


def test_a_shown_scenario_saved_on_windows_gives_the_same_figures(tmp_path):
    file = tmp_path / "mine.scenario"
    text = run("--show", "paper-sync").stdout
    file.write_bytes(text.replace("\n", "\r\n").encode("utf-16"))

    def peaks(name):
        return {method: row["peak_ns"] for method, row in summary(name).items()}

    assert peaks(file) == peaks("paper-sync")


def test_the_manuals_example_meets_its_expectations():
    manual = (ROOT / "docs/simulator.md").read_text(encoding="utf-8")
    result = run(scenario=re.search(r"```ini\n(.*?)```", manual, re.S)[1])

    assert (result.returncode, result.stderr) == (0, "")


def test_the_table_has_a_row_per_method():
    lines = run("paper-sync").stdout.splitlines()

    assert lines[0].split()[:4] == ["scenario", "method", "peak", "rms"]
    assert [line[12:18].strip() for line in lines[1:]] == ["plain", "paper", "ptpsec"]
    assert lines[3].endswith("held")


@pytest.mark.parametrize(
    "view, curves", [("compare", 3), ("detection", 3), ("mitigation", 3), ("timing", 9)]
)
def test_a_plot_is_well_formed_and_has_its_curves(view, curves):
    scenario = "description a < b & c\n[attack]\ndelay 9 us\nfrom 99 s\nuntil 300 s\n"
    svg = ElementTree.fromstring(
        run("--svg", "-", "--view", view, scenario=scenario).stdout
    )
    lines = [line.get("points").split() for line in svg.iter(SVG + "polyline")]

    assert len(lines) == curves
    assert all(len(points) > 10 for points in lines)
    assert "a < b & c" in [text.text for text in svg.iter(SVG + "text")]


@pytest.mark.parametrize(
    "name, verdicts",
    [
        ("meas-step", ["ns", "µs, alarm in round 1", "ns, alarm in round"]),
        ("attack-down-step", ["µs", "µs, no alarm", "ns, alarm in round"]),
    ],
)
def test_the_comparison_gives_each_methods_verdict(name, verdicts):
    svg = ElementTree.fromstring(run("--svg", "-", name).stdout)
    found = [t.text for t in svg.iter(SVG + "text") if t.text.startswith("peak")]

    assert len(found) == 3
    assert all(verdict in text for verdict, text in zip(verdicts, found))


def test_the_comparison_draws_all_methods_on_one_scale():
    svg = ElementTree.fromstring(run("--svg", "-", "meas-step").stdout)
    heights = []
    for line in svg.iter(SVG + "polyline"):
        ys = [float(point.split(",")[1]) for point in line.get("points").split()]
        heights.append(max(ys) - min(ys))

    plain, paper, ours = heights
    assert plain < 1 and paper > 80 and ours < 1


@pytest.mark.parametrize(
    "arguments, scenario, complaint",
    [
        ([], None, "name a scenario"),
        (["paper-snyc"], None, "did you mean paper-sync?"),
        (["./absent"], None, "No such file"),
        (["--seeds", "0", "bursts"], None, "--seeds needs a whole number from 1"),
        (["--method", "ntp", "bursts"], None, "--method needs"),
        (["--duration", "5s", "bursts"], None, "before it has settled"),
        (["--csv", "/dev/full", "bursts"], None, "No space left"),
        (["--csv", "-", "--svg", "-", "bursts"], None, "would both go to '-'"),
        (["--svg", "paper-sync", "bursts"], None, "'paper-sync' is a scenario"),
        (["--method", "paper"], "paths 1\n", "needs a redundant path"),
        ([], "[attack]\ndelay 1 us, 2\n", "-:2: delay needs a time"),
        ([], "[ptp4l]\n\nlogSyncIntervall 0\n", "-:3: "),
        ([], "[ptp4l]\nspp 1\n", "a daemon refuses these settings"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, scenario, complaint):
    result = run(*arguments, scenario=scenario)

    assert result.returncode == 2
    assert complaint in result.stderr


def test_no_output_replaces_a_scenario(tmp_path):
    other, plain = tmp_path / "a.scenario", tmp_path / "b.txt"
    for file in (other, plain):
        file.write_text("paths 2\n")

    for file in (other, plain):
        assert run("--svg", file, plain).returncode == 2
        assert file.read_text() == "paths 2\n"


@pytest.mark.parametrize(
    "name, cause", [("absent/plot.svg", "No such file"), ("", "Is a directory")]
)
def test_an_unwritable_output_is_refused_before_the_run(tmp_path, name, cause):
    result = run("--svg", tmp_path / name, "bursts")

    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr


def test_a_file_past_the_limit_is_refused(tmp_path):
    file = tmp_path / "huge"
    file.write_text("#" * (2**20 + 1))
    result = run(file)

    assert result.returncode == 2
    assert str(file) in result.stderr
