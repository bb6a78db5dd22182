"""Which of a source's nested targets is its complete translation.

諦める is "give up" and not "give", but 待つ is "wait" and not "wait for".

n(t) counts the pairs of the source with a target t, also where t is part of a longer target. The
*core* of t is t without the function words at its edges. A target of several words is *attested*
if it accounts for enough of the pairs that its content words w, and its core, have:

    n(t) ≥ LINKED_SHARE · max n(w)           if mostly every w is linked to the source
    n(t) ≥ UNLINKED_SHARE · (max n(w) + 1)   if not
    n(t) ≥ EDGE_SHARE · (n(core) + 1)        also, if t is longer than its core

A part p and the longer targets that contain it are then never both kept. The longer ones win if
Σ n(t) ≥ LONGER_SHARE · n(p), and else the part does.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, among, distinct, position_in, stable_order
from lexdb.methods.translations.pair_counts import PairCounts
from lexdb.methods.words.citation import Variants
from lexdb.methods.words.classes import Classes

LINKED_SHARE, UNLINKED_SHARE, EDGE_SHARE = 0.12, 0.6, 0.72
PARTICLE_SHARE = 0.25  # replaces EDGE_SHARE for the particle of a phrasal verb
INCOMPATIBLE_SHARE = 0.82  # replaces all but LINKED_SHARE where the parts of speech do not fit
LONGER_SHARE = 0.5  # or EDGE_SHARE, where the longer targets only add function words
INCOMPATIBLE_WEIGHT = 0.5  # of a pair with a word of another part of speech; see `_count`
MIN_SHARE = 0.01  # of the source's commonest pair; rarer targets are not compared
MAX_TARGETS = 300  # of one source
_INFLECTION = 0


class LemmaSequence(NamedTuple):
    """A target's words, as hashes of their lemmas. An inflection counts as a function word."""

    words: tuple[int, ...]
    content: tuple[int, ...]
    core: tuple[int, ...]  # without the function words at its edges
    phrasal: bool = False  # it is a verb and a particle
    predicative: bool = False  # it is a copula and one word

    @classmethod
    def of(cls, words: Sequence[int], classes: Classes) -> "LemmaSequence":
        return next(cls.of_rows(np.array([words], np.int32), classes))

    @classmethod
    def of_rows(cls, words: Int32s, classes: Classes) -> Iterator["LemmaSequence"]:
        """One for each row, in which -1 stands for no word."""
        words = np.pad(words, [(0, 0), (0, 2)], constant_values=-1)
        words = np.take_along_axis(words, np.argsort(words < 0, axis=1, kind="stable"), 1)
        sizes, content = (words >= 0).sum(axis=1), classes.content[words] & (words >= 0)
        firsts, stops = content.argmax(axis=1), words.shape[1] - content[:, ::-1].argmax(axis=1)
        phrasal = (stops == 1) & classes.particle[words[:, 1]]
        predicative = (sizes == 2) & classes.copula[words[:, 0]]
        stops += phrasal & (sizes > 2)
        columns = classes.lemmas[words], content, sizes, firsts, stops, phrasal, predicative
        for row, kept, size, first, stop, *kinds in zip(
            *(c.tolist() for c in columns), strict=True
        ):
            lemmas = tuple(row[:size])
            if size == 1:
                yield cls((*lemmas, _INFLECTION), lemmas, lemmas)
            elif own := tuple(compress(lemmas, kept)):
                yield cls(lemmas, own, lemmas[first:stop], *kinds)
            else:
                yield cls(lemmas, lemmas, lemmas)


@dataclass(slots=True, eq=False)
class _Target:
    """One target of one source."""

    number: int  # its row in the table
    sequence: LemmaSequence
    count: int
    linked: int
    compatible: int

    @property
    def is_compatible(self) -> bool:
        return 2 * self.compatible > self.count


_Targets = Mapping[tuple[int, ...], _Target]  # one source's, by their words


def lemma_sequences(
    patterns: Int64s, variants: Variants, classes: Classes
) -> dict[int, LemmaSequence]:
    """By pattern, the words of its commonest variant. Patterns with no variant are left out."""
    rows = distinct(position_in(variants.patterns, patterns))
    usual = variants[rows[rows >= 0]]
    spelt = (usual.forms >= 0) & (classes.forms[usual.forms] != 0)
    sequences = LemmaSequence.of_rows(np.where(spelt, classes.words[usual.forms], -1), classes)
    return dict(zip(usual.patterns.tolist(), sequences, strict=True))


def complete(
    table: PairCounts, sequences: Mapping[int, LemmaSequence], min_count: int | None = None
) -> Mask:
    """The rows of complete translations. `sequences` has all the targets of several words.

    With a `min_count`, such a target must be attested. Without one, all are taken to be units.
    """
    longer = among(table.targets, np.fromiter(sequences, np.int64, len(sequences)))
    kept = ~longer
    for rows, targets in _by_source(table, sequences, longer):
        if min_count is None:
            fit = [row for row in rows if _keeps_function_words(row, targets)]
        else:
            fit = [row for row in rows if _is_attested(row, targets, min_count)]
        if not fit:
            continue
        winners: list[_Target] = []
        for row in sorted(_distinct(fit), key=lambda row: -len(row.sequence.words)):
            if not _loses_to_longer(row, winners, targets):
                winners.append(row)
        parts = {(word,) for row in winners for word in row.sequence.words} & targets.keys()
        for row in sorted(map(targets.__getitem__, parts), key=lambda r: (-r.count, r.number)):
            kept[row.number] = not _loses_to_longer(row, winners, targets)
        for row in winners:
            kept[row.number] = True
    return kept


