"""Shallow trees for sentences that have tags but no parse, from each language's word order."""

from lexdb.methods.arrays import Int8s, Int64s
from lexdb.methods.collocations.grammar import Grammar
from lexdb.methods.collocations.patterns import chinese, japanese, korean, prepositional
from lexdb.methods.collocations.patterns.shallow_trees import ShallowTrees
from lexdb.methods.text import Text

_PATTERNS = {"ja": japanese, "ko": korean, "zh": chinese}


def guess_trees(text: Text, grammar: Grammar) -> tuple[Int64s, Int8s]:
    """Each token's head, as an index among all tokens or -1, and its role."""
    trees = ShallowTrees(text, grammar)
    _PATTERNS.get(grammar.lang, prepositional).attach(trees)
    return trees.heads[:-1], trees.roles[:-1]
