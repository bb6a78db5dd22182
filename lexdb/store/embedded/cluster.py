"""The database folder: what it holds, and the programs that create and open it."""

import os
import re
import secrets
import shlex
import shutil
from collections.abc import Sequence
from pathlib import Path

from lexdb.errors import DatabaseError
from lexdb.store.embedded import locks, programs
from lexdb.store.embedded.account import Account
from lexdb.store.embedded.sockets import DATABASE, LOOPBACK, USER

DEFAULT_PORT = 5432

# These go into postgresql.conf, where the user may change them.
_SETTINGS = {
    "shared_buffers": "256MB",
    "work_mem": "32MB",
    "maintenance_work_mem": "256MB",
    "random_page_cost": "1.1",
    "jit": "off",
    "io_method": "sync",
    # A table that is created and filled in one transaction then skips the write-ahead log.
    "wal_level": "minimal",
    "max_wal_senders": "0",
    "max_wal_size": "2GB",
    "checkpoint_timeout": "15min",
    # Dropping a corpus locks all its partitions and their indexes.
    "max_locks_per_transaction": "256",
    "log_checkpoints": "off",
}
_FILE_SYSTEM_LITTER = {"lost+found", ".DS_Store"}
_LONGEST_LOG = 1 << 20
_ROOMY_SHARED_MEMORY = 1 << 30
_COMPLAINT = re.compile(r"(?:FATAL|PANIC|ERROR|error): +(.+)|LOG: +((?:invalid|syntax|could) .+)")


