"""Runs the fuzz targets from their seeds: `campaign.py SECONDS [TARGET]...`."""

import os
import re
import resource
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from tests.fuzz.seeds import ROOT, TARGETS

PROGRAMS = ROOT / "build/fuzz"
FINDINGS = Path(__file__).with_name("findings")


@dataclass
class Run:
    status: int
    output: str
    wall_seconds: float
    cpu_seconds: float

    def figure(self, pattern):
        return int(re.findall(pattern, self.output)[-1])

    @property
    def executions(self):
        return self.figure(r"number_of_executed_units: (\d+)")

    @property
    def edges(self):
        return self.figure(r" cov: (\d+)")


def children_cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def execute(name, *arguments):
    started, cpu = time.monotonic(), children_cpu_seconds()
    done = subprocess.run(
        [PROGRAMS / name, "-timeout=60", "-print_final_stats=1", *arguments],
        env={**os.environ, "UBSAN_OPTIONS": "print_stacktrace=1"},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        errors="replace",
    )
    return Run(
        done.returncode,
        done.stderr,
        time.monotonic() - started,
        children_cpu_seconds() - cpu,
    )


def fuzz(name, folder, *limits):
    """Grows the corpus in `folder`, and leaves any failing input beside it."""
    target = TARGETS[name]
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    dictionary = folder / "dictionary"
    dictionary.write_text(
        "".join(
            '"' + "".join(f"\\x{byte:02x}" for byte in word) + '"\n'
            for word in target.words()
        )
    )
    return execute(
        name,
        corpus,
        f"-dict={dictionary}",
        f"-max_len={target.longest}",
        f"-artifact_prefix={folder}/",
        "-print_funcs=0",
        *limits,
    )


def main(seconds, *names):
    failed = False
    for name in names or TARGETS:
        folder = PROGRAMS / "runs" / name
        run = fuzz(name, folder, f"-max_total_time={seconds}")
        (folder / "log").write_text(run.output)
        print(
            f"{name}: {run.executions} executions, {run.wall_seconds:.0f} s, "
            f"{run.cpu_seconds:.0f} s of CPU, "
            + (f"FAILED: see {folder}/log" if run.status else f"{run.edges} edges"),
            flush=True,
        )
        failed |= run.status != 0
    return failed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
