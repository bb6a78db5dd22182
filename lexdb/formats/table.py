"""From rows of cells to segments, whatever file the rows came from."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from lexdb.analysis.languages import language_code, main_script
from lexdb.errors import InputError
from lexdb.formats.columns import doc_column, header_language, is_header, text_columns
from lexdb.formats.records import CorpusSource, ReadReport, Segment
from lexdb.formats.sides import Side, assign_languages, make_segment
from lexdb.formats.text import TextFile

Row = tuple[int, list[str]]  # the line that it starts on, and its cells

_SAMPLE_ROWS, _SAMPLE_SIZE = 1000, 1_000_000
_MAX_TITLE = 10
MAX_COLUMNS = 1000


@dataclass(frozen=True)
class _Layout:
    header: list[str]
    langs: dict[str, int]
    doc: int | None
    width: int
    least: int  # a row may stop short of columns that are often empty


def read_table(text: TextFile, rows: Iterator[Row], report: ReadReport) -> CorpusSource:
    wanted = text.options.langs
    sample = _sample(rows, report)
    start, header = _find_header(sample, wanted)
    title, sample = sample[:start], sample[start + bool(header) :]
    if not sample:
        reason = f" (skipped {report.skipped[0]})" if report.skipped else ""
        raise InputError(f"{text.name} holds no text{' under its header' * bool(header)}{reason}")
    report.detected += [f"title in line {line} left out" for line, _ in title]
    report.detected.append("a header" if header else "no header")
    layout = _find_layout(text, header, [cells for _, cells in sample])
    report.detected += [f"{lang} in column {i + 1}" for lang, i in layout.langs.items()]
    for index in range(layout.width):
        if index == layout.doc:
            report.detected.append(f"doc in column {index + 1}")
        elif index not in layout.langs.values():
            report.detected.append(f"column {index + 1} left out")
    segments = _segments(text, chain(sample, rows), layout, report)
    return CorpusSource(text.name, tuple(layout.langs), segments, report)


def _sample(rows: Iterator[Row], report: ReadReport) -> list[Row]:
    sample, size = [], 0
    for row in rows:
        if not _filled(row[1]):
            report.count("empty rows left out")
            continue
        sample.append(row)
        size += sum(map(len, row[1])) + len(row[1])
        if len(sample) == _SAMPLE_ROWS or (size > _SAMPLE_SIZE and len(sample) > 2):
            break
    return sample


def _filled(cells: Sequence[str]) -> int:
    return sum(1 for cell in cells if cell.strip())


def _usual_width(rows: Sequence[list[str]]) -> int:
    widths = Counter(map(len, rows))
    if len(widths) > 1:
        del widths[1]  # titles and broken rows, even where they are the most
    return widths.most_common(1)[0][0]


def _find_header(sample: list[Row], wanted: Sequence[str]) -> tuple[int, list[str]]:
    """The number of title rows, and the header if there is one."""
    rows = [cells for _, cells in sample]
    width = _usual_width(rows) if rows else 0
    for index, cells in enumerate(rows[: _MAX_TITLE if width > 1 else 1]):
        if (len(cells) > 1 or width == 1) and is_header(cells[:MAX_COLUMNS], wanted):
            if _tags_rows(cells, rows[index + 1 :]) or any(
                _is_data(r, cells) for r in rows[:index]
            ):
                break
            return index, cells
    return _count_titles(rows), []


def _count_titles(rows: list[list[str]]) -> int:
    """A spreadsheet pads a title with empty cells, so only its script tells it from half a pair."""
    first = next((i for i, cells in enumerate(rows[:_MAX_TITLE]) if _filled(cells) > 1), 0)
    left = min((next(i for i, c in enumerate(row) if c.strip()) for row in rows), default=0)
    script = main_script("".join(cells[left : left + 1]) for cells in rows[first:])
    for index, cells in enumerate(rows[:first]):
        if len(cells) > 1 and (_filled(cells[left + 1 :]) or main_script(cells) in (script, None)):
            return index
    return first


def _tags_rows(cells: list[str], below: list[list[str]]) -> bool:
    """Whether the languages in a row come in every row, as in `jpn, text, eng, text`."""
    tags = [index for index, cell in enumerate(cells) if language_code(cell)]
    rows = [row for row in below[:_MAX_TITLE] if len(row) == len(cells) and row != cells]
    return bool(tags and rows) and all(language_code(row[i]) for row in rows for i in tags)


def _is_data(cells: list[str], header: list[str]) -> bool:
    """Whether a row above a header is a pair rather than a title or `Exported: 2024-05-01`."""
    if _filled(cells) < 2 or len(cells) != len(header) or cells[0].startswith("#"):
        return False
    sides = [(Side("", [c]), header_language(h)) for c, h in zip(cells, header, strict=True)]
    if any(lang for _, lang in sides):
        return all(side.script and side.fit(lang) >= 0 for side, lang in sides if lang)
    return sum(side.script is not None for side, _ in sides) > 1


def _find_layout(text: TextFile, header: list[str], rows: list[list[str]]) -> _Layout:
    usual = _usual_width(rows)
    width = len(header) or usual
    if width > MAX_COLUMNS:
        raise InputError(f"{text.name} has {width:,} columns, and the limit is {MAX_COLUMNS:,}")
    if header and usual > width and len(rows) > 1 and all(_filled(row[width:]) for row in rows):
        raise InputError(
            f"{text.name}: the header has {width} columns but the rows have {usual}; "
            "give every column a name"
        )
    regular = [row for row in rows if len(row) == usual or not _filled(row[width:])]
    regular = [row for row in regular if len(row) > 1] or regular
    columns = [
        [row[index].strip() for row in regular if index < len(row) and row[index].strip()]
        for index in range(width)
    ]
    sides = text_columns(header, columns, text.options.langs)
    if not sides:
        raise InputError(f"{text.name}: no column holds text; name the languages in a header row")
    if len(sides) == 1 and not (text.options.langs or any(s.stated for s in sides.values())):
        raise InputError(
            f"{text.name} has text in only one column; check how its columns are separated or, "
            "if it is in one language, give that with --langs"
        )
    chosen = assign_languages(text.name, list(sides.values()), text.options.langs)
    langs = {lang: list(sides)[index] for lang, index in chosen.items()}
    least = width
    while least - 1 > max(langs.values()) and len(columns[least - 1]) < len(regular) - 1:
        least -= 1
    least = max(min(least, usual), max(langs.values()) + 1)
    return _Layout(header, langs, doc_column(header), width, least)


def _segments(
    text: TextFile, rows: Iterator[Row], layout: _Layout, report: ReadReport
) -> Iterator[Segment]:
    langs, width, doc = layout.langs.items(), layout.width, layout.doc
    for line, cells in rows:
        if len(cells) != width:
            if not _filled(cells):
                report.count("empty rows left out")
                continue
            if len(cells) < layout.least or _filled(cells[width:]):
                found = f"{len(cells)} column{'s' * (len(cells) > 1)}"
                text.reject(line, f"{found} where the table has {width}", report)
                continue
            cells = cells + [""] * (width - len(cells))
        if cells == layout.header:
            report.count("repeated headers left out")
            continue
        name = None if doc is None else cells[doc].strip() or None
        if segment := make_segment([(la, cells[i]) for la, i in langs], len(langs), report, name):
            yield segment
