"""What the corpus knows of the words that terms are made of: their lexical units."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexdb.methods.arrays import Int32s, Mask
from lexdb.methods.tags import NOUN_TAGS
from lexdb.methods.terms.sets.spelling import without_separators
from lexdb.methods.text import Vocabulary

UNKNOWN = -1  # the unit of a word or term that is none.


@dataclass(frozen=True)
class LexicalUnits:
    """The units of one language."""

    vocabulary: Vocabulary  # in which a unit has the count of all its spellings
    of_word: Int32s  # the unit that each word is a spelling of
    lang: str

    def find(self, text: str) -> int:
        """The unit that a word or term is a spelling of."""
        word = self._words.get(without_separators(text))
        return UNKNOWN if word is None else int(self.of_word.item(word))

    def usual_spelling(self, word: str) -> str:
        unit = self.find(word)
        return word if unit == UNKNOWN else without_separators(self.vocabulary.keys[unit])

    def reading(self, word: str) -> str:
        """In hiragana, or else as it is written."""
        found = self._words.get(without_separators(word))
        return word if found is None else self.vocabulary.readings[found] or word

    def tagged(self, units: Int32s, *tags: str) -> Mask:
        upos = self.vocabulary.upos
        return np.array([unit != UNKNOWN and upos[unit] in tags for unit in units.tolist()], bool)

    @cached_property
    def _words(self) -> Mapping[str, int]:
        """Of several words with one spelling the commonest, with a noun counting tenfold."""
        words = self.vocabulary
        counts = (words.counts[self.of_word] * np.where(words.tagged(NOUN_TAGS), 10, 1)).tolist()

        def rank(word: int) -> tuple[int, str, str]:
            return counts[word], words.upos[word], words.lemmas[word]

        best: dict[str, int] = {}
        for word in np.flatnonzero(words.in_langs([self.lang])).tolist():
            other = best.setdefault(spelling := without_separators(words.keys[word]), word)
            if other != word and rank(word) >= rank(other):
                best[spelling] = word
        return best
