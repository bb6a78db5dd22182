from contextlib import ExitStack

import pytest
from fastapi.testclient import TestClient

from lexdb.web import create_app


@pytest.fixture
def site():
    """Opens the pages of a database, with any options of `create_app`."""
    with ExitStack() as stack:
        yield lambda db, **options: stack.enter_context(_client(db, **options))


@pytest.fixture(scope="session")
def client(everyday_url):
    """The pages of the example corpus. Tests only read them."""
    with _client(everyday_url) as opened:
        yield opened


def _client(db, **options):
    return TestClient(create_app(db, **options), base_url="http://127.0.0.1")
