"""How much better some sentences S explain the terms of a sentence T than its surroundings do.

After Moore (2002), a term e of T is a translation with probability λ(e), and else is drawn from
the background. With t(e | f) from the lexicon, the log-likelihood ratio is

    Σ_e log(1 − λ(e) + λ(e) · ρ(e)),    ρ(e) = (Σ_{f ∈ S} t(e | f) / |S|) / μ(e)

μ(e) is the mean of t(e | f) over the terms of all the sentences near S, so that the words of a
passage's topic say little within it. λ(e) grows with how well the lexicon knows e.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.pairing.lexicon import Lexicon

TRANSLATED = 0.6  # λ for a term whose translations are all known
LEAST_MASS = 0.04  # is assumed of any term
BACKGROUND = 600.0  # terms' worth of the whole text that is added to the surroundings
OTHERS = 200.0  # terms added to the whole text, since no word is as common as a short text makes it
UNSEEN = 0.1  # an occurrence's worth of t, which the surroundings have of any term
PADDING = 3.0  # terms added to |S|, as a short sentence's translation is not that certain


class Band(NamedTuple):
    """For each row, a range of columns. Row r's cells are offsets[r]:offsets[r + 1]."""

    starts: Int64s
    stops: Int64s
    offsets: Int64s

    @classmethod
    def of(cls, starts: Int64s, stops: Int64s) -> "Band":
        return cls(starts, stops, np.append(0, np.cumsum(stops - starts)))


class Direction:
    """The source's sentences as explanations of the target's."""

    def __init__(self, source: sparse.csr_array, lexicon: Lexicon) -> None:
        """`source` has all the sentences that stand for the background."""
        self._forward = lexicon.forward
        self._shares = TRANSLATED * np.clip(lexicon.target_mass, LEAST_MASS, 1).astype(np.float32)
        self._means = (source.sum(axis=0) @ lexicon.forward / (source.nnz + OTHERS)).astype(
            np.float32
        )

    def ratios(
        self, source: sparse.csr_array, target: sparse.csr_array, band: Band, longest: int
    ) -> Float32s:
        """For each target sentence (a row of the band) and each source sentence in its range.

        Column k is for that source sentence together with the k before it.
        """
        expected = source @ self._forward
        return _ratios(
            expected.indptr.astype(np.int64),
            expected.indices.astype(np.int32, copy=False),
            expected.data.astype(np.float32, copy=False),
            np.diff(source.indptr).astype(np.float32),
            target.indptr.astype(np.int64),
            target.indices.astype(np.int32),
            self._shares,
            self._means,
            *band,
            longest,
            BACKGROUND,
            UNSEEN,
            PADDING,
        )


@kernel
def _ratios(
    expected_offsets: Int64s,
    expected_terms: Int32s,
    expected: Float32s,
    sizes: Float32s,
    term_offsets: Int64s,
    terms: Int32s,
    shares: Float32s,
    means: Float32s,
    starts: Int64s,
    stops: Int64s,
    offsets: Int64s,
    longest: int,
    background: float,
    unseen: float,
    padding: float,
) -> Float32s:
    result = np.zeros((offsets[-1], longest), np.float32)
    slots = np.full(len(shares), -1, np.int32)
    for row in range(len(starts)):
        own, first = terms[term_offsets[row] : term_offsets[row + 1]], starts[row]
        width, unexplained, surroundings = stops[row] - first, 0.0, background
        for slot, term in enumerate(own):
            slots[term] = slot
            unexplained += np.log(1 - shares[term])
        sums = np.zeros((len(own), width), np.float32)  # Σ t(e | f), by term and source sentence
        for i in range(width):
            surroundings += sizes[first + i]
            for cell in range(expected_offsets[first + i], expected_offsets[first + i + 1]):
                if slots[expected_terms[cell]] >= 0:
                    sums[slots[expected_terms[cell]], i] = min(expected[cell], 1)
            for k in range(longest):
                result[offsets[row] + i, k] = unexplained
        for slot, term in enumerate(own):
            slots[term], mean = -1, background * means[term] + unseen
            for i in range(width):
                mean += sums[slot, i]
            odds = shares[term] / (1 - shares[term]) * surroundings / mean
            for i in range(width):
                total, size = 0.0, padding
                for k in range(min(longest, i + 1)):
                    total, size = total + sums[slot, i - k], size + sizes[first + i - k]
                    if total > 0:
                        result[offsets[row] + i, k] += np.log(1 + odds * total / size)
    return result
