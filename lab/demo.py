"""Runs our slave and Debian's side by side under one delay attack."""

import argparse
import re
import statistics
import sys
import time
from pathlib import Path

from lab import DEBIAN, US, Lab, LabError, wait_locked
from lab.plot import Sample, write_plot

DELAY = 500 * US
TOLERANCE = 5 * US
QUIET_SECONDS, ATTACK_SECONDS, RECOVERY_SECONDS = 6, 20, 12
SAMPLES_PER_SECOND = 10

INTRODUCTION = f"""\
Two slaves follow one master, on emulated Intel i210 cards. An attacker will hold
every Sync for {DELAY // US} µs. It alters no packet, so authentication would not help.

  master ---[ attacker ]---+--- Debian's ptp4l
     |                     +--- PTPsec
     +---- redundant path --------+

Waiting for both to lock ..."""


class Demo:
    def __init__(self, lab: Lab) -> None:
        self.master, switch = lab.host("master"), lab.bridge("switch")
        self.debian, self.ours = lab.host("debian"), lab.host("ptpsec")
        self.box = lab.link(self.master, switch, box=True).box
        lab.link(switch, self.debian)
        lab.link(switch, self.ours)
        lab.link(self.master, self.ours)
        self.master.ptp4l(redundant=True)
        self.debian.ptp4l("-s", suite=DEBIAN)
        self.daemon = self.ours.ptp4l("-s", redundant=True)
        self.daemon.wait_for("to SECURE")
        for slave in (self.debian, self.ours):
            wait_locked(slave.clock, self.master.clock)
        self.samples: list[Sample] = []
        self.start = time.monotonic()

    def elapsed(self) -> float:
        return time.monotonic() - self.start

    def state(self) -> str:
        return str(re.findall(r"ptpsec: \w+ to (\w+)", self.daemon.log)[-1])

    def watch(self, heading: str, seconds: int) -> list[Sample]:
        """Print a line a second, and return the samples taken meanwhile."""
        print(f"\n{heading}\n  time    Debian's error    PTPsec's error    state")
        first = len(self.samples)
        for _ in range(seconds):
            for _ in range(SAMPLES_PER_SECOND):
                time.sleep(1 / SAMPLES_PER_SECOND)
                debian = self.debian.clock.offset_from(self.master.clock)
                ours = self.ours.clock.offset_from(self.master.clock)
                self.samples.append(Sample(self.elapsed(), debian, ours))
            print(
                f"{self.elapsed():4.0f} s {debian / US:+14.3f} µs {ours / US:+14.3f} µs"
                f"    {self.state()}",
                flush=True,
            )
        return self.samples[first:]

    def show_status(self) -> dict[str, str]:
        print("\n$ pmc -u -b 0 'GET PTPSEC_STATUS_NP'")
        status = self.ours.get("PTPSEC_STATUS_NP")
        for field, value in status.items():
            print(f"    {field:18}{value}")
        return status


def judge(attacked: list[Sample], status: dict[str, str], last_state: str) -> bool:
    debian = statistics.median(abs(sample.debian_error) for sample in attacked)
    ours = statistics.median(abs(sample.our_error) for sample in attacked)
    peak = max(abs(sample.our_error) for sample in attacked)
    asymmetry = float(status["asymmetry"])
    findings = {
        f"Debian's ptp4l was {debian / US:.1f} µs off (median; half the delay)":
            abs(debian - DELAY / 2) < DELAY / 20,
        f"PTPsec was {ours / US:.3f} µs off (median; {peak / US:.3f} µs at most)":
            ours < TOLERANCE,
        f"it reported {status['state']} and an asymmetry of {asymmetry / US:.1f} µs":
            status["state"] == "ATTACK" and abs(asymmetry - DELAY) < DELAY / 10,
        f"after the attack it was {last_state}": last_state == "SECURE",
    }
    print()
    for finding, good in findings.items():
        print(f"{'ok' if good else 'FAILED':7}{finding}")
    return all(findings.values())


def run(lab: Lab, plot: Path) -> bool:
    print(INTRODUCTION, flush=True)
    demo = Demo(lab)
    demo.watch("No attack.", QUIET_SECONDS)
    start = demo.elapsed()
    demo.box.delay("sync", DELAY, sender=demo.master)
    attacked = demo.watch(f"Sync is delayed by {DELAY // US} µs.", ATTACK_SECONDS)
    status = demo.show_status()
    demo.box.clear()
    end = demo.elapsed()
    demo.watch("The attack is over.", RECOVERY_SECONDS)
    held = judge(attacked, status, demo.state())
    write_plot(plot, f"Sync delayed by {DELAY // US} µs", demo.samples, start, end)
    print(f"\nThe plot is in {plot}.")
    return held


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m lab.demo", description=__doc__)
    parser.add_argument("plot", type=Path, help="the SVG file to write")
    plot = parser.parse_args().plot
    try:
        with Lab() as lab:
            return 0 if run(lab, plot) else 1
    except (LabError, OSError) as error:
        print(f"demo: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
