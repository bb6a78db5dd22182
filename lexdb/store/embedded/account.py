"""The account that the server runs as, and how to run a program as it.

PostgreSQL refuses to run as root, so root hands the work to ``nobody``.
"""

import os
import stat
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from lexdb.errors import DatabaseError

_NOBODY = 65534
_WORKING_FOLDER = Path("/proc/self/cwd")
_KEPT_VARIABLES = ("TZ", "LD_LIBRARY_PATH")


@dataclass(frozen=True)
class Account:
    uid: int
    gid: int

    @classmethod
    def of(cls, data: Path) -> "Account":
        """The caller, or for root the owner of the cluster, and ``nobody`` for a new one."""
        import pwd  # Not at the top: Windows lacks it, and must get as far as the server's refusal.

        if os.geteuid() != 0:
            return cls(os.geteuid(), os.getegid())
        if data.is_dir() and (owner := data.stat()).st_uid != 0:
            return cls(owner.st_uid, owner.st_gid or _NOBODY)
        try:
            nobody = pwd.getpwnam("nobody")
        except KeyError:
            return cls(_NOBODY, _NOBODY)
        return cls(nobody.pw_uid, nobody.pw_gid)

    @property
    def borrowed(self) -> bool:
        """Whether this is another account than the caller's."""
        return self.uid != os.geteuid()

    def check_named(self) -> None:
        """initdb looks its user up, which fails after ``docker run --user 1234``."""
        import pwd

        try:
            pwd.getpwuid(self.uid)
        except KeyError:
            raise DatabaseError(
                f"user {self.uid} has no name on this system, and PostgreSQL needs one to create "
                "a database; run lexdb as root or a user in /etc/passwd, or give --db a URL"
            ) from None

    def reaches(self, path: Path) -> bool:
        """Whether the account may enter or run `path` and every folder above it."""
        return not self.borrowed or all(self._enters(p.stat()) for p in (path, *path.parents))

    def _enters(self, status: os.stat_result) -> bool:
        if status.st_uid == self.uid:
            return bool(status.st_mode & stat.S_IXUSR)
        return bool(status.st_mode & (stat.S_IXGRP if status.st_gid == self.gid else stat.S_IXOTH))

    def make_private(self, folder: Path) -> None:
        """Create a folder that only this account can enter."""
        folder.mkdir(mode=0o700)
        if not self.borrowed:
            return
        try:
            os.chown(folder, self.uid, self.gid, follow_symlinks=False)
        except OSError as error:
            folder.rmdir()
            raise DatabaseError(
                f"PostgreSQL cannot run as root, and {folder} cannot be handed to user {self.uid} "
                f"({error.strerror}); run lexdb as an ordinary user, or give --db a URL"
            ) from error

    def path_to(self, data: Path) -> Path:
        """The name under which a program that `run` starts in `data` can open that folder.

        A process keeps the working folder that root gave it, and Linux names that folder without
        going through those above it. The account gains this one folder and no privilege.
        """
        if self.reaches(data):
            return data
        if _WORKING_FOLDER.is_dir():
            return _WORKING_FOLDER
        raise DatabaseError(
            f"PostgreSQL cannot run as root, and user {self.uid} cannot reach {data.parent}; "
            "give --db a folder outside any private one, or run lexdb as an ordinary user"
        )

    def run(
        self,
        command: Sequence[str | Path],
        *,
        folder: Path,
        log: IO[bytes],
        lock: int,
        text: str = "",
    ) -> bool:
        """Run a program out of the terminal's reach, with no descriptor but `log` and `lock`."""
        # PGDATA, PGPORT, LANG and the like are meant for the user's other servers.
        environment = {name: os.environ[name] for name in _KEPT_VARIABLES if name in os.environ}
        done = subprocess.run(
            command,
            input=text.encode(),
            stdout=log,
            stderr=log,
            cwd=folder,
            env={"PATH": os.defpath, "LC_ALL": "C", **environment},
            pass_fds=[lock],
            start_new_session=True,
            user=self.uid if self.borrowed else None,
            group=self.gid if self.borrowed else None,
            extra_groups=[] if self.borrowed else None,
            check=False,
        )
        return done.returncode == 0
