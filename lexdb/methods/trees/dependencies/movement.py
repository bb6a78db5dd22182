"""A copy of a tree with each moved phrase back where it belongs, and no needless empty node."""

from dataclasses import replace

from lexdb.methods.trees.dependencies.heads import PREDICATES
from lexdb.methods.trees.tree import DEEPEST, Node, TreeError, Word


def restored(root: Node) -> Node:
    """The words are the tree's own, but no longer in their order. Empty verbs stay."""
    nodes = root.nodes()
    moved = {n.index: n for n in nodes[1:] if "moved" in n.functions and n.children}
    homes: dict[Node, Node] = {}
    for node in nodes:
        if not node.children and node.index is not None and node.index in moved:
            homes[node] = moved.pop(node.index)
    result = _copy(root, homes, set(homes.values()), 1)
    if len(result.words()) < len(root.words()):  # a phrase was said to belong inside itself
        return _copy(root, {}, set(), 1)
    return result


def _copy(node: Node, homes: dict[Node, Node], away: set[Node], depth: int) -> Node:
    if depth > 2 * DEEPEST:
        raise TreeError(f"the tree is more than {DEEPEST} levels deep", node)
    if filler := homes.get(node):
        inner = _copy(filler, homes, away, depth + 1)
        functions = tuple(name for name in filler.functions if name != "moved")
        if filler.category in ("S", "CL") and node.category not in ("S", "CL"):
            return replace(node, children=[replace(inner, functions=functions)])
        functions = tuple(dict.fromkeys(node.functions + functions))
        return replace(node, children=inner.children, functions=functions, gap=filler.gap)
    children: list[Node | Word] = []
    for child in node.children:
        if isinstance(child, Word):
            children.append(child)
        elif child not in away:
            copy = _copy(child, homes, away, depth + 1)
            if copy.children or (copy.category in PREDICATES and not child.children):
                children.append(copy)
    if all(isinstance(child, Node) and not child.children for child in children):
        children = []
    return replace(node, children=children)
