"""Folders for what can be made again, also with a read-only installation and no home."""

import atexit
import os
import shutil
import stat
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

_NUMBA = "NUMBA_CACHE_DIR"


def cache_folder() -> Path:
    if given := os.environ.get("LEXDB_CACHE"):
        return Path(given)
    import platformdirs

    with suppress(RuntimeError, KeyError):  # a user with no name has no home
        if _usable(own := platformdirs.user_cache_path("lexdb")):
            return own
    return _temporary()


def place_kernels(version: str) -> None:
    """Give Numba a folder in place of a read-only installation, unless the user has named one."""
    given = os.environ.get(_NUMBA)
    if given and _usable(Path(given).absolute()):
        return
    folder = cache_folder().absolute()
    os.environ[_NUMBA] = str((folder if _usable(folder) else _temporary()) / "kernels" / version)
    if numba := sys.modules.get("numba"):
        numba.core.config.reload_config()


def drop_old_kernels(package: str, stamp: str) -> None:
    """Remove what another version compiled, which outlasts an upgrade by pip or git.

    Numba reads a kernel's index before it sees that the source has changed, and fails if the index
    names a class that is gone.
    """
    with suppress(OSError):
        for old in ("**/__pycache__/*.nb[ic]", "__pycache__/kernels-*"):
            for path in list(Path(package).glob(old)):
                path.unlink(missing_ok=True)
        Path(stamp).parent.mkdir(exist_ok=True)
        Path(stamp).touch()


def kernels_note() -> str | None:
    """What to tell a user whose kernels will not last."""
    if "numba" in sys.modules and _temporary.cache_info().currsize:
        folder = _temporary() / "kernels"
        if Path(os.environ.get(_NUMBA, "")).parent == folder:
            return (
                f"No cache folder can be written, so compiled code is kept in {folder}; "
                "LEXDB_CACHE names a lasting one."
            )
    return None


def _usable(folder: Path) -> bool:
    """Whether it can be written, or made."""
    if not folder.is_absolute():
        return False
    # On Windows even the drive may be missing.
    nearest = next((each for each in (folder, *folder.parents) if os.path.lexists(each)), folder)
    return os.path.isdir(nearest) and os.access(nearest, os.W_OK | os.X_OK)  # noqa: PTH112


@cache
def _temporary() -> Path:
    """A private folder, since Numba runs the code that it finds there."""
    try:
        shared = tempfile.gettempdir()
    except OSError:  # nothing can be written; whoever needs to will say so
        return Path(os.devnull)
    # Without user ids, as on Windows, nothing shows whose an existing folder is.
    if getuid := getattr(os, "getuid", None):
        folder = Path(shared, f"lexdb-cache-{getuid()}")
        with suppress(OSError):
            folder.mkdir(mode=0o700, exist_ok=True)
            found = folder.lstat()
            if (found.st_uid, found.st_mode & ~stat.S_ISGID) == (getuid(), stat.S_IFDIR | 0o700):
                return folder
    folder = Path(tempfile.mkdtemp(prefix="lexdb-cache-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
