"""From SSG to a Penn-style tree."""

from dataclasses import replace

from lexdb.methods.trees.tree import Node, Tables, Tree


def to_penn(tree: Tree, tables: Tables) -> Tree:
    words = [replace(word, xpos=word.xpos or word.upos or "X") for word in tree.root.words()]
    return replace(tree, root=Node("FRAG", [*words]))
