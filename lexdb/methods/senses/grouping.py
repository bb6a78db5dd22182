"""Senses: the translations of one word that mean much the same.

    affinity(a, b) = S(a, b) + M(a, b) + O(a, b) / 2,    or 0 where S + M is 0
    M(a, b)        = Σ_t min(p(t | a), p(t | b))
    O(a, b)        = Σ_c min(w(a,c), w(b,c)) / (min(Σ_c w(a,c), Σ_c w(b,c)) + DOUBT)

S is the translations' own synonym score, and M what their entries share beside the word itself.
If both have other translations and share none, the word is all that joins them, and the affinity
is 0: 絵 is also "painting", and 写真 "photo".

w(a, c) is how often the word is translated as a in context c, discounted for a context that many
words have, such as the subject "I". O is the share of the rarer translation's contexts in which
the other would do too. It never joins two by itself, since one looks at both 絵 and 写真.

From the commonest down, a translation joins the sense with which it has the highest mean affinity,
weighted by counts, or else starts one. A rare member so has little say in who joins next, and
cannot chain two senses together.
"""

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.senses.cases import Dictionary
from lexdb.methods.text import Floats, Ints, Mask, Offsets

THRESHOLD = 0.15
DOUBT = 1.0
OTHER_USES = 0.1  # the share from which a translation has other translations
SPECIFIC = 20  # a context that more words have tells less
LEADERS = 30  # a translation is compared with at most so many commoner ones
BLOCK = 50_000  # pairs whose profiles are in memory at once


def group_senses(
    words: Ints,
    translations: Ints,
    counts: Ints,
    profiles: csr_array,
    similarity: csr_array,
    dictionary: Dictionary | None = None,
) -> Ints:
    """The sense of each (word, translation), numbered from 1 within its word, the commonest first.

    The pairs come in any order. Row i of `profiles` holds the counts of pair i in each context.
    `similarity[a, b]`, from 0 to 1, is that of the translations a and b, in either order.
    """
    order = np.lexsort((translations, -counts.astype(np.float64), words))
    words, translations, counts = words[order], translations[order], counts[order]
    firsts = np.searchsorted(words, words)
    later, earlier = _pairs(firsts)
    affinity = np.zeros(len(later), np.float32)
    if len(later):
        a, b = translations[later], translations[earlier]
        affinity += np.maximum(similarity[a, b], similarity[b, a])
        if dictionary:
            shared, distinct = _other_translations(dictionary, words[later], a, b)
            affinity = np.where(distinct, 0, affinity + shared)
            affinity[_respelt(dictionary, translations, later, earlier)] = 1
        overlap = _overlap(_weighted(csr_array(profiles)[order], firsts), later, earlier)
        affinity += (affinity > 0) * overlap / 2
    leaders = _leaders(firsts, later, earlier, affinity, np.maximum(counts, 1))
    senses = np.empty(len(words), np.int32)
    senses[order] = _numbered(firsts, leaders, counts)
    return senses


def _pairs(firsts: Offsets) -> tuple[Offsets, Offsets]:
    """Each row with the commoner rows of its word."""
    sizes = np.minimum(np.arange(len(firsts)) - firsts, LEADERS)
    later = np.repeat(np.arange(len(firsts)), sizes)
    return later, firsts[later] + np.arange(len(later)) - np.searchsorted(later, later)


def _other_translations(
    dictionary: Dictionary, words: Ints, a: Ints, b: Ints
) -> tuple[Floats, Mask]:
    """M, and whether it is 0 though both have other translations."""
    shares, totals = dictionary.shares, dictionary.shares.sum(axis=1)
    back = shares[a, dictionary.keys[words]], shares[b, dictionary.keys[words]]
    shared = np.maximum(_shared(shares, a, b) - np.minimum(*back), 0)
    shared[shared < 1e-5] = 0
    others = np.minimum(totals[a] - back[0], totals[b] - back[1])
    return shared, (shared == 0) & (others >= OTHER_USES)


def _respelt(dictionary: Dictionary, translations: Ints, later: Offsets, earlier: Offsets) -> Mask:
    """The pairs of a kana word and the only translation that is read so: はく and 履く."""
    keys, readings = dictionary.keys[translations], dictionary.readings[translations]
    forward, back = keys[later] == readings[earlier], keys[earlier] == readings[later]
    kana, found = np.where(forward, later, earlier), forward | back
    return np.asarray(found & (np.bincount(kana, found)[kana] == 1))


def _weighted(profiles: csr_array, firsts: Offsets) -> csr_array:
    rows, contexts = profiles.nonzero()
    by_word = csr_array((np.ones(len(rows)), (firsts[rows], contexts)), shape=profiles.shape)
    sharing = np.bincount(by_word.indices, minlength=profiles.shape[1])
    weighted = profiles.astype(np.float32)
    weighted.data *= SPECIFIC / np.maximum(sharing[weighted.indices], SPECIFIC)
    return weighted


def _overlap(profiles: csr_array, later: Offsets, earlier: Offsets) -> Floats:
    totals = profiles.sum(axis=1) + DOUBT
    shared = _shared(profiles, later, earlier)
    return np.asarray(shared / np.minimum(totals[later], totals[earlier]), np.float32)


def _shared(matrix: csr_array, rows: Offsets | Ints, others: Offsets | Ints) -> Floats:
    shared = np.zeros(len(rows), np.float32)
    for start in range(0, len(rows), BLOCK):
        block = slice(start, start + BLOCK)
        shared[block] = matrix[rows[block]].minimum(matrix[others[block]]).sum(axis=1)
    return shared


def _leaders(
    firsts: Offsets, later: Offsets, earlier: Offsets, affinity: Floats, counts: Ints
) -> Offsets:
    """For each row, the commonest row of its sense. All words settle their n-th row at once."""
    leaders = np.arange(len(firsts))
    ranks = np.minimum(later - firsts[later], LEADERS)
    for rank in np.unique(ranks).tolist():
        now = ranks == rank
        others = earlier[now].reshape(-1, rank)
        rows = later[now][::rank]
        cells = np.arange(len(rows))[:, None] * rank + leaders[others] - firsts[others]
        mass, pull = (
            np.bincount(cells.ravel(), weights, cells.size).reshape(-1, rank)
            for weights in (counts[earlier[now]], counts[earlier[now]] * affinity[now])
        )
        means = pull / np.maximum(mass, 1)
        joins = means.max(axis=1) >= THRESHOLD
        leaders[rows[joins]] = (firsts[rows] + means.argmax(axis=1))[joins]
    return leaders


def _numbered(firsts: Offsets, leaders: Offsets, counts: Ints) -> Offsets:
    heads = np.unique(leaders)
    heads = heads[np.lexsort((-np.bincount(leaders, counts)[heads], firsts[heads]))]
    numbers = np.zeros(len(leaders), np.int64)
    numbers[heads] = np.arange(len(heads)) - np.searchsorted(firsts[heads], firsts[heads]) + 1
    return numbers[leaders]
