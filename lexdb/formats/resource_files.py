"""From the paths that a user gives to the sources of a dictionary or a thesaurus.

A format is a module like those that `corpus` lists, with a `NAME` for messages, except that
`read(texts, report)` gives the records themselves.
"""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from types import ModuleType
from typing import Any

from lexdb.analysis.languages import given_language
from lexdb.errors import InputError, UsageError
from lexdb.formats.encoding import is_binary
from lexdb.formats.files import open_files
from lexdb.formats.records import ReadOptions, ReadReport
from lexdb.formats.resources import ResourceSource, T
from lexdb.formats.sides import Side, assign_languages
from lexdb.formats.text import TextFile

_Plan = list[tuple[ModuleType, list[TextFile]]]

_NOTICE = re.compile(r"_?(?:readme|licen[cs]e|copying|copyright|changelog|citation)\b", re.I)
_MAX_LISTED = 5


def read_resource(
    kind: str,
    formats: Mapping[str, ModuleType],
    paths: Sequence[str | os.PathLike[str]],
    options: ReadOptions,
    format: str | None,
) -> Iterator[ResourceSource[Any]]:
    """The first of `formats` to recognise a file reads it. The last is the least particular."""
    if format is not None and format.lower() not in formats:
        raise UsageError(f"{format!r} is no format of a {kind}; choose from {', '.join(formats)}")
    langs = tuple(map(given_language, options.langs))
    if len(set(langs)) < len(langs):
        raise UsageError(f"--langs {','.join(options.langs)} names a language twice")
    with open_files(paths) as files:
        texts = [TextFile(file, replace(options, langs=langs)) for file in files]
        readers = [formats[format.lower()]] if format else list(formats.values())
        plan = _plan(texts, readers, forced=bool(format))
        taken = {text.name for _, group in plan for text in group}
        left = [text for text in texts if text.name not in taken]
        known = ", ".join(reader.NAME for reader in readers)
        for text in left:
            if text.file.given and not is_binary(text.file) and not text.head():
                raise InputError(f"{text.name} holds no text")
            if text.file.given:
                raise InputError(
                    f"{text.name} is in no format that lexdb reads as a {kind} ({known}); "
                    "save it as tab-separated text"
                )
        if left and not plan:
            raise InputError(f"found no {kind} among {_listed(left)}; looked for {known}")
        for index, (reader, group) in enumerate(plan):
            name = group[0].name if len(group) == 1 else str(group[0].file.path.parent)
            report = ReadReport()
            records = _at_least_one(reader.read(group, report), name, reader.NAME, report)
            if left and not index:
                report.count(f"other files not read ({_listed(left)})", len(left))
            yield ResourceSource(name, records, report)


def sole_language(text: TextFile, words: Sequence[str], usual: str | None = None) -> str:
    """The language of words that the file does not name. `usual` is that of its format."""
    wanted = text.options.langs
    if usual and (not wanted or usual in wanted):
        return usual
    side = Side("the text", words)
    if len(wanted) > 1:
        wanted = tuple(lang for lang in wanted if side.fit(lang) >= 0)
        wanted = (side.guess,) if side.guess and side.guess in wanted else wanted
        if len(wanted) != 1:
            raise InputError(f"{text.name} is read in one language; give just that with --langs")
    return next(iter(assign_languages(text.name, [side], wanted)))


def stated_language(name: str) -> str | None:
    """The code for an attribute such as `xml:lang`, if it holds one."""
    try:
        return given_language(name)
    except UsageError:
        return None


def _plan(texts: Sequence[TextFile], readers: Sequence[ModuleType], forced: bool) -> _Plan:
    claimed: dict[ModuleType, list[TextFile]] = {}
    for text in texts:
        if forced and text.file.given:
            claimed.setdefault(readers[0], []).append(text)
        elif text.file.given or not _NOTICE.match(text.file.path.name):
            reader = next((each for each in readers if each.recognizes(text)), None)
            if reader:
                claimed.setdefault(reader, []).append(text)
    if len(claimed) > 1 and readers[-1] in claimed:
        # A published resource comes with lists and notes that only look like tables of words.
        claimed[readers[-1]] = [text for text in claimed[readers[-1]] if text.file.given]
    plan = [
        (reader, group)
        for reader, own in claimed.items()
        for group in (reader.group(own) if hasattr(reader, "group") else [[text] for text in own])
    ]
    order = {id(text): index for index, text in enumerate(texts)}
    return sorted(plan, key=lambda step: order[id(step[1][0])])


def _at_least_one(records: Iterator[T], name: str, form: str, report: ReadReport) -> Iterator[T]:
    first = next(records, None)
    if first is None:
        reasons = [*report.skipped[:1], *(f"{n:,} {what}" for what, n in report.counts.items())]
        because = f" ({'; '.join(reasons)})" if reasons else ""
        raise InputError(f"{name}, read as {form}, holds no entries{because}")
    yield first
    yield from records


def _listed(texts: Sequence[TextFile]) -> str:
    names = ", ".join(text.file.path.name for text in texts[:_MAX_LISTED])
    return names + ", …" * (len(texts) > _MAX_LISTED)
