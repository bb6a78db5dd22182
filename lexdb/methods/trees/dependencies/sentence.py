"""A sentence in Universal Dependencies."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lexdb.methods.trees.tree import Word

# The third word is (3, 0), the first empty node after it (3, 1), and the root (0, 0).
Id = tuple[int, int]


class Arc(NamedTuple):
    head: Id
    dependent: Id
    relation: str


@dataclass(frozen=True)
class EmptyNode:
    id: Id
    word: Word
    copy_of: int = 0  # the position of the word that it stands for, where that is known


@dataclass(eq=False)
class Dependencies:
    words: list[Word]
    heads: list[int]  # from 1; 0 for a root, and -1 where there is none
    deprels: list[str]
    enhanced: list[Arc] = field(default_factory=list)
    empty_nodes: list[EmptyNode] = field(default_factory=list)
    lang: str = ""
    id: str = ""
    text: str = ""
    comments: tuple[str, ...] = ()  # any others, without their `#`
