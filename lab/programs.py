"""Where the PTP programs are, and the text that they take and give."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"

Options = Mapping[str, object]


@dataclass(frozen=True)
class Suite:
    name: str
    ptp4l: Path
    pmc: Path

    def __str__(self) -> str:
        return self.name


def _debian(program: str) -> Path:
    """Our package, where it is installed, has moved linuxptp's aside."""
    diverted = sorted(Path("/usr/sbin").glob(f"{program}.*"))
    return diverted[0] if diverted else Path("/usr/sbin", program)


OURS = Suite("ours", BUILD / "ptp4l", BUILD / "pmc")
DEBIAN = Suite("debian", _debian("ptp4l"), _debian("pmc"))

# Locks within seconds. The long timeouts ride out a busy machine's stalls.
FAST: Options = {
    "logSyncInterval": -3,
    "logMinDelayReqInterval": -3,
    "logMinPdelayReqInterval": -3,
    "logAnnounceInterval": -2,
    "announceReceiptTimeout": 6,
    "summary_interval": -3,
    "tx_timestamp_timeout": 100,
    "pi_proportional_scale": 0.9,
    "pi_proportional_exponent": -0.5,
    "pi_integral_scale": 0.35,
    "pi_integral_exponent": 0,
}

FAST_PTPD: Options = {
    "ptpengine:log_sync_interval": -3,
    "ptpengine:log_delayreq_interval": -3,
    "ptpengine:log_delayreq_interval_initial": -3,
    "ptpengine:log_announce_interval": -2,
    "global:timingdomain_election_delay": 0,
    "clock:drift_handling": "reset",
    "servo:kp": 1,
    "servo:ki": 0.3,
}


def config_text(sections: Mapping[str, Options]) -> str:
    lines = []
    for section, options in sections.items():
        lines.append(f"[{section}]")
        lines += (f"{name} {value}" for name, value in options.items())
    return "\n".join(lines) + "\n"


def parse_pmc(output: str) -> list[dict[str, str]]:
    """The fields of each management response that pmc printed."""
    responses = re.split(r"^\t\S+ seq \d+ RESPONSE MANAGEMENT .*$", output, 0, re.M)
    field = re.compile(r"^\t\t(\S+)[ \t]*(.*?)[ \t]*$", re.M)
    return [dict(field.findall(response)) for response in responses[1:]]
