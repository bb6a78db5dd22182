"""Starting, finding and stopping the server of one database folder."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from lexdb.errors import DatabaseError
from lexdb.store.embedded import locks, processes, programs, sockets
from lexdb.store.embedded.cluster import DEFAULT_PORT, Cluster
from lexdb.store.embedded.processes import Postmaster, wait_until
from lexdb.store.embedded.sockets import DATABASE, LOOPBACK, USER

# Seconds. Crash recovery or a last checkpoint may have gigabytes to write.
_PATIENCE = 300
_PATIENCE_WITH_STRANGERS = 20

# The server relies on Unix's user ids, file locks, sockets and signals.
try:
    import fcntl  # noqa: F401
    import pwd  # noqa: F401

    _ON_UNIX = sys.platform != "win32" and hasattr(os, "geteuid")
except ImportError:
    _ON_UNIX = False


def default_folder() -> Path:
    """Where the database lives when the user names none."""
    if _ON_UNIX and os.geteuid() == 0 and not os.environ.get("XDG_DATA_HOME"):
        return programs.SYSTEM_FOLDER / "db"
    import platformdirs

    return platformdirs.user_data_path("lexdb") / "db"


class EmbeddedServer:
    """The PostgreSQL server whose data is in `folder`. It outlives the process that starts it."""

    def __init__(self, folder: Path) -> None:
        self.folder = Path(os.path.realpath(os.path.expanduser(folder)))  # noqa: PTH111
        self._cluster = Cluster(self.folder)

    def url(self) -> str:
        """The URL of the server's Unix socket, which needs no password."""
        with self._explained():
            postmaster = self._postmaster()
            port = postmaster.port if postmaster else DEFAULT_PORT
            return f"postgresql://{USER}@/{DATABASE}?host={self._sockets()}&port={port}"

    def tcp_url(self) -> str | None:
        """The loopback URL with its password, if the server was started with a port."""
        with self._explained():
            postmaster = self._postmaster()
            if not postmaster or not postmaster.tcp:
                return None
            password = quote(self._cluster.password() or "", safe="")
            return f"postgresql://{USER}:{password}@{LOOPBACK}:{postmaster.port}/{DATABASE}"

    def exists(self) -> bool:
        with self._explained():
            return self._cluster.exists()

    def running(self) -> bool:
        with self._explained():
            postmaster = self._postmaster()
            return postmaster is not None and postmaster.alive()

    def start(self, port: int | None = None) -> str:
        """Create and start the server as far as need be, and return its URL.

        With a `port` it also listens on loopback until it is stopped, and that URL is returned.
        """
        with self._explained():
            if not self._ready(port):
                self._cluster.claim()
                with locks.held(self._cluster.control_lock):
                    self._bring_up(port)
        return (port and self.tcp_url()) or self.url()

    def stop(self) -> bool:
        """Stop the server, and say whether it was running."""
        with self._explained():
            if not self._busy():
                return False
            with locks.held(self._cluster.control_lock):
                was_running = self.running()
                self._shut_down()
                if sockets.is_private(self._sockets(), self._cluster.account):
                    with suppress(OSError):
                        self._sockets().rmdir()
                return was_running

    def program(self, name: str) -> Path:
        """One of PostgreSQL's own programs, such as ``psql`` or ``pg_dump``."""
        path = programs.installed() / name
        if not path.is_file():
            raise DatabaseError(f"PostgreSQL has no program {name!r} in {path.parent}")
        return path

    def _sockets(self) -> Path:
        return sockets.folder_for(self.folder, self._cluster.account)

    def _busy(self) -> bool:
        return locks.is_held(self._cluster.server_lock)

    def _postmaster(self) -> Postmaster | None:
        """The pid file, unless it was left by a crash or came with a copy of the folder."""
        return Postmaster.read(self._cluster.pid_file) if self._busy() else None

    def _reachable(self, port: int | None) -> Postmaster | None:
        """The postmaster, if its socket is where clients look and it has the port asked for."""
        postmaster = self._postmaster()
        if (
            postmaster
            and postmaster.sockets == self._sockets()
            and sockets.is_private(postmaster.sockets, self._cluster.account)
            and (postmaster.sockets / f".s.PGSQL.{postmaster.port}").exists()
            and (port is None or self._listens(postmaster, port))
        ):
            return postmaster
        return None

    def _listens(self, postmaster: Postmaster, port: int) -> bool:
        return postmaster.tcp and postmaster.port == port and bool(self._cluster.password())

    def _ready(self, port: int | None) -> bool:
        postmaster = self._reachable(port)
        return postmaster is not None and sockets.answers(postmaster.sockets, postmaster.port)

    def _bring_up(self, port: int | None) -> None:
        def settled() -> bool:
            postmaster = self._reachable(port)
            return not postmaster or not postmaster.alive() or self._ready(port)

        # A server that is recovering or shutting down is left to finish.
        if not wait_until(settled, _PATIENCE):
            raise self._cluster.failure("does not answer")
        if self._ready(port):
            return

        previous = self._postmaster()
        previous_port = previous.port if previous and previous.tcp else None
        if port is None:
            port = previous_port
        elif port != previous_port:
            sockets.check_free(port)
        sockets.prepare(self._sockets(), self._cluster.account)
        self._shut_down()
        self._clear_remains()
        if not self._cluster.exists():
            self._cluster.create()
        if port:
            self._cluster.set_password()
        self._cluster.launch(self._sockets(), port)
        wait_until(lambda: not self._busy() or self._ready(port), _PATIENCE)
        if not self._ready(port):
            raise self._cluster.failure("did not start")

    def _shut_down(self) -> None:
        """Return once no process works on the data."""
        asked = False

        def ended() -> bool:
            nonlocal asked
            # Read anew each time: a server that was just launched has no pid file yet.
            if postmaster := self._postmaster():
                if not postmaster.alive():
                    postmaster.end_orphans()
                elif not asked:
                    postmaster.shut_down()
                    asked = True
            return not self._busy()

        if not wait_until(lambda: ended() or asked, _PATIENCE_WITH_STRANGERS):
            raise DatabaseError(
                f"{self.folder} is in use by a server that cannot be seen from here, perhaps in "
                "another container or on another machine; stop it there, or give --db its URL"
            )
        if not wait_until(ended, _PATIENCE):
            raise self._cluster.failure("did not stop")

    def _clear_remains(self) -> None:
        """Remove stale lock files, which PostgreSQL honours if any process has their id."""
        if pid := processes.started_by_hand(self._cluster.data):
            raise DatabaseError(
                f"a server that lexdb did not start (process {pid}) is using {self.folder}; "
                "stop it, or give --db its URL"
            )
        self._cluster.pid_file.unlink(missing_ok=True)
        for file in self._sockets().glob(".s.PGSQL.*.lock"):
            # The server of a folder that was deleted or moved from here may still have the socket.
            if former := Postmaster.read(file):
                former.shut_down()
                wait_until(lambda: not former.alive(), _PATIENCE)
            file.unlink(missing_ok=True)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        if not _ON_UNIX:
            raise DatabaseError(
                "the embedded server needs Linux or macOS. On Windows, run lexdb in WSL, or start "
                "PostgreSQL 15 or newer, in Docker or as a server of your own, and name it with "
                "--db postgresql://USER@HOST/DATABASE or LEXDB_DB"
            )
        try:
            yield
        except OSError as error:
            where = f": {error.filename}" if error.filename else ""
            raise DatabaseError(
                f"cannot use {self.folder} for the database ({error.strerror or error}{where}); "
                "mend that, or give --db another folder"
            ) from error
