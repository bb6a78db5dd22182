"""Bilingual dictionaries, one file a format."""

import os
from collections.abc import Iterator, Sequence
from types import ModuleType

from lexdb.formats.dictionaries import edict, jmdict, table, tbx
from lexdb.formats.records import ReadOptions
from lexdb.formats.resource_files import read_resource
from lexdb.formats.resources import Article, ResourceSource

FORMATS: dict[str, ModuleType] = {"jmdict": jmdict, "tbx": tbx, "edict": edict, "table": table}


def read_dictionary(
    paths: Sequence[str | os.PathLike[str]], options: ReadOptions, format: str | None = None
) -> Iterator[ResourceSource[Article]]:
    """The sources under the paths, in order. Exhaust each one before taking the next."""
    return read_resource("dictionary", FORMATS, paths, options, format)
