"""Candidates, grown a word at a time from the frequent ones.

An occurrence is a row of token numbers, in the order of growth. A sequence grows to the right. A
subtree grows by a dependent that comes after all its nodes in breadth-first order, so each is
reached once. Its key is a 64-bit hash of its words, their order and, in a subtree, their heads.

A frequent candidate is made of frequent ones. So a token is added only if it has been added to a
shorter frequent candidate, at the least to the word before it or to its head.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from lexdb.methods.arrays import Int8s, Int32s, Int64s, Mask, UInt64s, mask_of
from lexdb.methods.expressions.forest import LONGEST as LONGEST
from lexdb.methods.expressions.forest import Forest
from lexdb.methods.kernels import kernel
from lexdb.methods.keys import KeySet, mix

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
    forest: Forest, kind: str, known: KeySet, roots: Int32s, addable: Mask
) -> Iterator[tuple[Int32s, Int64s]]:
    """The occurrences of known candidates of two words, three and so on, with their numbers.

    An occurrence of an unknown candidate is not extended.
    """
    rows = roots[:, None]
    for _ in range(1, LONGEST):
        rows, numbers = known_among(forest, kind, known, extend(forest, kind, rows, addable))
        yield rows, numbers


def known_words(forest: Forest, known: KeySet) -> Mask:
    return known.find(word_keys(forest.symbols)) >= 0


def paired(forest: Forest, kind: str, known: KeySet) -> Mask:
    """Whether each token is the one that was added, in a known candidate of two words."""
    roots = np.flatnonzero(forest.usable).astype(np.int32)[:, None]
    rows, _ = known_among(forest, kind, known, extend(forest, kind, roots, forest.usable))
    return mask_of(rows[:, 1], len(forest.usable))


def known_among(forest: Forest, kind: str, known: KeySet, rows: Int32s) -> tuple[Int32s, Int64s]:
    """The occurrences of known candidates, and their numbers."""
    numbers = known.find(keys_of(forest, kind, rows))
    kept = np.flatnonzero(numbers >= 0)
    return rows.take(kept, axis=0), numbers[kept]


def extend(forest: Forest, kind: str, rows: Int32s, addable: Mask) -> Int32s:
    """Every occurrence that is one of these and one more token, which is `addable`."""
    if kind == SEQUENCE:
        follows = np.append(addable, False)
        follows[forest.text.offsets] = False
        starts = rows[:, 0].compress(follows[1:].take(rows[:, -1]))
        longer = np.empty((len(starts), rows.shape[1] + 1), np.int32)
        for i, column in enumerate(longer.T):
            np.add(starts, i, out=column)
        return longer
    rows, size = np.ascontiguousarray(rows), 4 * len(rows)
    while True:
        longer = np.empty((size, rows.shape[1] + 1), np.int32)
        size = _extend(rows, *forest.branches[:3], addable, longer)
        if size <= len(longer):
            return longer[:size]


def keys_of(forest: Forest, kind: str, rows: Int32s) -> UInt64s:
    keys = np.empty(len(rows), np.uint64)
    _keys(np.ascontiguousarray(rows), forest.symbols, forest.parents, kind == SUBTREE, keys)
    return keys


def keys_of_parts(forest: Forest, kind: str, rows: Int32s, inside: Mask) -> UInt64s:
    """As `keys_of`, for some tokens of each row."""
    keys, sizes = np.zeros(len(rows), np.uint64), inside.sum(axis=1)
    for size in range(1, rows.shape[1] + 1):
        alike = sizes == size
        keys[alike] = keys_of(forest, kind, rows[inside & alike[:, None]].reshape(-1, size))
    return keys


def word_keys(symbols: UInt64s) -> UInt64s:
    """The keys of single words: each has position 1 and no head."""
    return np.asarray(mix(symbols + mix(np.ones(1, np.uint64))))


def sequence_keys(symbols: Sequence[int]) -> tuple[int, ...]:
    """The keys through which a sequence of these words grows, its own last."""
    positions = mix(np.arange(1, len(symbols) + 1, dtype=np.uint64))
    return tuple(np.cumsum(mix(np.array(symbols, np.uint64) + positions)).tolist())


@kernel
def _keys(rows: Int32s, symbols: UInt64s, parents: Int32s, subtree: bool, keys: UInt64s) -> None:
    for row in range(len(rows)):
        key = np.uint64(0)
        for i in range(rows.shape[1]):
            token, position, head = rows[row, i], i + 1, 0
            if subtree:
                parent, position = parents[np.uint32(token)] if i else -1, 0
                for j in range(rows.shape[1]):
                    position += rows[row, j] <= token
                    head += rows[row, j] <= parent
            key += mix(symbols[np.uint32(token)] + mix(np.uint64(position + 16 * head)))
        keys[row] = key


@kernel
def _extend(
    rows: Int32s, first: Int32s, sibling: Int32s, depths: Int8s, addable: Mask, longer: Int32s
) -> int:
    """Count the longer subtrees, and write as many as there is room for."""
    count, size = 0, rows.shape[1]
    for row in range(len(rows)):
        last = rows[row, size - 1]
        for i in range(size):
            child = first[rows[row, i]]
            deeper = depths[child] - depths[last]
            while child >= 0 and deeper >= 0:
                if addable[child] and (deeper > 0 or child > last):
                    for j in range(size * (count < len(longer))):
                        longer[count, j], longer[count, size] = rows[row, j], child
                    count += 1
                child = sibling[child]
    return count
