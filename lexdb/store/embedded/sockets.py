"""The server's Unix socket: its private folder, and whether anyone answers on it."""

import hashlib
import os
import socket
import stat
import struct
from pathlib import Path

from lexdb.errors import DatabaseError
from lexdb.store.embedded.account import Account

USER = "lexdb"
DATABASE = "lexdb"
LOOPBACK = "127.0.0.1"

_PROTOCOL = 3 << 16
_CANNOT_CONNECT_NOW = b"\0C57P03\0"


def folder_for(database: Path, account: Account) -> Path:
    """A socket's path may have about 100 bytes, so it cannot lie beside the data.

    TMPDIR is not used: it differs between a shell, cron and sudo, which share one server.
    """
    digest = hashlib.sha256(os.fsencode(database)).hexdigest()[:16]
    return Path("/tmp", f"lexdb-{account.uid}-{digest}")


def is_private(folder: Path, account: Account) -> bool:
    """Whoever can enter the folder is trusted by the server, and could also stand in for it."""
    try:
        status = folder.lstat()
    except FileNotFoundError:
        return False
    return (
        stat.S_ISDIR(status.st_mode) and status.st_uid == account.uid and not status.st_mode & 0o077
    )


def prepare(folder: Path, account: Account) -> None:
    if not os.path.lexists(folder):
        account.make_private(folder)
    if not is_private(folder, account):
        raise DatabaseError(
            f"{folder} should be a private folder (mode 0700) of user {account.uid} for the "
            "server's socket, and is not; remove it and try again"
        )


def answers(folder: Path, port: int) -> bool:
    """Whether the server takes connections now.

    It takes a login to know: while it recovers from a crash, the server still listens and its
    pid file still says "ready".
    """
    login = f"user\0{USER}\0database\0{DATABASE}\0\0".encode()
    goodbye = b"X" + struct.pack("!i", 4)
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(10)
        reply = b""
        try:
            connection.connect(str(folder / f".s.PGSQL.{port}"))
            connection.sendall(struct.pack("!ii", len(login) + 8, _PROTOCOL) + login + goodbye)
            while part := connection.recv(4096):
                reply += part
        except OSError:
            pass  # A refusal may end in a reset; what came before it decides.
    return bool(reply) and _CANNOT_CONNECT_NOW not in reply


def check_free(port: int) -> None:
    if not 0 < port < 65536:
        raise DatabaseError(f"{port} is not a port; choose one from 1024 to 65535")
    try:
        socket.create_server((LOOPBACK, port)).close()
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise DatabaseError(
            f"cannot listen on {LOOPBACK}:{port} ({reason}); choose another port"
        ) from error
