"""What a phrase pair is judged by: its significance, and its lexical weights."""

from math import exp, lgamma, log

import numpy as np

from lexdb.methods.arrays import Float32s, Float64s, Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.phrases.aligned import Aligned
from lexdb.methods.phrases.spans import SOURCE, SOURCE_STOP, TARGET, TARGET_STOP

_MIN_WEIGHT = 1e-37  # a float32 can hold it, so that its logarithm stays finite


@kernel
def significance(both: Int32s, sources: Int32s, targets: Int32s, total: int) -> Float64s:
    """−log p by Fisher's exact test: that so many of `total` sentences share two phrases by chance.

    A pair that is no commoner than chance would have it gets 0.
    """
    scores = np.zeros(len(both))
    for row in range(len(both)):
        k, a, b = float(both[row]), float(sources[row]), float(targets[row])
        if k * total <= a * b:
            continue
        log_exactly_k = _log_choose(a, k) + _log_choose(total - a, b - k) - _log_choose(total, b)
        term = tail = 1.0
        while term > exp(-30):
            term *= (a - k) * (b - k) / ((k + 1) * (total - a - b + k + 1))
            tail, k = tail + term, k + 1
        scores[row] = -log_exactly_k - log(tail)
    return scores


@kernel
def _log_choose(n: float, k: float) -> float:
    return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)


@kernel
def inner_links(aligned: Aligned, spans: Int32s) -> tuple[Int64s, Int32s]:
    """The links within each span pair: offsets, and rows of (link, source token, target token)."""
    starts, linked = aligned.link_starts, aligned.linked
    offsets = np.zeros(len(spans) + 1, np.int64)
    links = np.empty(
        ((starts[spans[:, SOURCE_STOP]] - starts[spans[:, SOURCE]]).sum(), 3), np.int32
    )
    size = 0
    for row in range(len(spans)):
        for token in range(spans[row, SOURCE], spans[row, SOURCE_STOP]):
            for link in range(starts[token], starts[token + 1]):
                if spans[row, TARGET] <= linked[link] < spans[row, TARGET_STOP]:
                    links[size, 0], links[size, 1], links[size, 2] = link, token, linked[link]
                    size += 1
        offsets[row + 1] = size
    return offsets, links[:size]


def lexical_weights(
    aligned: Aligned, sentences: Int64s, spans: Int32s, offsets: Int64s, links: Int32s
) -> tuple[Float32s, Float32s]:
    """lex(target | source) and lex(source | target), from the links of `sentences`.

    lex(t | s) = Πⱼ mean of w(tⱼ | sᵢ) over the links of tⱼ, or w(tⱼ | null) if it has none
    """
    sides = aligned.source, aligned.target
    degrees = np.diff(aligned.link_starts)
    ends = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees), aligned.linked
    types = [side.types[tokens] for side, tokens in zip(sides, ends, strict=True)]
    pairs = types[0].astype(np.int64) << 32 | types[1]
    distinct, counts = np.unique(pairs, return_counts=True)
    joint_counts = counts[np.searchsorted(distinct, pairs[links[:, 0]])]
    unlinked, totals = [], []
    for side, tokens, linked in zip(sides, ends, types, strict=True):
        size = side.types.max(initial=0) + 1
        counted = np.zeros(len(side.offsets) - 1, np.bool_)
        counted[sentences] = True
        is_unlinked = np.repeat(counted, np.diff(side.offsets))
        is_unlinked[tokens] = False
        unlinked.append(np.bincount(side.types[is_unlinked], minlength=size))
        totals.append(np.bincount(linked, minlength=size) + unlinked[-1])

    def weights(side: int) -> Float32s:
        # In a chunk pair a word may lack a link, although it has one wherever it occurs.
        null = np.maximum(unlinked[side], 0.5) / max(unlinked[side].sum(), 1)
        link_weights = joint_counts / totals[1 - side][types[1 - side][links[:, 0]]]
        edges = spans[:, 2 * side : 2 * side + 2].copy()
        return _products(
            sides[side].types, edges, offsets, links[:, 1 + side].copy(), link_weights, null
        )

    return weights(1), weights(0)


@kernel
def _products(
    types: Int32s,
    edges: Int32s,
    offsets: Int64s,
    tokens: Int32s,
    link_weights: Float64s,
    null: Float64s,
) -> Float32s:
    weights = np.empty(len(edges), np.float32)
    for row in range(len(edges)):
        product = 1.0
        for token in range(edges[row, 0], edges[row, 1]):
            total, count = 0.0, 0
            for link in range(offsets[row], offsets[row + 1]):
                if tokens[link] == token:
                    total, count = total + link_weights[link], count + 1
            product *= total / count if count else null[types[token]]
        weights[row] = max(product, _MIN_WEIGHT)
    return weights
