"""Senses: clusters of the translations of one word that mean much the same.

    affinity(a, b) = Y(a, b) + O(a, b) / 2,    or 0 where Y is 0
    Y(a, b)        = S(a, b) + M(a, b) + K(a, b)
    M(a, b)        = Σ_t min(p(t | a), p(t | b))      over their translations t other than the word
    O(a, b)        = Σ_c min(w(a,c), w(b,c)) / (min(Σ_c w(a,c), Σ_c w(b,c)) + SMOOTHING)

Y says how far a and b are synonyms. S is their distributional synonym score, M the overlap of their
back-translations, and K is SAME_STEM if they share a stem: 睡眠 and 眠り. If both have other
back-translations and share none, the word may be all that joins them, and S is left out. A high S
is left out only if those others are synonyms of the word, which the two divide between them: 絵 is
also "painting" and 写真 "photo", but that "present" is also 現在 does not part it from "gift".

O is the overlap coefficient of their contexts. w(a, c) is how often the word is translated as a in
context c, discounted for a context that many words have, such as the subject "I". O never joins two
by itself, since one looks at both 絵 and 写真.

The clustering is one pass. From the commonest down, a translation joins the sense with which it has
the highest mean affinity, weighted by counts, or starts one if that is under THRESHOLD. A rare
member so has little say in who joins next, and cannot chain two senses together.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.senses.instances import Dictionary
from lexdb.methods.synonyms.variants import share_stem
from lexdb.methods.text import Vocabulary
from lexdb.methods.words.spellings import KANJI

THRESHOLD = 0.15
SMOOTHING = 1.0  # so that one shared context is no full overlap
COMMON_CONTEXT = 20  # a context that more words have tells less
MOST_COMPARED = 30  # a translation is compared with at most so many commoner ones

MIN_OTHER_SHARE = 0.1  # of a's uses, from which it counts as having other translations
MIN_SYNONYM_SHARE = 0.2  # the same, for those that are synonyms of the word
COMMON_TRANSLATION = 10  # one that more words have counts less in M: "get"
HIGH_SCORE = 0.21
SAME_STEM = 0.2
STEM_LETTERS = 5
BLOCK = 50_000  # pairs whose rows are in memory at once


def group_senses(
    words: Int32s,
    translations: Int32s,
    counts: Int32s,
    profiles: csr_array,
    synonymy: Callable[[Int32s, Int32s, Int32s], Float32s],
) -> Int32s:
    """The sense of each (word, translation), numbered from 1 within its word, the commonest first.

    The pairs come in any order. Row i of `profiles` holds the counts of pair i in each context.
    `synonymy` takes words and two translations of each, and gives Y.
    """
    order = np.lexsort((translations, -counts.astype(np.float64), words))
    words, translations, counts = words[order], translations[order], counts[order]
    firsts = np.searchsorted(words, words)
    later, earlier = _pairs(firsts)
    affinity = np.zeros(len(later), np.float32)
    if len(later):
        affinity += synonymy(words[later], translations[later], translations[earlier])
        overlap = _overlap(_weighted(csr_array(profiles)[order], firsts), later, earlier)
        affinity += (affinity > 0) * overlap / 2
    leaders = _leaders(firsts, later, earlier, affinity, np.maximum(counts, 1))
    senses = np.empty(len(words), np.int32)
    senses[order] = _numbered(firsts, leaders, counts)
    return senses


def _pairs(firsts: Int64s) -> tuple[Int64s, Int64s]:
    """Each row with the commoner rows of its word."""
    sizes = np.minimum(np.arange(len(firsts)) - firsts, MOST_COMPARED)
    later = np.repeat(np.arange(len(firsts)), sizes)
    return later, firsts[later] + np.arange(len(later)) - np.searchsorted(later, later)


def _weighted(profiles: csr_array, firsts: Int64s) -> csr_array:
    weighted, rows = profiles.astype(np.float32, copy=False), np.arange(len(firsts))
    words = csr_array(
        (np.ones(len(rows), np.float32), (firsts.astype(np.int32), rows.astype(np.int32)))
    )
    sharing = np.bincount((words @ weighted).indices, minlength=profiles.shape[1])
    weighted.data *= (COMMON_CONTEXT / np.maximum(sharing, COMMON_CONTEXT))[weighted.indices]
    return weighted


def _overlap(profiles: csr_array, later: Int64s, earlier: Int64s) -> Float32s:
    totals = profiles.sum(axis=1) + SMOOTHING
    least = np.minimum(totals[later], totals[earlier])
    return np.asarray(_shared(profiles, later, earlier) / least, np.float32)


def _leaders(
    firsts: Int64s, later: Int64s, earlier: Int64s, affinity: Float32s, counts: Int32s
) -> Int64s:
    """For each row, the commonest row of its sense. All words settle their n-th row at once."""
    leaders = np.arange(len(firsts))
    ranks = np.minimum(later - firsts[later], MOST_COMPARED)
    for rank in np.unique(ranks).tolist():
        now = ranks == rank
        others = earlier[now].reshape(-1, rank)
        rows = later[now][::rank]
        cells = np.arange(len(rows))[:, None] * rank + leaders[others] - firsts[others]
        sizes, sums = (
            np.bincount(cells.ravel(), weights, cells.size).reshape(-1, rank)
            for weights in (counts[earlier[now]], counts[earlier[now]] * affinity[now])
        )
        means = sums / np.maximum(sizes, 1)
        joins = means.max(axis=1) >= THRESHOLD
        leaders[rows[joins]] = (firsts[rows] + means.argmax(axis=1))[joins]
    return leaders


def _numbered(firsts: Int64s, leaders: Int64s, counts: Int32s) -> Int64s:
    heads = np.unique(leaders)
    heads = heads[np.lexsort((-np.bincount(leaders, counts)[heads], firsts[heads]))]
    numbers = np.zeros(len(leaders), np.int64)
    numbers[heads] = np.arange(len(heads)) - np.searchsorted(firsts[heads], firsts[heads]) + 1
    return numbers[leaders]


def synonymy(
    dictionary: Dictionary,
    similarity: csr_array,
    vocabulary: Vocabulary,
    words: Int32s,
    a: Int32s,
    b: Int32s,
    untagged: bool = False,
) -> Float32s:
    """Y for each (word, a, b). `untagged` is said of the language of a and b."""
    similarity, shares = csr_array(similarity.maximum(similarity.T)), dictionary.shares
    scores, totals = similarity[a, b], shares.sum(axis=1)
    back = shares[a, dictionary.keys[words]], shares[b, dictionary.keys[words]]
    weights = COMMON_TRANSLATION / np.maximum(
        np.bincount(shares.indices, None, shares.shape[1]), COMMON_TRANSLATION
    )
    mirrored = _shared(csr_array(shares.multiply(weights)), a, b)
    mirrored -= np.minimum(*back) * weights[dictionary.keys[words]]
    mirrored[mirrored < 1e-5] = 0
    distinct = (mirrored == 0) & (
        np.minimum(totals[a] - back[0], totals[b] - back[1]) >= MIN_OTHER_SHARE
    )
    high = np.flatnonzero(distinct & (scores >= HIGH_SCORE))
    rows, others = similarity[words[high]].nonzero()
    cells = np.ones(len(rows), np.bool_), (rows, dictionary.keys[others])
    synonyms = csr_array(cells, (len(high), shares.shape[1]))
    divided = (shares[own[high]].multiply(synonyms).sum(axis=1) for own in (a, b))
    distinct[high] = np.minimum(*divided) >= MIN_SYNONYM_SHARE

    stems = {word: _stems(vocabulary.keys[word]) for word in np.union1d(a, b).tolist()}
    same_stem = [bool(stems[i] & stems[j]) for i, j in zip(a.tolist(), b.tolist(), strict=True)]
    related = np.array(same_stem, np.bool_) | (untagged and share_stem(a, b, vocabulary.keys))
    found = np.where(distinct, 0, scores) + mirrored + SAME_STEM * related
    return np.asarray(found, np.float32)


def _shared(matrix: csr_array, rows: Int64s | Int32s, others: Int64s | Int32s) -> Float32s:
    """For each pair of rows, the sum of the lesser value in each column."""
    sums = np.zeros(len(rows), np.float32)
    for start in range(0, len(rows), BLOCK):
        block = slice(start, start + BLOCK)
        sums[block] = matrix[rows[block]].minimum(matrix[others[block]]).sum(axis=1)
    return sums


def _stems(key: str) -> set[str]:
    """Its kanji, or else the beginning of its longest word."""
    longest = max(key.split(" "), key=len)
    return set(KANJI.findall(key)) or (
        {longest[:STEM_LETTERS]} if len(longest) >= STEM_LETTERS else set()
    )
