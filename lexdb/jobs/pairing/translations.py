"""The translations that a user lends to pairing: those of corpora, dictionaries and their files."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from lexdb.errors import InputError, NotFoundError
from lexdb.formats.dictionaries import read_dictionary
from lexdb.formats.records import ReadOptions
from lexdb.store import corpora, resources
from lexdb.store.connection import Connection

LEAST_SCORE, LEAST_COUNT = 0.05, 2  # of a corpus's translations
_SUFFIXES = (".tsv", ".csv", ".xlsx", ".tbx", ".txt", ".xml", ".gz")

Name = str | os.PathLike[str]


def is_file(name: Name) -> bool:
    """Rather than the name of a dictionary or a corpus in the database."""
    if not isinstance(name, str):
        return True
    in_folder = "/" in name or os.sep in name
    return Path(name).is_file() or in_folder or Path(name).suffix.lower() in _SUFFIXES


def check_names(connection: Connection | None, names: Sequence[Name]) -> None:
    """Before any document is read."""
    for name in names:
        if is_file(name) or connection is None:
            if not Path(name).exists():
                raise InputError(f"there is no dictionary file {os.fspath(name)}")
        elif not corpora.find_corpus(connection, str(name)):
            resources.choose_resource(connection, resources.DICTIONARY, str(name))


def named_translations(
    connection: Connection | None, names: Sequence[Name], langs: tuple[str, str]
) -> list[tuple[str, str]]:
    found: dict[tuple[str, str], None] = {}
    for name in names:
        advice = "leave it out"
        if is_file(name) or connection is None:
            pairs = list(_of_file(name, langs))
        elif corpora.find_corpus(connection, str(name)):
            pairs = corpus_translations(connection, str(name), langs)
            advice = "build it first, or leave it out"
        else:
            pairs = [(a, b) for a, b, *_ in resources.read_glosses(connection, str(name), *langs)]
        if not pairs:
            raise NotFoundError(
                f"{os.fspath(name)} has no translations between {' and '.join(langs)}; {advice}"
            )
        found |= dict.fromkeys(pairs)
    return list(found)


def corpus_translations(
    connection: Connection, name: str, langs: tuple[str, str]
) -> list[tuple[str, str]]:
    query = """
        SELECT word, translation FROM lexdb.translations
        WHERE corpus = %s AND lang = %s AND translation_lang = %s
          AND (score >= %s AND count >= %s OR review IN ('accepted', 'added'))
    """
    return sorted(connection.execute(query, [name, *langs, LEAST_SCORE, LEAST_COUNT]))


def _of_file(path: Name, langs: tuple[str, str]) -> Iterator[tuple[str, str]]:
    for source in read_dictionary([path], ReadOptions(langs)):
        for gloss in (gloss for article in source.records for gloss in article):
            if (gloss.lang, gloss.translation_lang) == langs:
                yield gloss.word, gloss.translation
            elif (gloss.translation_lang, gloss.lang) == langs:
                yield gloss.translation, gloss.word
