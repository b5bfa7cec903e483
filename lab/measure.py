"""The true error of one clock against another, in ns."""

import collections
import statistics
import time

from lab.hardware import Clock
from lab.units import US
from lab.waiting import TIMEOUT, LabError, wait_until

INTERVAL = 0.05


def sample_errors(
    clock: Clock, reference: Clock, seconds: float = 1, expected: int = 0
) -> list[int]:
    """Twenty samples a second of `clock` - `reference` - `expected`."""
    errors = []
    for _ in range(max(1, round(seconds / INTERVAL))):
        time.sleep(INTERVAL)
        errors.append(clock.offset_from(reference) - expected)
    return errors


def median_error(
    clock: Clock, reference: Clock, seconds: float = 1, expected: int = 0
) -> float:
    """The median size of the error; never negative."""
    errors = sample_errors(clock, reference, seconds, expected)
    return statistics.median(abs(error) for error in errors)


def wait_locked(
    clock: Clock,
    reference: Clock,
    within: int = 1 * US,
    expected: int = 0,
    timeout: float = TIMEOUT,
) -> None:
    """Wait until the error has stayed that near `expected` for about a second."""
    recent: collections.deque[int] = collections.deque(maxlen=round(1 / INTERVAL))

    def settled() -> bool:
        recent.append(clock.offset_from(reference))
        near = all(abs(error - expected) <= within for error in recent)
        return near and len(recent) == recent.maxlen

    try:
        wait_until(settled, f"an error of {expected} ± {within} ns", timeout, INTERVAL)
    except LabError as error:
        raise LabError(f"{error}; the last were {list(recent)}") from None
