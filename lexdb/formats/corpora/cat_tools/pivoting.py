"""Catalogues of one program in several languages, paired through the messages that they share.

This is what --langs asks for when it leaves out the messages' own language.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from lexdb.analysis.languages import language_code
from lexdb.errors import InputError, LexdbError
from lexdb.formats.corpora.pairing import group_name
from lexdb.formats.io.text import TextFile
from lexdb.formats.records import CorpusSource, ReadReport, Segment

Reader = Callable[[TextFile], CorpusSource]


def group(texts: Sequence[TextFile], read_one: Reader) -> list[list[TextFile]]:
    """Catalogues belong together if their paths differ only in the language, or if there is one
    for each language. Where there is no call for a pivot, each stands alone."""
    wanted = texts[0].options.langs
    if len(texts) < 2 or len(wanted) < 2 or "en" in wanted:
        return [[text] for text in texts]
    shown = ((text, _languages(text, read_one)) for text in texts)
    found = [(text, langs[0], langs[1]) for text, langs in shown if langs and langs[1] in wanted]
    if {lang for *_, lang in found} != set(wanted) or any(own in wanted for _, own, _ in found):
        return [[text] for text in texts]
    groups: dict[tuple[str, ...], dict[str, TextFile]] = {}
    for text, _, lang in found:
        key = () if len(found) == len(wanted) else _path_without(lang, text)
        if (other := groups.setdefault(key, {}).setdefault(lang, text)) is not text:
            raise InputError(
                f"{other.name} and {text.name} are both in {lang}; give only one, or name its "
                "region in --langs, as in zh-CN"
            )
    whole = [[own[lang] for lang in wanted] for own in groups.values() if len(own) == len(wanted)]
    paired = {text.name for files in whole for text in files}
    for text in texts:
        if text.file.given and text.name not in paired:
            raise InputError(
                f"{text.name} is in no set of catalogues for {','.join(wanted)}; leave it out, or "
                "give the folders, of which only whole sets are taken"
            )
    if not whole:
        raise InputError(
            f"no catalogues for {','.join(wanted)} have paths that differ only in the language; "
            "name them alike, or give one of each language at a time"
        )
    return whole


def read(texts: Sequence[TextFile], read_one: Reader) -> CorpusSource:
    if len(texts) == 1:
        return _alone(texts[0], read_one)
    sources = [read_one(_unasked(text)) for text in texts]
    langs = tuple(source.langs[1] for source in sources)
    report = ReadReport([sources[0].report.detected[0], f"{' and '.join(langs)} paired by msgid"])
    return CorpusSource(group_name(texts), langs, _joined(sources, report), report)


def _alone(text: TextFile, read_one: Reader) -> CorpusSource:
    """--langs is believed about the messages, though it may have been meant to ask for a pivot."""
    source = read_one(text)
    relabelled = text.options.langs and source.langs and "en" not in source.langs
    if relabelled and _languages(text, read_one)[:1] == ("en",):
        source.report.note(
            "its messages seem to be in en, which --langs leaves out; to pair translations, give "
            "a catalogue of each language, all PO or all MO"
        )
    return source


def _joined(sources: Sequence[CorpusSource], report: ReadReport) -> Iterator[Segment]:
    catalogues = [_by_message(source) for source in sources]
    shared = [key for key in catalogues[0] if all(key in each for each in catalogues)]
    for key in shared:
        sentences = {
            source.langs[1]: each[key].sentences[source.langs[1]]
            for source, each in zip(sources, catalogues, strict=True)
        }
        yield replace(catalogues[0][key], sentences=sentences)
    lacking = len(set().union(*catalogues)) - len(shared)
    report.count("messages that some language lacks left out", lacking)
    for source in sources:
        report.merge(replace(source.report, detected=[]))


def _by_message(source: CorpusSource) -> Mapping[tuple[str, str, int], Segment]:
    """Messages that differ only in the space round them have one text, and so are numbered."""
    found, seen = {}, Counter[tuple[str, str]]()
    for segment in source.segments:
        message = segment.meta.get("msgctxt", ""), segment.sentences[source.langs[0]].text
        seen[message] += 1
        found[*message, seen[message]] = segment
    return found


def _languages(text: TextFile, read_one: Reader) -> tuple[str, ...]:
    """Of the messages and of the translations; none if the catalogue does not show them."""
    try:
        return read_one(_unasked(text)).langs
    except LexdbError:
        return ()


def _unasked(text: TextFile) -> TextFile:
    return TextFile(text.file, replace(text.options, langs=()))


def _path_without(lang: str, text: TextFile) -> tuple[str, ...]:
    names = (name for part in text.file.path.parts for name in part.split("."))
    words = (
        word for name in names if language_code(name) != lang for word in re.split("[-_]", name)
    )
    return tuple(word for word in words if language_code(word) != lang)
