"""Which files of an import are read as documents.

A document that was named always is. One that was found in a folder is not if the folder has other
data, which its README.md or index.html only describes. Beside documents, plain text and subtitles
are documents too, unless they are paired as they stand.
"""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import PurePosixPath
from typing import NamedTuple

from lexdb.errors import InputError
from lexdb.formats.corpora import parallel
from lexdb.formats.corpora.documents.names import bare_path, named_languages
from lexdb.formats.corpora.documents.reading import reader_of
from lexdb.formats.corpora.pairing import group_by_name
from lexdb.formats.corpora.planning import Claims, is_about_the_data
from lexdb.formats.documents import subtitles
from lexdb.formats.io.files import STANDARD_INPUT, shown_name
from lexdb.formats.io.text import TextFile

_RUNNING_TEXT = (parallel, subtitles)


class Location(NamedTuple):
    root: int  # which of the user's paths a file lies under
    doc: str  # its name within that


def locate(
    texts: Sequence[TextFile], paths: Sequence[str | os.PathLike[str]]
) -> dict[str, Location]:
    """By the files' names."""
    names = (STANDARD_INPUT if path == "-" else shown_name(path) for path in paths)
    roots = {PurePosixPath(name): n for n, name in enumerate(names)}
    found = {}
    for text in texts:
        path = PurePosixPath(text.name)
        root = next((each for each in (path, *path.parents) if each in roots), path)
        doc = path.name if root == path else str(path.relative_to(root))
        found[text.name] = Location(roots.get(root, len(paths) - 1), doc)
    return found


def find_documents(texts: Sequence[TextFile]) -> list[TextFile]:
    """A README is a document only where it has a namesake, which may be its translation."""
    found = [text for text in texts if reader_of(text)]
    about = [text for text in found if not text.file.given and is_about_the_data(text)]
    lone = {text.name for text in about} - {text.name for text in _namesakes(about)}
    return [text for text in found if text.name not in lone]


def take_documents(
    found: Sequence[TextFile], claimed: Claims, locations: Mapping[str, Location], pair: bool
) -> tuple[list[TextFile], bool]:
    """The files to read as documents, which leave `claimed`, and whether any others look so."""

    def roots(texts: Sequence[TextFile]) -> set[int]:
        return {locations[text.name].root for text in texts}

    if pair:
        return [*found, *(text for each in _RUNNING_TEXT for text in claimed.pop(each, ()))], False
    if not found:
        return [], False
    proper = [t for t in found if t.file.path.stem != "index" and not is_about_the_data(t)]
    running = [text for reader in _RUNNING_TEXT for text in claimed.get(reader, ())]
    paired = list(_paired(claimed, len(proper) > 1 or _any_given(found)))
    with_partner = {text.name for text in paired}
    lone = [text for text in running if text.name not in with_partner]
    tables = [t for reader, own in claimed.items() if reader not in _RUNNING_TEXT for t in own]
    data = [*tables, *_imported_alone(claimed, len(proper) > 1)]
    namesakes = {text.name for text in _namesakes([*proper, *lone])}
    translated = [text for text in proper if text.name in namesakes]
    joining = roots(found) - roots(data)
    if joining and translated:
        joining |= roots(translated)
    if joining or translated:
        joining |= roots([*found, *lone]) - roots([*tables, *paired])
    taken = [text for text in (*found, *lone) if locations[text.name].root in joining]
    names = {text.name for text in taken}
    for reader in _RUNNING_TEXT:
        if rest := [text for text in claimed.pop(reader, ()) if text.name not in names]:
            claimed[reader] = rest
    return taken, any(text.name not in names for text in (proper if taken else translated))


def _any_given(texts: Sequence[TextFile]) -> bool:
    return any(text.file.given for text in texts)


def _paired(claimed: Claims, among_documents: bool) -> Iterator[TextFile]:
    for reader in _RUNNING_TEXT:
        for group in group_by_name(claimed.get(reader, ())):
            if len(group) > 1 and not (among_documents and _is_prose(group)):
                yield from group


def _imported_alone(claimed: Claims, among_documents: bool) -> Iterator[TextFile]:
    """The plain text and subtitles that are a corpus, with no regard to any document."""
    for reader in _RUNNING_TEXT:
        with suppress(InputError):
            for group in reader.group(claimed[reader]) if reader in claimed else ():
                if not (among_documents and len(group) > 1 and _is_prose(group)):
                    yield from group


def _is_prose(group: Sequence[TextFile]) -> bool:
    is_text = all(t.file.suffix == ".txt" and not subtitles.recognizes(t) for t in group)
    return is_text and not parallel.are_equally_long(group)


def _namesakes(texts: Sequence[TextFile]) -> Iterator[TextFile]:
    """Not x.docx and x.pdf side by side, which are more likely two forms of one text."""
    groups = defaultdict(list)
    for text in texts:
        path = text.file.path
        groups[bare_path(path, set(named_languages(path)))[-1]].append(text)
    for group in groups.values():
        if len({text.file.path.with_suffix("") for text in group}) > 1:
            yield from group
