"""Of a source's targets, the whole ones: "give up" and not "give", but "wait" and not "wait for".

n(t) counts the pairs of the source with a target t, also where t is part of a longer target. A
target of several words is *attested* if it stands for enough of the pairs that its parts have:

    n(t) ≥ LINKED · max n(p)    over its content words p, if each is mostly linked to the source;
    n(t) ≥ USUAL · max n(p)     if some are not, which also needs a part of speech that suits;
    n(t) ≥ USUAL · n(core)      if it begins or ends in function words, and the core is the rest.

A part and its wholes are then never both kept. The wholes win if together they hold most of its
pairs, and else the part does.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexdb.methods.text import Mask, Offsets
from lexdb.methods.translations.pairs import Tally
from lexdb.methods.units.citation import Variants
from lexdb.methods.units.classes import Classes, position_in

LINKED, USUAL, PARTICLE = 0.12, 0.62, 0.25  # the last for the particle of a phrasal verb
MOST = 0.5
NEGLIGIBLE = 0.01  # of the source's commonest pair
MOST_TARGETS = 200  # of several words, for one source


class Shape(NamedTuple):
    """A target's words, as hashes of their lemmas."""

    words: tuple[int, ...]
    content: tuple[int, ...]
    core: tuple[int, ...]  # without the function words at its edges
    phrasal: bool  # it is a verb and a particle

    @classmethod
    def of(cls, words: Sequence[int], classes: Classes) -> "Shape":
        lemmas = tuple(classes.lemmas[list(words)].tolist())
        content = [place for place, word in enumerate(words) if classes.content[word]]
        if not content:
            return cls(lemmas, lemmas, lemmas, False)
        first, stop = content[0], content[-1] + 1
        phrasal = first == 0 and stop == 1 and bool(classes.particle[words[1]])
        core = lemmas[first : stop + (phrasal and len(words) > 2)]
        return cls(lemmas, tuple(lemmas[place] for place in content), core, phrasal)


class _Row(NamedTuple):
    number: int
    shape: Shape
    count: int
    linked: int
    suited: int


def shapes_of(patterns: Offsets, variants: Variants, classes: Classes) -> dict[int, Shape]:
    """Of those that the variants have."""
    patterns = np.unique(patterns)
    usual = variants.usual(patterns[position_in(variants.patterns, patterns) >= 0])
    words = np.append(np.where(classes.forms != 0, classes.words, -1), -1)[usual.forms]
    return {
        pattern: Shape.of([word for word in row if word >= 0], classes)
        for pattern, row in zip(usual.patterns.tolist(), words.tolist(), strict=True)
    }


def attested(tally: Tally, shapes: Mapping[int, Shape], least: int) -> Mask:
    """The rows of attested targets. `shapes` has all the targets of several words."""
    found = np.zeros(len(tally), np.bool_)
    for rows, counts, _ in _by_source(tally, shapes):
        found[[row.number for row in rows if _is_attested(row, counts, least)]] = True
    return found


def whole(tally: Tally, shapes: Mapping[int, Shape], eligible: Mask) -> Mask:
    """The rows to keep. A target of several words must be `eligible`."""
    kept = ~np.isin(tally.targets, np.fromiter(shapes, np.int64, len(shapes)))
    for rows, counts, singles in _by_source(tally, shapes):
        standing: list[_Row] = []
        distinct: dict[tuple[int, ...], _Row] = {}  # "take a picture" stands for "take pictures"
        for row in (row for row in rows if eligible[row.number]):
            name = row.shape.content if len(row.shape.content) > 1 else row.shape.words
            rival = distinct.setdefault(name, row)
            if row.shape.core == rival.shape.words and row.count >= USUAL * rival.count:
                distinct[name] = row
        for row in sorted(distinct.values(), key=lambda row: -len(row.shape.words)):
            if not _yields(row.shape.words, row.count, standing):
                standing.append(row)
        parts = {word for row in standing for word in row.shape.words}
        for word in sorted(parts & singles.keys(), key=lambda word: (-counts[word,], word)):
            kept[singles[word]] = not _yields((word,), counts[word,], standing)
        kept[[row.number for row in standing]] = True
    return kept


def _yields(part: tuple[int, ...], count: int, standing: list[_Row]) -> bool:
    """Whether a part gives way to its wholes. If it does not, they leave `standing`."""
    wholes = [row for row in standing if _within(part, row.shape.words)]
    mere_edges = all(row.shape.core == part and not row.shape.phrasal for row in wholes)
    if sum(row.count for row in wholes) >= (USUAL if mere_edges else MOST) * count:
        return True
    standing[:] = [row for row in standing if row not in wholes]
    return False


def _within(part: tuple[int, ...], words: tuple[int, ...]) -> bool:
    rest = iter(words)
    return all(word in rest for word in part)


def _is_attested(row: _Row, counts: Mapping[tuple[int, ...], int], least: int) -> bool:
    shape, count = row.shape, row.count
    suits, linked = 2 * row.suited > count, 2 * row.linked > count and len(shape.content) > 1
    best = max(counts.get((word,), 0) for word in shape.content)
    if shape.core != shape.words:
        share = PARTICLE if shape.phrasal and len(shape.words) == 2 else USUAL
        if not suits or count < share * (counts.get(shape.core, best) + 1) or count <= least:
            return False
        if len(shape.content) == 1:
            return True
    if linked:
        return count >= max(least, LINKED * best)
    return suits and count > least and count >= USUAL * (best + 1)


def _by_source(
    tally: Tally, shapes: Mapping[int, Shape]
) -> Iterator[tuple[list[_Row], dict[tuple[int, ...], int], dict[int, int]]]:
    """For each source with longer targets: those, all targets' counts, and single words' rows."""
    longer = np.isin(tally.targets, np.fromiter(shapes, np.int64, len(shapes)))
    edges = np.append(np.unique(tally.sources, return_index=True)[1], len(tally))
    having = np.append(0, longer.cumsum())[edges]
    columns = tally.targets, tally.counts, tally.linked, tally.suited
    for (start, stop), some in zip(pairwise(edges.tolist()), np.diff(having).tolist(), strict=True):
        if not some:
            continue
        counts, least = tally.counts[start:stop], NEGLIGIBLE * tally.counts[start:stop].max()
        numbers = start + np.flatnonzero(counts >= least)
        rows, totals, singles = [], dict[tuple[int, ...], int](), {}
        values = (column[numbers].tolist() for column in columns)
        for number, target, count, *rest in zip(numbers.tolist(), *values, strict=True):
            if shape := shapes.get(target):
                rows.append(_Row(number, shape, count, *rest))
                totals[shape.words] = max(count, totals.get(shape.words, 0))
            else:
                singles[target], totals[target,] = number, count
        yield sorted(rows, key=lambda row: -row.count)[:MOST_TARGETS], totals, singles
