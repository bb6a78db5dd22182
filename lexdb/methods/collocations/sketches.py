"""Word sketches: occurrences grouped into collocations, with citation forms and translations.

The occurrences of a collocation vote on both, each with its phrase's weight · 0.9^tokens. As
examples they rank by the sentence's quality · 0.93^(distance of the two words), times 0.7 where the
translation is not the usual one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Float32s, Float64s, Int32s, Int64s, Mask, UInt64s
from lexdb.methods.collocations.citation import (
    FILLER_WEIGHT,
    MAX_FILLERS,
    Phrases,
    Spellings,
    hash_columns,
)
from lexdb.methods.collocations.occurrences import Occurrences
from lexdb.methods.collocations.relations import join_relations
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
    """`shards` must hold all the occurrences of their pairs. `quality` is by segment."""

    def joined(name: str) -> NDArray[Any]:
        return np.concatenate([getattr(shard, name) for shard in shards])

    relations, names = join_relations([(shard.relations, shard.names) for shard in shards])
    heads, dependents, positions = map(joined, ("heads", "dependents", "positions"))
    keys, prepositions, negative = map(joined, ("translation_keys", "prepositions", "negative"))
    _resolve_topics(heads, relations, dependents, names, joined("topics"))
    # In corpus order within a collocation, so that ties do not depend on the shards.
    order = np.lexsort((*positions.T[2::-1], dependents, relations, heads))
    new = np.zeros(len(order), np.bool_)
    for column in heads, relations, dependents:
        new |= np.diff(column[order], prepend=-1) != 0
    counts = np.diff(np.flatnonzero(new), append=len(order))
    kept = order[np.repeat(counts >= min_count, counts)]
    counts = counts[counts >= min_count]
    groups = np.repeat(np.arange(len(counts)), counts)
    first = kept[np.cumsum(counts) - counts]

    # Only occurrences of the collocation's own polarity have a vote.
    negated = np.bincount(groups, negative[kept], len(counts)) >= NEGATIVE_SHARE * counts
    voting = negative[kept] == negated[groups]
    phrases = _join_phrases([shard.citation_forms for shard in shards])
    usual = _winners(groups, phrases.hashes[kept], _vote_weights(phrases)[kept] * voting)

    # The first vote is on the lemmas, so that "take the medicine" and "takes medicine" do not
    # split it. The second is on the citation form, among those that agree with the first.
    translations, keys = _join_phrases([shard.translations for shard in shards]), keys[kept]
    unabridged = translations.weights >= FILLER_WEIGHT**MAX_FILLERS
    weights = (_vote_weights(translations) * unabridged)[kept] * voting
    agrees = keys == keys[_winners(groups, keys, weights**0.25)][groups]
    agrees &= weights > 0
    best = _winners(groups, translations.hashes[kept], weights * agrees)
    votes = np.bincount(groups[agrees], minlength=len(counts))
    compact = translations.weights[kept[best]] >= FILLER_WEIGHT
    accepted = (votes > 1) | ((counts <= RARE) & compact & (votes > 0))
    accepted &= votes >= MIN_TRANSLATION_SHARE * counts

    positions = positions[kept]
    scores = quality[positions[:, 0]] * DISTANCE_DECAY ** np.abs(positions[:, 1] - positions[:, 2])
    scores *= np.where(agrees, 1, UNUSUAL_WEIGHT)
    return Sketches(
        heads[first],
        relations[first],
        dependents[first],
        names,
        counts,
        positions[np.lexsort((-scores, groups))],
        _with_prepositions(
            phrases.spell(kept[usual], spellings), groups, prepositions[kept], spellings
        ),
        translations.spell(np.where(accepted, kept[best], -1), other_spellings),
    )


def _resolve_topics(
    heads: Int32s, relations: Int32s, dependents: Int32s, names: Sequence[str], topics: Mask
) -> None:
    """は hides が or を: 薬は飲む has an object, since 薬を飲む is commoner than 薬が飲む."""
    if not topics.any() or "obj:を" not in names:
        return
    subject, object_ = names.index("nsubj:が"), names.index("obj:を")
    _, pairs = np.unique(hash_columns(np.column_stack([heads, dependents])), return_inverse=True)
    lead = np.bincount(pairs, relations == object_)
    lead -= np.bincount(pairs, (relations == subject) & ~topics)
    relations[topics & (lead[pairs] > 0)] = object_


def _with_prepositions(
    citation_forms: list[str | None], groups: Int64s, prepositions: Int32s, spellings: Spellings
) -> list[str | None]:
    usual = prepositions[_winners(groups, prepositions.astype(np.uint64), np.ones(len(groups)))]
    votes = np.bincount(groups, prepositions == usual[groups])
    frequent = (usual >= 0) & (votes > RARE) & (votes >= PREPOSITION_SHARE * np.bincount(groups))
    for i in np.flatnonzero(frequent & (spellings.grammar.lang not in UNSPACED_LANGS)):
        citation_forms[i] = f"{citation_forms[i]} {spellings.pieces[usual[i]]}"
    return citation_forms


def _join_phrases(parts: Sequence[Phrases]) -> Phrases:
    return Phrases(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Phrases)))


def _vote_weights(phrases: Phrases) -> Float64s:
    """The phrases' weights, with ties going to the shorter."""
    return phrases.weights * 0.9 ** phrases.lengths.astype(np.float64)


def _winners(groups: Int64s, candidates: UInt64s, weights: Float64s) -> Int64s:
    """For each group, the first row of its candidate with the greatest total weight."""
    keys = hash_columns(np.column_stack([candidates, groups.astype(np.uint64)]))
    _, rows, candidate_of = np.unique(keys, return_index=True, return_inverse=True)
    totals = np.bincount(candidate_of, weights)
    rows = rows[np.lexsort((rows, -totals, groups[rows]))]
    winners: Int64s = rows[np.diff(groups[rows], prepend=-1) != 0]
    return winners
