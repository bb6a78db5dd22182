"""TMX, the exchange format of translation memories."""

import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from lexdb.formats.memories import CODE, Unit, marked_text, read_units, without_codes
from lexdb.formats.records import CorpusSource, ReadReport
from lexdb.formats.sides import stated_language
from lexdb.formats.text import TextFile
from lexdb.formats.xml import read_records, root_name

DOC_PROPERTY = "x-document"

# OmegaT's own memories hold their codes as text: <a0>, </a0>, <br1/>.
_OMEGAT_CODE = re.compile(r"</?([a-zA-Z]+)[0-9]+/?>")


def recognizes(text: TextFile) -> bool:
    return text.file.suffix == ".tmx" or (text.may_be(".xml") and root_name(text) == "tmx")


def read(texts: Sequence[TextFile]) -> CorpusSource:
    return read_units(texts[0], "TMX", _units)


def _units(text: TextFile, report: ReadReport) -> Iterator[Unit]:
    source, omegat = None, False
    for record in read_records(text, {"header", "tu"}, report):
        element = record.element
        if element.tag == "header":
            source = stated_language(element.get("srclang"))
            omegat = element.get("creationtool", "").startswith("OmegaT")
            continue
        variants = element.findall("tuv")
        if cause := next(filter(None, map(_fault, variants)), None):
            text.reject(record.line, cause, report)
            continue
        texts = {source: ""} if source else {}
        for variant in variants:
            lang = stated_language(variant.get("lang")) or ""
            if texts.get(lang):
                report.count(f"further variants in {lang} left out")
                continue
            marked = " ".join(map(marked_text, variant.findall("seg")))
            if omegat:
                marked = _OMEGAT_CODE.sub(lambda code: CODE + " " * (code[1] == "br"), marked)
            texts[lang] = without_codes(marked, report)
        docs = (p.text for p in element.iter("prop") if p.get("type") == DOC_PROPERTY)
        yield Unit({lang: side for lang, side in texts.items() if side}, next(docs, None))


def _fault(variant: Element) -> str | None:
    if not stated_language(tag := variant.get("lang", "")):
        return (
            f"a <tuv> in {tag[:20]!r}, which is no language" if tag else "a <tuv> without xml:lang"
        )
    return "a <tuv> without a <seg>" if variant.find("seg") is None else None
