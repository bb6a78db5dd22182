"""Word translation probabilities, and the scores α and β that are made of them.

α scores a phrase pair, and β the literal words of a pattern. Both are

    Σ_w log₂ maxᵥ p(w | v)

where w runs over the words of both sides, and v over those of the other side and the empty word.
"""

from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.phrases.aligned import Aligned
from lexdb.methods.phrases.spans import Index, find, mix


class TranslationTable(NamedTuple):
    """The pairs of types that are ever linked, in the order of their hashes."""

    pairs: Index
    occurrences: Int32s  # an example of each
    counts: Int64s
    forward: Float32s  # log₂ p(target | source)
    backward: Float32s
    unlinked_source: Float32s  # by type: log₂ p(type | the empty word)
    unlinked_target: Float32s

    @property
    def scores(self) -> Float32s:
        scores: Float32s = np.exp2(self.forward + self.backward)
        return scores


def count_words(aligned: Aligned) -> TranslationTable:
    degrees = np.diff(aligned.link_starts)
    i, j = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees), aligned.linked
    hashes = _hashes(aligned.source.types[i], aligned.target.types[j])
    keys, first, counts = np.unique(hashes, return_index=True, return_counts=True)
    conditional, unlinked = [], []
    for side, tokens in (aligned.source, i), (aligned.target, j):
        nulls = np.bincount(np.delete(side.types, tokens), minlength=side.types.max(initial=0) + 1)
        totals = np.bincount(side.types[tokens], minlength=len(nulls)) + nulls
        conditional.append(np.log2(counts / totals[side.types[tokens[first]]]).astype(np.float32))
        unlinked.append(np.log2((nulls + 0.5) / (nulls.sum() + len(nulls))).astype(np.float32))
    i, j = i[first], j[first]
    sentences = np.searchsorted(aligned.source.offsets, i, "right") - 1
    occurrences = np.stack([i, i + 1, j, j + 1, sentences], axis=1).astype(np.int32)
    forward, backward = conditional
    return TranslationTable(Index.of(keys), occurrences, counts, forward, backward, *unlinked)


@kernel
def _hashes(source: Int32s, target: Int32s) -> Int64s:
    keys = np.empty(len(source), np.int64)
    for row in range(len(source)):
        keys[row] = mix(mix(0, source[row]), target[row])
    return keys


@kernel
def alphas(aligned: Aligned, table: TranslationTable, occurrences: Int32s) -> Float32s:
    scores = np.empty(len(occurrences), np.float32)
    for row in range(len(occurrences)):
        i, i_stop, j, j_stop = occurrences[row, :4]
        source, target = aligned.source.types[i:i_stop], aligned.target.types[j:j_stop]
        forward, backward = _probabilities(table, source, target)
        scores[row] = _sum(forward, 0, 0, 0, 0) + _sum(backward, 0, 0, 0, 0)
    return scores


@kernel
def betas(
    aligned: Aligned, table: TranslationTable, sentences: Int64s, occurrences: Int32s
) -> tuple[Float32s, Float32s]:
    """β of each whole sentence pair, and what replacing each occurrence adds to it.

    `occurrences` must be in the order of `sentences`.
    """
    totals, gains = np.empty(len(sentences), np.float32), np.empty(len(occurrences), np.float32)
    source, target, row = aligned.source, aligned.target, 0
    for number, sentence in enumerate(sentences):
        a, b = source.offsets[sentence], target.offsets[sentence]
        source_types = source.types[a : source.offsets[sentence + 1]]
        target_types = target.types[b : target.offsets[sentence + 1]]
        forward, backward = _probabilities(table, source_types, target_types)
        totals[number] = _sum(forward, 0, 0, 0, 0) + _sum(backward, 0, 0, 0, 0)
        while row < len(occurrences) and occurrences[row, 4] == sentence:
            i, i_stop = occurrences[row, 0] - a, occurrences[row, 1] - a
            j, j_stop = occurrences[row, 2] - b, occurrences[row, 3] - b
            rest = _sum(forward, j, j_stop, i, i_stop) + _sum(backward, i, i_stop, j, j_stop)
            gains[row] = rest - totals[number]
            row += 1
    return totals, gains


@kernel
def _probabilities(
    table: TranslationTable, source: Int32s, target: Int32s
) -> tuple[Float32s, Float32s]:
    """For each side, log₂ p(the row's word | the column's). The last column is the empty word."""
    forward = np.full((len(target), len(source) + 1), -np.inf, np.float32)
    backward = np.full((len(source), len(target) + 1), -np.inf, np.float32)
    for j in range(len(target)):
        forward[j, -1] = table.unlinked_target[target[j]]
    for i in range(len(source)):
        backward[i, -1] = table.unlinked_source[source[i]]
        for j in range(len(target)):
            pair = find(table.pairs, mix(mix(0, source[i]), target[j]))
            if pair >= 0:
                forward[j, i], backward[i, j] = table.forward[pair], table.backward[pair]
    return forward, backward


@kernel
def _sum(log2: Float32s, row: int, row_stop: int, column: int, column_stop: int) -> float:
    """The sum of the rows' maxima, without a range of rows and a range of columns."""
    total = 0.0
    for r in range(log2.shape[0]):
        if not row <= r < row_stop:
            best = log2[r, -1]
            for c in range(log2.shape[1] - 1):
                if not column <= c < column_stop:
                    best = max(best, log2[r, c])
            total += best
    return total
