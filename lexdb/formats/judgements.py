"""Human scores of translations: a table of system, line and score."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from lexdb.analysis.spelling import match_key
from lexdb.errors import InputError
from lexdb.formats import sheets
from lexdb.formats.records import ReadOptions, ReadReport
from lexdb.formats.text import TextFile, open_texts

Human = str | os.PathLike[str] | Iterable[tuple[str, int, float]]

_COLUMNS = ("system", "line", "score")
_UNJUDGED = ("", "none", "na", "n/a", "nan", "null")


@dataclass(frozen=True)
class Judgement:
    system: str
    line: int  # from 1
    score: float


def read_judgements(
    human: Human, lines: int, encoding: str | None, report: ReadReport
) -> list[Judgement]:
    """`lines` is the length of the outputs that were judged."""
    if isinstance(human, str | os.PathLike):
        with open_texts([human], ReadOptions(encoding=encoding)) as texts:
            rows = [row for text in texts for row in _rows(text, report)]
    else:
        rows = [(f"judgement {n}", [*map(str, row)]) for n, row in enumerate(human, 1)]
    found = []
    for place, cells in rows:
        if len(cells) != len(_COLUMNS) or not cells[0]:
            raise InputError(f"{place}: a row needs a system, a line and a score")
        # A comma groups a line number's digits, and is a score's decimal point.
        system, line = cells[0], sheets.number(cells[1].replace(",", ""))
        score = sheets.number(cells[2])
        if line is None or not line.is_integer() or not 1 <= line <= lines:
            raise InputError(
                f"{place}: there is no line {cells[1]!r}; the outputs have lines 1 to {lines:,}"
            )
        if score is not None:
            found.append(Judgement(system, int(line), score))
        elif cells[2].lower() in _UNJUDGED:
            report.count("judgements without a score left out")
        else:
            raise InputError(f"{place}: the score {cells[2]!r} is not a number; mend it")
    return found


def _rows(text: TextFile, report: ReadReport) -> Iterator[tuple[str, list[str]]]:
    """A header may put the columns in any order, among others. Titles may stand above it."""
    order, begun, headed = [0, 1, 2], False, False
    for number, row in sheets.read_rows(text, report):
        cells = [cell.strip() for cell in row]
        keys = [match_key(cell) for cell in cells]
        if all(name in keys for name in _COLUMNS):
            order, begun = [keys.index(name) for name in _COLUMNS], True
        elif not any(cells) or (not begun and sum(map(bool, cells)) == 1):
            continue
        elif not begun and len(cells) > len(_COLUMNS):
            raise text.error(number, "name three of the columns system, line and score")
        elif begun or headed or any(sheets.number(cell) is not None for cell in cells[1:]):
            begun = True
            yield f"{text.name}, line {number}", [cells[i] for i in order if i < len(cells)]
        else:
            headed = True  # in other words than ours
    if not begun:
        raise InputError(f"{text.name} is no table of system, line and score, with tabs or commas")
