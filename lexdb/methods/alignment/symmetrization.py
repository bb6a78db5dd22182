"""Heuristics that combine the links of two directions (Och and Ney, 2003; Koehn, 2003).

All but `union` start from the intersection, and add links of the union:

    grow          one that touches a link by a side, while one of its words is unlinked
    grow-diag     by a corner too
    limited-diag  one that touches a link by a corner, while both its words are unlinked
    -final        then any, while one of its words is unlinked
    -final-and    then any, while both are

Growing visits the links in order of source and then target, until nothing is added. The final step
takes the forward direction's links before the backward one's.

`limited-diag` is from a Japanese paper on aligning content words, whose title page we lack.
"""

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, UInt8s
from lexdb.methods.kernels import kernel
from lexdb.methods.text import Links

_SIDES = (-1, 0), (0, -1), (1, 0), (0, 1)
_CORNERS = (-1, -1), (-1, 1), (1, -1), (1, 1)
_ANY, _EITHER, _BOTH, _NEVER = range(4)  # how many of a new link's words must be unlinked
_FORWARD, _BACKWARD, _LINKED = 1, 2, 4

# A link's neighbours, then the unlinked words that growing requires, and that the final step does.
_RULES: dict[str, tuple[tuple[tuple[int, int], ...], int, int]] = {
    "intersection": ((), _NEVER, _NEVER),
    "union": ((), _NEVER, _ANY),
    "grow": (_SIDES, _EITHER, _NEVER),
    "grow-final": (_SIDES, _EITHER, _EITHER),
    "grow-final-and": (_SIDES, _EITHER, _BOTH),
    "grow-diag": (_SIDES + _CORNERS, _EITHER, _NEVER),
    "grow-diag-final": (_SIDES + _CORNERS, _EITHER, _EITHER),
    "grow-diag-final-and": (_SIDES + _CORNERS, _EITHER, _BOTH),
    "limited-diag-final-and": (_CORNERS, _BOTH, _BOTH),
}
METHODS = tuple(_RULES)


def symmetrize(forward: Links, backward: Links, method: str) -> Links:
    """Both are source–target links of the same sentence pairs, in any order within a pair."""
    neighbours, growing, final = _RULES[method]
    steps = np.array(neighbours, np.int64).reshape(-1, 2)
    return Links(*_combine(*_arrays(forward), *_arrays(backward), steps, growing, final))


def _arrays(links: Links) -> tuple[Int64s, Int32s]:
    cells = np.column_stack([links.source, links.target]).astype(np.int32, order="C")
    return links.offsets.astype(np.int64), cells


@kernel
def _combine(
    forward_offsets: Int64s,
    forward: Int32s,
    backward_offsets: Int64s,
    backward: Int32s,
    steps: Int64s,
    growing: int,
    final: int,
) -> tuple[Int64s, Int32s, Int32s]:
    offsets = np.zeros(len(forward_offsets), np.int64)
    found = np.empty((2, len(forward) + len(backward)), np.int32)
    size = 0
    for pair in range(len(offsets) - 1):
        of_forward = forward[forward_offsets[pair] : forward_offsets[pair + 1]]
        of_backward = backward[backward_offsets[pair] : backward_offsets[pair + 1]]
        grid = _grid(of_forward, of_backward)
        union = np.argwhere(grid)
        _choose(grid, union, steps, growing, final)
        for i, j in union:
            if grid[i, j] & _LINKED:
                found[0, size], found[1, size] = i - 1, j - 1
                size += 1
        offsets[pair + 1] = size
    return offsets, found[0, :size].copy(), found[1, :size].copy()


@kernel
def _grid(forward: Int32s, backward: Int32s) -> UInt8s:
    """It has an empty border, so that every link has eight neighbours."""
    rows = columns = 0
    for links in (forward, backward):
        for i, j in links:
            rows, columns = max(rows, i), max(columns, j)
    grid = np.zeros((rows + 3, columns + 3), np.uint8)
    for i, j in forward:
        grid[i + 1, j + 1] |= _FORWARD
    for i, j in backward:
        grid[i + 1, j + 1] |= _BACKWARD
    return grid


@kernel
def _choose(grid: UInt8s, union: Int64s, steps: Int64s, growing: int, final: int) -> None:
    free_rows, free_columns = np.ones(grid.shape[0], np.int64), np.ones(grid.shape[1], np.int64)

    def add(i: int, j: int, required: int) -> bool:
        if not 0 < grid[i, j] < _LINKED or free_rows[i] + free_columns[j] < required:
            return False
        grid[i, j] |= _LINKED
        free_rows[i] = free_columns[j] = 0
        return True

    for i, j in union:
        if grid[i, j] == _FORWARD | _BACKWARD:
            add(i, j, _ANY)
    grown = True
    while grown:
        grown = False
        for i, j in union:
            if grid[i, j] & _LINKED:
                for down, across in steps:
                    grown |= add(i + down, j + across, growing)
    for direction in (_FORWARD, _BACKWARD):
        for i, j in union:
            if grid[i, j] == direction:
                add(i, j, final)