class Cluster:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.data = folder / "pgdata"
        self.pid_file = self.data / "postmaster.pid"
        self.log = folder / "server.log"
        self.password_file = folder / "password"
        # Held by a client while it starts or stops the server.
        self.control_lock = folder / "control.lock"
        # Inherited by every process that works on the data: free only when all have ended.
        self.server_lock = folder / "server.lock"
        self._unfinished = folder / "pgdata.new"
        self._log_start = 0

    @property
    def account(self) -> Account:
        return Account.of(self.data)

    def exists(self) -> bool:
        return (self.data / "PG_VERSION").is_file()

    def claim(self) -> None:
        """Make the folder if it is missing, and refuse one that is not lexdb's to use."""
        if self.exists():
            self._check_cluster()
            return
        self.account.check_named()
        if self.folder.is_dir():
            self._check_empty()
        elif self.folder.exists():
            raise DatabaseError(f"{self.folder} is a file; --db takes a folder or a URL")
        elif self.account.borrowed:
            programs.make_passable(self.folder)
        else:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    def _check_empty(self) -> None:
        ours = {self.log, self.password_file, self.control_lock, self.server_lock, self._unfinished}
        others = sorted({p.name for p in set(self.folder.iterdir()) - ours} - _FILE_SYSTEM_LITTER)
        # Another command may have finished the cluster since the caller looked.
        if others and not self.exists():
            raise DatabaseError(
                f"{self.folder} is not a lexdb database and holds other things, such as "
                f"{others[0]}; give --db a new or empty folder"
            )

    def _check_cluster(self) -> None:
        version = (self.data / "PG_VERSION").read_text("utf-8", "replace").strip()
        if version != programs.MAJOR_VERSION:
            raise DatabaseError(
                f"{self.folder} was made by PostgreSQL {version}, and this lexdb has PostgreSQL "
                f"{programs.MAJOR_VERSION}; with the lexdb that made it, run `lexdb db backup "
                f"lexicon.zip --db {shlex.quote(str(self.folder))}`, and then with this one "
                "`lexdb db restore lexicon.zip --db NEW_FOLDER`. Nothing was changed"
            )
        if self.data.stat().st_uid != (uid := self.account.uid):
            raise DatabaseError(
                f"{self.data} must belong to user {uid}, who runs the server; "
                f"run `chown -R {uid} {shlex.quote(str(self.data))}`"
            )

    def create(self) -> None:
        """Make the cluster under another name, so that it appears whole or not at all."""
        shutil.rmtree(self._unfinished, ignore_errors=True)
        self.account.make_private(self._unfinished)
        options = [
            f"--username={USER}",
            "--encoding=UTF8",
            "--locale=C",
            "--locale-provider=builtin",
            "--builtin-locale=C.UTF-8",
            "--auth-local=trust",
            "--auth-host=scram-sha-256",
            "--no-instructions",
            "--no-sync",
            *(f"--set={name}={value}" for name, value in _SETTINGS.items()),
            *_shared_memory("--set="),
        ]
        try:
            self._run(self._command("initdb", self._unfinished, *options), self._unfinished)
            self._execute(f"CREATE DATABASE {DATABASE}", self._unfinished, "--fsync=off")
            self._run(self._command("initdb", self._unfinished, "--sync-only"), self._unfinished)
            self._unfinished.rename(self.data)
        finally:
            shutil.rmtree(self._unfinished, ignore_errors=True)

    def password(self) -> str | None:
        file = self.password_file
        return file.read_text("utf-8").strip() if file.exists() else None

    def set_password(self) -> None:
        """Give the role the password in the file, or a new one. The server must be stopped."""
        password = self.password() or secrets.token_urlsafe(24)
        with open(self.password_file, "w", encoding="utf-8", opener=locks.open_private) as file:
            file.write(f"{password}\n")
        literal = password.replace("'", "''")
        self._execute(f"ALTER ROLE {USER} PASSWORD '{literal}'", self.data)

    def launch(self, sockets: Path, port: int | None) -> None:
        """Set the server going, without waiting for it."""
        options = [
            f"--cluster_name={sockets.name}",
            f"--unix_socket_directories={sockets}",
            f"--listen_addresses={LOOPBACK if port else ''}",
            f"--port={port or DEFAULT_PORT}",
            *_shared_memory("--"),
        ]
        # The shell ends at once, so the server is no child for the caller to wait for.
        detach = ["/bin/sh", "-c", '"$@" </dev/null &', "sh"]
        self._run([*detach, *self._command("postgres", self.data, *options)], self.data)

    def failure(self, what: str) -> DatabaseError:
        """An error with the reason that the last program wrote to the log."""
        written = self.log.read_bytes()[self._log_start :].decode(errors="replace").strip()
        complaints = dict.fromkeys(m[1] or m[2] for m in _COMPLAINT.finditer(written))
        reason = "; ".join(list(complaints)[:3]) or written.rpartition("\n")[2] or "no reason given"
        return DatabaseError(f"PostgreSQL {what} in {self.folder}: {reason} (see {self.log})")

    def _command(self, program: str, data: Path, *options: str) -> list[str]:
        account = self.account
        path = programs.within_reach(account) / program
        return [str(path), *options, "-D", str(account.path_to(data))]

    def _execute(self, statement: str, data: Path, *options: str) -> None:
        options = ("--single", "--exit_on_error=on", *_shared_memory("--"), *options)
        command = self._command("postgres", data, *options)
        self._run([*command, "template1"], data, f"{statement}\n")

    def _run(self, command: Sequence[str], data: Path, text: str = "") -> None:
        with (
            locks.held(self.server_lock) as lock,
            open(self.log, "ab", opener=locks.open_private) as log,
        ):
            if log.tell() > _LONGEST_LOG:
                log.truncate(0)
            self._log_start = os.fstat(log.fileno()).st_size
            if not self.account.run(command, folder=data, log=log, lock=lock, text=text):
                raise self.failure("could not set up the database")


def _shared_memory(prefix: str) -> list[str]:
    """Avoid a small /dev/shm: Docker's has 64 MB, which one parallel hash join can fill."""
    shared = Path("/dev/shm")
    if shared.is_dir() and shutil.disk_usage(shared).free < _ROOMY_SHARED_MEMORY:
        return [f"{prefix}dynamic_shared_memory_type=mmap"]
    return []
