"""The probabilities of the cells around a cell, in the text and along both trees.

With p(x, y) for the probability that a token x is linked to a token y of the other language:

    at d                  p(x + d, y)
    next with previous    p(x + 1, y − 1)
    head                  p(head of x, y)
    dependents, siblings  Σ p(z, y) over those tokens z of x
    dependents with head  Σ p(z, head of y) over the dependents z of x
    other cells           Σ p(x, y′) over all y′ but y
    best cell             max p(x, ·) − p(x, y)
    best of …             max p(z, ·), for the token z before x, after x or above x

    heads                 p(head of x, head of y)
    previous, next        p(x − 1, y − 1), p(x + 1, y + 1)
    window                half of Σ p(x + a, y + b) over 1 < |a · b|, with |a| and |b| up to 2
"""

import numpy as np

from lexdb.methods.arrays import Float32s, Int16s, Int64s
from lexdb.methods.kernels import kernel

ONE_SIDED = (
    *("at -2", "at -1", "at +1", "at +2", "next with previous"),
    *("head", "dependents", "siblings", "dependents with head"),
    *("other cells", "best cell", "best of previous", "best of next", "best of head"),
)
SYMMETRIC = "probability", "heads", "previous", "next", "window"
_MARGIN = 2  # empty cells around a sentence pair


@kernel
def look_around(
    cells: tuple[Int64s, Int64s, Int64s],
    scored: tuple[Int64s, Int64s, Int64s],
    probabilities: Float32s,
    ours: tuple[Int64s, Int16s],
    theirs: tuple[Int64s, Int16s],
    out: Float32s,
    columns: tuple[int, int],
) -> None:
    """Fill each cell's row of `out` with ONE_SIDED and SYMMETRIC, which begin at the `columns`.

    The second are left out if their column is -1. Cells are (sentence, x, y), in order of
    sentence. A side is its offsets and its heads.
    """
    (sentences, xs, ys), (scored_sentences, scored_xs, scored_ys) = cells, scored
    (offsets, heads), (other_offsets, other_heads) = ours, theirs
    k = m = 0
    for sentence in range(len(offsets) - 1):
        top, left = offsets[sentence] - _MARGIN, other_offsets[sentence] - _MARGIN
        shape = offsets[sentence + 1] - top + _MARGIN, other_offsets[sentence + 1] - left + _MARGIN
        p, below = np.zeros(shape, np.float32), np.zeros(shape, np.float32)
        total, best = np.zeros(shape[0], np.float32), np.zeros(shape[0], np.float32)
        while m < len(scored_sentences) and scored_sentences[m] == sentence:
            x, y, up = scored_xs[m] - top, scored_ys[m] - left, heads[scored_xs[m]]
            p[x, y] = probabilities[m]
            total[x] += p[x, y]
            best[x] = max(best[x], p[x, y])
            if up:
                below[x + up, y] += p[x, y]
            m += 1
        while k < len(sentences) and sentences[k] == sentence:
            x, y, up, across = xs[k] - top, ys[k] - left, heads[xs[k]], other_heads[ys[k]]
            # A root's head is in the margin, where all is 0.
            h, other_h = x + up if up else 0, y + across if across else 0
            own, both = out[k, columns[0] :], out[k, columns[1] :]
            own[0], own[1] = p[x - 2, y], p[x - 1, y]
            own[2], own[3], own[4] = p[x + 1, y], p[x + 2, y], p[x + 1, y - 1]
            own[5], own[6] = p[h, y], below[x, y]
            own[7], own[8] = below[h, y] - p[x, y] if up else 0, below[x, other_h]
            own[9], own[10] = total[x] - p[x, y], best[x] - p[x, y]
            own[11], own[12], own[13] = best[x - 1], best[x + 1], best[h]
            if columns[1] >= 0:
                both[0], both[1] = p[x, y], p[h, other_h]
                both[2], both[3] = p[x - 1, y - 1], p[x + 1, y + 1]
                window = np.float32(0)
                for a in (-2, 2):
                    window += p[x + a, y - 2] + p[x + a, y - 1] + p[x + a, y + 1] + p[x + a, y + 2]
                    window += p[x - 1, y + a] + p[x + 1, y + a]
                both[4] = window / 2
            k += 1
