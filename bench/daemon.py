"""Runs our ptp4l and Debian's side by side, and prints each target's figure.

Usage: python3 -m bench.daemon. Exits 1 if a target is missed.
"""

import operator
import statistics
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bench.stand import Run, Stand, resident_kb, start_daemon
from lab import DEBIAN, OURS, Lab, LabError, Suite

TURNS = 7
LONG_RUN, SHORT_RUN = 12, 3
BURST, REQUESTS_A_SECOND = 10, 8000
MANY, BUSY_CARD, VERY_MANY = 1000, 5000, 10000
SLAVE_SECONDS = 3

COMPARISONS = {"at most": operator.le, "under": operator.lt, "at least": operator.ge}


@dataclass(frozen=True)
class Row:
    measure: str
    ours: str
    against: str
    result: float
    unit: str
    comparison: str
    target: float

    @property
    def is_met(self) -> bool:
        return bool(COMPARISONS[self.comparison](self.result, self.target))

    def __str__(self) -> str:
        digits = 2 if self.result < 100 or self.unit == "%" else 0
        result = f"{self.result:.{digits}f} {self.unit}".strip()
        target = f"{self.comparison} {self.target:g} {self.unit}".strip()
        verdict = "met" if self.is_met else "MISSED"
        cells = self.measure, self.ours, self.against, result, target, verdict
        return f"| {' | '.join(cells)} |"


def take_turns(*stands: Stand) -> list[Sequence[Run]]:
    """Each stand's runs. In turns, so that other work disturbs all alike."""
    for stand in stands:
        stand.warm_up()
    turns = [[stand.run() for stand in stands] for _ in range(TURNS)]
    return list(zip(*turns))


def cost_row(
    measure: str, ours: Sequence[Run], other: Sequence[Run], name: str, most: float
) -> Row:
    costs = [
        (a.us_per_round, b.us_per_round)
        for a, b in zip(ours, other)
        if a.complete and b.complete
    ]
    if len(costs) <= TURNS // 2:
        raise LabError(f"{measure}: a daemon answered nothing in most turns")
    our_cost, other_cost = map(statistics.median, zip(*costs))
    ratio = statistics.median(a / b for a, b in costs)
    against = f"{other_cost:.1f} µs ({name})"
    share = sum(run.complete for run in ours) / sum(run.asked for run in ours)
    cost = f"{our_cost:.1f} µs" + (f" ({share:.2%} complete)" if share < 1 else "")
    return Row(measure, cost, against, ratio, "", "at most", most)


def bursts(lab: Lab) -> Iterator[Row]:
    debian, plain, protected = take_turns(
        Stand(lab, DEBIAN, REQUESTS_A_SECOND, BURST),
        Stand(lab, OURS, REQUESTS_A_SECOND, BURST),
        Stand(lab, OURS, REQUESTS_A_SECOND, BURST, protected=True),
    )
    yield cost_row("CPU per Delay_Req, in bursts", plain, debian, "Debian", 0.8)
    yield cost_row(
        "CPU per protected round, in bursts", protected, debian, "Debian, plain", 3
    )


def crowds(lab: Lab) -> Iterator[Row]:
    large = Stand(lab, OURS, VERY_MANY, protected=True)
    large.wait_ready()
    idle_kb = resident_kb(large.daemon)
    debian, many, very_many = take_turns(
        Stand(lab, DEBIAN, MANY), Stand(lab, OURS, MANY, protected=True), large
    )
    yield cost_row(
        "CPU per protected round, 1,000 slaves", many, debian, "Debian, plain", 3
    )
    yield cost_row(
        "CPU per protected round, 10,000 slaves", very_many, many, "1,000 slaves", 1.5
    )
    grown_kb = resident_kb(large.daemon) - idle_kb
    yield Row(
        "Master's memory per slave, 10,000 slaves", f"{grown_kb} kB more",
        f"{idle_kb} kB idle", grown_kb * 1024 / VERY_MANY, "bytes", "under", 1000,
    )


def sustain(lab: Lab, slaves: int, rounds: int) -> tuple[Row, Run]:
    stand = Stand(lab, OURS, slaves, protected=True, emulate=True)
    stand.warm_up()
    run = stand.run(rounds)
    completion = Row(
        f"Rounds complete, {slaves:,} slaves, emulated i210",
        f"{run.complete} ({run.prompt} within 25 ms)", f"{run.asked} asked",
        100 * run.complete / run.asked, "%", "at least", 99.9,
    )
    return completion, run


def one_slot(lab: Lab) -> Iterator[Row]:
    completion, run = sustain(lab, MANY, LONG_RUN)
    yield completion
    yield Row(
        "Share of a core, in that run", f"{run.cpu_ns / 1e9:.2f} s",
        f"{LONG_RUN} s", run.cpu_ns / 1e7 / LONG_RUN, "%", "under", 10,
    )
    yield sustain(lab, BUSY_CARD, SHORT_RUN)[0]


def slave_kb(lab: Lab, suite: Suite) -> int:
    """After some seconds at 64 Sync/s. Ours has a redundant path."""
    protected = suite == OURS
    fast = {
        "logSyncInterval": -6, "logMinDelayReqInterval": -6, "summary_interval": -6,
        "freq_est_interval": 0,
    }
    master, slave = lab.host(f"{suite}-master"), lab.host(f"{suite}-slave")
    for _ in range(1 + protected):
        lab.link(master, slave)
    start_daemon(master, suite, protected, False, fast)
    patient = {"slaveOnly": 1, "announceReceiptTimeout": 20, **fast}
    daemon = start_daemon(slave, suite, protected, False, patient)
    for _ in range(SLAVE_SECONDS):
        daemon.wait_for("master offset")
    return resident_kb(daemon)


def slave_memory(lab: Lab) -> Iterator[Row]:
    ours, debian = slave_kb(lab, OURS), slave_kb(lab, DEBIAN)
    yield Row(
        "Resident memory of a protected slave", f"{ours} kB",
        f"{debian} kB (Debian, plain)", ours / debian, "", "at most", 1.5,
    )


def main() -> int:
    print("| Measure | Ours | Against | Result | Target | |\n|---|---|---|---|---|---|")
    all_met = True
    for benchmark in bursts, crowds, one_slot, slave_memory:
        with Lab(raw_stamps=True) as lab:
            for row in benchmark(lab):
                print(row, flush=True)
                all_met &= row.is_met
    return 0 if all_met else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except LabError as error:
        sys.exit(f"bench.daemon: {error}")
