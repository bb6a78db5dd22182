"""From a text to its expressions, and from expressions to their places in any text.

The C-value alone favours whatever is frequent, so by default the rank is

    score = C-value^⅓ · cohesion · √(fixity · freedom)
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from lexdb.methods.expressions import rules
from lexdb.methods.expressions.forest import Forest, Keys
from lexdb.methods.expressions.growth import KINDS, SEQUENCE, SUBTREE, grow, keys_of, mix
from lexdb.methods.expressions.scores import c_values, cohesions
from lexdb.methods.text import Mask, Offsets

LONGEST = 6
LEAST_COHESION, LEAST_FREEDOM = 0.2, 0.15
FROZEN = 0.85
NAME_WEIGHT = 0.5  # names cohere perfectly, but are seldom what a dictionary is after


@dataclass(frozen=True)
class Pattern:
    expression: str
    kind: str
    count: int
    score: float
    c_value: float
    words: tuple[int, ...]  # as in its usual form
    keys: tuple[int, ...]  # of the candidates that it grew through, its own last


@dataclass(frozen=True)
class Occurrences:
    """Occurrence i is of patterns[i], and has the tokens tokens[offsets[i]:offsets[i + 1]]."""

    patterns: Offsets
    offsets: Offsets
    tokens: Offsets  # indexes among all the text's tokens, ascending in each occurrence


def mine(
    forest: Forest,
    min_count: int,
    kinds: Sequence[str] = KINDS,
    longest: int = LONGEST,
    published: bool = False,
) -> list[Pattern]:
    """The best first. With both kinds, a subtree that seldom has a gap is left to sequences."""
    found = [
        pattern
        for kind in kinds
        for pattern in _patterns(forest, kind, min_count, longest, published, SEQUENCE in kinds)
    ]
    best: dict[str, Pattern] = {}
    for pattern in sorted(found, key=lambda p: (-p.score, p.expression)):
        best.setdefault(pattern.expression, pattern)
    return list(best.values())


def find_occurrences(forest: Forest, patterns: Sequence[Pattern]) -> Occurrences:
    """Where the patterns stand in a text, which need not be the one that they came from."""
    parts = [(np.zeros(0, np.int64),) * 3]
    for kind in KINDS:
        numbers = np.array([i for i, p in enumerate(patterns) if p.kind == kind], np.int64)
        if not len(numbers):
            continue
        paths = [patterns[i].keys for i in numbers]
        own = np.array([path[-1] for path in paths], np.uint64)
        order = np.argsort(own)
        steps = np.unique(np.array([key for path in paths for key in path], np.uint64))
        for rows, keys in grow(forest, kind, LONGEST, partial(_among, steps)):
            place = _place(own[order], keys)
            rows = np.sort(rows[place >= 0], axis=1)
            sizes = np.full(len(rows), rows.shape[1])
            parts.append((numbers[order[place[place >= 0]]], sizes, rows.ravel()))
    owners, sizes, tokens = map(np.concatenate, zip(*parts, strict=True))
    return Occurrences(owners, np.concatenate([[0], sizes.cumsum()]), tokens)


def _place(known: Keys, keys: Keys) -> Offsets:
    places = np.searchsorted(known, keys) % len(known)
    return np.where(known[places] == keys, places, -1)


def _among(known: Keys, keys: Keys) -> Mask:
    return _place(known, keys) >= 0


def _patterns(
    forest: Forest, kind: str, min_count: int, longest: int, published: bool, only_gapped: bool
) -> Iterator[Pattern]:
    def frequent(keys: Keys) -> Mask:
        owners, _ = pd.factorize(keys)  # hashing is several times as fast as np.unique's sort
        return np.asarray(np.bincount(owners)[owners] >= min_count)

    levels: list[tuple[Keys, Offsets]] = []
    for rows, keys in grow(forest, kind, longest, frequent):
        owners, distinct = pd.factorize(keys)
        counts = np.bincount(owners)
        levels.append((distinct, counts))
        if len(levels) == 1:
            continue
        if kind == SUBTREE and only_gapped:
            gapped = np.bincount(owners, _gapped(rows)) > counts / 2
            rows, counts = rows[gapped[owners]], counts[gapped]
            owners = (gapped.cumsum() - 1)[owners[gapped[owners]]]
            if not len(rows):
                continue
        usual = rows[_usual(forest, rows, owners)]
        values, freedom = c_values(forest, kind, rows, owners)
        scores, good = values, (values > 0) & ~_dangling(forest, rows, owners, usual)
        if kind == SUBTREE and only_gapped:
            good &= _gapped(usual)
        if not published:
            cohesion, fixity = cohesions(forest, kind, usual, counts, levels[:-1])
            good &= (cohesion >= LEAST_COHESION) & (freedom >= LEAST_FREEDOM)
            scores = np.cbrt(values) * cohesion * np.sqrt(fixity * freedom)
            scores *= np.where(forest.names[usual].any(1), NAME_WEIGHT, 1)
        frozen = _frozen(forest, rows, owners, usual)
        steps = [keys_of(forest, kind, usual[:, : n + 1]) for n in range(len(levels))]
        for i in np.flatnonzero(good):
            tokens = np.sort(usual[i])
            if expression := _citation(forest, tokens, frozen[i]):
                figures = int(counts[i]), float(scores[i]), float(values[i])
                words = tuple(forest.text.words[tokens].tolist())
                yield Pattern(expression, kind, *figures, words, tuple(int(s[i]) for s in steps))


def _gapped(rows: Offsets) -> Mask:
    return np.asarray(np.ptp(rows, axis=1) >= rows.shape[1])


def _frozen(forest: Forest, rows: Offsets, owners: Offsets, usual: Offsets) -> Mask:
    """For each word of each candidate, whether it nearly always has its usual form."""
    forms, counts = forest.spellings, np.bincount(owners)
    same = forms[np.sort(rows, axis=1)] == forms[np.sort(usual, axis=1)][owners]
    return np.column_stack([np.bincount(owners, c) >= FROZEN * counts + 1 for c in same.T])


def _usual(forest: Forest, rows: Offsets, owners: Offsets) -> Offsets:
    """For each candidate, an occurrence with its commonest forms, relations and gaps."""
    ordered = np.sort(rows, axis=1)
    gaps = np.diff(ordered, axis=1, prepend=ordered[:, :1]) > 1
    shapes = mix(owners.astype(np.uint64))
    for column, gap in zip(ordered.T, gaps.T, strict=True):
        shapes = mix(shapes + forest.text.forms[column].astype(np.uint64)) + gap
        shapes = mix(shapes) + forest.text.deprels[column].astype(np.uint64)
        shapes = mix(shapes)
    _, firsts, times = np.unique(shapes, return_index=True, return_counts=True)
    firsts = firsts[np.lexsort((firsts, -times, owners[firsts]))]
    return np.asarray(firsts[np.unique(owners[firsts], return_index=True)[1]])


def _dangling(forest: Forest, rows: Offsets, owners: Offsets, usual: Offsets) -> Mask:
    """Whether a candidate mostly has an article, an attribute or a particle without its head."""
    dangling = np.zeros(len(rows), np.bool_)
    for column in rows.T:
        inside = (rows == forest.text.head_of[column][:, None]).any(1)
        dangling |= forest.modifiers[column] & ~inside
    # A quantifier usually has a noun but can do without: a few, unlike a good.
    most = np.where(forest.modifiers[usual].all(1) & (rows.shape[1] == 2), 0.9, 0.5)
    return np.asarray(np.bincount(owners, dangling) > most * np.bincount(owners))


def _citation(forest: Forest, places: Offsets, frozen: Mask) -> str | None:
    """The dictionary form of an occurrence, unless it is ill formed."""
    text = forest.text
    tokens = [forest.forms[form] for form in text.forms[places].tolist()]
    relations = [forest.deprels[deprel] for deprel in text.deprels[places].tolist()]
    gaps = (places[1:] - places[:-1] > 1).tolist()
    if not rules.well_formed(text.lang, tokens, relations, gaps):
        return None
    return rules.citation_form(text.lang, tokens, gaps, frozen.tolist())
