"""The `lab` fixture: an empty lab whose logs are shown if the test fails."""

import pytest

from lab import Lab


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path / "lab") as running:
        yield running


@pytest.fixture
def raw_lab(tmp_path):
    """A lab whose timestamps carry all the machine's noise."""
    with Lab(tmp_path / "raw", raw_stamps=True) as running:
        yield running


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item, call):
    report = (yield).get_result()
    if report.failed:
        for value in getattr(item, "funcargs", {}).values():
            if isinstance(value, Lab):
                report.sections.append(("lab logs", value.logs()))
