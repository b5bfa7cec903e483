"""Counts, costs and cuts, against networkx and against maps worked out on paper."""

import random

import networkx as nx
import pytest

from tests.paths.planning import (
    RING, TRAP, as_map, assert_disjoint, hops, least_cost, most_paths, nodes_of,
    paths, plan, random_links, refusal, without,
)

SEEDS = range(25)


def assert_separates(cut, links, slave, hosts):
    left = without(links, cut["links"])
    assert most_paths(left, "n0", slave, hosts=[*hosts, *cut["nodes"]]) == 0


@pytest.mark.parametrize("node_disjoint", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_plans_agree_with_networkx(seed, node_disjoint):
    links = random_links(seed)
    hosts = random.Random(seed).sample(nodes_of(links), seed % 3)
    rules = {"node_disjoint": node_disjoint, "hosts": hosts}
    options = ["--node-disjoint"] * node_disjoint
    slaves = plan(as_map(links, hosts), "n0", *options)["slaves"]

    assert sorted(slave["name"] for slave in slaves) == nodes_of(links)[1:]
    for slave in slaves:
        name, cut = slave["name"], slave["cut"]
        count = most_paths(links, "n0", name, **rules)
        assert len(slave["paths"]) == count
        assert_disjoint(slave["paths"], links, "n0", name, **rules)
        assert sum(slave["costs"]) == least_cost(links, "n0", name, count, **rules)
        assert slave["costs"] == sorted(slave["costs"])
        assert len(cut["links"]) + len(cut["nodes"]) == count
        assert_separates(cut, links, name, hosts)


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_a_limit_gives_the_cheapest_so_many_paths(seed):
    links = random_links(seed)
    for slave in plan(as_map(links), "n0", "--max-paths", 2)["slaves"]:
        available = most_paths(links, "n0", slave["name"])
        count = min(available, 2)
        assert (len(slave["paths"]), slave["available"]) == (count, available)
        assert sum(slave["costs"]) == least_cost(links, "n0", slave["name"], count)


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_beside_a_shortest_p0_the_rest_is_the_most_and_cheapest(seed):
    links = random_links(seed)
    for slave in plan(as_map(links), "n0", "--p0", "shortest")["slaves"]:
        name, found = slave["name"], slave["paths"]
        if not found:
            assert most_paths(links, "n0", name) == 0
            continue
        rest = without(links, hops(found[0])) + [("n0", "x", 0), ("y", name, 0)]
        assert slave["costs"][0] == least_cost(links, "n0", name, 1)
        assert len(found) == 1 + most_paths(rest, "n0", name)
        assert sum(slave["costs"][1:]) == least_cost(rest, "n0", name, len(found) - 1)
        assert_disjoint(found, links, "n0", name)


def test_long_detours_in_a_large_grid_cost_the_least():
    dice = random.Random(1)
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(14, 14))
    links = [(f"n{a}", f"n{b}", dice.randint(1, 50)) for a, b in grid.edges]
    for slave in plan(as_map(links), "n47")["slaves"][::40]:
        count = most_paths(links, "n47", slave["name"])
        assert len(slave["paths"]) == count
        assert sum(slave["costs"]) == least_cost(links, "n47", slave["name"], count)


def test_a_shortest_route_that_blocks_the_second_path_is_given_up():
    assert sorted(paths(TRAP, "m", "s")) == [list("mads"), list("mcbs")]


def test_a_pinned_p0_stays_even_at_the_cost_of_a_path():
    assert paths(TRAP, "m", "s", "--p0", "m,a,b,s") == [list("mabs")]


def test_a_pinned_p0_comes_first_though_it_is_dearer():
    found = paths('m s\nm "x,y"\n"x,y" s\n', "m", "s", "--p0", 'm,"x,y",s')
    assert found == [["m", "x,y", "s"], ["m", "s"]]


@pytest.mark.parametrize("route, cause", [
    ("a,b,s", 'starts at "a"'),
    ("m,a,b", '"b", which is no slave'),
    ("m,b,s", 'no link joins "m" and "b"'),
    ("m,a,b,a,d,s", 'visits "a" twice'),
    ("m,aa,s", 'did you mean "a"'),
    ("m", "with commas"),
])
def test_an_impossible_pin_is_refused(route, cause):
    assert cause in refusal(TRAP, "-m", "m", "-s", "s", "--p0", route)


@pytest.mark.parametrize("count, detects, locates, packets", [
    (1, 0, 0, 4), (2, 1, 0, 8), (3, 2, 1, 12), (4, 3, 1, 16), (5, 4, 2, 20),
])
def test_parallel_links_each_add_protection(count, detects, locates, packets):
    (slave,) = plan("m s\n" * count, "m")["slaves"]
    assert slave["paths"] == [["m", "s"]] * count
    assert [slave[key] for key in ("detects", "locates", "packets")] == [
        detects, locates, packets
    ]


def test_an_unreachable_slave_has_no_paths():
    slaves = plan("a b\nc d\n", "a")["slaves"]
    assert {slave["name"]: slave["paths"] for slave in slaves} == {
        "b": [["a", "b"]], "c": [], "d": []
    }


def test_the_cut_is_the_bottleneck_in_the_middle():
    (slave,) = plan("m a\nm a\na b\nb s\nb s\n", "m", "-s", "s")["slaves"]
    assert slave["cut"] == {"links": [["a", "b"]], "nodes": []}


def test_tiny_costs_still_count():
    text = "m s 3e-9\nm a 1e-9\na s 1e-9\n"
    assert paths(text, "m", "s", "--max-paths", 1) == [list("mas")]


def test_the_sync_port_carries_p0_even_where_another_is_nearer():
    (nearest,) = plan(RING, "gm", "-s", "meter")["slaves"]
    (forced,) = plan(RING, "gm", "-s", "meter", "--sync-port", "eth1")["slaves"]
    assert nearest["paths"] == [["gm", "north", "east", "meter"]]
    assert forced["paths"] == [["gm", "west", "south", "east", "meter"]]
