"""Candidates, grown a word at a time from the frequent ones.

An occurrence is a row of token numbers, in the order of growth. A sequence grows to the right. A
subtree grows by a dependent that comes after all its nodes in breadth-first order, so each is
reached once. Its key is a 64-bit hash of its words, their order and, in a subtree, their heads.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, UInt64s
from lexdb.methods.expressions.forest import LONGEST as LONGEST
from lexdb.methods.expressions.forest import Forest
from lexdb.methods.expressions.keys import KeySet, mix
from lexdb.methods.kernels import kernel

SEQUENCE, SUBTREE = KINDS = ("sequence", "subtree")
BATCH = 1_000_000  # the most subtrees that are held at a time


def batches(forest: Forest, kind: str, seeds: Mask | None = None) -> list[Int32s]:
    """The tokens from which candidates start, in order. `seeds` narrows them.

    In a sentence that recurs, every subtree is frequent, and a shard's would not fit in memory.
    """
    roots = np.flatnonzero(forest.usable if seeds is None else seeds).astype(np.int32)
    if kind == SEQUENCE:
        return [roots]
    numbers = np.cumsum(forest.branches.subtrees[roots], dtype=np.int64) // BATCH
    return np.split(roots, np.flatnonzero(np.diff(numbers)) + 1)


def grow(
    forest: Forest, kind: str, known: KeySet, roots: Int32s, longest: int = LONGEST
) -> Iterator[tuple[Int32s, Int64s]]:
    """The occurrences of known candidates of one word, two words and so on, with their numbers.

    An occurrence of an unknown candidate is not extended.
    """
    rows = roots[:, None]
    for size in range(1, longest + 1):
        if size > 1:
            rows = extend(forest, kind, rows)
        numbers = known.find(keys_of(forest, kind, rows))
        kept = np.flatnonzero(numbers >= 0)
        rows = rows.take(kept, axis=0)
        yield rows, numbers[kept]


def extend(forest: Forest, kind: str, rows: Int32s) -> Int32s:
    """Every occurrence that is one word longer than one of these."""
    sources: Int32s | Int64s
    if kind == SEQUENCE:
        following = forest.beside(rows[:, -1], 1)
        sources = np.flatnonzero((following >= 0) & forest.usable[following])
        added = following[sources]
    else:
        first, sibling, _ = forest.branches
        sources, added = _dependents(rows, first, sibling, forest.rank)
    return np.column_stack([rows.take(sources, axis=0), added])


def keys_of(forest: Forest, kind: str, rows: Int32s, inside: Mask | None = None) -> UInt64s:
    """`inside` narrows each row to some of its tokens."""
    within = np.ones(rows.shape, np.bool_) if inside is None else inside
    rows = np.ascontiguousarray(rows)
    return _keys(rows, within, forest.symbols, forest.parents, kind == SUBTREE)


def word_keys(symbols: UInt64s) -> UInt64s:
    """The keys of single words: each has position 1 and no head."""
    return np.asarray(mix(symbols + mix(np.ones(1, np.uint64))))


def sequence_keys(symbols: Sequence[int]) -> tuple[int, ...]:
    """The keys through which a sequence of these words grows, its own last."""
    positions = mix(np.arange(1, len(symbols) + 1, dtype=np.uint64))
    return tuple(np.cumsum(mix(np.array(symbols, np.uint64) + positions)).tolist())


@kernel
def _keys(rows: Int32s, within: Mask, symbols: UInt64s, parents: Int32s, subtree: bool) -> UInt64s:
    keys, positions = np.empty(len(rows), np.uint64), np.empty(rows.shape[1], np.int64)
    for row in range(len(rows)):
        key = np.uint64(0)
        for i in range(rows.shape[1]):
            token, position, head = rows[row, i], 1, 0
            for j in range(rows.shape[1]):
                position += (rows[row, j] < token) & within[row, j]
            positions[i] = position * within[row, i]
            for j in range(i * subtree):
                head += (rows[row, j] == parents[token]) * positions[j]
            if within[row, i]:
                key += mix(symbols[token] + mix(np.uint64(position + 16 * head)))
        keys[row] = key
    return keys


@kernel
def _dependents(
    rows: Int32s, first: Int32s, sibling: Int32s, rank: Int64s
) -> tuple[Int32s, Int32s]:
    """The tokens by which subtrees may grow, each with its row."""
    sources, added = [], []
    for row in range(len(rows)):
        last = rank[rows[row, -1]]
        for i in range(rows.shape[1]):
            child = first[rows[row, i]]
            while child >= 0:
                if rank[child] > last:
                    sources.append(np.int32(row))
                    added.append(child)
                child = sibling[child]
    return np.array(sources), np.array(added)
