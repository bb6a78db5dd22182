"""Finding a database, connecting to it, and putting the server's errors into words."""

import os
import re
import shlex
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote, urlencode

import psycopg
from psycopg.conninfo import conninfo_to_dict
from psycopg.pq import TransactionStatus

from lexdb.errors import DatabaseError, NotFoundError, UsageError
from lexdb.store.embedded import EmbeddedServer, default_folder

Connection = psycopg.Connection[Any]

_LOCKS = "max_locks_per_transaction"
OLDEST_SERVER = 15
CONNECT_TIMEOUT = 10  # seconds

_URL = re.compile(r"(?P<scheme>[a-zA-Z][\w.-]*)(\+\w+)?://(?P<rest>.*)", re.DOTALL)
# libpq's other form. A folder such as `year=2024` is still a folder.
_KEYWORDS = re.compile(
    r"(^|[\s;])(host|hostaddr|port|dbname|user|password|passfile|service|ssl\w+)\s*=", re.IGNORECASE
)
_SECRET = re.compile(r"((?:password|secret|_key)=).*?(?=&\w+=|$)", re.IGNORECASE | re.DOTALL)
# A password with an @ in it, or with a /.
_UNESCAPED = re.compile(r"://[^:/]*:([^?]*|[^@/]*)@[^?]*@|://[^:/@]*:(?!\d*[/?,])[^@]*/[^?]*@")
# By SQLSTATE, the settings with which a server ends long work.
_TIMEOUTS = {
    "57014": "statement_timeout",
    "55P03": "lock_timeout",
    "25P03": "idle_in_transaction_session_timeout",
    "57P05": "idle_session_timeout",
    "25P04": "transaction_timeout",
}
# Between two statements, a server's reason for ending the session arrives as a notice.
_ended_by: ContextVar[str | None] = ContextVar("ended_by", default=None)


@dataclass(frozen=True)
class Database:
    """Where a lexicon is: on the server at `url`, or in the folder of an embedded one."""

    url: str = ""
    server: EmbeddedServer | None = None

    @classmethod
    def locate(cls, db: str | os.PathLike[str] | None = None) -> "Database":
        """The database at a URL or connection string, or in a folder.

        By default it is LEXDB_DB, then the user's own.
        """
        place = os.fspath(db or os.environ.get("LEXDB_DB") or default_folder())
        url = _URL.fullmatch(place.lstrip())
        if url is None:
            if _KEYWORDS.search(place):
                return cls(url=_as_url(place))
            if "://" in place:  # as after jdbc:, and perhaps with a password
                raise UsageError("--db takes a folder, or a URL that starts with postgresql://")
            return cls(server=EmbeddedServer(Path(place).expanduser().absolute()))
        if url["scheme"].lower() not in ("postgresql", "postgres"):
            raise UsageError(f"--db takes a folder or a postgresql:// URL, not {url['scheme']}://")
        # SQLAlchemy's users write a driver after the scheme.
        return cls(url=f"postgresql://{url['rest']}")

    def __str__(self) -> str:
        """Its name in messages, with no password."""
        if self.server:
            return str(self.server.folder)
        return re.sub(r"(?s)(://[^:/]*:).*@", r"\1***@", _SECRET.sub(r"\1***", self.url))

    __repr__ = __str__

    @property
    def option(self) -> str:
        """What a suggested command needs at its end to reach this database."""
        with suppress(UsageError):
            if str(self) == str(self.locate()):
                return ""
        return f" --db {shlex.quote(str(self))}"

    def start(self, create: bool = True) -> str:
        """The URL to connect to, with the embedded server started if it is one."""
        if self.server is None:
            return self.url
        if not create and not self.server.exists():
            raise NotFoundError(
                f"there is no database in {self} yet; make one with `lexdb build FILE -c NAME`"
            )
        return self.server.start()

    def connect(self, create: bool = True) -> Connection:
        """A connection in autocommit mode."""
        url = self.start(create)
        try:
            given = conninfo_to_dict(url)
        except psycopg.Error:
            # libpq's own message would quote the password.
            raise UsageError(f"{self} is not a valid PostgreSQL URL") from None
        if _UNESCAPED.search(url):
            # libpq would take a part of the password for the host or port, and quote it.
            raise UsageError(
                f"{self} is not a valid PostgreSQL URL; give the password in PGPASSWORD, or write "
                "its @ as %40 and its / as %2F"
            )
        try:
            timeout = given.get("connect_timeout", CONNECT_TIMEOUT)
            connection = open_connection(url, connect_timeout=timeout)
        except psycopg.Error as error:
            raise DatabaseError(
                f"cannot connect to {self}: {_reason(error)}; "
                "check that the server is running, and --db or LEXDB_DB"
            ) from error
        try:
            self._prepare(connection)
        except BaseException:
            connection.close()
            raise
        return connection

    def _prepare(self, connection: Connection) -> None:
        major = connection.info.server_version // 10000
        if major < OLDEST_SERVER:
            raise DatabaseError(
                f"{self} is PostgreSQL {major}; lexdb needs {OLDEST_SERVER} or newer"
            )
        encoding = connection.info.parameter_status("server_encoding")
        if encoding != "UTF8":
            raise DatabaseError(
                f"{self} stores text as {encoding}; lexdb needs a database made with "
                "`CREATE DATABASE name ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0`"
            )
        with server_errors():
            configure(connection)


