"""Backing the database up, and restoring it."""

import os
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from lexdb.api.base import Base
from lexdb.store.connection import server_errors

if TYPE_CHECKING:
    from lexdb.store.backups.archive import Manifest


@dataclass(frozen=True)
class BackupReport:
    file: Path
    format: str  # of the database that it was made from
    created: datetime
    corpora: tuple[str, ...]
    rows: int
    left_out: tuple[str, ...]  # users' own tables and views, which no backup holds


class Backups(Base):
    def backup(self, file: str | os.PathLike[str]) -> BackupReport:
        """Write all of lexdb's data to a file, as it is at one moment. Other work may go on."""
        from lexdb.store.backups.archive import creating
        from lexdb.store.backups.saving import save

        path = Path(file).expanduser()
        with server_errors(), creating(path) as archive:
            manifest = save(self._database, archive, self._progress)
        return _report(path, manifest)

    def restore(self, file: str | os.PathLike[str], *, replace: bool = False) -> BackupReport:
        """Make the database what a backup holds, in this version's format, or change nothing.

        A database that holds data is refused, unless `replace` allows all of it to be replaced.
        """
        from lexdb.store.backups.restoring import restore

        path = Path(file).expanduser()
        with server_errors():
            manifest = restore(self._database, path, replace, self._progress)
        self._renew_verdicts()
        return _report(path, manifest)


def _report(path: Path, manifest: "Manifest") -> BackupReport:
    return BackupReport(
        path,
        manifest.format,
        manifest.created,
        tuple(manifest.corpora),
        sum(part.rows for part in manifest.parts),
        tuple(manifest.left_out),
    )
