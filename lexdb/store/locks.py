"""Advisory locks. They end with their session, so no crash leaves one behind."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

import psycopg

from lexdb.store.connection import Connection, fetch_value
from lexdb.store.poolers import require_own_session

# The first half of each lock's key: "lex" and a number, to keep clear of other programs' locks.
LAYOUT, CORPUS, RUN, REVIEW = range(0x6C657800, 0x6C657804)
WRITERS = 0x6C6578FF

_OTHER_WRITER = "another lexdb is changing the database; waiting for it to finish"


def lock_layout(connection: Connection) -> None:
    """Until the transaction ends, no one else migrates or attaches and drops partitions."""
    connection.execute("SELECT pg_advisory_xact_lock(%s, 0)", [LAYOUT])


def lock_out_writers(connection: Connection, tell: Callable[[str], None]) -> None:
    """Until the transaction ends, no import or job is under way. Take it before any other lock."""
    if not fetch_value(connection, "SELECT pg_try_advisory_xact_lock(%s, 0)", [WRITERS]):
        tell(_OTHER_WRITER)
        connection.execute("SELECT pg_advisory_xact_lock(%s, 0)", [WRITERS])


@contextmanager
def holding(
    connection: Connection,
    kind: int,
    key: int,
    on_wait: Callable[[], None] = lambda: None,
    shared: bool = False,
) -> Iterator[None]:
    require_own_session(connection)
    mode = "_shared" if shared else ""
    if not fetch_value(connection, f"SELECT pg_try_advisory_lock{mode}(%s, %s)", [kind, key]):
        on_wait()
        connection.execute(f"SELECT pg_advisory_lock{mode}(%s, %s)", [kind, key])
    try:
        yield
    finally:
        with suppress(psycopg.OperationalError):  # a lost connection holds nothing
            connection.execute(f"SELECT pg_advisory_unlock{mode}(%s, %s)", [kind, key])


def only_writer(
    connection: Connection, tell: Callable[[str], None]
) -> AbstractContextManager[None]:
    """As `lock_out_writers`, for work of several transactions."""
    return holding(connection, WRITERS, 0, lambda: tell(_OTHER_WRITER))


@contextmanager
def writing_corpus(
    connection: Connection, name: str, tell: Callable[[str], None]
) -> Iterator[None]:
    """One writer at a time for a corpus, which need not exist yet. Readers are not held up."""
    key = fetch_value(connection, "SELECT hashtext(%s)", [name])
    waiting = f"another lexdb is changing corpus {name!r}; waiting for it to finish"
    restoring = "the database is being restored or upgraded; waiting for that to finish"
    with (
        holding(connection, WRITERS, 0, lambda: tell(restoring), shared=True),
        holding(connection, CORPUS, key, lambda: tell(waiting)),
    ):
        yield
