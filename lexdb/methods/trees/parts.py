"""What every conversion asks of a tree: its labels, its indices and its depth."""

from lexdb.methods.trees.tree import DEEPEST, Node, TreeError, Word

Item = Node | Word

CLAUSES = ("S", "CL")
ARGUMENTS = ("Sn", "On", "Oi")
ROLES = (*ARGUMENTS, "Co")
# These functions tell how a phrase is built or attached, and give it no meaning.
FORMAL = frozenset({"adv", "rel", "moved", "appos", "conj", "name", "fixed"})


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
    """The clauses of a clause that has no predicate of its own."""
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
    if first_below(root, DEEPEST - spare):
        raise TreeError(f"the converted tree would be more than {DEEPEST} levels deep", root)
