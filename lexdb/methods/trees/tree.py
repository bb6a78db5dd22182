"""A bracketed tree. SSG and Penn-style trees are both made of these parts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

# The conversions recurse, a few calls to a level.
DEEPEST = 100

# The head and role rules, as TOML gives them. Each conversion reads its own top-level tables.
Tables = Mapping[str, Any]


class TreeError(ValueError):
    """What is wrong with a tree. The caller knows its file."""

    def __init__(self, cause: str, node: "Node | None" = None) -> None:
        super().__init__(cause)
        self.place = node.place if node else None


@dataclass(eq=False, slots=True)
class Word:
    """What is not known is empty."""

    form: str
    upos: str = ""
    xpos: str = ""
    lemma: str = ""


@dataclass(eq=False, slots=True)
class Node:
    """`CL_On_gap-rel#2` has the category CL, the gap On, the function rel and the index 2.

    An SSG node with no children is an empty node. In a Penn-style tree, an empty element is a
    word whose xpos is `-NONE-`.
    """

    category: str
    children: list["Node | Word"] = field(default_factory=list)
    functions: tuple[str, ...] = ()
    gap: str = ""
    index: int | None = None
    place: tuple[int, int] | None = None  # its line and column in a file, from 1

    def walk(self) -> Iterator["Node | Word"]:
        """Itself and everything below it, in the order of the text."""
        waiting: list[Node | Word] = [self]
        while waiting:
            yield (item := waiting.pop())
            if isinstance(item, Node):
                waiting += reversed(item.children)

    def nodes(self) -> list["Node"]:
        return [item for item in self.walk() if isinstance(item, Node)]

    def words(self) -> list[Word]:
        return [item for item in self.walk() if isinstance(item, Word)]


@dataclass(eq=False)
class Tree:
    root: Node
    lang: str = ""
    id: str = ""
    text: str = ""  # the sentence as written, where that is known
    comments: tuple[str, ...] = ()  # any others, without their `#`
