"""The frequent candidates whose usual realisation is well formed and cohesive.

A realisation is a candidate with certain forms, relations and gaps. Most candidates are dropped
here, so that the later passes count only a few.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, UInt64s, stable_order
from lexdb.methods.expressions import rules
from lexdb.methods.expressions.counting import Frequent, Language
from lexdb.methods.expressions.forest import Forest, Lexis, Shard
from lexdb.methods.expressions.growth import (
    LONGEST,
    SEQUENCE,
    SUBTREE,
    batches,
    grow,
    keys_of,
    paired,
)
from lexdb.methods.expressions.scores import cohesions
from lexdb.methods.kernels import kernel
from lexdb.methods.keys import KeyCounts, KeySet, concatenate, merge, mix
from lexdb.methods.text import Vocabulary


@dataclass(frozen=True)
class Candidate:
    """The fields from `tokens` on describe its usual realisation, from left to right."""

    lang: str
    kind: str
    keys: tuple[int, ...]
    count: int
    cohesion: float
    fixity: float
    tokens: list[rules.Token]
    words: tuple[int, ...]
    symbols: list[int]
    relations: list[str]
    gaps: list[bool]
    all_modifiers: bool
    merged_keys: tuple[tuple[int, ...], ...] = ()  # the keys of the others that count as this one


def find_candidates(
    language: Language,
    vocabulary: Vocabulary,
    frequent: Frequent,
    kinds: Sequence[str],
    least_cohesion: float,
) -> Iterator[Candidate]:
    lexis = language.lexis
    step = partial(_count_realisations, lexis, frequent.known, kinds, language.parts)
    parts = language.transpose(language.spread(step, language.shards))
    usual = merge([*language.spread(partial(_usual, kinds, frequent.counts), parts)])
    shards = (
        (shard, usual[usual.payload[1] == shard.text.first_segment]) for shard in language.shards
    )
    describe = partial(_describe, lexis, vocabulary, frequent, kinds, least_cohesion)
    return chain.from_iterable(language.spread(describe, shards))


def _describe(
    lexis: Lexis,
    vocabulary: Vocabulary,
    frequent: Frequent,
    kinds: Sequence[str],
    least_cohesion: float,
    task: tuple[Shard, KeyCounts],
) -> list[Candidate]:
    """The candidates whose usual realisation is first met in this shard."""
    forest, (candidate_ids, _, kind_of, _, tokens) = Forest(lexis, task[0]), task[1].payload
    sizes, found = (tokens >= 0).sum(axis=1), list[Candidate]()

    @cache
    def token(form: int) -> rules.Token:
        return rules.describe_token(vocabulary, int(lexis.words[form]), form)

    for i, kind in enumerate(kinds):
        for size in np.unique(sizes).tolist():
            chosen = (kind_of == i) & (sizes == size)
            rows, counts = tokens[chosen, :size], frequent.counts[candidate_ids[chosen]]
            cohesion, fixity = cohesions(forest, kind, rows, counts, frequent)
            good = ~(cohesion < least_cohesion)
            columns = (column[good].tolist() for column in (counts, cohesion, fixity))
            measures = list(zip(*columns, strict=True))
            found += _well_formed(forest, kind, rows[good], measures, token, [*vocabulary.deprels])
    return found


def _count_realisations(
    lexis: Lexis, known: KeySet, kinds: Sequence[str], count: int, shard: Shard
) -> list[KeyCounts]:
    """A shard's realisations, split by candidate into `count` parts.

    The payload is the candidate, the shard, the kind, whether it has a gap, and the tokens of the
    first occurrence, padded with -1.
    """
    forest, parts = Forest(lexis, shard), []
    text = shard.text
    token_keys = mix(text.forms.astype(np.uint64) << np.uint64(16) | text.deprels.view("u4"))
    for i, kind in enumerate(kinds):
        addable = paired(forest, kind, known)
        grown = (grow(forest, kind, known, roots, addable) for roots in batches(forest, kind))
        for rows, candidate_ids in chain.from_iterable(grown):
            keys = _realisation_keys(rows, candidate_ids, token_keys)
            realisations = KeyCounts.of(keys, candidate_ids.astype(np.int32), rows)
            candidate_ids, rows = realisations.payload
            columns = np.full((LONGEST, len(rows)), -1, np.int32)
            columns[: rows.shape[1]] = rows.T
            payload = (
                candidate_ids,
                np.full(len(rows), shard.text.first_segment, np.int32),
                np.full(len(rows), i, np.int8),
                np.ptp(columns[: rows.shape[1]], axis=0) >= rows.shape[1],
                np.ascontiguousarray(columns.T),
            )
            parts.append(KeyCounts(realisations.keys, realisations.counts, payload))
    realisations = concatenate(parts)
    return realisations.split(count, realisations.payload[0])


@kernel
def _realisation_keys(rows: Int32s, candidate_ids: Int64s, token_keys: UInt64s) -> UInt64s:
    realisations = np.empty(len(rows), np.uint64)
    for row in range(len(rows)):
        key = np.uint64(0)
        for i in range(rows.shape[1]):
            adjacent = False
            for j in range(rows.shape[1]):
                adjacent |= rows[row, j] == rows[row, i] - 1
            key = mix(key + token_keys[rows[row, i]] + np.uint64(adjacent))
        realisations[row] = mix(mix(key) + np.uint64(candidate_ids[row]))
    return realisations


def _usual(kinds: Sequence[str], counts: Int64s, parts: Sequence[KeyCounts]) -> KeyCounts:
    """Each candidate's commonest realisation, and of equals the first."""
    realisations = merge(parts)
    candidate_ids, _, kind_of, gapped, _ = realisations.payload
    order = stable_order(candidate_ids, -realisations.counts)
    usual = order[np.diff(candidate_ids[order], prepend=-1) != 0]
    if SEQUENCE in kinds and SUBTREE in kinds:
        mostly = np.bincount(candidate_ids, realisations.counts * gapped, len(counts)) > counts / 2
        with_gap = mostly[candidate_ids[usual]] & gapped[usual]
        usual = usual[with_gap | (kind_of[usual] == kinds.index(SEQUENCE))]
    return realisations[usual]


