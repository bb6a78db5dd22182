"""Word sketches: occurrences grouped into collocations, with citation forms and translations.

The occurrences of a collocation vote on both, each with its phrase's weight · 0.9^tokens. As
examples they rank by the sentence's quality · 0.93^(distance of the two words), times 0.7 where the
translation is not the usual one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import (
    Float32s,
    Float64s,
    Int32s,
    Int64s,
    Integers,
    Mask,
    join_fields,
    run_starts,
    stable_order,
)
from lexdb.methods.collocations.citation import FILLER_WEIGHT, MAX_FILLERS, Phrases, Spellings
from lexdb.methods.collocations.occurrences import Occurrences
from lexdb.methods.collocations.relations import join_relations
from lexdb.methods.keys import Groups, hash_columns
from lexdb.methods.languages import UNSPACED_LANGS

RARE = 3  # up to this count, one occurrence is enough for a translation
MIN_TRANSLATION_SHARE = 0.05  # of the occurrences, for a translation to be the usual one
PREPOSITION_SHARE = 0.6  # and for a preposition to be cited with it: "take part in"
NEGATIVE_SHARE = 0.75  # and for a negation to be: 全然分からない
DISTANCE_DECAY, UNUSUAL_WEIGHT = 0.93, 0.7


@dataclass(frozen=True)
class Sketches:
    """Collocations from their heads' side. Each has counts[i] rows of `positions`, best first."""

    heads: Int32s
    relations: Int32s
    dependents: Int32s
    names: tuple[str, ...]
    counts: Int64s
    positions: Int32s
    citation_forms: list[str | None]
    translations: list[str | None]


def gather(
    shards: Sequence[Occurrences],
    min_count: int,
    quality: Float32s,
    spellings: Spellings,
    other_spellings: Spellings,
) -> Sketches:
    """`shards` are in order, with all the occurrences of their pairs. `quality` is by segment."""

    def joined(name: str) -> NDArray[Any]:
        return np.concatenate([getattr(shard, name) for shard in shards])

    relations, names = join_relations([(shard.relations, shard.names) for shard in shards])
    heads, dependents, positions = map(joined, ("heads", "dependents", "positions"))
    keys, prepositions, negative = map(joined, ("translation_keys", "prepositions", "negative"))
    _resolve_topics(heads, relations, dependents, names, joined("topics"))
    # In corpus order within a collocation, so that ties do not depend on the shards.
    order = stable_order(heads, relations, dependents)
    new = run_starts(heads[order], relations[order], dependents[order])
    counts = np.diff(np.flatnonzero(new), append=len(order))
    kept = order[np.repeat(counts >= min_count, counts)]
    counts = counts[counts >= min_count]
    groups = np.repeat(np.arange(len(counts)), counts)
    first = kept[np.cumsum(counts) - counts]

    # Only occurrences of the collocation's own polarity have a vote.
    negated = np.bincount(groups, negative[kept], len(counts)) >= NEGATIVE_SHARE * counts
    voting = negative[kept] == negated[groups]
    phrases = join_fields([shard.citation_forms for shard in shards])[kept]
    usual = _winners(groups, phrases.hashes, _vote_weights(phrases) * voting)

    # The first vote is on the lemmas, so that "take the medicine" and "takes medicine" do not
    # split it. The second is on the citation form, among those that agree with the first.
    translations, keys = join_fields([shard.translations for shard in shards])[kept], keys[kept]
    unabridged = translations.weights >= FILLER_WEIGHT**MAX_FILLERS
    weights = _vote_weights(translations) * unabridged * voting
    agrees = keys == keys[_winners(groups, keys, weights**0.25)][groups]
    agrees &= weights > 0
    best = _winners(groups, translations.hashes, weights * agrees)
    votes = np.bincount(groups[agrees], minlength=len(counts))
    compact = translations.weights[best] >= FILLER_WEIGHT
    accepted = (votes > 1) | ((counts <= RARE) & compact & (votes > 0))
    accepted &= votes >= MIN_TRANSLATION_SHARE * counts

    positions = positions.take(kept, axis=0)
    distances = np.abs(positions[:, 1] - positions[:, 2])
    scores = quality[positions[:, 0]] * _powers(DISTANCE_DECAY, distances)
    scores *= np.where(agrees, 1, UNUSUAL_WEIGHT)
    return Sketches(
        heads[first],
        relations[first],
        dependents[first],
        names,
        counts,
        positions.take(stable_order(groups, -scores), axis=0),
        _with_prepositions(phrases.spell(usual, spellings), groups, prepositions[kept], spellings),
        translations.spell(np.where(accepted, best, -1), other_spellings),
    )


def _resolve_topics(
    heads: Int32s, relations: Int32s, dependents: Int32s, names: Sequence[str], topics: Mask
) -> None:
    """は hides が or を: 薬は飲む has an object, since 薬を飲む is commoner than 薬が飲む."""
    if not topics.any() or "obj:を" not in names:
        return
    subject, object_ = names.index("nsubj:が"), names.index("obj:を")
    rows = np.flatnonzero((relations == subject) | (relations == object_))
    pairs = Groups.of(hash_columns(heads[rows], dependents[rows])).numbers
    lead = np.bincount(pairs, np.where(relations[rows] == object_, 1, topics[rows] - 1))
    relations[rows[topics[rows] & (lead[pairs] > 0)]] = object_


def _with_prepositions(
    citation_forms: list[str | None], groups: Int64s, prepositions: Int32s, spellings: Spellings
) -> list[str | None]:
    if spellings.grammar.lang in UNSPACED_LANGS:
        return citation_forms
    usual = prepositions[_winners(groups, prepositions, np.ones(len(groups)))]
    votes = np.bincount(groups, prepositions == usual[groups])
    frequent = (usual >= 0) & (votes > RARE) & (votes >= PREPOSITION_SHARE * np.bincount(groups))
    for i in np.flatnonzero(frequent):
        citation_forms[i] = f"{citation_forms[i]} {spellings.pieces[usual[i]]}"
    return citation_forms


def _vote_weights(phrases: Phrases) -> Float64s:
    """The phrases' weights, with ties going to the shorter."""
    return phrases.weights * _powers(0.9, phrases.lengths)


def _powers(base: float, exponents: Integers) -> Float64s:
    powers: Float64s = base ** np.arange(exponents.max(initial=0) + 1.0)
    return powers.take(exponents)


def _winners(groups: Int64s, candidates: Integers, weights: Float64s) -> Int64s:
    """For each group, the first row of its candidate with the greatest total weight."""
    alike = Groups.of(hash_columns(groups + 1, candidates))
    rows = alike.firsts
    totals, owners = np.bincount(alike.numbers, weights), groups[rows]
    greatest = np.maximum.reduceat(totals, np.flatnonzero(run_starts(owners)))
    rows = rows[totals == greatest[owners]]
    return np.asarray(rows[run_starts(groups[rows])])
