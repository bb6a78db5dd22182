"""The one word that translates each verb, noun and adjective of an aligned text."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.collocations.grammar import Grammar, Role, Tag
from lexdb.methods.text import Links, Mask, Offsets, Text

CLASSES = (Tag.VERB, Tag.NOUN, Tag.ADJ, Tag.UNTAGGED)
# "Like" is 好き, but "take" is not 写真. So a word of another class needs this dictionary score.
OTHER_CLASS_SCORE = 0.03


@dataclass(frozen=True)
class Renderer:
    source: Grammar
    target: Grammar
    dictionary: csr_array  # scores, by word and translation

    def render(self, text: Text, other: Text, links: Links) -> Offsets:
        """For each token of `text`, the token of `other` that translates it, or -1."""
        pairs = np.repeat(np.arange(len(text)), np.diff(links.offsets))
        i, j = text.offsets[pairs] + links.source, other.offsets[pairs] + links.target
        own, theirs = _open(text, self.source), _open(other, self.target)
        # Without tags a common verb passes for a stop word, and only the dictionary can tell.
        doubtful = ~own & (self.source.tags[text.words] == Tag.UNTAGGED)
        own |= doubtful
        i, j = i[own[i] & theirs[j]], j[own[i] & theirs[j]]
        found = np.full(len(text.words), -1)
        if not len(i):
            return found
        words, translations = text.words[i], other.words[j]
        scores = self.dictionary[words, translations]
        alike = self.source.tags[words] == self.target.tags[translations]
        alike |= self.source.tags[words] == Tag.UNTAGGED
        alike |= self.target.tags[translations] == Tag.UNTAGGED
        alike &= ~doubtful[i]
        order = np.lexsort((-scores, ~alike, i))
        order = order[(alike | (scores >= OTHER_CLASS_SCORE))[order]]
        best = order[np.diff(i[order], prepend=-1) > 0]
        found[i[best]] = j[best]
        self._add_light_verbs(text, other, found)
        return found

    def _add_light_verbs(self, text: Text, other: Text, found: Offsets) -> None:
        """A light verb often has no link. It is the free verb that governs its object's
        translation: "play tennis", テニスをする.
        """
        objects = np.flatnonzero((self.source.roles[text.deprels] == Role.OBJ) & (found >= 0))
        verbs, governors = text.head_of[objects], other.head_of[found[objects]]
        fit = (verbs >= 0) & (governors >= 0) & (found[verbs] < 0) & ~np.isin(governors, found)
        fit &= self.source.tags[text.words[verbs]] == Tag.VERB
        fit &= self.target.tags[other.words[governors]] == Tag.VERB
        fit &= self.target.roles[other.deprels[found[objects]]] == Role.OBJ
        fit &= _open(text, self.source)[verbs] & _open(other, self.target)[governors]
        found[verbs[fit]] = governors[fit]


def _open(text: Text, grammar: Grammar) -> Mask:
    words = grammar.content & np.isin(grammar.tags, CLASSES)
    return np.asarray(words[text.words] & (grammar.roles[text.deprels] != Role.FIXED))
