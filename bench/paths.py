"""Times ptpsec-paths against networkx, planning all slaves of generated maps.

Usage: paths.py PROGRAM. Exits 1 if a target is missed or a result differs.

networkx is timed twice: merely counting the paths, by its quickest method with
its graphs reused, and finding them at least cost as we do. The target applies to
both. Our time is the whole process, from reading the map to writing JSON. The
ratios compare CPU time, so that other load on the machine does not skew them.
"""

import importlib
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Debian's networkx comes without type information.
nx: Any = importlib.import_module("networkx")

Links = list[tuple[int, int]]
PricedLinks = list[tuple[int, int, int]]
BySlave = dict[int, int]

MASTER = 0
SMALL, LARGE = 1000, 10000
MOST_SECONDS, MOST_MEGABYTES, LEAST_RATIO = 1.0, 50.0, 20.0
REPEATS_OF_SMALL = 5
# networkx would take hours on all slaves, so its time is scaled up from so many.
COUNTED = {SMALL: SMALL, LARGE: 20}
PRICED = {SMALL: 20, LARGE: 2}


def mesh(size: int) -> Links:
    """A ring with as many random chords."""
    dice = random.Random(size)
    chords = ((dice.randrange(size), dice.randrange(size)) for _ in range(size))
    return ring(size) + [(a, b) for a, b in chords if a != b]


def ring(size: int) -> Links:
    """The worst case for output: each slave's two paths cover the whole map."""
    return [(node, (node + 1) % size) for node in range(size)]


def grid(size: int) -> Links:
    width = round(size**0.5)
    across = [(n, n + 1) for n in range(size - 1) if (n + 1) % width]
    return across + [(n, n + width) for n in range(size - width)]


def campus(size: int) -> Links:
    """Each node hangs on two of the tier above it, ten to a pair."""
    links = [(0, 1)]
    for node in range(2, size):
        above = (node - 2) // 20 * 2
        links += [(node, above), (node, above + 1)]
    return links


SHAPES: list[Callable[[int], Links]] = [mesh, grid, campus, ring]


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output_megabytes: float
    counts: BySlave
    costs: BySlave


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_ours(program: str, links: PricedLinks, directory: Path) -> Run:
    source, result, usage = (directory / name for name in ("map", "plan", "usage"))
    source.write_text("".join(f"{a} {b} {cost}\n" for a, b, cost in links))
    # Measured by time(1): a child of ours would inherit our own peak memory.
    command = ["time", "-f%M", f"-o{usage}", program, str(source), f"-m{MASTER}"]
    with result.open("w") as output:
        start, cpu_start = time.perf_counter(), children_cpu_seconds()
        subprocess.run([*command, "-fjson"], stdout=output, check=True)
        seconds = time.perf_counter() - start
        cpu_seconds = children_cpu_seconds() - cpu_start
    megabytes = int(usage.read_text()) * 1024 / 1e6
    run = Run(seconds, cpu_seconds, megabytes, result.stat().st_size / 1e6, {}, {})
    with result.open() as lines:
        for slave in (json.loads(row.rstrip(",\n")) for row in lines if row[0] == " "):
            run.counts[int(slave["name"])] = len(slave["paths"])
            run.costs[int(slave["name"])] = sum(slave["costs"])
    return run


def networkx_counter(links: PricedLinks) -> Callable[[int], int]:
    graph = nx.Graph()
    for a, b, _ in links:
        parallel = graph.get_edge_data(a, b, {"capacity": 0})["capacity"]
        graph.add_edge(a, b, capacity=parallel + 1)
    flow = nx.algorithms.flow
    residual = flow.build_residual_network(graph, "capacity")

    def count(slave: int) -> int:
        paths: int = nx.maximum_flow_value(
            graph, MASTER, slave, flow_func=flow.edmonds_karp, residual=residual
        )
        return paths

    return count


def networkx_pricer(links: PricedLinks, counts: BySlave) -> Callable[[int], int]:
    graph = nx.MultiDiGraph()
    for a, b, cost in links:
        graph.add_edges_from([(a, b), (b, a)], capacity=1, weight=cost)

    def least_cost(slave: int) -> int:
        graph.nodes[MASTER]["demand"] = -counts[slave]
        graph.nodes[slave]["demand"] = counts[slave]
        cost: int = nx.min_cost_flow_cost(graph)
        del graph.nodes[slave]["demand"]
        return cost

    return least_cost


def run_peer(
    solve: Callable[[int], int], size: int, sampled: int
) -> tuple[float, BySlave]:
    """The time that all slaves would take, and the results of those sampled."""
    sample = random.Random(0).sample(range(1, size), min(sampled, size - 1))
    start = time.process_time()
    results = {slave: solve(slave) for slave in sample}
    return (time.process_time() - start) * (size - 1) / len(sample), results


def measure(program: str, shape: Callable[[int], Links], size: int) -> list[str]:
    """Prints a row of the table and returns what fell short."""
    dice = random.Random(1)
    links = [(a, b, dice.randint(1, 100)) for a, b in shape(size)]
    with tempfile.TemporaryDirectory() as directory:
        repeats = REPEATS_OF_SMALL if size == SMALL else 1
        runs = [run_ours(program, links, Path(directory)) for _ in range(repeats)]
    ours = sorted(runs, key=lambda run: run.cpu_seconds)[repeats // 2]
    counting, counts = run_peer(networkx_counter(links), size, COUNTED[size])
    pricing, costs = run_peer(networkx_pricer(links, ours.counts), size, PRICED[size])
    print(
        f"{shape.__name__:6} {size:6} {len(links):6} {ours.seconds:8.3f} "
        f"{ours.cpu_seconds:6.3f} {ours.megabytes:7.1f} {ours.output_megabytes:10.1f} "
        f"{counting / ours.cpu_seconds:11.0f} {pricing / ours.cpu_seconds:13.0f}",
        flush=True,
    )
    checks = {
        "path counts differ": counts.items() <= ours.counts.items(),
        "costs differ": costs.items() <= ours.costs.items(),
        "too slow": size > SMALL or ours.seconds < MOST_SECONDS,
        "too much memory": ours.megabytes < MOST_MEGABYTES,
        "too small a lead": min(counting, pricing) >= LEAST_RATIO * ours.cpu_seconds,
    }
    return [f"{shape.__name__} {size}: {why}" for why, ok in checks.items() if not ok]


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(
        "map     nodes  links  seconds  CPU s  RSS MB  output MB"
        "  x counting  x least cost"
    )
    misses = [
        miss
        for size in (SMALL, LARGE)
        for shape in SHAPES
        for miss in measure(sys.argv[1], shape, size)
    ]
    print("\n".join(misses) or "all targets met")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
