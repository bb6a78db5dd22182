"""Candidates, grown a word at a time from the frequent ones.

An occurrence is a row of token numbers, in the order of growth. A sequence grows to the right. A
subtree grows by a dependent that comes after all its nodes in breadth-first order, so each is
reached once. Its key is a 64-bit hash of its words, their order and, in a subtree, their heads.
"""

from collections.abc import Callable, Iterator

import numpy as np

from lexdb.methods.expressions.forest import Forest, Keys
from lexdb.methods.text import Mask, Offsets

SEQUENCE, SUBTREE = KINDS = ("sequence", "subtree")
SHARD_ROWS = 100_000


def mix(values: Keys) -> Keys:
    """Scatter bits, so that sums of hashes do not collide."""
    values = (values ^ (values >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    return values ^ (values >> np.uint64(29))


def keys_of(forest: Forest, kind: str, rows: Offsets, inside: Mask | None = None) -> Keys:
    """`inside` narrows each row to some of its tokens."""
    columns = np.ascontiguousarray(rows.T)
    within = np.ones(columns.shape, np.bool_) if inside is None else inside.T
    places = [((columns < column) & within).sum(0, dtype=np.uint8) + 1 for column in columns]
    keys = np.zeros(len(rows), np.uint64)
    for i, column in enumerate(columns):
        shape = places[i].astype(np.uint64)
        if kind == SUBTREE:
            parents = forest.parents[column]
            for j in range(i):
                shape += ((columns[j] == parents) & within[j]) * places[j] * np.uint8(16)
        keys += mix(forest.symbols[column] + mix(shape)) * within[i]
    return keys


def grow(
    forest: Forest, kind: str, longest: int, keep: Callable[[Keys], Mask]
) -> Iterator[tuple[Offsets, Keys]]:
    """The occurrences of one word, two words and so on. Only those that are kept grow further."""
    extend = _longer_sequences if kind == SEQUENCE else _larger_subtrees
    shards = _shards(np.flatnonzero(forest.usable)[:, None])
    for _ in range(longest):
        keys = np.concatenate([keys_of(forest, kind, shard) for shard in shards])
        kept = keep(keys)
        if not kept.any():
            return
        rows = np.concatenate(shards)[kept]
        yield rows, keys[kept]
        if rows.shape[1] < longest:
            shards = [extend(forest, shard).astype(np.int32) for shard in _shards(rows)]


def _shards(rows: Offsets) -> list[Offsets]:
    return np.array_split(rows, len(rows) // SHARD_ROWS + 1)


def _longer_sequences(forest: Forest, rows: Offsets) -> Offsets:
    following = forest.beside(rows[:, -1], 1)
    return np.column_stack([rows, following])[(following >= 0) & forest.usable[following]]


def _larger_subtrees(forest: Forest, rows: Offsets) -> Offsets:
    children, starts = forest.children
    nodes = rows.ravel()
    counts = starts[nodes + 1] - starts[nodes]
    owners = np.repeat(np.arange(len(nodes)) // rows.shape[1], counts)
    added = children[
        np.repeat(starts[nodes + 1] - counts.cumsum(), counts) + np.arange(len(owners))
    ]
    later = forest.rank[added] > forest.rank[rows[owners, -1]]
    return np.column_stack([rows[owners[later]], added[later]])
