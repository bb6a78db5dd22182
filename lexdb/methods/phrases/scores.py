"""What a phrase pair is judged by: its significance, and its lexical weights."""

from dataclasses import dataclass
from math import exp
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.special import gammaln

from lexdb.methods.arrays import Float32s, Float64s, Int32s, Int64s
from lexdb.methods.phrases.aligned import Aligned
from lexdb.methods.phrases.counting import linked_sentences

_MIN_WEIGHT = 1e-37  # a float32 can hold it, so that its logarithm stays finite


def significance(both: Int32s, sources: Int32s, targets: Int32s, total: int) -> Float64s:
    """−log p by Fisher's exact test: that so many of `total` sentences share two phrases by chance.

    A pair that is no commoner than chance would have it gets 0.
    """
    scores = np.zeros(len(both))
    rows = np.flatnonzero(both * float(total) > sources * targets.astype(np.float64))
    k, a, b = (counts[rows].astype(np.float64) for counts in (both, sources, targets))
    log_exactly_k = _log_choose(a, k) + _log_choose(total - a, b - k) - _log_choose(total, b)
    tails, terms, open_rows = np.ones(len(rows)), np.ones(len(rows)), np.arange(len(rows))
    while len(open_rows):
        terms *= (a - k) * (b - k) / ((k + 1) * (total - a - b + k + 1))
        tails[open_rows] += terms
        going = np.flatnonzero(terms > exp(-30))
        open_rows, terms, k, a, b = open_rows[going], terms[going], k[going] + 1, a[going], b[going]
    scores[rows] = -log_exactly_k - np.log(tails)
    return scores


def _log_choose(n: Float64s | int, k: Float64s) -> Float64s:
    return np.asarray(gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1))


@dataclass(frozen=True)
class LinkCounts:
    """By type, in the sentence pairs that have links."""

    sentences: int
    joint: csr_array  # from source to target
    unlinked: Int64s  # a row for each side

    @classmethod
    def of(cls, aligned: Aligned, types: int) -> "LinkCounts":
        sentences, degrees = linked_sentences(aligned), np.diff(aligned.link_starts)
        ends = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees), aligned.linked
        cells, unlinked = [], []
        for side, tokens in zip(aligned[:2], ends, strict=True):
            counted = np.bincount(sentences, minlength=len(side.offsets) - 1) > 0
            is_unlinked = np.repeat(counted, np.diff(side.offsets))
            is_unlinked[tokens] = False
            cells.append(side.types[tokens])
            unlinked.append(np.bincount(side.types[is_unlinked], minlength=types))
        joint = csr_array((np.ones(len(aligned.linked), np.int32), cells), (types, types))
        return cls(len(sentences), joint, np.stack(unlinked))

    def __add__(self, other: "LinkCounts") -> "LinkCounts":
        sentences = self.sentences + other.sentences
        return LinkCounts(sentences, self.joint + other.joint, self.unlinked + other.unlinked)

    def lexical_weights(
        self, sources: Int32s, targets: Int32s, links: NDArray[Any]
    ) -> list[Float32s]:
        """lex(target | source) and lex(source | target), for rows of types that are padded with -1.

        lex(t | s) = Πⱼ mean of w(tⱼ | sᵢ) over the links of tⱼ, or w(tⱼ | null) if it has none
        """
        phrases, longest = (sources, targets), sources.shape[1]
        rows, *ends = link_cells(links)
        linked = [types[rows, end] for types, end in zip(phrases, ends, strict=True)]
        joint = self.joint[linked[0], linked[1]] if len(rows) else rows
        weights = []
        for side in 1, 0:
            totals = self.joint.sum(axis=side) + self.unlinked[1 - side]
            cells, size = rows * longest + ends[side], sources.size
            sums = np.bincount(cells, joint / totals[linked[1 - side]], size)
            counts = np.bincount(cells, minlength=size)
            # In a chunk pair a word may lack a link, although it has one wherever it occurs.
            null = np.maximum(self.unlinked[side], 0.5) / max(self.unlinked[side].sum(), 1)
            factors = np.append(null, 1)[phrases[side].ravel()]
            np.divide(sums, counts, out=factors, where=counts > 0)
            products = factors.reshape(-1, longest).prod(axis=1)
            weights.append(np.maximum(products, _MIN_WEIGHT).astype(np.float32))
        return weights


def link_cells(links: NDArray[Any]) -> tuple[Int64s, Int64s, Int64s]:
    """Each link's row, source token and target token, from rows of bits as `counting` has them."""
    rows, sources = np.nonzero(links)
    numbers, targets = np.nonzero(links[rows, sources][:, None] >> np.arange(links.shape[1]) & 1)
    return rows[numbers], sources[numbers], targets
