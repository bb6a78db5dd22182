"""From paths to streams of segments."""

import gzip
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from lexdb.analysis.languages import language_code
from lexdb.errors import InputError
from lexdb.formats.records import CorpusSource, ReadOptions, ReadReport, Segment, Sentence


def read_corpus(
    paths: Sequence[str | os.PathLike[str]], options: ReadOptions
) -> Iterator[CorpusSource]:
    for path in paths:
        if not Path(path).is_file():
            raise InputError(f"{path}: no such file")
    for path in paths:
        rows = _rows(Path(path))
        header = next(rows)
        columns = {code: i for i, name in enumerate(header) if (code := language_code(name))}
        if not columns:
            raise InputError(f"{path}, line 1: no header names the languages")
        doc = header.index("doc") if "doc" in header else None
        segments = _segments(rows, columns, doc)
        yield CorpusSource(
            str(path), options.langs or tuple(columns), segments, ReadReport(["TSV"])
        )


def _rows(path: Path) -> Iterator[list[str]]:
    with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
        for line in file:
            yield line.decode().rstrip("\r\n").split("\t")


def _segments(
    rows: Iterator[list[str]], columns: dict[str, int], doc: int | None
) -> Iterator[Segment]:
    for row in rows:
        sides = {lang: Sentence(row[i]) for lang, i in columns.items() if row[i]}
        yield Segment(sides, None if doc is None else row[doc])
