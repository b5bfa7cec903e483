"""Waiting for a condition, so that nothing rests on a fixed sleep."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

# Generous, since only a failure waits this long.
TIMEOUT = 30.0


class LabError(Exception):
    """The lab could not do something, or something never happened."""


def wait_until(
    condition: Callable[[], T | None],
    what: str = "a condition",
    timeout: float = TIMEOUT,
    interval: float = 0.1,
) -> T:
    """Return the first true result of `condition`, or raise LabError."""
    deadline = time.monotonic() + timeout
    pause = min(interval, 0.002)
    while True:
        expired = time.monotonic() > deadline
        if result := condition():
            return result
        if expired:
            raise LabError(f"waited {timeout:g} s in vain for {what}")
        time.sleep(pause)
        pause = min(interval, pause * 2)
