"""Patterns for languages with the word order of English.

Verb, determiners and modifiers, noun (`obj`, or `obl` after a preposition); noun, adverbs and
auxiliaries, verb (`nsubj`); noun, preposition, noun (`nmod`); modifiers next to their head.
"""

from lexdb.methods.collocations.grammar import Role, Tag
from lexdb.methods.collocations.patterns.shallow_trees import ShallowTrees


def attach(trees: ShallowTrees) -> None:
    noun, verb, adjective, adverb = map(trees.tagged, (Tag.NOUN, Tag.VERB, Tag.ADJ, Tag.ADV))
    adposition, auxiliary = trees.tagged(Tag.ADP), trees.tagged(Tag.AUX)
    after = trees.following()
    last_noun = trees.following(noun & ~noun[after])
    trees.attach(noun & noun[after], last_noun, Role.COMPOUND)
    trees.attach(adjective & noun[trees.following(~adjective)], last_noun, Role.AMOD)
    trees.attach(adverb & (adjective | verb)[after], after, Role.ADVMOD)

    # A pronoun right before a noun or an adjective is a possessive.
    modifier = trees.tagged(Tag.DET, Tag.ADJ, Tag.NUM) | (trees.heads >= 0)
    modifier |= trees.tagged(Tag.PRON) & (noun | adjective)[after]
    before = trees.preceding(~modifier)
    marked = noun & adposition[before]
    trees.attach(adposition & noun[trees.following(~modifier)], last_noun, Role.CASE)
    trees.attach(noun & verb[before], before, Role.OBJ)
    trees.attach(marked & verb[before[before]], before[before], Role.OBL)
    trees.attach(marked & noun[before[before]], before[before], Role.NMOD)
    trees.attach(adverb & verb[before], before, Role.ADVMOD)

    predicate = trees.following(~(adverb | auxiliary))
    predicative = adjective & (trees.heads < 0) & auxiliary[after]
    subject = noun & ~marked & (verb | predicative)[predicate]
    passive = auxiliary[after] & trees.of_forms(trees.grammar.past_participle)[predicate]
    trees.attach(subject & ~passive, predicate, Role.NSUBJ)
