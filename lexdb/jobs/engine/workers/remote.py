"""What a cluster's worker does: check that it would get the same results, then run shards."""

import pickle
import platform
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from importlib.metadata import version
from io import BytesIO
from typing import Any
from weakref import WeakKeyDictionary

from lexdb.analysis import analyzer_version
from lexdb.analysis.tokens import AnalyzerSpec
from lexdb.errors import AnalyzerError, LexdbError
from lexdb.jobs.engine.pickling import dumps

LIBRARIES = ("lexdb", "numba", "numpy", "scipy")

# An entry lasts as long as Dask keeps the packed step on this worker.
_steps: WeakKeyDictionary[BytesIO, tuple[Callable[[Any], Any], bool]] = WeakKeyDictionary()
_alone = threading.Lock()  # a worker may have several threads, and an analyser bears only one


def pack(step: object, analyzers: Iterable[AnalyzerSpec]) -> bytes:
    """The versions come first and as plain strings, which any version of lexdb can read."""
    specs = list(analyzers)
    parts = _library_versions(), (specs, _analyzer_versions(specs)), step
    return b"".join(dumps(part) for part in parts)


def run(packed: BytesIO, shard: bytes) -> bytes:
    if packed not in _steps:
        with _alone:
            if packed not in _steps:
                _steps[packed] = _unpack(BytesIO(packed.getvalue()))
    step, analyses = _steps[packed]
    with _alone if analyses else nullcontext():
        return dumps(step(pickle.loads(shard)))


def _unpack(parts: BytesIO) -> tuple[Callable[[Any], Any], bool]:
    _compare(pickle.load(parts), _library_versions())
    specs, wanted = pickle.load(parts)
    try:
        _compare(wanted, _analyzer_versions(specs))
    except AnalyzerError as error:
        raise AnalyzerError(f"on the cluster's worker {platform.node()}, {error}") from error
    return pickle.load(parts), bool(specs)


def _library_versions() -> dict[str, str]:
    python = ".".join(platform.python_version_tuple()[:2])
    libraries = {name: version(name) for name in LIBRARIES}
    return {**libraries, "Python": python}


def _analyzer_versions(specs: Sequence[AnalyzerSpec]) -> dict[str, str]:
    return {f"the {spec.lang} analyser": analyzer_version(spec) for spec in specs}


def _compare(wanted: dict[str, str], found: dict[str, str]) -> None:
    for name, expected in wanted.items():
        if found.get(name) != expected:
            raise LexdbError(
                f"{name} is {expected} here and {found.get(name)} on the cluster's worker "
                f"{platform.node()}; install the same version on every machine"
            )
