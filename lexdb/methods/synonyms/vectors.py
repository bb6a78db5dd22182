"""Context vectors: for each word w, a weight for each context c = (relation, other word).

The default is positive PMI, discounted because PMI overrates what is rare:

    max(0, log₂(f(w,c)·N / (f(w)·f(c)))) · f(w,c) / (f(w,c) + 1) · m / (m + 1)

where m = min(f(w), f(c)), and all counts are of triples. Given each f(w), the triples of
some contexts can be weighed without the others.
"""

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float32s, Int32s, Int64s, Mask, number_keys
from lexdb.methods.collocations.counts import Triples

WEIGHTINGS = ("pmi", "count", "binary")


def weigh(triples: Triples, totals: Int64s, weighting: str = "pmi") -> Float32s:
    """The weight of each triple. One that is no more frequent than chance has PMI weight 0.

    `totals` has f(w) for every word. A context must come with all its triples.
    """
    if weighting != "pmi":
        seen = triples.counts
        return (seen if weighting == "count" else np.ones_like(seen)).astype(np.float32)
    counts = triples.counts.astype(np.float64)
    contexts = number_contexts(triples.relations, triples.others)
    by_word, by_context = totals[triples.words], np.bincount(contexts, counts)[contexts]
    pmi = np.log2(counts * totals.sum() / (by_word * by_context))
    rarer = np.minimum(by_word, by_context)
    discount = counts / (counts + 1) * rarer / (rarer + 1)
    weights: Float32s = (np.maximum(pmi, 0) * discount).astype(np.float32)
    return weights


def usable(triples: Triples, frequent: Mask, min_sharing: int) -> Mask:
    """The triples of frequent words, in contexts that `min_sharing` such words have."""
    contexts = number_contexts(triples.relations, triples.others)
    keep = frequent[triples.words]
    return keep & (np.bincount(contexts, keep)[contexts] >= min_sharing)


def number_contexts(relations: Int32s, others: Int32s) -> Int64s:
    return number_keys(relations, others)[1]


def as_matrix(words: Int32s, contexts: Int64s, weights: Float32s, size: int) -> csr_array:
    """A sparse matrix with a row for each of `size` words."""
    return csr_array((weights, (words, contexts)), shape=(size, int(contexts.max(initial=0)) + 1))
