"""From a Penn-style tree to SSG. docs/methods/trees-penn.md gives the method."""

from dataclasses import replace

from lexdb.methods.trees.from_keyaki import KeyakiReader
from lexdb.methods.trees.from_shells import ShellReader
from lexdb.methods.trees.penn_rules import check_depth, penn_rules
from lexdb.methods.trees.penn_traces import read_traces, settle_indices
from lexdb.methods.trees.tree import Node, Tables, Tree, TreeError


def from_penn(tree: Tree, tables: Tables) -> Tree:
    rules = penn_rules(tree, tables)
    source = read_traces(tree.root, rules)
    if not isinstance(source, Node) or not source.children:
        raise TreeError("the tree has no words", tree.root)
    while source.category in ("", "ROOT", "TOP") and len(source.children) == 1:
        if not isinstance(only := source.children[0], Node):
            break
        source = only
    # Keyaki's clauses have no VP. A Japanese treebank with VPs is read as the English one is.
    flat = rules.lang == "ja" and all(node.category != "VP" for node in source.nodes())
    root = (KeyakiReader if flat else ShellReader)(source, rules).convert(source)
    if root.category == "CL":
        root = Node("S", root.children, place=root.place)
    elif root.category in ("FRAG", "X"):
        root = Node("FRAG", root.children, place=root.place)
    else:
        root = Node("FRAG", [root], place=root.place)
    _settle_roles(root)
    settle_indices(root)
    check_depth(root)
    return replace(tree, root=root)


def _settle_roles(root: Node) -> None:
    """A treebank may give a clause two subjects, or an argument as well as its gap. SSG may not."""
    for node in root.nodes():
        members = [child for child in node.children if isinstance(child, Node)]
        for extra in [member for member in members if member.category == "Sn"][1:]:
            extra.category = "NP"
        if any(member.category == node.gap for member in members):
            node.gap = ""
