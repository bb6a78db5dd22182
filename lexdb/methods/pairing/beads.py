"""Paths of beads through a band: each bead's posterior, and the path with the most right beads.

A bead joins a source and b target sentences (Gale and Church, 1993). One with a single side is a
sentence without a partner. After such a bead another of its kind is likely, so that a missing
passage costs little more than a missing sentence.
"""

import numpy as np

from lexdb.methods.arrays import Float32s, Int64s
from lexdb.methods.kernels import kernel

# The first two are the sentences with no partner.
SHAPES = np.array(
    [
        *[(1, 0), (0, 1), (1, 1), (2, 1), (1, 2), (2, 2), (3, 1), (1, 3), (3, 2), (2, 3)],
        *[(4, 1), (1, 4), (3, 3), (4, 2), (2, 4), (5, 1), (1, 5)],
    ]
)
LONGEST = int(SHAPES.max())
PAIRED = 2  # the state after a bead with both sides; 0 and 1 are those after shapes 0 and 1
_NEVER = -1e30


@kernel
def _add(a: float, b: float) -> float:
    high, low = max(a, b), min(a, b)
    return high if low < high - 20 else high + float(np.log1p(np.exp(low - high)))


@kernel
def _cell(starts: Int64s, stops: Int64s, offsets: Int64s, i: int, j: int) -> int:
    return int(offsets[i] + j - starts[i]) if i >= 0 and starts[i] <= j < stops[i] else -1


@kernel
def to_posteriors(
    scores: Float32s, moves: Float32s, starts: Int64s, stops: Int64s, offsets: Int64s
) -> None:
    """Forward–backward. `scores` has the log weight of each shape that ends in each cell.

    `moves` has that of going from one state to the next. Each score becomes its bead's posterior.
    """
    # The weight of all the paths to a cell, with the move into each state.
    forward, backward = np.full((len(scores), 3), _NEVER), np.full((len(scores), 3), _NEVER)
    arrived, total = np.empty(3), 0.0
    for i in range(len(starts)):
        for j in range(starts[i], stops[i]):
            cell = offsets[i] + j - starts[i]
            arrived[0], arrived[1], arrived[PAIRED] = _NEVER, _NEVER, _NEVER if cell else 0
            for shape in range(len(SHAPES)):
                origin = _cell(starts, stops, offsets, i - SHAPES[shape, 0], j - SHAPES[shape, 1])
                if origin >= 0:
                    state = min(shape, PAIRED)
                    weight = forward[origin, state] + scores[cell, shape]
                    arrived[state] = _add(arrived[state], weight)
            for state in range(3):
                for old in range(3):
                    weight = arrived[old] + moves[old, state]
                    forward[cell, state] = _add(forward[cell, state], weight)
    total = _add(_add(arrived[0], arrived[1]), arrived[2])
    for i in range(len(starts) - 1, -1, -1):
        for j in range(stops[i] - 1, starts[i] - 1, -1):
            cell = offsets[i] + j - starts[i]
            for old in range(3):
                arrived[old] = 0 if cell == len(scores) - 1 else _NEVER
                for state in range(3):
                    arrived[old] = _add(arrived[old], moves[old, state] + backward[cell, state])
            for shape in range(len(SHAPES)):
                origin = _cell(starts, stops, offsets, i - SHAPES[shape, 0], j - SHAPES[shape, 1])
                state, posterior = min(shape, PAIRED), 0.0
                if origin >= 0:
                    weight = scores[cell, shape] + arrived[state]
                    backward[origin, state] = _add(backward[origin, state], weight)
                    weight += forward[origin, state] - total
                    posterior = np.exp(weight) if weight > -20 else 0.0
                scores[cell, shape] = posterior


@kernel
def best_path(
    gains: Float32s, cost: float, starts: Int64s, stops: Int64s, offsets: Int64s
) -> Int64s:
    """The cells and shapes of the beads with the highest Σ (gain − cost), in order."""
    totals, shapes = np.full(len(gains), _NEVER), np.zeros(len(gains), np.int8)
    totals[0] = 0
    for i in range(len(starts)):
        for j in range(starts[i], stops[i]):
            cell = offsets[i] + j - starts[i]
            for shape in range(len(SHAPES)):
                origin = _cell(starts, stops, offsets, i - SHAPES[shape, 0], j - SHAPES[shape, 1])
                if origin >= 0 and (shape < PAIRED or gains[cell, shape] > 0.01):
                    total = totals[origin] + gains[cell, shape] - cost
                    if total > totals[cell]:
                        totals[cell], shapes[cell] = total, shape
    i, j, length = len(starts) - 1, stops[-1] - 1, 0
    path = np.empty((i + j, 4), np.int64)
    while i or j:
        cell = offsets[i] + j - starts[i]
        shape = shapes[cell]
        path[length, 0], path[length, 1], path[length, 2], path[length, 3] = i, j, cell, shape
        i, j, length = i - SHAPES[shape, 0], j - SHAPES[shape, 1], length + 1
    return path[:length][::-1]
