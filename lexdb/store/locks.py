"""Advisory locks. They end with their session, so no crash leaves one behind."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psycopg

from lexdb.store.connection import Connection, fetch_value

# The first half of each lock's key: "lex" and a number, to keep clear of other programs' locks.
LAYOUT, CORPUS, RUN = range(0x6C657800, 0x6C657803)


def lock_layout(connection: Connection) -> None:
    """Until the transaction ends, no one else migrates or attaches and drops partitions."""
    connection.execute("SELECT pg_advisory_xact_lock(%s, 0)", [LAYOUT])


@contextmanager
def holding(
    connection: Connection, kind: int, key: int, on_wait: Callable[[], None] = lambda: None
) -> Iterator[None]:
    if not fetch_value(connection, "SELECT pg_try_advisory_lock(%s, %s)", [kind, key]):
        on_wait()
        connection.execute("SELECT pg_advisory_lock(%s, %s)", [kind, key])
    try:
        yield
    finally:
        with suppress(psycopg.OperationalError):  # a lost connection holds nothing
            connection.execute("SELECT pg_advisory_unlock(%s, %s)", [kind, key])


@contextmanager
def writing_corpus(
    connection: Connection, name: str, tell: Callable[[str], None]
) -> Iterator[None]:
    """One writer at a time for a corpus, which need not exist yet. Readers are not held up."""
    key = fetch_value(connection, "SELECT hashtext(%s)", [name])
    waiting = f"another lexdb is changing corpus {name!r}; waiting for it to finish"
    with holding(connection, CORPUS, key, lambda: tell(waiting)):
        yield
