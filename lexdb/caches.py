"""Folders for what can be made again, also with a read-only installation and no home."""

import atexit
import os
import shutil
import stat
import tempfile
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

INSTALLED_KERNELS = Path(__file__).absolute().with_name("_compiled")


def cache_folder() -> Path:
    if given := os.environ.get("LEXDB_CACHE"):
        return Path(given)
    import platformdirs

    with suppress(RuntimeError, KeyError):  # a user with no name has no home
        if _usable(own := platformdirs.user_cache_path("lexdb")):
            return own
    return _temporary()


def kernel_folder() -> Path:
    """For compiled code: the user's folder for Numba, else the installation, else the cache."""
    given = os.environ.get("NUMBA_CACHE_DIR")
    if given and _usable(folder := Path(given, "lexdb").absolute()):
        return folder
    if _usable(INSTALLED_KERNELS):
        return INSTALLED_KERNELS
    folder = cache_folder().absolute()
    installation = f"{zlib.crc32(bytes(INSTALLED_KERNELS)):08x}"
    return (folder if _usable(folder) else _temporary()) / "kernels" / installation


def kernels_note() -> str | None:
    """What to tell a user whose kernels will not last."""
    folder = kernel_folder().parent
    if _temporary.cache_info().currsize and folder.parent == _temporary():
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
