"""A reviewer's table: an entry a row, with a mark and a note. Columns are found by their names."""

import os
from collections.abc import Iterator
from dataclasses import dataclass

from lexdb.analysis.spelling import match_key
from lexdb.errors import InputError
from lexdb.formats import sheets
from lexdb.formats.records import ReadOptions, ReadReport
from lexdb.formats.text import TextFile, open_texts

_MARKS = {
    "accept": "accepted yes y ok true 1 1.0 ○ 〇 ◯ ✓ ✔ はい 採用",
    "reject": "rejected no n ng false 0 0.0 × ✕ ✗ いいえ 不採用",
    "add": "added + 追加",
}
_ACTIONS = {mark: action for action, marks in _MARKS.items() for mark in (action, *marks.split())}
_NEEDED = ("mark", "kind", "word")
_READ = (*_NEEDED, "other", "relation", "note", "lang", "other_lang", "corpus")


@dataclass(frozen=True)
class Mark:
    place: str  # the file and the row, for messages
    action: str  # "" where the row is not marked
    kind: str
    word: str
    other: str
    relation: str
    note: str
    lang: str
    other_lang: str
    corpus: str


def read_marks(path: str | os.PathLike[str], encoding: str | None) -> list[Mark]:
    with open_texts([path], ReadOptions(encoding=encoding)) as texts:
        return [mark for text in texts for mark in _marks(text)]


def _marks(text: TextFile) -> Iterator[Mark]:
    columns: list[int | None] = []
    for line, row in sheets.read_rows(text, ReadReport()):
        cells, place = [cell.strip() for cell in row], f"{text.name}, row {line}"
        names = [match_key(cell) for cell in cells]
        if set(names) >= set(_NEEDED):
            if twice := [name for name in _READ if names.count(name) > 1]:
                raise InputError(f"{place}: two columns are named {twice[0]}; rename one")
            columns = [names.index(name) if name in names else None for name in _READ]
        elif columns and any(cells):
            mark, *rest = (cells[i] if i is not None and i < len(cells) else "" for i in columns)
            if mark and match_key(mark) not in _ACTIONS:
                raise InputError(
                    f"{place}: the mark is {mark!r}; write accept, reject or add, or leave it empty"
                )
            yield Mark(place, _ACTIONS.get(match_key(mark), ""), *rest)
    if not columns:
        raise InputError(
            f"{text.name} has no header with the columns mark, kind, word and other; "
            "`lexdb review export` writes such a table"
        )
