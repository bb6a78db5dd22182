"""Phrase extraction: the span pairs that are consistent with a sentence pair's links.

A span pair is consistent if it holds a link, and no link joins a token inside it to one outside.

A phrase is known by a 64-bit hash of its types. Among 100 million phrases, the chance that any two
share one is below one in a thousand.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.phrases.aligned import Aligned

# The columns of a span pair.
SOURCE, SOURCE_STOP, TARGET, TARGET_STOP, SENTENCE, FLAGS = range(6)
# The bits of FLAGS. A tight side begins and ends with a linked token.
TIGHT_SOURCE, TIGHT_TARGET = range(2)
_SEPARATOR = 1 << 40  # no type has this number


class Index(NamedTuple):
    """Sorted hashes, with the position where each value of their top bits starts."""

    keys: Int64s
    starts: Int64s
    shift: int

    @classmethod
    def of(cls, keys: Int64s) -> "Index":
        bits = max(len(keys), 1).bit_length()
        sizes = np.bincount(keys >> (63 - bits), minlength=1 << bits)
        return cls(keys, np.append(0, np.cumsum(sizes)), 63 - bits)


@kernel(inline="always")
def find(index: Index, key: int) -> int:
    """The position of a hash in the index, or -1."""
    top = key >> index.shift
    for position in range(index.starts[top], index.starts[top + 1]):
        if index.keys[position] == key:
            return position
    return -1


@kernel(inline="always")
def mix(key: int, value: int) -> int:
    """The hash of a sequence with one more value. It is never negative."""
    mixed = (np.uint64(key) + np.uint64(value) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return np.int64((mixed ^ (mixed >> np.uint64(29))) >> np.uint64(1))  # type: ignore[return-value]


@kernel
def phrase_keys(types: Int32s, starts: Int32s, stops: Int32s) -> Int64s:
    keys = np.zeros(len(starts), np.int64)
    for row in range(len(starts)):
        key = 0
        for token in range(starts[row], stops[row]):
            key = mix(key, types[token])
        keys[row] = key
    return keys


@kernel
def join_keys(keys: Int64s, others: Int64s) -> Int64s:
    """A hash of each two hashes."""
    joined = np.zeros(len(keys), np.int64)
    for row in range(len(keys)):
        joined[row] = mix(mix(keys[row], _SEPARATOR), others[row])
    return joined


def row_keys(rows: NDArray[np.integer]) -> Int64s:
    """A hash of each row of a matrix."""
    starts = np.arange(0, rows.size + 1, rows.shape[1], dtype=np.int32)
    return phrase_keys(rows.astype(np.int32).ravel(), starts[:-1], starts[1:])


def side_keys(aligned: Aligned, spans: Int32s) -> tuple[Int64s, Int64s]:
    i, i_stop, j, j_stop = (np.ascontiguousarray(spans[:, column]) for column in range(4))
    return (
        phrase_keys(aligned.source.types, i, i_stop),
        phrase_keys(aligned.target.types, j, j_stop),
    )


def pair_keys(aligned: Aligned, spans: Int32s) -> Int64s:
    return join_keys(*side_keys(aligned, spans))


def find_spans(aligned: Aligned, first: int, stop: int, longest: int) -> Int32s:
    """The span pairs of a range of sentences, and the chunk pairs that are not among them."""
    source, target, starts, linked, chunks = aligned
    offsets, (base, end) = source.offsets[first : stop + 1], target.offsets[[first, stop]]
    own_links = linked[starts[offsets[0]] : starts[offsets[-1]]]
    before = np.cumsum(np.bincount(own_links - base + 1, minlength=end - base + 1))
    chunks = chunks[bisect_left(chunks[:, SOURCE], offsets[0]) :]
    size = 12 * (offsets[-1] - offsets[0])
    while True:
        columns = np.empty((6, size + 1), np.int32)
        bounds = offsets, target.offsets[first : stop + 1]
        size = _extract_spans(columns, *bounds, starts, linked, before, chunks, longest)
        if size < columns.shape[1]:
            columns[SENTENCE, :size] += first
            return columns[:, :size].T


@kernel
def _extract_spans(
    columns: Int32s,
    sources: Int64s,
    targets: Int64s,
    starts: Int64s,
    linked: Int32s,
    before: Int64s,
    chunks: Int32s,
    longest: int,
) -> int:
    """Count the span pairs, and write as many as there is room for before a spare last one.

    The source span i:i_stop is linked into the target's low:high. The two are consistent if they
    have as many links as each other. The target then grows over unlinked tokens to j:j_stop.
    `before` counts the links before each target token from `base`.
    """
    base, spare, chunk, size = targets[0], columns.shape[1] - 1, 0, 0
    for sentence in range(len(sources) - 1):
        end, first, last = sources[sentence + 1], targets[sentence], targets[sentence + 1]
        for i in range(sources[sentence], end):
            low, high = last, first
            for i_stop in range(i + 1, min(i + longest, end) + 1):
                for link in range(starts[i_stop - 1], starts[i_stop]):
                    low, high = min(low, linked[link]), max(high, linked[link] + 1)
                if high - low > longest:
                    break
                links = starts[i_stop] - starts[i]
                if not links or before[high - base] - before[low - base] != links:
                    continue
                tight = starts[i] < starts[i + 1] and starts[i_stop - 1] < starts[i_stop]
                for j in range(low, max(high - longest, first) - 1, -1):
                    if before[j - base] != before[low - base]:
                        break
                    for j_stop in range(high, min(j + longest, last) + 1):
                        if before[j_stop - base] != before[high - base]:
                            break
                        flags = tight << TIGHT_SOURCE | (j_stop - j == high - low) << TIGHT_TARGET
                        row = min(size, spare)
                        columns[SOURCE, row], columns[SOURCE_STOP, row] = i, i_stop
                        columns[TARGET, row], columns[TARGET_STOP, row] = j, j_stop
                        columns[SENTENCE, row], columns[FLAGS, row] = sentence, flags
                        size += 1
        while chunk < len(chunks) and chunks[chunk, 0] < end:
            i, i_stop = chunks[chunk, SOURCE], chunks[chunk, SOURCE_STOP]
            j, j_stop = chunks[chunk, TARGET], chunks[chunk, TARGET_STOP]
            consistent = before[j_stop - base] - before[j - base] == starts[i_stop] - starts[i]
            for link in range(starts[i], starts[i_stop]):
                consistent &= j <= linked[link] < j_stop
            if not consistent and max(i_stop - i, j_stop - j) <= longest:
                row = min(size, spare)
                for column in range(SENTENCE):
                    columns[column, row] = chunks[chunk, column]
                columns[SENTENCE, row], columns[FLAGS, row] = sentence, 0
                size += 1
            chunk += 1
    return size
