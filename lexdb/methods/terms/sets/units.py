"""What the corpus knows of the words that terms are made of: their lexical units."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.arrays import Int32s, Mask
from lexdb.methods.tags import NOUN_TAGS
from lexdb.methods.terms.sets.spelling import without_separators
from lexdb.methods.text import Vocabulary

UNKNOWN = -1  # the unit of a word or term that is none. Each array's last row stands for it.


@dataclass(frozen=True)
class LexicalUnits:
    """The units of one language. Arrays and matrices are indexed by word, and have one more row."""

    vocabulary: Vocabulary  # in which a unit has the count of all its spellings
    of_word: Int32s  # the unit that each word is a spelling of
    lang: str
    contexts: csr_array  # context vectors, of length 1

    def find(self, text: str) -> int:
        """The unit that a word or term is a spelling of."""
        word = self._words.get(without_separators(text))
        return UNKNOWN if word is None else int(self.of_word[word])

    def usual_spelling(self, word: str) -> str:
        unit = self.find(word)
        return word if unit == UNKNOWN else without_separators(self.vocabulary.keys[unit])

    def reading(self, word: str) -> str:
        """In hiragana, or else as it is written."""
        found = self._words.get(without_separators(word))
        return word if found is None else self.vocabulary.readings[found] or word

    def tagged(self, *tags: str) -> Mask:
        return np.append(self.vocabulary.tagged(tags), False)

    @cached_property
    def _words(self) -> Mapping[str, int]:
        """Of several words with one spelling the commonest, with a noun counting tenfold."""
        words = self.vocabulary
        counts = (words.counts[self.of_word] * np.where(words.tagged(NOUN_TAGS), 10, 1)).tolist()
        own = (word for word, lang in enumerate(words.langs) if lang == self.lang)
        order = sorted(own, key=lambda word: (counts[word], words.upos[word], words.lemmas[word]))
        return {without_separators(words.keys[word]): word for word in order}
