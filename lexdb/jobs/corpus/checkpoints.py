"""Analysed shards, kept in the user's cache until their import is stored, so that it can resume.

A file is a CRC-32 of the rest, a line of JSON, and then each language's tokens and forms. Its
name is a digest of the database and corpus, whose writer lock keeps other imports off it, and one
of the text and the analysers. Whatever is wrong with the folder, the import goes on without it.
"""

import hashlib
import json
import os
import time
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from lexdb.jobs.corpus.analysing import FORM_FIELDS, SEPARATOR, TOKEN, Analysis, Request
from lexdb.store.cache import DRAFT, cache_folder, drafting
from lexdb.store.connection import Connection

ABANDONED_DAYS = 30
_FORMAT = 2  # raise it when a file's layout or meaning changes
_SUFFIX = ".lexdb-shard"
_CHECKSUM = 4  # bytes


class Checkpoints:
    """Those of one corpus."""

    def __init__(self, connection: Connection, corpus: str) -> None:
        server = connection.info
        # An embedded server is known by its socket's folder, and may come back on another port.
        port = None if os.path.isabs(server.host) else server.port  # noqa: PTH117
        self._owner = _digest([server.host, port, server.dbname, corpus])[:16]
        self.folder = cache_folder() / "imports"
        self.held: set[str] = set()  # the keys that this import has saved or loaded

    def key(self, analyzers: object, request: Request) -> str:
        return _digest([_FORMAT, analyzers, request])

    def load(self, key: str) -> dict[str, Analysis] | None:
        """What an earlier import kept, if it is whole."""
        if key in self.held:
            return None
        path = self._path(key)
        try:
            found = _decode(key, path.read_bytes())
        except (OSError, ValueError, TypeError):
            return None
        with suppress(OSError):
            os.utime(path)
        self.held.add(key)
        return found

    def save(self, key: str, analyses: dict[str, Analysis]) -> None:
        with drafting(self._path(key), self._owner) as file:
            file.write(_encode(key, analyses))
        self.held.add(key)

    def exist(self) -> bool:
        return bool(self._files(f"{self._owner}*"))

    def release(self) -> None:
        """This import is stored. Another that was interrupted may still be resumed."""
        _remove([*map(self._path, self.held), *self._files(f"{self._owner}*{DRAFT}")])

    def discard(self) -> None:
        _remove(self._files(f"{self._owner}*"))

    def remove_abandoned(self) -> None:
        """Of any corpus, since its database may be gone."""
        for path in self._files("*"):
            with suppress(OSError):
                if path.stat().st_mtime < time.time() - ABANDONED_DAYS * 86_400:
                    path.unlink()

    def _files(self, pattern: str) -> list[Path]:
        with suppress(OSError):
            return [path for path in self.folder.glob(pattern) if path.suffix in (_SUFFIX, DRAFT)]
        return []

    def _path(self, key: str) -> Path:
        return self.folder / f"{self._owner}-{key}{_SUFFIX}"


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _encode(key: str, analyses: dict[str, Analysis]) -> bytes:
    sides, parts = [], []
    for lang, analysis in analyses.items():
        # The narrowest types halve the size, as compression would, and take no time.
        types = [
            (name, np.min_scalar_type(-1 - int(analysis.tokens[name].max(initial=0))).str)
            for name in TOKEN.names or ()
        ]
        forms = SEPARATOR.join(analysis.forms).encode()
        sides.append((lang, analysis.lengths, analysis.deprels, types, len(forms)))
        parts += [analysis.tokens.astype(types).tobytes(), forms]
    data = b"".join([json.dumps([key, sides]).encode(), b"\n", *parts])
    return zlib.crc32(data).to_bytes(_CHECKSUM) + data


def _decode(key: str, data: bytes) -> dict[str, Analysis]:
    if int.from_bytes(data[:_CHECKSUM]) != zlib.crc32(data[_CHECKSUM:]):
        raise ValueError("the file is damaged")
    header, _, body = data[_CHECKSUM:].partition(b"\n")
    written_for, sides = json.loads(header)
    if written_for != key:
        raise ValueError("the file is another shard's")
    analyses, start = {}, 0
    for lang, lengths, deprels, types, size in sides:
        tokens = np.frombuffer(body, list(map(tuple, types)), sum(lengths), start)
        start += tokens.nbytes
        fields = iter(body[start : (start := start + size)].decode().split(SEPARATOR))
        forms = map(SEPARATOR.join, zip(*[fields] * len(FORM_FIELDS), strict=False))
        analyses[lang] = Analysis(lengths, tokens.astype(TOKEN), list(forms), deprels)
    return analyses
