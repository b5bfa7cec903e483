"""A master on real sockets, the slaves that load it, and what they cost it."""

import ctypes
import os
import re
import time
from dataclasses import dataclass
from pathlib import Path

from lab import BUILD, Host, Lab, LabError, Process, Suite
from lab.programs import Options, config_text

LIKE_REAL_SLAVES = 0
MOST_SECONDS_A_ROUND = 30

# A master takes its role at once, and again should a stall make it fault.
COMMON: Options = {
    "hybrid_e2e": 1,
    "logAnnounceInterval": -2,
    "fault_reset_interval": "ASAP",
}
# Without the emulator no clock may be steered.
SOFTWARE: Options = {"time_stamping": "software", "free_running": 1}


def start_daemon(
    host: Host, suite: Suite, protected: bool, emulate: bool, options: Options
) -> Process:
    sections: dict[str, Options] = {
        "global": {**COMMON, **({} if emulate else SOFTWARE), **options},
        "eth0": {},
        **({"eth1": {"ptpsec_redundant": 1}} if protected else {}),
    }
    config = host.write("ptp4l.cfg", config_text(sections))
    return host.start(suite.ptp4l, "-f", config, "-m", "-q", emulate=emulate)


def cpu_ns(process: Process) -> int:
    """User and system time, to the nanosecond."""
    clock = ctypes.c_int()
    if ctypes.CDLL(None).clock_getcpuclockid(process.pid, ctypes.byref(clock)):
        raise LabError(f"{process.log_path.name} has ended:\n{process.tail()}")
    return time.clock_gettime_ns(clock.value)


def resident_kb(process: Process) -> int:
    """Counted page by page, since VmRSS lags."""
    pages = Path(f"/proc/{process.pid}/smaps_rollup").read_text()
    return int(re.findall(r"^Rss: +(\d+) kB", pages, re.MULTILINE)[0])


@dataclass(frozen=True)
class Run:
    asked: int
    complete: int
    prompt: int
    cpu_ns: int

    @property
    def us_per_round(self) -> float:
        return self.cpu_ns / self.complete / 1000


class Stand:
    """Two hosts of their own. With `emulate`, the master has two i210 cards."""

    def __init__(
        self,
        lab: Lab,
        suite: Suite,
        slaves: int,
        burst: int = LIKE_REAL_SLAVES,
        protected: bool = False,
        emulate: bool = False,
    ) -> None:
        self.master = lab.host(f"master{len(lab.hosts)}")
        crowd = lab.host(f"crowd{len(lab.hosts)}")
        links = [lab.link(self.master, crowd) for _ in range(1 + protected)]
        self.daemon = start_daemon(self.master, suite, protected, emulate, {})
        addresses = (link.a.ipv4 for link in links)
        self.load = crowd.start(
            BUILD / "bench-load", slaves, burst, *addresses, emulate=False
        )
        self._is_ready = False
        # Slaves are other machines: they must not take turns with the master.
        cores = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(self.daemon.pid, cores[-1:])
        os.sched_setaffinity(self.load.pid, cores[:1])

    def wait_ready(self) -> None:
        if not self._is_ready:
            self.load.wait_for("^ready")
        self._is_ready = True

    def warm_up(self) -> None:
        """A master puts newcomers last until it has answered them twice."""
        self.wait_ready()
        self.run(2)

    def run(self, rounds: int = 1) -> Run:
        """Every slave plays so many rounds, one a second."""
        before = cpu_ns(self.daemon)
        self.load.write(f"{rounds}\n")
        report = self.load.wait_for(
            r"asked (\d+) complete (\d+) prompt (\d+)", rounds * MOST_SECONDS_A_ROUND
        )
        asked, complete, prompt = map(int, report.groups())
        return Run(asked, complete, prompt, cpu_ns(self.daemon) - before)
