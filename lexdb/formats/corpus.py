"""From the paths that a user gives to streams of segments.

A format is a module with two functions:

    recognizes(text: TextFile) -> bool
    read(texts: Sequence[TextFile]) -> CorpusSource

`read` gets one file at a time, unless the module also has `group(texts)`, which gets all the files
that it recognised and returns the lists that make one source each.
"""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from types import ModuleType

from lexdb.analysis.languages import given_language
from lexdb.errors import InputError, UsageError
from lexdb.formats import bars, conllu, csv, parallel, po, tmx, tsv, xliff, xlsx
from lexdb.formats.documents import not_text
from lexdb.formats.encoding import is_binary
from lexdb.formats.files import open_files
from lexdb.formats.records import CorpusSource, ReadOptions
from lexdb.formats.text import TextFile

# The first to recognise a file reads it.
FORMATS: dict[str, ModuleType] = {
    "xlsx": xlsx,
    "TMX": tmx,
    "XLIFF": xliff,
    "PO": po,
    "CoNLL-U": conllu,
    "||| lines": bars,
    "CSV": csv,
    "TSV": tsv,
    "plain or line-parallel text": parallel,
}

_ABOUT_THE_DATA = re.compile(
    r"_?(?:readme|licen[cs]e|copying|copyright|changelog|citation|about)(?:[-_.].*)?", re.IGNORECASE
)
_MAX_LISTED = 20


def read_corpus(
    paths: Sequence[str | os.PathLike[str]], options: ReadOptions
) -> Iterator[CorpusSource]:
    """The sources under the paths, in order. Exhaust each one before taking the next.

    A path that is missing, unreadable or in no known format fails before anything is yielded.
    """
    langs = tuple(map(given_language, options.langs))
    if len(set(langs)) < len(langs):
        raise UsageError(f"--langs {','.join(options.langs)} names a language twice")
    with open_files(paths) as files:
        texts = [TextFile(file, replace(options, langs=langs)) for file in files]
        plan = _plan(texts)
        taken = {text.name for _, group in plan for text in group}
        left = [text for text in texts if text.name not in taken]
        for text in left:
            if text.file.given:
                raise _unknown(text)
        if left and not plan:
            raise InputError(
                f"found no corpus among {_listed(left)}; lexdb reads {', '.join(FORMATS)}, and "
                "files that do not name their languages need --langs"
            )
        for index, (reader, group) in enumerate(plan):
            source: CorpusSource = reader.read(group)
            if left and not index:
                source.report.detected.append(f"not read as a corpus: {_listed(left)}")
            yield source


def _plan(texts: Sequence[TextFile]) -> list[tuple[ModuleType, list[TextFile]]]:
    claimed: dict[ModuleType, list[TextFile]] = {}
    for text in texts:
        if text.file.given or not _is_about_the_data(text):
            reader = next((each for each in FORMATS.values() if each.recognizes(text)), None)
            if reader:
                claimed.setdefault(reader, []).append(text)
    plan = [
        (reader, group)
        for reader, own in claimed.items()
        for group in (reader.group(own) if hasattr(reader, "group") else [[text] for text in own])
    ]
    order = {id(text): index for index, text in enumerate(texts)}
    return sorted(plan, key=lambda step: order[id(step[1][0])])


def _is_about_the_data(text: TextFile) -> bool:
    """README and the like. about.tsv and about.ja are data, whatever they are about."""
    prose = text.file.suffix in ("", ".txt", ".md", ".rst")
    return prose and bool(_ABOUT_THE_DATA.fullmatch(text.file.path.name))


def _unknown(text: TextFile) -> InputError:
    if is_binary(text.file):
        return not_text(text.file)
    if not text.head():
        return InputError(f"{text.name} holds no text")
    return InputError(
        f"{text.name} is in no format that lexdb reads as a corpus ({', '.join(FORMATS)}); "
        "save it as tab-separated text"
    )


def _listed(texts: Sequence[TextFile]) -> str:
    more = f" and {len(texts) - _MAX_LISTED:,} more" if len(texts) > _MAX_LISTED else ""
    return ", ".join(text.name for text in texts[:_MAX_LISTED]) + more
