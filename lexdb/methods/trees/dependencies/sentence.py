"""A sentence in Universal Dependencies."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lexdb.methods.trees.tree import EmptyNode, Id, MultiwordToken, Word


class Arc(NamedTuple):
    head: Id
    dependent: Id
    relation: str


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
    multiword_tokens: tuple[MultiwordToken, ...] = ()
