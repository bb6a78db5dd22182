"""Count the candidates for units, their neighbours and their translations.

Most of these are seen once, and together they outgrow memory. So each batch of text gives them as
sorted keys, divided into parts by the candidate's pattern. A part is then added up over all the
batches, and only what is common enough to matter is kept.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, UInt8s, distinct, position_in
from lexdb.methods.text import Links, Text
from lexdb.methods.translations.pair_counts import PairCounts
from lexdb.methods.translations.pairs import Pairs, pair_up
from lexdb.methods.translations.spans import Side
from lexdb.methods.words.candidates import (
    Candidates,
    find_candidates,
    find_known,
    is_standalone,
    neighbours,
)
from lexdb.methods.words.citation import Variants
from lexdb.methods.words.classes import Classes
from lexdb.methods.words.selection import FRAGMENT_SHARE, TRANSLATED_SHARE, CandidateCounts

_BITS = 29  # of each of the two numbers in a key
_FLAGS = 4  # the bits below them


class Batch(NamedTuple):
    """Successive segments."""

    texts: list[Text]
    links: list[Links]  # from each language but the first, to the first


@dataclass(frozen=True)
class Numbering:
    """The lemmas and the common candidates of all languages, numbered in order of their hashes."""

    hashes: Int64s
    lemmas: Int64s  # by word
    least: Int32s  # by number: the count from which a pair with it is kept

    @classmethod
    def of(cls, classes: Classes, counts: Sequence[CandidateCounts], min_count: int) -> "Numbering":
        hashes = distinct(np.concatenate([classes.lemmas, *(own.patterns for own in counts)]))
        least = np.full(len(hashes), min_count, np.int32)
        for own in counts:  # a rarer pair may still be the usual translation of a rare candidate
            usual = np.ceil(np.maximum(2, TRANSLATED_SHARE * own.occurrences))
            least[hashes.searchsorted(own.patterns)] = np.minimum(usual, min_count)
        return cls(hashes, position_in(hashes, classes.lemmas), least)


class Contexts(NamedTuple):
    """One part of what a batch shows of the common candidates."""

    variants: Sequence[Variants]  # by language
    neighbours: Sequence[Int64s]  # keys of a candidate, a lemma and its side
    pairs: Sequence[Int64s]  # for each of `Batch.links`, keys of a source, a target and flags


class ContextCounts(NamedTuple):
    """The same part, for all the batches."""

    variants: list[Variants]
    fragments: list[Mask]  # by candidate: it nearly always goes on with one word, as "in front"
    pairs: list[tuple[Int64s, Int32s]]  # keys without flags, with their count and each flag's


def candidate_keys(classes: Classes, parts: int, batch: Batch) -> list[list[Int64s]]:
    """By part: for each language the patterns of all occurrences, the parsed and the standalone."""
    keys = []
    for text in batch.texts:
        found = find_candidates(text, classes)
        subsets = found.parsed, is_standalone(text, classes, found)
        keys += [found.patterns, *(found.patterns.compress(subset) for subset in subsets)]
    return [list(own) for own in zip(*(_split(k, _bounds(parts)) for k in keys), strict=True)]


def count_candidates(
    min_count: int, min_parsed: int, part: Sequence[list[Int64s]]
) -> list[CandidateCounts]:
    """Each language's common candidates, from one part of all the batches' `candidate_keys`."""
    tallies, counts = [_tally(keys) for keys in zip(*part, strict=True)], []
    for n in range(0, len(tallies), 3):
        (patterns, occurrences), parsed, standalone = tallies[n : n + 3]
        kept = occurrences >= min_count
        kept[patterns.searchsorted(parsed[0][parsed[1] >= min_parsed])] = True
        patterns = patterns[kept]
        others = (np.append(own, 0)[position_in(k, patterns)] for k, own in (parsed, standalone))
        counts.append(CandidateCounts(patterns, occurrences[kept], *others))
    return counts


def paired(classes: Classes, batch: Batch, candidates: Sequence[Candidates]) -> list[Pairs]:
    """Those of each of the batch's sets of links, without their shares."""
    first, *later = (
        Side(text, classes, found.as_multiwords(), found.tags)
        for text, found in zip(batch.texts, candidates, strict=True)
    )
    pairs = zip(later, batch.links, strict=True)
    return [pair_up(side, first, links, shares=False) for side, links in pairs]