def _distinct(rows: Iterable[_Target]) -> Iterable[_Target]:
    """One for the same content words: "take a picture" stands for "take one's picture" too."""
    found: dict[tuple[int, ...], _Target] = {}
    for row in rows:
        name = row.sequence.content if len(row.sequence.content) > 1 else row.sequence.words
        commonest = found.setdefault(name, row)
        extends = row.sequence.core == commonest.sequence.words
        if extends and row.count >= EDGE_SHARE * commonest.count:
            found[name] = row
    return found.values()


def _loses_to_longer(part: _Target, winners: list[_Target], targets: _Targets) -> bool:
    """Whether the longer targets that contain a part win. If not, they leave `winners`."""
    words = part.sequence.words
    longer = [row for row in winners if words[0] in row.sequence.words]
    if len(words) > 1:
        longer = [row for row in longer if _is_subsequence(words, row.sequence.words)]
    if not longer:
        return False
    only_edges = all(row.sequence.core == words and not row.sequence.phrasal for row in longer)
    own = _count(words, longer[0], targets)
    if sum(row.count for row in longer) >= (EDGE_SHARE if only_edges else LONGER_SHARE) * own:
        return True
    winners[:] = [row for row in winners if row not in longer]
    return False


def _is_subsequence(part: tuple[int, ...], words: tuple[int, ...]) -> bool:
    rest = iter(words)
    return all(word in rest for word in part)


def _is_attested(row: _Target, targets: _Targets, min_count: int) -> bool:
    sequence, count = row.sequence, row.count
    if sequence.core != sequence.words:
        if count <= min_count or not _edges_are_usual(row, targets):
            return False
        if len(sequence.content) == 1:
            return True
    best = max(_count((word,), row, targets) for word in sequence.content)
    if 2 * row.linked > count and len(sequence.content) > 1:
        return count >= max(min_count, LINKED_SHARE * best)
    return count > min_count and count >= (
        UNLINKED_SHARE if row.is_compatible else INCOMPATIBLE_SHARE
    ) * (best + 1)


def _keeps_function_words(row: _Target, targets: _Targets) -> bool:
    """Whether a unit keeps its function words here: 似て is "alike", but not "resemble"."""
    sequence = row.sequence
    plain = sequence.core == sequence.words or sequence.phrasal or sequence.core not in targets
    return plain or row.is_compatible or _edges_are_usual(row, targets)


def _edges_are_usual(row: _Target, targets: _Targets) -> bool:
    """Whether the function words at a target's edges accompany its core often enough."""
    sequence = row.sequence
    parts = [sequence.core] if sequence.core in targets else [(word,) for word in sequence.content]
    core = max(_count(part, row, targets) for part in parts)
    if not row.is_compatible:
        return not sequence.predicative and row.count >= INCOMPATIBLE_SHARE * (core + 1)
    share = PARTICLE_SHARE if sequence.phrasal and len(sequence.words) == 2 else EDGE_SHARE
    return row.count >= share * (core + 1)


def _count(part: tuple[int, ...], longer: _Target, targets: _Targets) -> float:
    """n(part). Against a compatible longer target, a word's incompatible pairs count for less."""
    row = targets.get(part)
    if row is None or len(part) > 1 or not longer.is_compatible:
        return row.count if row else 0
    return row.compatible + INCOMPATIBLE_WEIGHT * (row.count - row.compatible)


def _by_source(
    table: PairCounts, sequences: Mapping[int, LemmaSequence], longer: Mask
) -> Iterator[tuple[list[_Target], _Targets]]:
    """For each source that has `longer` targets: those, the commonest first, and a table of them
    with those of its other targets that are their parts.
    """
    common = table.counts >= MIN_SHARE * table.by_source(np.maximum, table.counts)
    numbers = np.flatnonzero(common & table.by_source(np.logical_or, longer & common))
    numbers = numbers[stable_order(table.sources[numbers], -table.counts[numbers])]
    table = table[numbers]
    columns = numbers, table.targets, table.counts, table.linked, table.compatible
    number, name, count, linked, compatible = (column.tolist() for column in columns)
    for start, stop in pairwise([*table.starts.tolist(), len(table)]):
        own = range(start, min(stop, start + MAX_TARGETS))
        found = {k: sequences[name[k]] for k in own if name[k] in sequences}
        words = {word for sequence in found.values() for word in sequence.words}
        for k in own:
            if name[k] in words and k not in found:
                word = (name[k],)
                found[k] = LemmaSequence(word, word, word)
        rows = [_Target(number[k], s, count[k], linked[k], compatible[k]) for k, s in found.items()]
        targets = {row.sequence.words: row for row in reversed(rows)}
        yield [row for row in rows if len(row.sequence.words) > 1], targets
