"""--require, and the links that it suggests."""

import json
import random

import networkx as nx
import pytest

from tests.paths.planning import (
    RING, TRAP, as_map, most_paths, nodes_of, random_links, run,
)


def suggest(content, master, required, *options):
    done = run(content, "-m", master, "-f", "json", "--require", required, *options)
    report = json.loads(done.stdout)
    assert done.returncode == (1 if report["suggested_links"] else 0)
    assert report["met"] == (done.returncode == 0)
    return [(a, b, 1) for a, b in report["suggested_links"]]


def links_of(graph):
    return [(f"n{a}", f"n{b}", 1) for a, b in graph.edges()]


@pytest.mark.parametrize("node_disjoint", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_suggested_links_meet_the_requirement(seed, node_disjoint):
    dice, links = random.Random(seed), random_links(seed)
    others, required = nodes_of(links)[1:], dice.randint(1, 4)
    hosts = dice.sample(others, seed % 3)
    slaves = dice.sample(others, dice.randint(1, len(others)))
    options = [f"--slave={name}" for name in slaves]
    options += ["--node-disjoint"] * node_disjoint

    def shortfall(links):
        counts = (most_paths(links, "n0", s, node_disjoint, hosts) for s in slaves)
        return sum(max(required - count, 0) for count in counts)

    added = suggest(as_map(links, hosts), "n0", required, *options)
    assert shortfall(links + added) == 0
    assert len(added) <= shortfall(links)


@pytest.mark.parametrize("seed", range(10))
def test_suggestions_hold_when_they_move_a_shortest_p0(seed):
    links = random_links(seed, most_nodes=30)
    added = suggest(as_map(links), "n0", 3, "--p0", "shortest")
    assert suggest(as_map(links + added), "n0", 3, "--p0", "shortest") == []


def test_a_pinned_p0_can_make_a_link_necessary():
    assert suggest(TRAP, "m", 2, "-s", "s") == []
    assert len(suggest(TRAP, "m", 2, "-s", "s", "--p0", "m,a,b,s")) == 1


# No fewer can do: every missing link end has to be supplied, two to a link.
@pytest.mark.parametrize("graph, required, fewest", [
    (nx.path_graph(9), 2, 1),
    (nx.star_graph(8), 2, 4),
    (nx.balanced_tree(2, 4), 2, 8),
    (nx.cycle_graph(10), 3, 5),
    (nx.cycle_graph(11), 4, 11),
    (nx.balanced_tree(3, 6), 2, 365),
])
def test_regular_maps_get_the_fewest_links_possible(graph, required, fewest):
    added = suggest(as_map(links_of(graph)), "n0", required)
    assert len(added) == fewest
    assert suggest(as_map(links_of(graph) + added), "n0", required) == []


def test_one_link_behind_the_master_serves_all_hosts():
    hosts = [f"h{i}" for i in range(20)]
    links = [("m", "left", 1), ("left", "right", 1)]
    links += [(host, side, 1) for host in hosts for side in ("left", "right")]
    options = [f"--slave={host}" for host in hosts]
    added = suggest(as_map(links, hosts), "m", 2, *options)
    assert added == [("m", "right", 1)]


def test_a_host_is_cabled_to_a_nearby_switch_rather_than_to_the_master():
    done = run(RING, "-m", "gm", "--require", 2)
    assert done.returncode == 1
    assert "not met for 1 of 6 slaves" in done.stderr
    assert done.stdout.endswith(
        ("Add 1 link:\n  north -- meter\n", "Add 1 link:\n  south -- meter\n")
    )


def test_the_drawing_with_its_suggestions_is_a_map_that_meets_the_requirement():
    drawing = run(RING, "-m", "gm", "--require", 3, "-f", "dot").stdout
    assert "style=dashed" in drawing
    assert suggest(drawing, "gm", 3) == []
