"""Measures the lab's own noise, by what Debian's ptp4l reads between true clocks."""

import argparse
import re
import statistics
import time
from pathlib import Path

from lab import DEBIAN, Host, Lab, Process

SECONDS = 15
CASES = {
    "ledger, delay box": (False, True),
    "raw stamps, plain cable": (True, False),
    "raw stamps, delay box": (True, True),
}


def start_pair(lab: Lab, box: bool) -> tuple[Host, Process]:
    master, slave, _ = lab.pair(box=box)
    for host in (master, slave):
        host.clock.set_drift(0)
        host["eth0"].card.reset()
    master.ptp4l(suite=DEBIAN)
    # This servo logs every raw offset and steers nothing.
    daemon = slave.ptp4l("-s", suite=DEBIAN, clock_servo="ntpshm", tsproc_mode="raw")
    daemon.wait_for("master offset")
    return slave, daemon


def box_cpu_seconds(lab: Lab) -> float:
    boxes = [host for name, host in lab.hosts.items() if name.startswith("box")]
    stats = (Path(f"/proc/{box.processes[0].pid}/schedstat") for box in boxes)
    return sum(int(stat.read_text().split()[0]) for stat in stats) / 1e9


def measure(raw_stamps: bool, box: bool, busy_loops: int) -> str:
    with Lab(raw_stamps=raw_stamps) as lab:
        slave, daemon = start_pair(lab, box)
        for _ in range(busy_loops):
            slave.start("sh", "-c", "while :; do :; done", emulate=False)
        cpu = box_cpu_seconds(lab)
        time.sleep(SECONDS)
        cpu = box_cpu_seconds(lab) - cpu
        offsets = [int(text) for text in re.findall(r"offset +(\S+)", daemon.log)]
    sizes = sorted(abs(offset) for offset in offsets)
    return (
        f"bias {statistics.median(offsets):+.0f} ns, "
        f"median {statistics.median(sizes):.0f} ns, worst {sizes[-1]} ns "
        f"of {len(sizes)}; box CPU {cpu / SECONDS:.2%}"
    )


def main() -> None:
    argparse.ArgumentParser("python3 -m lab.noise", description=__doc__).parse_args()
    for name, (raw_stamps, box) in CASES.items():
        for busy_loops in (0, 4):
            result = measure(raw_stamps, box, busy_loops)
            print(f"{name}, {busy_loops} busy loops: {result}", flush=True)


if __name__ == "__main__":
    main()
