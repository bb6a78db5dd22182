"""Where a dictionary's pairs occur in sentence pairs, and which occurrences a variable may replace.

Two replaceable occurrences overlap on both sides or on neither. So any set of them that is disjoint
on one side makes a pattern, and a sentence pair's occurrences stand for all its patterns.
"""

from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask
from lexdb.methods.kernels import kernel
from lexdb.methods.mt.patterns.sentences import (
    ADVERB,
    DETERMINER,
    PUNCTUATION,
    SEVERAL_HEADS,
    Sentences,
    head_class,
)
from lexdb.methods.phrases.aligned import Aligned, Side
from lexdb.methods.phrases.spans import Index, find, mix, phrase_keys

_MOST_SUBSETS = 1 << 61


class Dictionary(NamedTuple):
    """Phrase p has the entries starts[p]:starts[p + 1]."""

    phrases: Index
    starts: Int64s
    translations: Int64s  # by entry: a hash
    lengths: Int32s  # of the translation
    rows: Int64s  # among the pairs that the dictionary was made of


def best_translations(source: Side, target: Side, examples: Int32s, most: int) -> Dictionary:
    """Each phrase's first `most` translations. `examples` has each pair once, best first."""
    keys = phrase_keys(source.types, examples[:, 0].copy(), examples[:, 1].copy())
    rows, phrases, starts = first_of_each(keys, most)
    j, j_stop = examples[rows, 2], examples[rows, 3]
    return Dictionary(
        Index.of(phrases), starts, phrase_keys(target.types, j, j_stop), j_stop - j, rows
    )


def first_of_each(keys: Int64s, most: int) -> tuple[Int64s, Int64s, Int64s]:
    """The first `most` rows of each key, the distinct keys, and where each one's rows start."""
    order = np.argsort(keys, kind="stable")
    distinct, first, sizes = np.unique(keys[order], return_index=True, return_counts=True)
    kept = np.arange(len(keys)) - np.repeat(first, sizes) < most
    return order[kept], distinct, np.append(0, np.cumsum(np.minimum(sizes, most)))


@kernel
def find_occurrences(
    source: Side, target: Side, dictionary: Dictionary, sentences: Int64s, longest: int
) -> Int32s:
    """The occurrences of the dictionary's pairs, with the pair's row as a last column."""
    found = []
    for sentence in sentences:
        begin, end = target.offsets[sentence], target.offsets[sentence + 1]
        hashes = span_hashes(target.types[begin:end], longest)
        first = source.offsets[sentence]
        source_hashes = span_hashes(source.types[first : source.offsets[sentence + 1]], longest)
        for size in range(1, longest + 1):
            for i in range(first, source.offsets[sentence + 1] - size + 1):
                phrase = find(dictionary.phrases, source_hashes[size, i - first])
                if phrase < 0:
                    continue
                for entry in range(dictionary.starts[phrase], dictionary.starts[phrase + 1]):
                    length, row = dictionary.lengths[entry], dictionary.rows[entry]
                    for j in range(begin, end - length + 1):
                        if hashes[length, j - begin] == dictionary.translations[entry]:
                            found.append((i, i + size, j, j + length, sentence, row))
    occurrences = np.empty((len(found), 6), np.int32)
    for row, occurrence in enumerate(found):
        for column in range(6):
            occurrences[row, column] = occurrence[column]
    return occurrences


@kernel
def span_hashes(types: Int32s, longest: int) -> Int64s:
    """By length and start."""
    hashes = np.zeros((longest + 1, len(types)), np.int64)
    for size in range(1, longest + 1):
        for start in range(len(types) - size + 1):
            hashes[size, start] = mix(hashes[size - 1, start], types[start + size - 1])
    return hashes


@kernel
def consistent(aligned: Aligned, occurrences: Int32s) -> Mask:
    """Whether each occurrence holds a link, and no link leaves it."""
    kept, starts = np.zeros(len(occurrences), np.bool_), aligned.link_starts
    for row in range(len(occurrences)):
        i, i_stop, j, j_stop, sentence = occurrences[row, :5]
        first, stop = aligned.source.offsets[sentence], aligned.source.offsets[sentence + 1]
        kept[row] = starts[i] < starts[i_stop]
        for link in range(starts[first], starts[stop]):
            if (starts[i] <= link < starts[i_stop]) != (j <= aligned.linked[link] < j_stop):
                kept[row] = False
    return kept


@kernel
def well_formed(sentences: Sentences, linked: Mask, starts: Int32s, stops: Int32s) -> Mask:
    """Whether each span has one head and more than particles and auxiliaries.

    Neither of its ends may be punctuation, or a content word with no link.
    """
    kept, classes = np.zeros(len(starts), np.bool_), sentences.classes
    for row in range(len(starts)):
        kept[row] = head_class(sentences.heads, classes, starts[row], stops[row]) != SEVERAL_HEADS
        kept[row] &= classes[starts[row] : stops[row]].min() <= DETERMINER
        for token in (np.int64(starts[row]), np.int64(stops[row] - 1)):
            if classes[token] == PUNCTUATION or (classes[token] <= ADVERB and not linked[token]):
                kept[row] = False
    return kept


@kernel
def compatible(occurrences: Int32s, nested: bool) -> Mask:
    """Which occurrences conflict with no better one of their sentence. They come best first.

    Two conflict if they overlap on one side only. If they overlap on both, they conflict when they
    are of one dictionary pair, or when `nested` is off.
    """
    kept, first = np.ones(len(occurrences), np.bool_), 0
    for row in range(len(occurrences)):
        if occurrences[row, 4] != occurrences[first, 4]:
            first = row
        for other in range(first, row):
            in_source = (
                occurrences[row, 0] < occurrences[other, 1]
                and occurrences[other, 0] < occurrences[row, 1]
            )
            in_target = (
                occurrences[row, 2] < occurrences[other, 3]
                and occurrences[other, 2] < occurrences[row, 3]
            )
            same = in_source and in_target and occurrences[row, 5] == occurrences[other, 5]
            if kept[other] and (in_source != in_target or same or (in_source and not nested)):
                kept[row] = False
                break
    return kept


@kernel
def count_subsets(offsets: Int64s, spans: Int32s) -> Int64s:
    """For each pair, the sets of spans that do not overlap, the empty one among them."""
    counts = np.ones(len(offsets) - 1, np.int64)
    for pair in range(len(counts)):
        own = spans[offsets[pair] : offsets[pair + 1]]
        if len(own):
            after = np.ones(own[:, 1].max() + 1, np.int64)  # the sets from this token on
            for row in range(len(own) - 1, -1, -1):
                start = own[row, 0]
                after[: start + 1] = min(after[start] + after[own[row, 1]], _MOST_SUBSETS)
            counts[pair] = after[0]
    return counts