def open_connection(url: str, **parameters: Any) -> Connection:
    """Sends no statement, which a full pool would keep waiting."""
    connection = psycopg.connect(
        url,
        autocommit=True,
        client_encoding="UTF8",
        fallback_application_name="lexdb",
        # A prepared plan cannot prune partitions, and poolers may lose it.
        prepare_threshold=None,
        **parameters,
    )
    connection.add_notice_handler(_note_timeout)
    return connection


def configure(connection: Connection) -> None:
    # Compiling a query takes far longer than any look-up.
    connection.execute("SET jit = off")
    # So that a killed client's locks go with it. Servers on Windows lack this.
    with suppress(psycopg.errors.InvalidParameterValue):
        connection.execute("SET client_connection_check_interval = '1s'")


def is_busy(connection: Connection) -> bool:
    """Whether another thread has a statement or a transaction under way on it."""
    return connection.info.transaction_status in (
        TransactionStatus.ACTIVE,
        TransactionStatus.INTRANS,
    )


def break_off(connection: Connection) -> None:
    """End a session that another thread may be using. The server undoes its transaction."""
    with (
        suppress(psycopg.Error, OSError),
        socket.socket(fileno=socket.dup(connection.fileno())) as same,
    ):
        same.shutdown(socket.SHUT_RDWR)


@contextmanager
def server_errors() -> Iterator[None]:
    """Turn what psycopg raises into a DatabaseError."""
    try:
        yield
    except psycopg.errors.DiskFull as error:
        raise DatabaseError(
            "the database's disk is full, so the unfinished step was undone; "
            "free some space and run the command again"
        ) from error
    except psycopg.Error as error:
        if _LOCKS in (error.diag.message_hint or ""):
            raise DatabaseError(
                "the server has no room for the locks on so many corpora's tables, so the "
                f"unfinished step was undone. Raise {_LOCKS} in postgresql.conf, to 3 for each "
                "corpus or to twice its value if that is more, and restart the server. An embedded "
                "one has that file in its folder's pgdata, and restarts after `lexdb db stop`"
            ) from error
        if setting := _timeout(error):
            # A server that sets one of them tends to set the others.
            usual = [name for name in _TIMEOUTS.values() if name != "transaction_timeout"]
            options = " ".join(f"-c {name}=0" for name in dict.fromkeys([setting, *usual]))
            raise DatabaseError(
                f"the server's {setting} ended the work; finished steps are kept. Run the command "
                f"again with PGOPTIONS='{options}' in the environment, or after "
                f"`ALTER ROLE CURRENT_USER SET {setting} = 0`"
            ) from error
        lost = isinstance(error, psycopg.OperationalError) and (
            error.sqlstate is None or error.sqlstate.startswith(("08", "57P"))
        )
        if lost:
            raise DatabaseError(
                f"the connection to the database was lost ({_reason(error)}); "
                "finished steps are kept, so run the command again"
            ) from error
        raise DatabaseError(f"the database refused: {_reason(error)}{_notes(error)}") from error


def lift_timeouts(connection: Connection, scope: Literal["SESSION", "LOCAL"] = "SESSION") -> None:
    """For backups, restores and upgrades, as pg_dump does. It takes no snapshot."""
    for setting in _TIMEOUTS.values():
        if setting != "transaction_timeout" or connection.info.server_version >= 170000:
            connection.execute(f"SET {scope} {setting} = 0")


def fetch_value(connection: Connection, query: Any, parameters: Any = None) -> Any:
    """The first column of the first row, or None if there is no row."""
    row = connection.execute(query, parameters).fetchone()
    return row[0] if row else None


def _as_url(keywords: str) -> str:
    try:
        given = {name: str(value) for name, value in conninfo_to_dict(keywords).items()}
    except psycopg.Error:
        # libpq's own message may quote the password.
        raise UsageError(
            "--db is not a valid connection string; write it as host=HOST dbname=NAME user=USER, "
            "with single quotes round a value that has spaces"
        ) from None
    name = quote(given.pop("dbname", ""), safe="")
    return f"postgresql:///{name}?{urlencode(given, safe='/', quote_via=quote)}".rstrip("?")


def _note_timeout(notice: psycopg.errors.Diagnostic) -> None:
    if notice.sqlstate in _TIMEOUTS and notice.severity_nonlocalized == "FATAL":
        _ended_by.set(_TIMEOUTS[notice.sqlstate])


def _timeout(error: BaseException | None) -> str | None:
    """The setting behind an error. Once a session has ended, later errors hide the first."""
    if noted := _ended_by.get():
        _ended_by.set(None)
        return noted
    while error is not None:
        state = error.sqlstate if isinstance(error, psycopg.Error) else None
        if state in _TIMEOUTS and "user request" not in str(error):
            return _TIMEOUTS[state]
        error = error.__context__
    return None


def _notes(error: psycopg.Error) -> str:
    notes = {"Detail": error.diag.message_detail, "Hint": error.diag.message_hint}
    return "".join(f"\n{label}: {text}" for label, text in notes.items() if text)


def _reason(error: psycopg.Error) -> str:
    message = error.diag.message_primary or str(error).strip().partition("\n")[0]
    return message.rpartition("failed: ")[2].removeprefix("FATAL:").strip()
