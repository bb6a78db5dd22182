"""Finding a database, connecting to it, and putting the server's errors into words."""

import os
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from lexdb.errors import DatabaseError, NotFoundError, UsageError
from lexdb.store.embedded import EmbeddedServer, default_folder

Connection = psycopg.Connection[Any]

OLDEST_SERVER = 15
CONNECT_TIMEOUT = 10  # seconds

_URL = re.compile(r"(?P<scheme>[a-zA-Z][\w.-]*)(\+\w+)?://(?P<rest>.*)", re.DOTALL)


@dataclass(frozen=True)
class Database:
    """Where a lexicon is: on the server at `url`, or in the folder of an embedded one."""

    url: str = ""
    server: EmbeddedServer | None = None

    @classmethod
    def locate(cls, db: str | os.PathLike[str] | None = None) -> "Database":
        """The database at a URL or in a folder; by default LEXDB_DB, then the user's own."""
        place = os.fspath(db or os.environ.get("LEXDB_DB") or default_folder())
        url = _URL.fullmatch(place)
        if url is None:
            return cls(server=EmbeddedServer(Path(place).expanduser().absolute()))
        if url["scheme"].lower() not in ("postgresql", "postgres"):
            raise UsageError(f"--db takes a folder or a postgresql:// URL, not {url['scheme']}://")
        # SQLAlchemy's users write a driver after the scheme.
        return cls(url=f"postgresql://{url['rest']}")

    def __str__(self) -> str:
        """Its name in messages, with no password."""
        if self.server:
            return str(self.server.folder)
        return re.sub(
            r"(://[^:/@]*:).*@", r"\1***@", re.sub(r"(password=)[^&]*", r"\1***", self.url)
        )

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
        try:
            connection = psycopg.connect(
                url,
                autocommit=True,
                client_encoding="UTF8",
                fallback_application_name="lexdb",
                connect_timeout=given.get("connect_timeout", CONNECT_TIMEOUT),
                # A prepared plan cannot prune partitions, and poolers may lose it.
                prepare_threshold=None,
            )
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
                f"{self} stores text as {encoding}; create a database with ENCODING 'UTF8'"
            )
        with server_errors():
            # Compiling a query takes far longer than any look-up.
            connection.execute("SET jit = off")
            # So that a killed client's locks go with it. Servers on Windows lack this.
            with suppress(psycopg.errors.InvalidParameterValue):
                connection.execute("SET client_connection_check_interval = '1s'")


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
        lost = isinstance(error, psycopg.OperationalError) and (
            error.sqlstate is None or error.sqlstate.startswith(("08", "57P"))
        )
        if lost:
            raise DatabaseError(
                f"the connection to the database was lost ({_reason(error)}); "
                "finished steps are kept, so run the command again"
            ) from error
        raise DatabaseError(f"the database refused: {_reason(error)}") from error


def fetch_value(connection: Connection, query: Any, parameters: Any = None) -> Any:
    """The first column of the first row, or None if there is no row."""
    row = connection.execute(query, parameters).fetchone()
    return row[0] if row else None


def _reason(error: psycopg.Error) -> str:
    message = error.diag.message_primary or str(error).strip().partition("\n")[0]
    return message.rpartition("failed: ")[2].removeprefix("FATAL:").strip()
