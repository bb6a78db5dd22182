"""Phrase pairs: what fills the variables when a word pattern matches another sentence pair.

An inverted index lists each pattern under its rarest fixed word. A sentence pair tries those under
its own words, rarest first and MOST_TRIED at most, so the work is linear in the corpus's size.
"""

from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.mt.patterns.fitting import Scratch, fit, make_scratch
from lexdb.methods.phrases.aligned import Aligned
from lexdb.methods.phrases.spans import mix

MOST_SEEN, MOST_TRIED = 2000, 40  # patterns, for one pair


class InvertedIndex(NamedTuple):
    """Type t is the rarest fixed word of the sentences[starts[t]:starts[t + 1]]."""

    offsets: Int64s  # sentence s has the spans[offsets[s]:offsets[s + 1]]
    spans: Int32s
    counts: Int64s  # by type
    starts: Int64s
    sentences: Int64s
    signatures: Int64s  # by entry of `sentences` and side: a 64-bit Bloom filter of its fixed words


def index_patterns(aligned: Aligned, offsets: Int64s, spans: Int32s) -> InvertedIndex:
    counts = np.bincount(np.concatenate([aligned.source.types, aligned.target.types]))
    rarest, signatures = _fixed_words(aligned, offsets, spans, counts)
    sentences = np.flatnonzero(rarest >= 0)
    sentences = sentences[np.argsort(rarest[sentences], kind="stable")]
    starts = np.searchsorted(rarest[sentences], np.arange(len(counts) + 1))
    return InvertedIndex(offsets, spans, counts, starts, sentences, signatures[sentences])


@kernel
def _fixed_words(
    aligned: Aligned, offsets: Int64s, spans: Int32s, counts: Int64s
) -> tuple[Int64s, Int64s]:
    rarest, signatures = np.full(len(offsets) - 1, -1), np.zeros((len(offsets) - 1, 2), np.int64)
    for sentence in range(len(rarest)):
        for side in range(2 if offsets[sentence] < offsets[sentence + 1] else 0):
            types = _types(aligned, side, sentence).copy()
            for span in range(offsets[sentence], offsets[sentence + 1]):
                types[spans[span, 2 * side]] = -1
            signatures[sentence, side] = _signature(types)
            for word in types:
                if word >= 0 and (rarest[sentence] < 0 or counts[word] < counts[rarest[sentence]]):
                    rarest[sentence] = word
    return rarest, signatures


@kernel
def discover(
    aligned: Aligned, index: InvertedIndex, sentences: Int64s, longest: int, tokens: int
) -> Int32s:
    """The phrase pairs that fill variables in `sentences`, of which none has more than `tokens`."""
    scratch = make_scratch(tokens, tokens), make_scratch(tokens, tokens)
    fillers, classes = np.zeros((1, tokens, longest + 1), np.float32), np.zeros(tokens, np.int32)
    found, size = np.empty((len(sentences) * tokens, 5), np.int32), 0
    for sentence in sentences:
        source, target = _types(aligned, 0, sentence), _types(aligned, 1, sentence)
        first, limit = size, size + tokens
        for pattern in _candidates(index, source, target):
            spans = index.spans[index.offsets[pattern] : index.offsets[pattern + 1]]
            _, count, _ = fit(
                _types(aligned, 0, pattern), spans, classes, source, fillers, scratch[0]
            )
            if not count:
                continue
            chosen = scratch[0].variables[:count]
            pairs = _fill(_types(aligned, 1, pattern), spans, chosen, target, fillers, scratch[1])
            pairs[:, :2] += aligned.source.offsets[sentence]
            pairs[:, 2:] += aligned.target.offsets[sentence]
            for pair in pairs:
                if size < limit and not _among(found[first:size], pair):
                    for column in range(4):
                        found[size, column] = pair[column]
                    found[size, 4] = sentence
                    size += 1
    return found[:size].copy()


@kernel
def _candidates(index: InvertedIndex, source: Int32s, target: Int32s) -> list[int]:
    """Patterns whose fixed words may all be in the pair."""
    words = np.unique(np.concatenate((source, target)))
    lacking, seen, found = (~_signature(source), ~_signature(target)), 0, [0][:0]
    for word in words[np.argsort(index.counts[words])]:
        for row in range(index.starts[word], index.starts[word + 1]):
            if not (index.signatures[row, 0] & lacking[0] or index.signatures[row, 1] & lacking[1]):
                found.append(index.sentences[row])
            seen += 1
            if seen == MOST_SEEN or len(found) == MOST_TRIED:
                return found
    return found


@kernel
def _fill(
    pattern: Int32s,
    spans: Int32s,
    chosen: Int32s,
    sentence: Int32s,
    fillers: Float32s,
    scratch: Scratch,
) -> Int32s:
    """Match the target with the source's variables, and pair the fillers.

    Nothing shows where a filler ends if its variable touches another, so those are left out.
    """
    order = np.argsort(spans[chosen[:, 0], 2])
    forced, blanked = np.empty((len(chosen), 2), np.int32), pattern.copy()
    for row in range(len(chosen)):
        start = spans[chosen[order[row], 0], 2]
        forced[row, 0], forced[row, 1], blanked[start] = start, start + 1, -1
    _, count, _ = fit(blanked, forced, np.zeros(len(chosen), np.int32), sentence, fillers, scratch)
    pairs, size, variables = np.empty((count, 4), np.int32), 0, scratch.variables[:count]
    for row in range(count):
        source_row = order[variables[row, 0]]
        if _is_delimited(chosen, source_row) and _is_delimited(variables, row):
            pairs[size, 0], pairs[size, 1] = chosen[source_row, 1], chosen[source_row, 2]
            pairs[size, 2], pairs[size, 3] = variables[row, 1], variables[row, 2]
            size += 1
    return pairs[:size]


@kernel
def _is_delimited(variables: Int32s, row: int) -> bool:
    after = row > 0 and variables[row - 1, 1] == variables[row, 2]
    before = row + 1 < len(variables) and variables[row + 1, 2] == variables[row, 1]
    return not (before or after)


@kernel
def _among(rows: Int32s, pair: Int32s) -> bool:
    for row in rows:
        if row[0] == pair[0] and row[1] == pair[1] and row[2] == pair[2] and row[3] == pair[3]:
            return True
    return False


@kernel
def _types(aligned: Aligned, side: int, sentence: int) -> Int32s:
    offsets, types, _ = aligned.target if side else aligned.source
    return types[offsets[sentence] : offsets[sentence + 1]]


@kernel
def _signature(types: Int32s) -> int:
    bits = 0
    for word in types:
        if word >= 0:
            bits |= 1 << (mix(0, word) & 63)
    return bits
