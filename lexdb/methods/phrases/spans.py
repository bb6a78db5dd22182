"""Phrase extraction: the span pairs that are consistent with a sentence pair's links.

A span pair is consistent if it holds a link, and no link joins a token inside it to one outside.

A phrase is known by a 64-bit hash of its types. Among 100 million phrases, the chance that any two
share one is below one in a thousand.
"""

from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.phrases.aligned import Aligned

# The columns of a span pair.
SOURCE, SOURCE_STOP, TARGET, TARGET_STOP, SENTENCE, FLAGS = range(6)
# The bits of FLAGS. A tight side begins and ends with a linked token.
TIGHT_SOURCE, TIGHT_TARGET, CHUNK = range(3)
# Its further bits, which `counting` sets: the pair's orientation to the tokens around the target.
MONOTONE_BEFORE, MONOTONE_AFTER, SWAP_BEFORE, SWAP_AFTER = range(3, 7)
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
def pair_keys(aligned: Aligned, spans: Int32s) -> Int64s:
    keys = phrase_keys(aligned.source.types, spans[:, SOURCE], spans[:, SOURCE_STOP])
    others = phrase_keys(aligned.target.types, spans[:, TARGET], spans[:, TARGET_STOP])
    for row in range(len(keys)):
        keys[row] = mix(mix(keys[row], _SEPARATOR), others[row])
    return keys


@kernel
def lemma_pair_keys(aligned: Aligned, spans: Int32s, lemmas: Int32s) -> Int64s:
    """Hashes of the pairs' lemmas. A type whose lemma is -1 is passed over."""
    keys = np.zeros(len(spans), np.int64)
    for row in range(len(spans)):
        key = 0
        for side, types in enumerate((aligned.source.types, aligned.target.types)):
            for token in range(spans[row, 2 * side], spans[row, 2 * side + 1]):
                if lemmas[types[token]] >= 0:
                    key = mix(key, lemmas[types[token]])
            key = mix(key, _SEPARATOR)
        keys[row] = key
    return keys


def find_spans(aligned: Aligned, first: int, stop: int, longest: int) -> Int32s:
    """The span pairs of a range of sentences, and the chunk pairs that are not among them."""
    size = 12 * (aligned.source.offsets[stop] - aligned.source.offsets[first])
    while True:
        spans = np.empty((size, 6), np.int32)
        size = _extract_spans(spans, aligned, first, stop, longest)
        if size <= len(spans):
            return spans[:size]


@kernel
def _extract_spans(spans: Int32s, aligned: Aligned, first: int, stop: int, longest: int) -> int:
    """Count the span pairs, and write as many as there is room for.

    The source span i:i_stop is linked into the target's low:high. The two are consistent if they
    have as many links as each other. The target then grows over unlinked tokens to j:j_stop.
    """
    source, target, starts, linked, chunks = aligned
    chunk, size = np.searchsorted(chunks[:, 0], source.offsets[first]), 0
    for sentence in range(first, stop):
        begin, end = source.offsets[sentence], source.offsets[sentence + 1]
        base, length = target.offsets[sentence], np.diff(target.offsets[sentence : sentence + 2])[0]
        links_before = np.zeros(length + 1, np.int64)  # by target token
        for link in range(starts[begin], starts[end]):
            links_before[linked[link] - base + 1] += 1
        links_before = np.cumsum(links_before)
        for i in range(begin, end):
            low, high = length, 0
            for i_stop in range(i + 1, min(i + longest, end) + 1):
                for link in range(starts[i_stop - 1], starts[i_stop]):
                    low, high = min(low, linked[link] - base), max(high, linked[link] - base + 1)
                if high - low > longest:
                    break
                if not high or links_before[high] - links_before[low] != starts[i_stop] - starts[i]:
                    continue
                tight = starts[i] < starts[i + 1] and starts[i_stop - 1] < starts[i_stop]
                for j in range(low, max(high - longest, 0) - 1, -1):
                    if links_before[j] != links_before[low]:
                        break
                    for j_stop in range(high, min(j + longest, length) + 1):
                        if links_before[j_stop] != links_before[high]:
                            break
                        flags = tight << TIGHT_SOURCE | (j_stop - j == high - low) << TIGHT_TARGET
                        _write_row(
                            spans, size, (i, i_stop, base + j, base + j_stop, sentence, flags)
                        )
                        size += 1
        while chunk < len(chunks) and chunks[chunk, 0] < end:
            i, i_stop, j, j_stop = chunks[chunk].astype(np.int64)
            others = linked[starts[i] : starts[i_stop]]
            consistent = links_before[j_stop - base] - links_before[j - base] == len(others)
            consistent = consistent and j <= others.min() and others.max() < j_stop
            if not consistent and max(i_stop - i, j_stop - j) <= longest:
                _write_row(spans, size, (i, i_stop, j, j_stop, sentence, 1 << CHUNK))
                size += 1
            chunk += 1
    return size


@kernel(inline="always")
def _write_row(spans: Int32s, row: int, values: tuple[int, ...]) -> None:
    if row < len(spans):
        for column in range(6):
            spans[row, column] = values[column]
