"""Where an imported source lies: its name as it was given, after the folder it was given in.

The two are joined by `/./`, so a stored name is also a path: `/home/ann/./x.ja + x.en`.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path

_JOINT = "/./"


def with_folder(name: str) -> str:
    if not all(Path(part).is_absolute() for part in name.split(" + ")):
        with suppress(OSError):  # the working folder may have been removed
            if (folder := str(Path.cwd())).isprintable():
                return folder.rstrip("/") + _JOINT + name
    return name


def as_given(stored: str) -> str:
    return stored.split(_JOINT, 1)[-1] if stored.startswith("/") else stored


def was_read_from(stored: str, imported: datetime, file: Path) -> bool:
    """Whether the source is this file, or a part of it, under whatever name or link."""
    given = as_given(stored)
    folder = stored.removesuffix(given)
    for name in _files(given):
        recorded = Path(folder, name)
        if same_file(recorded, file):
            return True
        if recorded.is_absolute() and os.path.isfile(recorded):  # noqa: PTH113
            continue
        # The folder has moved, or was not recorded. A file that is older than the import and has
        # the source's name is taken for it, since no export of that text can be so old.
        if not name.is_absolute() and file.stat().st_mtime <= imported.timestamp():
            tail = Path(*(part for part in name.parts if part != ".."))
            above = (*file.absolute().parents, *file.resolve().parents)
            if any(same_file(each / tail, file) for each in above):
                return True
    return False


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
