"""SSG to Universal Dependencies."""

from lexdb.methods.trees.dependencies import Dependencies
from lexdb.methods.trees.heads import head_word
from lexdb.methods.trees.tree import Node, Tables, Tree


def to_dependencies(tree: Tree, tables: Tables) -> Dependencies:
    words = tree.root.words()
    place = {word: i for i, word in enumerate(words, 1)}
    heads = [0] * len(words)
    for node in tree.root.nodes():
        head = head_word(node, tables, tree.lang)
        for child in node.children:
            word = head_word(child, tables, tree.lang) if isinstance(child, Node) else child
            if head and word and word is not head:
                heads[place[word] - 1] = place[head]
    deprels = ["dep" if head else "root" for head in heads]
    return Dependencies(words, heads, deprels, [], [], tree.lang, tree.id, tree.text, tree.comments)