def _well_formed(
    forest: Forest,
    kind: str,
    rows: Int32s,
    measures: Sequence[tuple[int, float, float]],
    token: Callable[[int], rules.Token],
    deprels: Sequence[str],
) -> Iterator[Candidate]:
    text, ordered = forest.text, np.sort(rows, axis=1)
    columns = text.forms[ordered], text.deprels[ordered], np.diff(ordered, axis=1) > 1
    kept: dict[int, tuple[list[rules.Token], list[str], list[bool]]] = {}
    for i, (forms, numbers, gaps) in enumerate(zip(*(c.tolist() for c in columns), strict=True)):
        tokens, relations = [*map(token, forms)], [deprels[n] for n in numbers]
        if rules.well_formed(text.lang, tokens, relations, gaps):
            kept[i] = tokens, relations, gaps
    rows, ordered = rows[[*kept]], ordered[[*kept]]
    steps = np.column_stack([keys_of(forest, kind, rows[:, : n + 1]) for n in range(rows.shape[1])])
    more = steps, text.words[ordered], forest.symbols[ordered], forest.modifiers[rows].all(axis=1)
    listed = zip(*(column.tolist() for column in more), strict=True)
    for i, (keys, words, symbols, modifiers) in zip(kept, listed, strict=True):
        (tokens, relations, gaps), (count, cohesion, fixity) = kept[i], measures[i]
        described = tokens, (*words,), symbols, relations, gaps
        yield Candidate(text.lang, kind, (*keys,), count, cohesion, fixity, *described, modifiers)
