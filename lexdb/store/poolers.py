"""Poolers: one in transaction mode lends a session to several clients, and any may be full."""

import select
from contextlib import ExitStack, closing, suppress
from weakref import WeakSet

import psycopg

from lexdb.errors import DatabaseError
from lexdb.store.connection import (
    CONNECT_TIMEOUT,
    Connection,
    configure,
    fetch_value,
    open_connection,
)

_SESSION = "SELECT pg_backend_pid()"
_ROUNDS = 3
_PATIENCE = 1  # seconds

_checked: WeakSet[Connection] = WeakSet()


def require_own_session(connection: Connection) -> None:
    """A session's lock would otherwise pass to other clients, and never be freed."""
    if connection in _checked:
        return
    session = fetch_value(connection, _SESSION)
    # A pooler greets its client with a process id of its own making.
    if session != connection.info.backend_pid and _is_shared(connection, session):
        raise DatabaseError(
            "the connection goes through a pooler in transaction mode, where the locks that "
            "writing needs would never be freed; give --db the server's own host and port, or a "
            "pool with pool_mode = session. Nothing was changed"
        )
    _checked.add(connection)


def another_connection(first: Connection) -> Connection | None:
    """One like the first, which has a session of its own. None if the server or pool is full."""
    with suppress(psycopg.OperationalError), ExitStack() as unless_usable:
        second = unless_usable.enter_context(closing(_open_like(first)))
        if _session_if_free(second) is not None:
            configure(second)
            _checked.add(second)
            unless_usable.pop_all()
            return second
    return None


def _open_like(first: Connection) -> Connection:
    info = first.info
    return open_connection(
        info.dsn, password=info.password or None, connect_timeout=CONNECT_TIMEOUT
    )


def _is_shared(connection: Connection, session: int) -> bool:
    """Such a pooler gives the idle session to a second client, or the first client another."""
    with _open_like(connection) as second:
        for _ in range(_ROUNDS):
            other = _session_if_free(second)
            # Twice, since two sessions lent in turn would always give each client the same.
            own = {fetch_value(connection, _SESSION) for _ in range(2)}
            if other == session or own != {session}:
                return True
            if other is None:
                break
    return False


def _session_if_free(connection: Connection) -> int | None:
    """A full pool in session mode would keep the query waiting, so this gives up and closes."""
    client = connection.pgconn
    client.send_query(_SESSION.encode())
    while client.is_busy():
        if not select.select([client.socket], [], [], _PATIENCE)[0]:
            connection.close()
            return None
        client.consume_input()
    values = [result.get_value(0, 0) for result in iter(client.get_result, None) if result.ntuples]
    return int(values[0]) if values and values[0] else None
