"""Context vectors from word order alone, which see what the dependency relations leave out.

The adjacent words, function words among them, show the constructions that a word fits. The content
words near it show its topic.
"""

from collections.abc import Iterable

import numpy as np
from scipy.sparse import csr_array, hstack

from lexdb.methods.arrays import Int32s, Mask
from lexdb.methods.synonyms.vectors import discounted_pmi
from lexdb.methods.text import Text

WINDOW = 3  # content words on either side


def count_windows(content: Mask, text: Text) -> tuple[csr_array, csr_array]:
    """How often each unit stands just before another, and each content word shortly before one."""
    tokens = np.flatnonzero(text.unit_head_of == np.arange(len(text.words)))
    units, sentences = text.units[tokens], text.sentence_of[tokens]
    kept, size = content[units], len(content)
    return _count(units, sentences, 1, size), _count(units[kept], sentences[kept], WINDOW, size)


def window_vectors(
    shards: Iterable[tuple[csr_array, csr_array]], size: int
) -> tuple[csr_array, csr_array]:
    """By word: the weights of the adjacent words on each side, and of the content words near it."""
    adjacent = near = csr_array((size, size), dtype=np.int64)
    for more_adjacent, more_near in shards:
        adjacent, near = adjacent + more_adjacent, near + more_near
    return _weigh(hstack([adjacent, adjacent.T], "csr")), _weigh((near + near.T).tocsr())


def _count(units: Int32s, sentences: Int32s, window: int, size: int) -> csr_array:
    starts = {g: np.flatnonzero(sentences[g:] == sentences[:-g]) for g in range(1, window + 1)}
    left = np.concatenate([units[start] for start in starts.values()])
    right = np.concatenate([units[start + gap] for gap, start in starts.items()])
    return csr_array((np.ones(len(left), np.int32), (left, right)), shape=(size, size))


def _weigh(counts: csr_array) -> csr_array:
    rows = np.repeat(np.arange(counts.shape[0], dtype=np.int32), np.diff(counts.indptr))
    weights = discounted_pmi(rows, counts.indices, counts.data)
    vectors = csr_array((weights, counts.indices, counts.indptr), shape=counts.shape)
    vectors.eliminate_zeros()
    vectors.sort_indices()
    return vectors
