"""A short seeded run of each fuzz target, and the inputs that once broke one."""

import pytest

from tests.fuzz.campaign import FINDINGS, execute, fuzz

# Traced comparisons include addresses, which differ from run to run.
REPEATABLE = "-seed=1", "-use_cmp=0", "-reload=0"

# The edges are a floor: a harness that stops reaching its subject must fail.
SHORT_RUNS = [
    ("message", 20000, 400),
    ("network", 100, 3000),
    ("config", 500, 350),
    ("keys", 2000, 250),
    ("scenario", 500, 300),
    ("map", 500, 450),
]


@pytest.mark.parametrize("name, executions, edges", SHORT_RUNS)
def test_a_short_run_finds_nothing(tmp_path, name, executions, edges):
    run = fuzz(name, tmp_path, f"-runs={executions}", *REPEATABLE)
    assert run.status == 0, run.output[-6000:]
    assert run.executions >= executions
    assert run.edges >= edges


@pytest.mark.parametrize("name", sorted(path.name for path in FINDINGS.iterdir()))
def test_past_findings_stay_mended(name):
    inputs = sorted((FINDINGS / name).iterdir())
    run = execute(name, *inputs)
    assert run.status == 0, run.output[-6000:]
    assert run.output.count("\nExecuted ") == len(inputs)
