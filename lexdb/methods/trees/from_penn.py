"""From a Penn-style tree to SSG."""

from dataclasses import replace

from lexdb.methods.trees.tree import Node, Tables, Tree, Word


def from_penn(tree: Tree, tables: Tables) -> Tree:
    words = [replace(word) for word in tree.root.words() if word.xpos != "-NONE-"]
    children: list[Node | Word] = [*words]
    return replace(tree, root=Node("FRAG", children))
