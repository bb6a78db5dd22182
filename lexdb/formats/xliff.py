"""XLIFF 1.2 and 2, and the dialects of Trados and memoQ. Only real translations are taken."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from lexdb.analysis.languages import guess_language
from lexdb.formats.memories import CODE, Unit, marked_text, read_units, without_codes
from lexdb.formats.records import CorpusSource, ReadReport
from lexdb.formats.sides import stated_language
from lexdb.formats.text import TextFile
from lexdb.formats.xml import Record, read_records, root_name

_SUFFIXES = (".xlf", ".xliff", ".sdlxliff", ".mqxliff", ".mxliff")
_UNTRANSLATED = ("new", "needs-translation")
_SAMPLE = 200

_Pair = tuple[Element | None, Element | None, str | None]  # source, target, state


def recognizes(text: TextFile) -> bool:
    return text.file.suffix in _SUFFIXES or (text.may_be(".xml") and root_name(text) == "xliff")


def read(texts: Sequence[TextFile]) -> CorpusSource:
    return read_units(texts[0], "XLIFF", _units)


def _units(text: TextFile, report: ReadReport) -> Iterator[Unit]:
    unstated = None
    for record, source, target in _translations(text, report):
        langs = _languages(record)
        if None in langs:
            unstated = unstated or _unstated(text, langs, record.line)
            langs = [lang or other for lang, other in zip(langs, unstated, strict=True)]
        if langs[0] == langs[1]:
            report.count(f"further variants in {langs[0]} left out")
        sides = {str(langs[0]): source}
        sides.setdefault(str(langs[1]), target)
        yield Unit(sides, _inherited(record, "original") or None)


def _translations(text: TextFile, report: ReadReport) -> Iterator[tuple[Record, str, str]]:
    for record in read_records(text, {"trans-unit", "unit"}, report):
        unit = record.element
        if _inherited(record, "translate") == "no":
            report.count("units not to be translated left out")
        elif unit.get("restype") == "x-gettext-domain-header":
            report.count("headers left out")
        elif unit.find("source" if unit.tag == "trans-unit" else ".//source") is None:
            text.reject(record.line, f"a <{unit.tag}> without a <source>", report)
        else:
            for pair in _pairs(unit):
                if sides := _sides(*pair, report):
                    yield record, *sides


def _pairs(unit: Element) -> Iterator[_Pair]:
    if unit.tag == "unit":
        for segment in unit.findall("segment"):
            yield segment.find("source"), segment.find("target"), segment.get("state")
        return
    target = unit.find("target")
    state = None if target is None else target.get("state")
    sources, targets = _segments(unit.find("seg-source")), _segments(target)
    if sources and targets and targets.keys() <= sources.keys():
        for mid, source in sources.items():
            yield source, targets.get(mid), state
    else:
        yield unit.find("source"), target, state


def _segments(side: Element | None) -> dict[str, Element]:
    marks = [] if side is None else [m for m in side.iter("mrk") if m.get("mtype") == "seg"]
    found = {mark.get("mid", str(index)): mark for index, mark in enumerate(marks)}
    return found if len(found) == len(marks) else {}


def _sides(
    source: Element | None, target: Element | None, state: str | None, report: ReadReport
) -> tuple[str, str] | None:
    if source is None or not _has_text(given := _text(source)):
        report.count("units without text left out")
        return None
    marks = source.iter("mrk")
    protected = {m for m in marks if m.get("mtype") == "protected" or m.get("translate") == "no"}
    if protected and not _has_text(marked_text(source, protected)):
        report.count("units not to be translated left out")
        return None
    made = "" if target is None else _text(target)
    # Tools fill a new target with a copy of its source.
    if not _has_text(made) or state in _UNTRANSLATED or (state == "initial" and made == given):
        report.count("untranslated units left out")
        return None
    return without_codes(given, report), without_codes(made, report)


def _text(side: Element) -> str:
    """Without what tracked changes have deleted."""
    deleted = {m for m in side.iter("mrk") if m.get("mtype") in ("x-sdl-deleted", "x-mq-del")}
    return marked_text(side, deleted)


def _has_text(marked: str) -> bool:
    return bool(marked.replace(CODE, "").strip())


def _inherited(record: Record, *names: str) -> str | None:
    elements = (record.element, *reversed(record.ancestors))
    return next((e.get(name) for e in elements for name in names if name in e.attrib), None)


def _languages(record: Record) -> list[str | None]:
    langs = []
    for side, short in (("source", "srcLang"), ("target", "trgLang")):
        element = record.element.find(side)
        own = None if element is None else element.get("lang")
        langs.append(stated_language(own or _inherited(record, f"{side}-language", short)))
    return langs


def _unstated(text: TextFile, stated: list[str | None], line: int) -> list[str | None]:
    """Both languages, where the file leaves one open: from --langs, or else from the text."""
    sample = [
        row for row, _ in zip(_translations(text, ReadReport()), range(_SAMPLE), strict=False)
    ]
    free = [lang for lang in text.options.langs if lang not in stated]
    guesses = guess_language(row[1] for row in sample), guess_language(row[2] for row in sample)
    langs = list(stated)
    for index, guess in enumerate(guesses):
        if not langs[index] and guess not in langs and (guess in free or not free):
            langs[index] = guess
    unused = (lang for lang in free if lang not in langs)
    langs = [lang or next(unused, None) for lang in langs]
    if None in langs:
        side = "target" if langs[0] else "source"
        raise text.error(line, f"no {side} language is named; give both, as in --langs en,ja")
    return langs
