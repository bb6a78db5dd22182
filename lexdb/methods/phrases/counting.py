"""Counting span pairs in bounded memory.

Most span pairs occur once, and there are hundreds in a long sentence pair. So they are never held
together: each pass finds them anew, a block of sentences at a time. The first keeps only hashes,
to learn which pairs recur, and the later ones count what is known to be wanted.

Numba's cache does not notice a change in `spans`: touch this file after making one.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, Protocol, TypeVar

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.phrases.aligned import Aligned, Side
from lexdb.methods.phrases.spans import (
    FLAGS,
    MONOTONE_AFTER,
    MONOTONE_BEFORE,
    SENTENCE,
    SOURCE,
    SOURCE_STOP,
    SWAP_AFTER,
    SWAP_BEFORE,
    TARGET,
    TARGET_STOP,
    TIGHT_SOURCE,
    TIGHT_TARGET,
    Index,
    find,
    find_spans,
    lemma_pair_keys,
    mix,
    pair_keys,
    phrase_keys,
)

R = TypeVar("R")
Executor = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
Hashes = tuple[Int64s, ...]

BLOCK_TOKENS = 30_000
HASHES_AT_ONCE = 8_000_000

# The columns of a pair's counts. The first seven count the bits of its FLAGS.
PAIR_COUNTS = (
    "tight_source",
    "tight_target",
    "chunks",
    "monotone_before",  # the tokens before the two phrases are linked
    "monotone_after",
    "swap_before",  # the token before the target is linked to the one after the source
    "swap_after",
    "count",
    "sentences",
)
_PAIR_COUNT, _PAIR_SENTENCES = 7, 8
# The columns of a phrase's counts. START and STOP are those of an occurrence in its usual spelling.
OCCURRENCES, SENTENCES, START, STOP = range(4)
# The columns of the state that is kept while a phrase or pair is counted.
_LEADER, _LEAD, _LAST_SENTENCE = range(3)


class HashStore(Protocol):
    """A list of the first pass's hashes, which the caller may keep on disk."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> Hashes: ...

    def append(self, item: Hashes, /) -> None: ...