def context_keys(
    classes: Classes, numbering: Numbering, parts: int, batch: Batch
) -> list[Contexts]:
    bounds = numbering.hashes.searchsorted(_bounds(parts)) << _BITS + _FLAGS
    candidates, spans, variants, beside = [], [], [], []
    for text in batch.texts:
        found, numbers = find_known(text, classes, numbering.hashes)
        own = Variants.of(text, found)
        candidates.append(found)
        spans.append(np.concatenate([numbering.lemmas[text.words], numbers]))
        cuts = [0, *own.patterns.searchsorted(_bounds(parts)), len(own)]
        variants.append([own[cuts[n] : cuts[n + 1]] for n in range(parts)])
        keys = [
            _keys(numbers, numbering.lemmas[words], side).compress(words >= 0)
            for side, words in enumerate(neighbours(text, classes, found))
        ]
        beside.append(_split(np.concatenate(keys), bounds))
    translations = []
    for number, pairs in enumerate(paired(classes, batch, candidates), 1):
        back = pairs.reversed()
        flags = np.zeros(len(pairs.sources), np.uint8)
        for flag in back.is_compatible, back.is_linked, pairs.is_compatible, pairs.is_linked:
            flags += flags + flag
        own_keys = _keys(spans[number][pairs.sources], spans[0][pairs.targets], flags)
        translations.append(_split(own_keys, bounds))
    return [
        Contexts([v[n] for v in variants], [k[n] for k in beside], [k[n] for k in translations])
        for n in range(parts)
    ]


def count_contexts(numbering: Numbering, part: Sequence[Contexts]) -> ContextCounts:
    """From one part of all the batches' `context_keys`."""
    all_variants, all_neighbours, all_pairs = (
        zip(*column, strict=True) for column in zip(*part, strict=True)
    )
    variants, fragments = list(map(Variants.join, all_variants)), []
    for own, keys in zip(variants, all_neighbours, strict=True):
        patterns, starts = np.unique(own.patterns, return_index=True)
        occurrences = np.add.reduceat(own.counts, starts)
        most, (beside, counts) = np.zeros(len(patterns), np.int64), _tally(keys)
        owners = patterns.searchsorted(numbering.hashes[beside >> _BITS + _FLAGS])
        np.maximum.at(most, owners, counts)
        fragments.append(most >= FRAGMENT_SHARE * (occurrences + 0.5))
    return ContextCounts(variants, fragments, [_count_pairs(numbering, k) for k in all_pairs])


def pair_counts(
    numbering: Numbering, parts: Sequence[tuple[Int64s, Int32s]], *, reverse: bool = False
) -> PairCounts:
    """From all the parts of one of `ContextCounts.pairs`. It has no weights or partial pairs."""
    keys, sums = (np.concatenate(column, axis=-1) for column in zip(*parts, strict=True))
    ends = keys >> _BITS, keys & (1 << _BITS) - 1
    order = np.argsort(ends[1] << _BITS | ends[0]) if reverse else slice(None)
    sources, targets = (numbering.hashes[own[order]] for own in (ends[::-1] if reverse else ends))
    counts, linked, compatible = (sums[n][order] for n in ((0, 3, 4) if reverse else (0, 1, 2)))
    none = np.zeros(len(keys), np.int8)
    return PairCounts(sources, targets, counts, none, linked, compatible, none)  # type: ignore[arg-type]


def _count_pairs(numbering: Numbering, parts: Sequence[Int64s]) -> tuple[Int64s, Int32s]:
    flagged, times = _tally(parts)
    starts = np.flatnonzero(np.diff(flagged >> _FLAGS, prepend=-1))
    keys, counts = flagged[starts] >> _FLAGS, np.add.reduceat(times, starts)
    least = numbering.least[keys >> _BITS], numbering.least[keys & (1 << _BITS) - 1]
    kept = counts >= np.minimum(*least)
    rows, sizes = np.repeat(kept, np.diff(starts, append=len(times))), kept.sum()
    owners = np.repeat(np.arange(sizes), np.diff(starts, append=len(times))[kept])
    flagged, times = flagged[rows], times[rows]
    sums = [np.bincount(owners, times * (flagged >> bit & 1), sizes) for bit in range(_FLAGS)]
    return keys[kept], np.array([counts[kept], *sums], np.int32)


def _keys(first: Int64s, second: Int64s, flags: UInt8s | int) -> Int64s:
    return (first << _BITS | second) << _FLAGS | flags


def _bounds(parts: int) -> Int64s:
    """The hashes at which the parts after the first begin."""
    return np.array([(n << 64) // parts - (1 << 63) for n in range(1, parts)], np.int64)


def _split(keys: Int64s, bounds: Int64s) -> list[Int64s]:
    keys = np.sort(keys)
    return np.split(keys, keys.searchsorted(bounds))


def _tally(parts: Sequence[Int64s]) -> tuple[Int64s, Int64s]:
    return np.unique(np.concatenate(parts), return_counts=True)
