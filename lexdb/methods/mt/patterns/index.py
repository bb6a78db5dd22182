"""The patterns and phrases of one direction, arranged for matching."""

from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.mt.patterns.features import PHRASE_FEATURES
from lexdb.methods.mt.patterns.occurrences import first_of_each
from lexdb.methods.mt.patterns.sentences import Entries, Patterns, Sentences, head_class
from lexdb.methods.phrases.spans import phrase_keys

FILLERS = 32  # for one variable


class Phrases(NamedTuple):
    """The phrase with the hash keys[p] has the translations starts[p]:starts[p + 1], best first."""

    keys: Int64s
    starts: Int64s
    targets: Int32s  # rows of (start, stop, sentence)
    features: Float32s  # rows of PHRASE_FEATURES


class Postings(NamedTuple):
    """Type t is in the sentences[starts[t]:starts[t + 1]], once for each time that it is there."""

    starts: Int64s
    sentences: Int32s  # 2 · the sentence, plus 1 if the word is fixed: no variable can replace it
    fixed: Int32s  # by sentence: how many of its words are fixed
    head_classes: Int32s  # by span
    hashes: Int64s  # of the whole sentences that have a translation, sorted
    hashed: Int64s  # the sentence of each


class PatternIndex(NamedTuple):
    source: Sentences
    target: Sentences
    patterns: Patterns
    phrases: Phrases
    postings: Postings


def make_index(
    source: Sentences, target: Sentences, patterns: Patterns, entries: Entries, weights: Float32s
) -> PatternIndex:
    phrases = _phrases(source, target, entries, weights)
    postings = _postings(source, target, patterns)
    # The index is kept in a file, so it goes without the columns that matching never reads.
    source = source._replace(
        variants=source.variants[:0], heads=source.heads[:0], endings=source.endings[:0]
    )
    return PatternIndex(source, target._replace(heads=source.heads), patterns, phrases, postings)


def _phrases(source: Sentences, target: Sentences, entries: Entries, weights: Float32s) -> Phrases:
    i, i_stop, j, j_stop, _ = entries.occurrences.T.copy()
    keys = phrase_keys(source.types, i, i_stop)
    shares = []
    for hashes in keys, phrase_keys(target.types, j, j_stop):
        groups = np.unique(hashes, return_inverse=True)[1]
        # One more in the total, so that a pair seen once is not certain.
        shares.append(np.log2(entries.counts / (np.bincount(groups, entries.counts)[groups] + 1)))
    features = np.stack([entries.scores, *shares, j_stop - j], axis=1).astype(np.float32)
    order = np.argsort(-(features @ weights[:PHRASE_FEATURES]), kind="stable")
    rows, distinct, starts = first_of_each(keys[order], FILLERS)
    kept = order[rows]
    return Phrases(distinct, starts, entries.occurrences[kept, 2:].copy(), features[kept])


def _postings(source: Sentences, target: Sentences, patterns: Patterns) -> Postings:
    sizes, counts = np.diff(source.offsets), np.diff(patterns.offsets)
    sentence_of = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    starts, stops = patterns.spans[:, :2].T + np.repeat(source.offsets[:-1], counts)
    edges = [np.bincount(edge, minlength=len(sentence_of) + 1) for edge in (starts, stops)]
    fixed = np.cumsum(edges[0] - edges[1])[:-1] == 0
    tokens = np.flatnonzero(counts[sentence_of])
    tokens = tokens[np.argsort(source.types[tokens], kind="stable")]
    paired = np.flatnonzero((sizes > 0) & (np.diff(target.offsets) > 0))
    begins = source.offsets.astype(np.int32)
    hashes = phrase_keys(source.types, begins[paired], begins[paired + 1])
    order = np.argsort(hashes, kind="stable")
    return Postings(
        np.append(0, np.cumsum(np.bincount(source.types[tokens]))),
        2 * sentence_of[tokens] + fixed[tokens],
        np.bincount(sentence_of[fixed], minlength=len(sizes)).astype(np.int32),
        _head_classes(source, starts, stops),
        hashes[order],
        paired[order],
    )


@kernel
def _head_classes(source: Sentences, starts: Int64s, stops: Int64s) -> Int32s:
    head_classes = np.empty(len(starts), np.int32)
    for span in range(len(starts)):
        head_classes[span] = head_class(source.heads, source.classes, starts[span], stops[span])
    return head_classes
