"""What TMX and XLIFF share: units that name their languages, and text with inline codes."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from lexdb.errors import InputError
from lexdb.formats.records import CorpusSource, ReadReport, Segment
from lexdb.formats.sides import make_segment
from lexdb.formats.text import TextFile

CODE = "\0"  # where an inline code stood; the XML reader lets no NUL through

# These hold the original document's markup. Other inline elements, like `g` and `hi`, hold text.
_CODES = {"bpt", "ept", "it", "ph", "ut", "x", "bx", "ex", "sc", "ec", "cp"}
_BREAK = re.compile(
    r"(?:x-)?(?:lb|pb|br|tab)$|xlf:[lp]b$|\s+$|\\[nt]$|<(?:\w+:)?(?:br|tab)\b", re.I
)
_SPACED_CODES = re.compile("(?<= )\0+ ")


@dataclass(frozen=True)
class Unit:
    texts: dict[str, str]  # by language
    doc: str | None = None


def read_units(
    text: TextFile, format: str, units: Callable[[TextFile, ReadReport], Iterator[Unit]]
) -> CorpusSource:
    """The units are read twice, since a language may first occur in the last of them."""
    wanted = text.options.langs
    found: dict[str, None] = {}
    for unit in units(text, ReadReport()):
        found |= {lang: None for lang, side in unit.texts.items() if side.strip()}
        if wanted and found.keys() >= set(wanted):
            break
    if found and not found.keys() >= set(wanted) and text.file.given:
        raise InputError(
            f"{text.name} has {', '.join(found)}, but --langs asks for {','.join(wanted)}"
        )
    langs = wanted or tuple(found)
    report = ReadReport([format, f"languages {', '.join(langs)}" if found else "no translations"])

    def segments() -> Iterator[Segment]:
        for unit in units(text, report):
            for lang in unit.texts:
                report.count(f"sentences in {lang} left out", lang not in langs)
            sides = [(lang, unit.texts.get(lang, "")) for lang in langs]
            if segment := make_segment(sides, max(len(langs), 1), report, unit.doc):
                yield segment

    return CorpusSource(text.name, langs, segments(), report)


def marked_text(element: Element, leave: Collection[Element] = ()) -> str:
    """The text with CODE for each inline code, and a space after one that breaks the line."""
    parts = [element.text or ""]
    for child in element:
        if child.tag in _CODES:
            hints = (child.text, *map(child.get, ("ctype", "type", "subType", "equiv-text")))
            parts.append(CODE + " " * any(_BREAK.match(hint) for hint in hints if hint))
        elif child not in leave:
            parts.append(marked_text(child, leave))
        parts.append(child.tail or "")
    return "".join(parts)


def without_codes(text: str, report: ReadReport) -> str:
    report.count("inline codes dropped", text.count(CODE))
    return _SPACED_CODES.sub("", text).replace(CODE, "")
