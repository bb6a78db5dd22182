"""Broad categories of word, and how readily two of them translate each other.

Co-occurrence alone pairs up the words that have no counterpart, such as の and "the", and links a
rare noun to the comma beside it. So the count of a pair of unlike categories is discounted. Content
and function words are not held apart, since one often renders the other: 間 is "between".
"""

from enum import IntEnum

import numpy as np

from lexdb.methods.arrays import Int8s, Int32s
from lexdb.methods.tags import FUNCTION_TAGS, PUNCTUATION_TAGS
from lexdb.methods.text import Vocabulary


class Category(IntEnum):
    CONTENT = 0
    FUNCTION = 1
    DETERMINER = 2
    PRONOUN = 3
    PUNCTUATION = 4
    UNTAGGED = 5


_BY_TAG = {
    **dict.fromkeys(FUNCTION_TAGS, Category.FUNCTION),
    **dict.fromkeys(PUNCTUATION_TAGS, Category.PUNCTUATION),
    "DET": Category.DETERMINER,
    "PRON": Category.PRONOUN,
    "X": Category.UNTAGGED,
}
DISCOUNT = 0.4
_DISCOUNTED = {
    (Category.CONTENT, Category.DETERMINER): DISCOUNT,
    (Category.CONTENT, Category.PUNCTUATION): DISCOUNT,
    (Category.FUNCTION, Category.DETERMINER): DISCOUNT**2,
    (Category.FUNCTION, Category.PRONOUN): DISCOUNT,
    (Category.FUNCTION, Category.PUNCTUATION): DISCOUNT,
    (Category.DETERMINER, Category.PUNCTUATION): DISCOUNT**2,
    (Category.PRONOUN, Category.PUNCTUATION): DISCOUNT,
}
AFFINITY = np.array(
    [[_DISCOUNTED.get((min(a, b), max(a, b)), 1) for b in Category] for a in Category],
    np.float32,
)


def type_categories(vocabulary: Vocabulary, words: Int32s, types: Int32s, size: int) -> Int8s:
    """Each type's commonest category, where words[k] has the type types[k]."""
    categories = vocabulary.mapped("upos", lambda tag: _BY_TAG.get(tag, Category.CONTENT), np.int8)
    counts = np.zeros((size, len(Category)), np.int64)
    np.add.at(counts, (types, categories[words]), vocabulary.counts[words])
    return np.asarray(counts.argmax(axis=1), np.int8)
