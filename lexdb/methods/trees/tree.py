"""A bracketed tree, SSG or Penn-style, and what every conversion asks of its nodes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

# The conversions recurse, a few calls to a level.
MAX_DEPTH = 100

# The head and role rules, as TOML gives them. Each conversion reads its own top-level tables.
Tables = Mapping[str, Any]

# SSG labels. Sn, On and Oi are the logical subject, object and indirect object, and Co is a
# predicative complement. docs/ssg.md has them all.
CLAUSES = ("S", "CL")
ARGUMENTS = ("Sn", "On", "Oi")
ROLES = (*ARGUMENTS, "Co")
# These functions tell how a phrase is built or attached, and give it no meaning.
STRUCTURAL_FUNCTIONS = frozenset({"adv", "rel", "moved", "appos", "conj", "name", "fixed"})


class TreeError(ValueError):
    """What is wrong with a tree. The caller knows its file."""

    def __init__(self, cause: str, node: "Node | None" = None) -> None:
        super().__init__(cause)
        self.location = node.location if node else None


@dataclass(eq=False, slots=True)
class Word:
    """What is not known is empty."""

    form: str
    upos: str = ""
    xpos: str = ""
    lemma: str = ""
    feats: str = ""  # this and `misc` as CoNLL-U writes them
    misc: str = ""


class MultiwordToken(NamedTuple):
    """The words start:stop, from 0, written as one: `didn't`, or the French `au`."""

    start: int
    stop: int
    form: str
    feats: str = ""
    misc: str = ""


# In CoNLL-U the third word is (3, 0), the first empty node after it (3, 1), and the root (0, 0).
Id = tuple[int, int]


@dataclass(frozen=True)
class EmptyNode:
    """One of CoNLL-U. Above a tree, one that no empty verb stands for has `arcs` to its heads."""

    id: Id
    word: Word
    copy_of: int = 0  # the position of the word that it stands for, where that is known
    arcs: tuple[tuple[Id, str], ...] | None = None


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
    location: tuple[int, int] | None = None  # its line and column in a file, from 1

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


Item = Node | Word


@dataclass(eq=False)
class Tree:
    root: Node
    lang: str = ""
    id: str = ""
    text: str = ""  # the sentence as written, where that is known
    comments: tuple[str, ...] = ()  # any others, without their `#`
    multiword_tokens: tuple[MultiwordToken, ...] = ()  # of the CoNLL-U that it came from
    empty_nodes: tuple[EmptyNode, ...] = ()  # likewise


def label(item: Item | None) -> str:
    """A node's category. A word has none."""
    return item.category if isinstance(item, Node) else ""


def is_a(item: Item, *categories: str) -> bool:
    return label(item) in categories


def has_function(item: Item, name: str) -> bool:
    return isinstance(item, Node) and name in item.functions


def is_punctuation(item: Item) -> bool:
    return isinstance(item, Word) and item.upos == "PUNCT"


def coordinated(node: Node) -> list[Node]:
    """The conjunct clauses of a clause that has no predicate of its own."""
    if node.category not in CLAUSES or any(is_a(c, "V", "Pr", "COP") for c in node.children):
        return []
    clauses = [c for c in node.children if isinstance(c, Node) and c.category in CLAUSES]
    return [clause for clause in clauses if clause.functions in ((), ("conj",))]


def antecedents(root: Node) -> dict[int, Node]:
    """For each index, the first node that has it and is not empty."""
    return {n.index: n for n in reversed(root.nodes()) if n.children and n.index is not None}


def first_below(root: Node, levels: int) -> Node | None:
    """The first node that lies so many levels below the root."""
    level = [root]
    for _ in range(levels):
        level = [child for node in level for child in node.children if isinstance(child, Node)]
        if not level:
            return None
    return level[0]


def check_depth(root: Node, spare: int = 0) -> None:
    if first_below(root, MAX_DEPTH - spare):
        raise TreeError(f"the converted tree would be more than {MAX_DEPTH} levels deep", root)
