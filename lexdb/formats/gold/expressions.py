"""Gold expressions: a list with one a line (Tsutsuji's is such), or STREUSLE's CoNLL-U-Lex."""

import csv
import os
import re
from collections.abc import Iterator

from lexdb.errors import InputError
from lexdb.formats.planning import open_texts
from lexdb.formats.records import ReadOptions, ReadReport
from lexdb.formats.text import TextFile

_COLUMNS, _GROUP, _LEMMA = 19, 10, 12  # of CoNLL-U-Lex: its strong expressions and their lemmas
_TOKEN = re.compile(r"\d+(?:[-.]\d+)?\t(?:[^\t]*\t){8}")
_HEADERS = ("expression", "expressions", "phrase", "mwe", "表現")


def read_expressions(path: str | os.PathLike[str], encoding: str | None = None) -> list[str]:
    """The distinct expressions, in the order of the file."""
    found: list[str] = []
    with open_texts([path], ReadOptions(encoding=encoding)) as texts:
        for text in texts:
            annotated = any(_TOKEN.match(line) for line in text.head())
            found += _annotated(text) if annotated else _listed(text)
    if not found:
        raise InputError(f"{path} holds no expressions; give one a line, or a .conllulex file")
    return list(dict.fromkeys(found))


def _lines(text: TextFile) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.lines(ReadReport()), 1):
        if line and line.strip() and not line.startswith("#"):
            yield number, line


def _listed(text: TextFile) -> Iterator[str]:
    """Of a table, the first column."""
    for index, (number, line) in enumerate(_lines(text)):
        try:
            cell = next(csv.reader([line], delimiter="," if text.file.suffix == ".csv" else "\t"))[
                0
            ]
        except csv.Error as error:
            raise text.error(number, f"{error}; give one expression a line") from None
        if cell.strip() and (index or cell.strip().lower() not in _HEADERS):
            yield " ".join(cell.split())


def _annotated(text: TextFile) -> Iterator[str]:
    for number, line in _lines(text):
        cells = line.split("\t")
        if len(cells) != _COLUMNS:
            cause = f"{len(cells)} columns, where CoNLL-U-Lex has {_COLUMNS}"
            raise text.error(number, f"{cause}; give such a file, or one expression a line")
        if cells[_GROUP].endswith(":1"):
            yield cells[_LEMMA]
