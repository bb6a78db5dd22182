"""Compiling a kernel, and keeping its code in a file that is named after all it depends on.

Numba's own cache does not suit. It misses a change to a constant or a callee in another file, it
serves only the very processor that wrote it, and processes that write at once may mix its entries.
"""

import os
import pickle
import sys
import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime.nrt import rtsys

from lexdb.caches import INSTALLED_KERNELS, kernel_folder
from lexdb.methods.kernels import Kernel, note_compiling
from lexdb.methods.kernels.digests import digest
from lexdb.methods.kernels.signatures import to_text

LOCK = "lock"
# A wheel's code is for this level, which Intel's and AMD's processors have had since about 2015.
PORTABLE = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": "+avx2"}
_PORTABLE_FEATURES = {"+avx2", "+bmi", "+bmi2", "+f16c", "+fma", "+lzcnt", "+movbe"}
# Up to this Numba, code that is loaded needs only the runtime, unless it hashes strings.
_KNOWN_NUMBA = (0, 68)
_CONFIG: Any = numba.config


def dispatcher(kernel: Kernel, options: Mapping[str, Any]) -> Any:
    compiled = numba.njit(**options)(kernel.py_func)
    if _CONFIG.DISABLE_JIT:
        return compiled
    files, compile_now = _Files(kernel, options, compiled.targetctx), compiled.compile

    def compile_in_turn(signature: Any) -> Any:
        with global_compiler_lock, files.turn(signature):
            return compile_now(signature)

    compiled._cache, compiled.compile = files, compile_in_turn
    return compiled


def runs_portable(features: str) -> bool:
    return set(features.split(",")) >= _PORTABLE_FEATURES


class _Files(NullCache):
    """One kernel's code, as `MODULE.KERNEL-SOURCE-VARIANT.nbc`. The last two are digests."""

    def __init__(self, kernel: Kernel, options: Mapping[str, Any], context: Any) -> None:
        self._kernel, self._options = kernel, sorted(options.items())
        self._name = f"{kernel.py_func.__module__.rpartition('.')[2]}.{kernel.py_func.__name__}"
        self._name += f".{zlib.crc32(kernel.py_func.__module__.encode()):x}"
        system, processor, features = context.codegen().magic_tuple()
        self._targets: list[tuple[str, ...]] = [(system, processor, features)]
        if runs_portable(features):
            self._targets.append((system, *PORTABLE.values()))

    @contextmanager
    def turn(self, signature: Any) -> Iterator[None]:
        """One process compiles, while any other waits and then finds the file."""
        with ExitStack() as stack:
            if not self._found(signature):
                note_compiling()
                stack.enter_context(_locked(self._file_names(signature)[0]))
            yield

    def load_overload(self, signature: Any, context: Any) -> Any:
        for path in self._found(signature):
            with suppress(Exception):  # a damaged file is compiled again
                data = path.read_bytes()
                parts = pickle.loads(data)
                if numba.version_info.short > _KNOWN_NUMBA or b"_numba_hashsecret" in data:
                    context.refresh()  # which loads the whole compiler, and much of SciPy
                rtsys.initialize(context)
                return CompileResult._rebuild(context, *parts)
        note_compiling()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # addresses in this process
            return
        path = kernel_folder() / self._file_names(signature)[0]
        unfinished = path.with_suffix(f".{os.urandom(4).hex()}")
        with suppress(OSError):  # then the next process compiles it too
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                unfinished.write_bytes(serialize.dumps(result._reduce()))
                unfinished.replace(path)
            finally:
                unfinished.unlink(missing_ok=True)
            for other in path.parent.glob(f"{self._name}-*"):
                if not other.name.startswith(self._source):
                    other.unlink()

    @cached_property
    def _source(self) -> str:
        return f"{self._name}-{digest(self._kernel)}"

    def _file_names(self, signature: Any) -> list[str]:
        """For this very processor, and then for any like it."""
        types = to_text(sigutils.normalize_signature(signature)[0])
        versions = sys.implementation.cache_tag, getattr(sys, "abiflags", ""), numba.__version__
        variant = types, self._options, versions, _CONFIG.BOUNDSCHECK
        return [f"{self._source}-{digest(variant, target)}.nbc" for target in self._targets]

    def _found(self, signature: Any) -> list[Path]:
        folders = dict.fromkeys([kernel_folder(), INSTALLED_KERNELS])
        paths = (folder / name for name in self._file_names(signature) for folder in folders)
        return [path for path in paths if os.path.exists(path)]  # noqa: PTH110


@contextmanager
def _locked(name: str) -> Iterator[None]:
    """Where there are no locks, as on Windows, several processes compile the same."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            with suppress(ImportError, OSError):
                import fcntl

                file, byte = _lock_file(kernel_folder()), zlib.crc32(name.encode())
                fcntl.lockf(file, fcntl.LOCK_EX, 1, byte)
                stack.callback(fcntl.lockf, file, fcntl.LOCK_UN, 1, byte)
        yield


@cache
def _lock_file(folder: Path) -> int:
    """It stays open, since closing it would free all this process's locks."""
    folder.mkdir(parents=True, exist_ok=True)
    return os.open(folder / LOCK, os.O_RDWR | os.O_CREAT, 0o666)
