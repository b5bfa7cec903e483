import pytest

from tests.management.wire import CannedDaemon


@pytest.fixture
def daemon():
    with CannedDaemon() as running:
        yield running
