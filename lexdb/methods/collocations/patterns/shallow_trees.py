"""What the patterns of every language are written with."""

import numpy as np

from lexdb.methods.arrays import Int64s, Mask, one_of
from lexdb.methods.collocations.grammar import QUOTES, Grammar, Role, Tag
from lexdb.methods.text import Text


class ShallowTrees:
    """A tree under construction. Index -1 is a sentinel that stands beyond every sentence."""

    def __init__(self, text: Text, grammar: Grammar) -> None:
        self.text, self.grammar = text, grammar
        self.tags = np.append(grammar.tags_in(text), np.int8(Tag.PUNCT))
        self.sentences = np.append(text.sentence_of, -1)
        self.tokens = np.arange(len(self.tags))
        self.heads = np.full(len(self.tags), -1, np.int64)
        self.roles = np.full(len(self.tags), Role.NONE, np.int8)

    def tagged(self, *tags: Tag) -> Mask:
        return one_of(self.tags, *tags)

    def of_words(self, wanted: Mask) -> Mask:
        return np.append(wanted[self.text.words], False)

    def of_forms(self, wanted: Mask) -> Mask:
        return np.append(wanted[self.text.forms], False)

    def listed(self, lemmas: str) -> Mask:
        return self.of_words(self.grammar.keys.among(lemmas.split()))

    def asides(self) -> Mask:
        """Markup and quotation marks, which may part a noun from its neighbour: 文件 "%s" 中."""
        return self.of_words(self.grammar.symbol | self.grammar.keys.among(QUOTES))

    def following(self, wanted: Mask | None = None) -> Int64s:
        """For each token, the next one in its sentence, or the next that is wanted."""
        last = len(self.tokens) - 1
        stops = self.tokens if wanted is None else np.where(wanted, self.tokens, last)
        return self._within(np.append(np.minimum.accumulate(stops[::-1])[::-1][1:], last))

    def preceding(self, wanted: Mask) -> Int64s:
        stops = np.maximum.accumulate(np.where(wanted, self.tokens, -1))
        return self._within(np.append(-1, stops[:-1]))

    def attach(self, dependents: Mask, heads: Int64s, role: Role) -> None:
        """The first rule to claim a token keeps it."""
        free = dependents & (heads >= 0) & (self.heads < 0)
        self.heads[free] = heads[free]
        self.roles[free] = role

    def _within(self, found: Int64s) -> Int64s:
        return np.where(self.sentences[found] == self.sentences, found, -1)
