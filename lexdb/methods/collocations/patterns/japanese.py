"""Patterns for Japanese.

A noun with its case particle and the predicate that follows; an attributive predicate and the noun
after it; modifiers next to their head.
"""

import numpy as np

from lexdb.methods.collocations.grammar import Role, Tag
from lexdb.methods.collocations.patterns.shallow_trees import ShallowTrees

CASES = {
    "を": Role.OBJ,
    "が": Role.NSUBJ,
    "は": Role.NSUBJ,
    "の": Role.NMOD,
    "や": Role.NMOD,
} | dict.fromkeys(("に", "で", "へ", "と", "から", "まで", "より"), Role.OBL)


def attach(trees: ShallowTrees) -> None:
    spellings = trees.grammar.spellings
    by_form, listed = np.full(len(spellings), Role.NONE, np.int8), spellings.among(CASES)
    by_form[listed] = [CASES[form] for form in spellings.take(np.flatnonzero(listed))]
    cases = np.append(by_form[trees.text.forms], np.int8(Role.NONE))
    noun, adjective, auxiliary = map(trees.tagged, (Tag.NOUN, Tag.ADJ, Tag.AUX))
    particle, predicate = trees.tagged(Tag.ADP), trees.tagged(Tag.VERB, Tag.ADJ)
    after = trees.following()
    last_noun = trees.following(noun & ~noun[after])
    trees.attach(noun & noun[after], last_noun, Role.COMPOUND)
    trees.attach(auxiliary, trees.preceding(~auxiliary), Role.AUX)
    trees.attach(particle, trees.preceding(~particle), Role.CASE)
    attributive = predicate & noun[trees.following(~auxiliary)]
    trees.attach(attributive, last_noun, Role.ACL)

    governor = trees.following(predicate & ~(adjective & attributive))
    marked = noun & particle[after]
    trees.attach(marked & (cases[after] == Role.NMOD), last_noun, Role.NMOD)
    for role in (Role.OBJ, Role.NSUBJ, Role.OBL):
        trees.attach(marked & (cases[after] == role), governor, role)
    trees.attach(trees.tagged(Tag.ADV), trees.following(predicate), Role.ADVMOD)
