"""Where an imported source lies: its name as it was given, and the folder it was given in."""

import os
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple


class Origin(NamedTuple):
    owner: str  # `corpus 'tanaka'`
    name: str  # of parallel files, `x.ja + x.en`
    folder: str  # empty if it is not known
    imported: datetime

    def is_in(self, file: Path) -> bool:
        """Whether the source is this file, or a part of it, under whatever name or link."""
        for name in _files(self.name):
            recorded = self.folder / name
            if same_file(recorded, file):
                return True
            if name.is_absolute() or (self.folder and os.path.isfile(recorded)):  # noqa: PTH113
                continue
            # The folder has moved, or was not recorded. A file that is older than the import and
            # has the source's name is taken for it, since no export of that text can be so old.
            if file.stat().st_mtime <= self.imported.timestamp():
                tail = Path(*(part for part in name.parts if part != ".."))
                above = (*file.absolute().parents, *file.resolve().parents)
                if any(same_file(each / tail, file) for each in above):
                    return True
        return False


def working_folder() -> str:
    with suppress(OSError):  # it may have been removed
        if (folder := str(Path.cwd())).isprintable():
            return folder
    return ""


def source_path(folder: str, name: str) -> frozenset[str]:
    """Equal for one file or group, however its path was written."""
    paths = (os.path.normpath(Path(folder, part)) for part in name.split(" + "))
    return frozenset(map(os.path.normcase, paths))


def file_names(name: str) -> frozenset[str]:
    """Without their folders."""
    return frozenset(Path(part).name for part in name.split(" + "))


def same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False


def _files(name: str) -> Iterator[Path]:
    """Each file of a group, and each archive that it may lie in."""
    for part in dict.fromkeys([name, *name.split(" + ")]):
        yield Path(part)
        yield from Path(part).parents[:-1]
