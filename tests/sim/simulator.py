"""Runs build/ptpsec-sim and reads what it writes."""

import csv
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
US = 1000


def run(*arguments, scenario=None):
    """A scenario's text goes in as standard input."""
    return subprocess.run(
        [ROOT / "build/ptpsec-sim", *map(str, arguments), *(["-"] if scenario else [])],
        input=scenario,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )


def rows(option, *arguments, scenario=None):
    result = run(option, "-", *arguments, scenario=scenario)
    assert result.returncode in (0, 1), result.stderr
    return list(csv.DictReader(result.stdout.splitlines()))


def summary(*arguments, scenario=None):
    """Each method's figures, as numbers where they are."""
    words = ("scenario", "method", "missed")
    return {
        row["method"]: {
            name: value if name in words else float(value or "nan")
            for name, value in row.items()
        }
        for row in rows("--summary", *arguments, scenario=scenario)
    }


def trace(method, *arguments, scenario=None):
    """The rows of one method, by whole seconds."""
    found = rows("--csv", "--method", method, *arguments, scenario=scenario)
    return {int(float(row["time_s"])): row for row in found}
