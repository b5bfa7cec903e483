"""Runs ptpsec-paths, and judges its plans with networkx."""

import json
import random
import subprocess
from collections import Counter
from pathlib import Path

import networkx as nx

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build/ptpsec-paths"
RING = ROOT / "configs/maps/ring.dot"

# The shortest route, m-a-b-s, takes a link from each of the only two disjoint paths.
TRAP = "m a 1\na b 1\nb s 1\nm c 2\nc b 2\na d 2\nd s 2\n"


def run(content, *options):
    """`content` is a Path, or what to put on standard input."""
    is_file = isinstance(content, Path)
    data = content.encode() if isinstance(content, str) else content
    done = subprocess.run(
        [PROGRAM, content if is_file else "-", *map(str, options)],
        input=b"" if is_file else data,
        capture_output=True,
        timeout=120,
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    return done


def output(content, *options):
    done = run(content, *options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def refusal(content, *options):
    done = run(content, *options)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    return done.stderr


def plan(content, master, *options):
    return json.loads(output(content, "--master", master, "-f", "json", *options))


def paths(content, master, slave, *options):
    (only,) = plan(content, master, "--slave", slave, *options)["slaves"]
    return only["paths"]


def random_links(seed, most_nodes=12):
    """A multigraph on n0, n1 and so on: sparse or dense, at times in pieces."""
    dice = random.Random(seed)
    names = [f"n{i}" for i in range(dice.randint(3, most_nodes))]
    costs = dice.choice([[1], [0, 1], [1, 2, 3], range(1, 100)])
    links = [("n0", "n1", dice.choice(costs))]
    for _ in range(dice.randint(len(names) - 1, 3 * len(names))):
        links.append((*dice.sample(names, 2), dice.choice(costs)))
    return links


def nodes_of(links):
    return sorted({node for link in links for node in link[:2]})


def as_map(links, hosts=()):
    def role(node):
        return "host" if node in hosts else ""

    rows = [f"{a},{b},{cost},{role(a)},{role(b)}\n" for a, b, cost in links]
    return "a,b,cost,a_role,b_role\n" + "".join(rows)


def flow_graph(links, node_disjoint, hosts):
    """Paths run from (master, "out") to (slave, "in")."""
    graph = nx.DiGraph()
    for node in nodes_of(links):
        through = 0 if node in hosts else 1 if node_disjoint else len(links)
        graph.add_edge((node, "in"), (node, "out"), capacity=through, weight=0)
    for index, (a, b, cost) in enumerate(links):
        for start, end in (a, b), (b, a):
            graph.add_edge((start, "out"), (index, start), capacity=1, weight=cost)
            graph.add_edge((index, start), (end, "in"), capacity=1, weight=0)
    return graph


def most_paths(links, master, slave, node_disjoint=False, hosts=()):
    graph = flow_graph(links, node_disjoint, hosts)
    if (master, "out") not in graph or (slave, "in") not in graph:
        return 0
    return nx.maximum_flow_value(graph, (master, "out"), (slave, "in"))


def least_cost(links, master, slave, count, node_disjoint=False, hosts=()):
    graph = flow_graph(links, node_disjoint, hosts)
    graph.nodes[master, "out"]["demand"] = -count
    graph.nodes[slave, "in"]["demand"] = count
    return nx.min_cost_flow_cost(graph)


def hops(path):
    return [frozenset(hop) for hop in zip(path, path[1:])]


def assert_disjoint(found, links, master, slave, node_disjoint=False, hosts=()):
    for path in found:
        assert (path[0], path[-1]) == (master, slave)
        assert len(set(path)) == len(path)
    used = Counter(hop for path in found for hop in hops(path))
    assert used <= Counter(frozenset(link[:2]) for link in links)
    inner = [node for path in found for node in path[1:-1]]
    assert not set(inner) & set(hosts)
    assert not node_disjoint or len(set(inner)) == len(inner)


def without(links, pairs):
    """Removes the cheapest link between each of `pairs`."""
    left = sorted(links, key=lambda link: link[2])
    for pair in pairs:
        left.remove(next(link for link in left if set(link[:2]) == set(pair)))
    return left