@dataclass(frozen=True)
class Passes:
    """Passes over a corpus's span pairs."""

    aligned: Aligned
    longest: int
    executor: Executor = map

    def over(self, step: Callable[[Int32s], R], every: int = 1) -> Iterator[R]:
        """Apply `step` to the span pairs of each block of sentences, or of every nth block."""
        offsets = self.aligned.source.offsets
        starts = np.flatnonzero(np.diff(offsets[:-1] // BLOCK_TOKENS, prepend=-1))
        blocks = list(pairwise([*starts.tolist(), len(offsets) - 1]))[::every]
        return self.executor(
            lambda b: step(find_spans(self.aligned, b[0], b[1], self.longest)), blocks
        )

    def recurring(
        self, min_count: int, lemmas: Int32s, min_lemma_count: int, store: HashStore
    ) -> tuple[Index, Int64s]:
        """The pairs worth counting, and those of them that their lemmas support.

        A pair is supported if it is tight, and tight pairs with its lemmas occur `min_lemma_count`
        times. It is worth counting if it is supported, occurs `min_count` times, or is tight with
        one word on a side. The hashes wait in the empty `store`, and are sorted a part at a time.
        """
        parts = 1 + 20 * sum(self.over(len, every=20)) // HASHES_AT_ONCE
        for block in self.over(partial(self._hashes, lemmas, parts)):
            for hashes in block:
                store.append(hashes)
        found, supported = [], []
        for part in range(parts):
            blocks = (store[n] for n in range(part, len(store), parts))
            keys, word_pairs, tight, lemma_pairs = map(np.concatenate, zip(*blocks, strict=True))
            frequent = Index.of(_repeated(lemma_pairs.copy(), min_lemma_count))
            supported.append(_distinct(tight[_find_all(frequent, lemma_pairs) >= 0]))
            found += [_repeated(keys, min_count), _distinct(word_pairs), supported[-1]]
        return Index.of(_distinct(np.concatenate(found))), np.concatenate(supported)

    def _hashes(self, lemmas: Int32s, parts: int, spans: Int32s) -> list[Hashes]:
        keys = pair_keys(self.aligned, spans)
        tight = np.flatnonzero(spans[:, FLAGS] == (1 << TIGHT_SOURCE | 1 << TIGHT_TARGET))
        lemma_pairs = lemma_pair_keys(self.aligned, spans[tight], lemmas)
        one_word = spans[tight, SOURCE_STOP] - spans[tight, SOURCE] == 1
        one_word |= spans[tight, TARGET_STOP] - spans[tight, TARGET] == 1
        word_pairs, tight = keys[tight[one_word]], keys[tight]
        columns = (
            (keys, keys),
            (word_pairs, word_pairs),
            (tight, lemma_pairs),
            (lemma_pairs, lemma_pairs),
        )
        return list(zip(*(_partition(values, by, parts) for values, by in columns), strict=True))

    def count_pairs(self, pairs: Index) -> tuple[Int32s, Int32s]:
        """For each pair, its PAIR_COUNTS and a span pair that has its usual links."""
        counts = np.zeros((len(pairs.keys), len(PAIR_COUNTS)), np.int32)
        examples = np.zeros((len(pairs.keys), 6), np.int32)
        votes = np.zeros((len(pairs.keys), 3), np.int32)
        for found in self.over(lambda spans: _describe(self.aligned, spans, pairs)):
            _add_counts(counts, examples, votes, *found)
        return counts, examples

    def totals(self, sources: Index, targets: Index) -> tuple[Int32s, Int32s]:
        """For each phrase, the number of span pairs that have it."""

        def step(spans: Int32s) -> list[Int64s]:
            keys = side_keys(self.aligned, spans)
            return [_find_all(sources, keys[0]), _find_all(targets, keys[1])]

        totals = np.zeros(len(sources.keys), np.int32), np.zeros(len(targets.keys), np.int32)
        for found in self.over(step):
            for total, positions in zip(totals, found, strict=True):
                np.add.at(total, positions[positions >= 0], np.int32(1))
        return totals


def side_keys(aligned: Aligned, spans: Int32s) -> tuple[Int64s, Int64s]:
    return (
        phrase_keys(aligned.source.types, spans[:, SOURCE], spans[:, SOURCE_STOP]),
        phrase_keys(aligned.target.types, spans[:, TARGET], spans[:, TARGET_STOP]),
    )


@kernel
def count_phrases(side: Side, sentences: Int64s, phrases: Index, longest: int) -> Int32s:
    """For each phrase, a row of OCCURRENCES, SENTENCES, START and STOP."""
    counts = np.zeros((len(phrases.keys), 4), np.int32)
    votes = np.zeros((len(phrases.keys), 3), np.int32)
    for sentence in sentences:
        end = side.offsets[sentence + 1]
        for start in range(side.offsets[sentence], end):
            key = variant = 0
            for token in range(start, min(start + longest, end)):
                key, variant = mix(key, side.types[token]), mix(variant, side.variants[token])
                phrase = find(phrases, key)
                if phrase >= 0:
                    counts[phrase, OCCURRENCES] += 1
                    counts[phrase, SENTENCES] += _is_new_sentence(votes, phrase, sentence)
                    if _takes_lead(votes, phrase, variant):
                        counts[phrase, START], counts[phrase, STOP] = start, token + 1
    return counts


def _partition(values: Int64s, hashes: Int64s, parts: int) -> list[Int64s]:
    """The values in so many parts, with those of one hash together."""
    numbers = ((hashes >> 32) * parts >> 31).astype(np.min_scalar_type(parts))
    sizes = np.bincount(numbers, minlength=parts)
    return np.split(values[np.argsort(numbers, kind="stable")], np.cumsum(sizes)[:-1])


def _repeated(keys: Int64s, min_count: int) -> Int64s:
    """The keys that occur at least so often. It sorts `keys` in place."""
    keys.sort()
    later = keys[min_count - 1 :]
    return _distinct(later[later == keys[: len(later)]])


def _distinct(keys: Int64s) -> Int64s:
    keys.sort()
    return keys[np.diff(keys, prepend=-1) > 0]


@kernel
def _find_all(index: Index, keys: Int64s) -> Int64s:
    positions = np.empty(len(keys), np.int64)
    for row in range(len(keys)):
        positions[row] = find(index, keys[row])
    return positions


@kernel
def _describe(aligned: Aligned, spans: Int32s, pairs: Index) -> tuple[Int32s, Int64s]:
    """The wanted pairs' spans with their orientations flagged, and rows of (pair, links' hash)."""
    source, target, starts, linked, _ = aligned
    keys, found, size = pair_keys(aligned, spans), np.empty((len(spans), 2), np.int64), 0
    for row in range(len(spans)):
        pair = find(pairs, keys[row])
        if pair < 0:
            continue
        i, i_stop, j, j_stop, sentence, flags = spans[row]
        links_hash = 0
        for token in range(i, i_stop):
            for link in range(starts[token], starts[token + 1]):
                if j <= linked[link] < j_stop:
                    links_hash = mix(links_hash, (token - i) << 16 | linked[link] - j)
        first, last = i == source.offsets[sentence], i_stop == source.offsets[sentence + 1]
        flags |= (first and j == target.offsets[sentence]) << MONOTONE_BEFORE
        flags |= (last and j_stop == target.offsets[sentence + 1]) << MONOTONE_AFTER
        for link in range(starts[i] if first else starts[i - 1], starts[i]):
            flags |= (linked[link] == j - 1) << MONOTONE_BEFORE | (
                linked[link] == j_stop
            ) << SWAP_AFTER
        for link in range(starts[i_stop], starts[i_stop] if last else starts[i_stop + 1]):
            flags |= (linked[link] == j_stop) << MONOTONE_AFTER | (
                linked[link] == j - 1
            ) << SWAP_BEFORE
        for column in range(FLAGS):
            spans[size, column] = spans[row, column]
        spans[size, FLAGS], found[size, 0], found[size, 1] = flags, pair, links_hash
        size += 1
    return spans[:size], found[:size]


@kernel
def _add_counts(
    counts: Int32s, examples: Int32s, votes: Int32s, spans: Int32s, found: Int64s
) -> None:
    for row in range(len(spans)):
        pair = found[row, 0]
        for bit in range(_PAIR_COUNT):
            counts[pair, bit] += spans[row, FLAGS] >> bit & 1
        counts[pair, _PAIR_COUNT] += 1
        counts[pair, _PAIR_SENTENCES] += _is_new_sentence(votes, pair, spans[row, SENTENCE])
        if _takes_lead(votes, pair, found[row, 1]):
            for column in range(6):
                examples[pair, column] = spans[row, column]


@kernel(inline="always")
def _takes_lead(votes: Int32s, row: int, variant: int) -> bool:
    """Boyer and Moore's vote: a variant that has a majority leads in the end."""
    variant >>= 32
    vacant = votes[row, _LEAD] == 0
    if vacant:
        votes[row, _LEADER] = variant
    votes[row, _LEAD] += 1 if votes[row, _LEADER] == variant else -1
    return bool(vacant)


@kernel(inline="always")
def _is_new_sentence(votes: Int32s, row: int, sentence: int) -> bool:
    new = votes[row, _LAST_SENTENCE] != sentence + 1
    votes[row, _LAST_SENTENCE] = sentence + 1
    return bool(new)
