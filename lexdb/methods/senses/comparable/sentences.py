"""P(translation e | word f, context c), for a content word c anywhere in the sentence.

Most arguments were never seen with any candidate, but some word of the sentence usually was.

    P(e | f, c) ∝ P(e | f) · (observed + k) / (expected + k)

`observed` counts how often the other corpus has e near a translation of c. Pairs of words
are many, so one is kept only if it is likely to be met and to change the choice:

    use(f, c) = occurrences of f with c, seen or inferred · Σ_e |P(e | f, c) - P(e | f)| / 2
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float64s, Int64s
from lexdb.methods.senses.comparable.contexts import Contexts, cells, row_cells

SMOOTHING = 0.1  # k
LEAST_USE = 0.02
MOST_CONTEXTS = 1000  # of a word
WORDS_AT_ONCE = 200


def sentence_probabilities(
    own: Contexts, other: Contexts, back: csr_array, prior: csr_array, rates: csr_array
) -> Iterator[tuple[Int64s, Int64s, Int64s, Float64s]]:
    """Words, contexts, translations and probabilities, for a few words at a time.

    `back` translates the other corpus's words. `rates` has the share of each translation's
    occurrences that stand for each word.
    """
    sums = other.totals
    share, totals = sums / max(sums.sum(), 1), sums @ back
    ambiguous = np.flatnonzero(np.diff(prior.indptr) > 1)
    for some in np.array_split(ambiguous, 1 + len(ambiguous) // WORDS_AT_ONCE):
        used = np.unique(prior[some].indices)
        observed = csr_array(other.together[used] @ back)
        met = csr_array(rates[some][:, used] @ observed + own.together[some]).tocoo()
        likely = (met.data >= LEAST_USE) & (some[met.row] != met.col)
        words, contexts = some[met.row[likely]], met.col[likely].astype(np.int64)

        rows, entries = row_cells(prior, words)
        translations, before = prior.indices[entries].astype(np.int64), prior.data[entries]
        seen = cells(observed, np.searchsorted(used, translations), contexts[rows])
        expected = share[translations] * totals[contexts[rows]]
        after = before * (seen + SMOOTHING) / (expected + SMOOTHING)
        after /= np.bincount(rows, after)[rows]

        use = met.data[likely] * np.bincount(rows, abs(after - before), len(words)) / 2
        order = np.lexsort((contexts, -use, words))
        use[order[np.arange(len(words)) - np.searchsorted(words, words) >= MOST_CONTEXTS]] = 0
        keep = (use >= LEAST_USE)[rows]
        yield words[rows[keep]], contexts[rows[keep]], translations[keep], after[keep]
