"""The three passes over a shard's span pairs, and the sums of their results.

Most span pairs occur once, and there are hundreds in a long sentence pair. So they are never held
together: each pass finds them anew, a block of sentences at a time. The first keeps only hashes,
to learn which pairs recur. The second counts those, and the third counts their phrases. Each splits
its rows by hash, so that the sums can be taken a part at a time.

A row of pairs has these columns:

    source, target       the hashes of the phrases
    lemmas               the hash of their lemmas
    count, sentences     how often it was extracted, and from how many sentence pairs
    tight_sides          its occurrences' sides that begin and end with a linked token
    tight                its occurrences with two such sides
    has_word             whether a side is one word
    links                for each source token, a bit for each target token that it is linked to
    segment              one that has the pair with these links
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Int32s, Int64s, Mask, UInt8s, ranges
from lexdb.methods.kernels import kernel
from lexdb.methods.keys import Groups
from lexdb.methods.phrases.aligned import Aligned, Side
from lexdb.methods.phrases.hashing import BloomFilter, Rows, join, split_by, take
from lexdb.methods.phrases.spans import (
    FLAGS,
    SENTENCE,
    SOURCE,
    SOURCE_STOP,
    TARGET,
    TARGET_STOP,
    TIGHT_SOURCE,
    TIGHT_TARGET,
    find_spans,
    join_keys,
    mix,
    pair_keys,
    phrase_keys,
    row_keys,
    side_keys,
)

Shard = tuple[int, Aligned]  # with its first segment
Hashes = tuple[NDArray[np.uint32], ...]  # of all pairs, and of the tight pairs' lemmas

BLOCK_TOKENS = 30_000
MIN_LEMMA_COUNT = 3
_TIGHT = 1 << TIGHT_SOURCE | 1 << TIGHT_TARGET


@dataclass(frozen=True)
class Passes:
    lemmas: Int32s  # by type; -1 for a determiner
    longest: int
    min_count: int  # of any pair
    recurrence: int  # the least count of a pair that nothing else speaks for
    parts: int  # a power of two
    filter_bytes: int  # likewise, and no fewer

    def hash_pairs(self, shard: Shard) -> list[Hashes]:
        """Of each hash, only the 32 bits after those that give its part."""
        aligned, pairs, lemma_pairs = shard[1], [], []
        lemmas = _Lemmas(aligned, self.lemmas)
        for spans in self._blocks(aligned):
            pairs.append(pair_keys(aligned, spans))
            lemma_pairs.append(lemmas.keys(_taken(spans, spans[:, FLAGS] == _TIGHT)))
        shift, columns = 32 - self.parts.bit_length(), []
        for keys in map(np.concatenate, (pairs, lemma_pairs)):
            keys.sort()
            starts = np.searchsorted(keys, np.arange(1, self.parts) << 32 + shift)
            columns.append(np.split((keys >> shift).astype(np.uint32), starts))
        return list(zip(*columns, strict=True))

    def recurring(self, pieces: Sequence[Hashes]) -> UInt8s:
        """A part's stretch of the filter of the pairs and the lemma pairs that recur."""
        found = BloomFilter(np.zeros(self.filter_bytes // self.parts, np.uint8))
        for column, least in enumerate((self.recurrence, MIN_LEMMA_COUNT)):
            keys = np.concatenate([piece[column] for piece in pieces])
            keys.sort()
            later = keys[least - 1 :]
            later = later[later == keys[: len(later)]].astype(np.int64)
            found.add(later[np.diff(later, prepend=-1) > 0] << 31)
        return found.bits

    def count_pairs(self, recurring: BloomFilter, shard: Shard) -> list[Rows]:
        """A row for each pair that may be kept and each of its sets of links, split by lemmas."""
        first_segment, aligned = shard
        lemmas = _Lemmas(aligned, self.lemmas)
        found = self._wanted(aligned, lemmas, recurring)
        spans, flags = found["spans"], found["spans"][:, FLAGS]
        links = self._links(aligned, spans)
        variants = Groups.of(join_keys(found["key"], row_keys(links)))
        examples = _taken(spans, variants.firsts)
        source, target = side_keys(aligned, examples)
        rows: Rows = {
            "source": source,
            "target": target,
            "lemmas": lemmas.keys(examples),
            "count": variants.sizes.astype(np.int32),
            "sentences": variants.sums(Groups.of(found["key"]).changes(spans[:, SENTENCE])),
            "tight_sides": variants.sums((flags >> TIGHT_SOURCE & 1) + (flags >> TIGHT_TARGET & 1)),
            "tight": variants.sums(flags == _TIGHT),
            "has_word": np.logical_or(*_one_word(examples)),
            "links": links.take(variants.firsts, axis=0),
            "segment": first_segment + examples[:, SENTENCE],
        }
        return split_by("lemmas", rows, self.parts)

    def add_pairs(self, pieces: Sequence[Rows]) -> list[Rows]:
        """A row for each pair that may be kept, with its usual links, split by source.

        A pair is `supported` if it is tight, and tight pairs with its lemmas recur.
        """
        rows = join(pieces)
        keys = join_keys(rows["source"], rows["target"])
        pairs, variants = Groups.of(keys), Groups.of(join_keys(keys, row_keys(rows["links"])))
        sums = {n: pairs.sums(rows.pop(n)) for n in ("sentences", "tight_sides", "tight")}
        counts = rows.pop("count")
        rows = take(rows, pairs.commonest(variants, counts)) | sums | {"count": pairs.sums(counts)}
        tight, lemmas = rows.pop("tight"), Groups.of(rows.pop("lemmas"))
        rows["supported"] = (tight > 0) & (lemmas.sums(tight)[lemmas.numbers] >= MIN_LEMMA_COUNT)
        kept = (rows["count"] >= self.recurrence) | rows["supported"]
        kept |= rows.pop("has_word") & (tight > 0)
        return split_by("source", take(rows, kept & (rows["count"] >= self.min_count)), self.parts)

    def count_phrases(self, wanted: BloomFilter, shard: Shard) -> list[Rows]:
        """A row for each spelling of each wanted phrase: the source's parts, then the target's.

        `count` and `sentences` are of all its occurrences in the sentences that have links, and
        `total` counts its span pairs. `variants` has its tokens, padded with -1.
        """
        aligned, longest, parts = shard[1], self.longest, []
        sides, sentences = aligned[:2], linked_sentences(aligned)
        totals = [np.zeros(longest * len(side.types), np.int32) for side in sides]
        for spans in self._blocks(aligned):
            for total, start, stop in zip(totals, spans.T[0:4:2], spans.T[1:4:2], strict=True):
                np.add.at(total, start * np.int64(longest) + (stop - start - 1), np.int32(1))
        for side, total in zip(sides, totals, strict=True):
            keys, cells, opens = _find_phrases(side, sentences, wanted, longest)
            spellings = Groups.of(keys)
            starts, last = np.divmod(cells[spellings.firsts], longest)
            edges = starts.astype(np.int32), (starts + last + 1).astype(np.int32)
            steps = np.arange(longest)
            variants = side.variants.take(starts[:, None] + steps, mode="clip")
            variants[steps > last[:, None]] = -1
            variants[:, 0] &= ~1  # a space before a phrase is no part of it
            rows: Rows = {
                "key": phrase_keys(side.types, *edges),
                "count": spellings.sizes.astype(np.int32),
                "sentences": spellings.sums(opens),
                "total": spellings.sums(total[cells]),
                "variants": variants,
            }
            parts += split_by("key", rows, self.parts)
        return parts

    def _blocks(self, aligned: Aligned) -> Iterator[Int32s]:
        offsets = aligned.source.offsets
        starts = np.flatnonzero(np.diff(offsets[:-1] // BLOCK_TOKENS)) + 1
        for first, stop in pairwise([0, *starts.tolist(), len(offsets) - 1]):
            yield find_spans(aligned, first, stop, self.longest)

    def _wanted(self, aligned: Aligned, lemmas: "_Lemmas", recurring: BloomFilter) -> Rows:
        """The span pairs that recur, and for each word the first in rank of its other tight ones.

        That one is kept if the word has no better pair.
        """
        blocks = []
        for spans in self._blocks(aligned):
            keys = pair_keys(aligned, spans)
            recurs = recurring.holds(keys)
            others = np.flatnonzero((spans[:, FLAGS] == _TIGHT) & ~recurs)
            recurs[others] = recurring.holds(lemmas.keys(tight := _taken(spans, others)))
            kept = recurs.copy()
            kept[others] |= np.logical_or(*_one_word(tight))
            blocks.append(
                take({"key": keys, "recurs": recurs}, kept) | {"spans": _taken(spans, kept)}
            )
        found = join(blocks)
        kept = found.pop("recurs")
        rare = np.flatnonzero(~kept)
        spans, keys = found["spans"][rare], found["key"][rare]
        for side, start, single in zip(
            aligned[:2], (SOURCE, TARGET), _one_word(spans), strict=True
        ):
            words, best = side.types[spans[single, start]], np.full(len(self.lemmas), 2**63 - 1)
            np.minimum.at(best, words, keys[single])
            kept[rare[single][keys[single] == best[words]]] = True
        return {"key": found["key"][kept], "spans": _taken(found["spans"], kept)}

    def _links(self, aligned: Aligned, spans: Int32s) -> NDArray[Any]:
        starts, longest = aligned.link_starts, self.longest
        i, i_stop, j, j_stop = (spans[:, column] for column in range(4))
        sizes = starts[i_stop] - starts[i]
        links = ranges(starts[i], sizes)
        sources = np.repeat(np.arange(len(starts) - 1), np.diff(starts))[links]
        cells = np.repeat(longest * np.arange(len(spans)) - i, sizes) + sources
        targets = aligned.linked[links] - np.repeat(j, sizes)
        inside = (targets >= 0) & (targets < np.repeat(j_stop - j, sizes))  # a chunk's may not be
        bits = np.zeros(longest * len(spans), np.min_scalar_type(2**longest - 1))
        np.bitwise_or.at(bits, cells[inside], (1 << targets[inside]).astype(bits.dtype))
        return bits.reshape(-1, longest)


def linked_sentences(aligned: Aligned) -> Int64s:
    return np.flatnonzero(np.diff(aligned.link_starts[aligned.source.offsets]))


def with_phrases(side: str, pairs: Rows, pieces: Sequence[Rows]) -> Rows:
    """The pairs with the `sentences`, `total` and usual `variants` of their phrases on one side."""
    rows = join(pieces)
    phrases = Groups.of(rows["key"])
    usual = phrases.commonest(Groups.of(row_keys(rows["variants"])), rows["count"])
    keys = np.concatenate([rows["key"][phrases.firsts], pairs[side]])
    numbers = Groups.of(keys).numbers[len(usual) :]
    return pairs | {
        f"{side}_sentences": phrases.sums(rows["sentences"])[numbers],
        f"{side}_total": phrases.sums(rows["total"])[numbers],
        f"{side}_variants": rows["variants"].take(usual[numbers], axis=0),
    }


class _Lemmas:
    """Each side's lemmas without its determiners, and how many of them precede each token."""

    def __init__(self, aligned: Aligned, of_type: Int32s) -> None:
        sides = [of_type[side.types] for side in aligned[:2]]
        self._lemmas = [side[side >= 0] for side in sides]
        self._before = [np.cumsum(np.append(False, side >= 0), dtype=np.int32) for side in sides]

    def keys(self, spans: Int32s) -> Int64s:
        sides = zip(self._lemmas, self._before, spans.T[0:4:2], spans.T[1:4:2], strict=True)
        keys = [phrase_keys(lemmas, before[i], before[stop]) for lemmas, before, i, stop in sides]
        return join_keys(*keys)


def _taken(spans: Int32s, rows: NDArray[Any]) -> Int32s:
    """Some span pairs, with each column still contiguous."""
    indices = np.flatnonzero(rows) if rows.dtype == np.bool_ else rows
    return np.stack([column.take(indices) for column in spans.T]).T


def _one_word(spans: Int32s) -> list[Any]:
    edges = (SOURCE, SOURCE_STOP), (TARGET, TARGET_STOP)
    return [spans[:, stop] - spans[:, start] == 1 for start, stop in edges]


def _find_phrases(
    side: Side, sentences: Int64s, wanted: BloomFilter, longest: int
) -> tuple[Int64s, Int64s, Mask]:
    """The spans that a filter holds: their spellings' hashes, their cells, and which come first.

    A span's cell is start · longest + size − 1. It comes first if no earlier span of its sentence
    has its types.
    """
    most = longest * len(side.types)
    found = np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most, np.bool_)
    in_sentence = longest * int(np.diff(side.offsets).max(initial=0))
    spans = np.empty((in_sentence, 4), np.int64)
    seen = np.full((2 << in_sentence.bit_length(), 2), -1, np.int64)
    size = _match_spans(*found, spans, seen, side, sentences, wanted.bits, wanted.shift, longest)
    return found[0][:size], found[1][:size], found[2][:size]


@kernel
def _match_spans(
    spellings: Int64s,
    cells: Int64s,
    opens: Mask,
    spans: Int64s,
    seen: Int64s,
    side: Side,
    sentences: Int64s,
    bits: UInt8s,
    shift: int,
    longest: int,
) -> int:
    """`spans` has room for one sentence's. `seen` is a hash table of keys with their sentences."""
    offsets, types, variants = side
    size, mask = 0, len(seen) - 1
    for sentence in sentences:
        end, count = offsets[sentence + 1], 0
        for start in range(offsets[sentence], end):
            key = spelling = 0
            for token in range(start, min(start + longest, end)):
                key, spelling = mix(key, types[token]), mix(spelling, variants[token])
                spans[count, 0], spans[count, 1] = key, spelling
                spans[count, 2] = start * longest + token - start
                count += 1
        # In a loop of their own, the reads of the filter do not wait for each other.
        for row in range(count):
            spans[row, 3] = bits[spans[row, 0] >> shift + 3]
        for row in range(count):
            key = spans[row, 0]
            if spans[row, 3] >> (key >> shift & 7) & 1:
                slot = key & mask
                while seen[slot, 1] == sentence and seen[slot, 0] != key:
                    slot = slot + 1 & mask
                spellings[size], cells[size] = spans[row, 1], spans[row, 2]
                opens[size] = seen[slot, 1] != sentence
                seen[slot, 0], seen[slot, 1] = key, sentence
                size += 1
    return size
