"""Context vectors: for each word, a weight for each (relation, other word)."""

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.collocations.counts import Triples
from lexdb.methods.text import Floats, Ints, Mask, Offsets

WEIGHTINGS = ("pmi", "count", "binary")
SMOOTHING = 0.75


def weigh(triples: Triples, weighting: str = "pmi") -> Floats:
    """The weight of each triple. One that is no more frequent than chance has PMI weight 0."""
    counts = triples.counts.astype(np.float64)
    if weighting != "pmi":
        return (counts if weighting == "count" else np.ones_like(counts)).astype(np.float32)
    contexts = number_contexts(triples.relations, triples.others)
    by_word = np.bincount(triples.words, counts)
    by_context = np.bincount(contexts, counts) ** SMOOTHING
    ratio = counts / by_word[triples.words] * by_context.sum() / by_context[contexts]
    weights: Floats = np.maximum(np.log2(ratio), 0).astype(np.float32)
    return weights


def usable(triples: Triples, frequent: Mask, min_sharing: int) -> Mask:
    """The triples of frequent words, in contexts that `min_sharing` such words have."""
    contexts = number_contexts(triples.relations, triples.others)
    keep = frequent[triples.words]
    return keep & (np.bincount(contexts, keep)[contexts] >= min_sharing)


def number_contexts(relations: Ints, others: Ints) -> Offsets:
    keys = relations.astype(np.int64) << 32 | others
    return np.unique(keys, return_inverse=True)[1]


def as_matrix(words: Ints, contexts: Offsets, weights: Floats, size: int) -> csr_array:
    """A sparse matrix with a row for each of `size` words."""
    return csr_array((weights, (words, contexts)), shape=(size, int(contexts.max(initial=0)) + 1))
