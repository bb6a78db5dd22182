"""An SSG tree in any of the four frameworks, and files of them."""

import json
from dataclasses import dataclass, replace
from typing import TextIO

from lexdb.errors import UsageError
from lexdb.formats.trees.conllu import write_conllu
from lexdb.formats.trees.penn import write_penn
from lexdb.formats.trees.ssg import write_ssg
from lexdb.methods.trees.dependencies.to_dependencies import to_dependencies
from lexdb.methods.trees.penn.to_penn import to_penn
from lexdb.methods.trees.signs.to_signs import to_sign
from lexdb.methods.trees.tree import Tables, Tree

# What each framework must know of every word.
NEEDS = {
    "ssg": (),
    "conllu": ("upos", "lemma"),
    "penn": ("upos", "xpos"),
    "signs": ("upos", "lemma"),
}
_SUFFIXES = {".conllu": "conllu", ".json": "signs"} | dict.fromkeys(
    (".mrg", ".psd", ".ptb", ".penn"), "penn"
)


def framework(to: str | None, suffix: str, tags: bool) -> str:
    """The user's --to, or what the suffix of -o implies."""
    to = to or _SUFFIXES.get(suffix, "ssg")
    if to not in NEEDS:
        raise UsageError(f"--to takes {', '.join(NEEDS)}, not {to!r}")
    if not tags and to != "ssg":
        raise UsageError(f"--no-tags applies to ssg, not to {to}; leave it out")
    return to


def written(tree: Tree, to: str, tables: Tables, tags: bool = True, number: int = 0) -> str:
    """CoNLL-U wants every sentence to have an id, so `number` stands in for a missing one."""
    if number and not tree.id and to in ("conllu", "signs"):
        tree = replace(tree, id=str(number))
    if to == "ssg":
        return write_ssg(tree, tags)
    if to == "conllu":
        return write_conllu(to_dependencies(tree, tables)).rstrip("\n")
    if to == "signs":
        return json.dumps(to_sign(tree, tables), ensure_ascii=False)
    # Japanese treebanks have (ID …); the tools for English ones would take it for a word.
    return write_penn(replace(to_penn(tree, tables), id=tree.id if tree.lang == "ja" else ""))


@dataclass
class TreeFile:
    """Trees with a blank line after each, or signs as a JSON array with one on each line."""

    stream: TextIO
    to: str
    trees: int = 0

    def add(self, tree: str) -> None:
        if self.to == "signs":
            self.stream.write((",\n" if self.trees else "[\n") + tree)
        else:
            self.stream.write(tree + "\n\n")
        self.trees += 1

    def end(self) -> None:
        if self.to == "signs":
            self.stream.write("\n]\n" if self.trees else "[]\n")
