"""Thesauri and wordnets, one file a format."""

import os
from collections.abc import Iterator, Sequence
from types import ModuleType

from lexdb.formats.records import ReadOptions
from lexdb.formats.resource_files import read_resource
from lexdb.formats.resources import Group, ResourceSource
from lexdb.formats.thesauri import cilin, lines, lmf, sudachi, wordnet

FORMATS: dict[str, ModuleType] = {
    "lmf": lmf,
    "wordnet": wordnet,
    "sudachi": sudachi,
    "cilin": cilin,
    "lines": lines,
}


def read_thesaurus(
    paths: Sequence[str | os.PathLike[str]], options: ReadOptions, format: str | None = None
) -> Iterator[ResourceSource[Group]]:
    """The sources under the paths, in order. Exhaust each one before taking the next."""
    return read_resource("thesaurus", FORMATS, paths, options, format)
