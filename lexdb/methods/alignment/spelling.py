"""What the aligner takes from spelling: which words are one type, and which pairs look alike."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lexdb.methods.text import Ints, Vocabulary, number_strings

IDENTICAL_PRIOR = 1.0


@dataclass(frozen=True)
class Types:
    """One language's lemmas, with case and part of speech set aside."""

    of_word: Ints  # -1 for a word of another language
    keys: list[str]  # by type

    def __len__(self) -> int:
        return len(self.keys)


def word_types(vocabulary: Vocabulary, lang: str) -> Types:
    words = [word for word, own in enumerate(vocabulary.langs) if own == lang]
    of_word = np.full(len(vocabulary.langs), -1, np.int32)
    of_word[words], keys = number_strings(vocabulary.keys[word] for word in words)
    return Types(of_word, list(keys))


def spelling_prior(source: Types, target: Types) -> sparse.csr_array:
    """A count for each pair that is spelt the same, as numbers, names and code often are."""
    targets = {key: t for t, key in enumerate(target.keys)}
    same = [(s, targets[key]) for s, key in enumerate(source.keys) if key in targets]
    rows, columns = np.array(same, np.int32).reshape(-1, 2).T
    counts = np.full(len(same), IDENTICAL_PRIOR)
    return sparse.csr_array((counts, (rows, columns)), shape=(len(source), len(target)))
