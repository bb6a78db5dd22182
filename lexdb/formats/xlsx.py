"""Excel workbooks: every visible sheet that holds a corpus, one after another."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, islice

from lexdb.errors import InputError
from lexdb.formats.documents import document_kind
from lexdb.formats.records import CorpusSource, ReadReport, Segment
from lexdb.formats.table import Row, read_table
from lexdb.formats.text import TextFile
from lexdb.formats.workbook import open_sheets

_MAX_COVER = 20  # rows of two cells or more; a sheet with more is data, and not to be passed over


def recognizes(text: TextFile) -> bool:
    return document_kind(text.file) == "xlsx"


def read(texts: Sequence[TextFile]) -> CorpusSource:
    (text,) = texts
    report = ReadReport()
    with ExitStack() as stack:
        sources, refusals = [], []
        for sheet, found in stack.enter_context(open_sheets(text, report)):
            if not (start := list(islice(found, 1000))):
                continue
            mark = len(report.detected)
            try:
                sources.append(read_table(sheet, chain(start, found), report))
            except InputError as error:
                if sum(sum(map(bool, cells)) > 1 for _, cells in start) > _MAX_COVER:
                    if not text.options.skip_bad:
                        raise InputError(f"{error} (--skip-bad leaves the sheet out)") from None
                    report.skipped.append(str(error))
                refusals.append(error)
                report.detected[mark:] = [f"{_title(text, sheet)} left out as no corpus"]
            else:
                report.detected.insert(mark, _title(text, sheet))
        if not sources:
            raise refusals[0] if refusals else InputError(f"{text.name} holds no text")
        langs = tuple(dict.fromkeys(lang for source in sources for lang in source.langs))
        return CorpusSource(text.name, langs, _segments(sources, stack.pop_all()), report)


def rows(text: TextFile, report: ReadReport) -> Iterator[Row]:
    """The sheets' rows in turn, less the header that a later sheet repeats.

    A cover sheet, of one column beside sheets of several, is left out.
    """
    with open_sheets(text, report) as sheets:
        begun = [(sheet, first, rest) for sheet, rest in sheets if (first := next(rest, None))]
        tabular = any(len(first[1]) > 1 for _, first, _ in begun)
        header = None
        for sheet, first, rest in begun:
            if tabular and len(first[1]) == 1:
                report.detected.append(f"{_title(text, sheet)} left out")
                continue
            report.detected.append(_title(text, sheet))
            if first[1] != header:
                yield first
            header = header or first[1]
            yield from rest


def _title(text: TextFile, sheet: TextFile) -> str:
    return sheet.name.removeprefix(f"{text.name}, ")


def _segments(sources: Sequence[CorpusSource], stack: ExitStack) -> Iterator[Segment]:
    with stack:
        for source in sources:
            yield from source.segments
