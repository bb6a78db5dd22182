"""Ranking a word's translations at one occurrence, from the stored scores of its contexts.

`comparable` takes the contexts for independent, but gives each only a part of a vote:

    score(e) ∝ P(e | f) · Π_c ((P(e | f, c) + ε) / (P(e | f) + ε))^w(role of c)

ε stands for the probabilities that were too small to store, and keeps a rare translation from
winning by one sighting. `comparable-published` takes the object's score as it is.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import exp, log
from typing import NamedTuple

from lexdb.methods.senses.comparable.contexts import OBJECT, SENTENCE_WEIGHT, WEIGHTS, role_of
from lexdb.methods.senses.evidence import MIN_VOTE, SHOWN

EPSILON = 0.01
SHARPNESS = 0.8  # w is this times the role's weight


class Row(NamedTuple):
    """A context, and the score of each translation in it."""

    relation: str
    word: str
    scores: Mapping[str, float]


def by_product(counts: Mapping[str, int], rows: Sequence[Row]) -> list[tuple[str, float, str]]:
    """Translations, scores and evidence; nothing if no context speaks for the best translation."""
    total = sum(counts.values())
    priors = {text: count / total for text, count in counts.items()}
    logs = {text: log(prior) for text, prior in priors.items()}
    votes = {text: defaultdict[str, float](float) for text in priors}
    names: dict[str, str] = {}  # a word that counts in several ways is named once
    for row in sorted(rows, key=lambda row: -_weight(row.relation)):
        name = names.setdefault(row.word, f"{row.relation} {row.word}")
        weight, mass = SHARPNESS * _weight(row.relation), sum(row.scores.values())
        own = {
            text: weight * log((row.scores.get(text, 0) / mass + EPSILON) / (prior + EPSILON))
            for text, prior in priors.items()
        }
        mean = sum(priors[text] * vote for text, vote in own.items())
        for text, vote in own.items():
            logs[text] += vote
            votes[text][name] += (vote - mean) / max(1 - priors[text], 1e-6)
    order = sorted(logs, key=lambda text: -logs[text])
    odds = [exp(logs[text] - logs[order[0]]) for text in order]
    ranking = [
        (text, own / sum(odds), _evidence(votes[text], MIN_VOTE))
        for text, own in zip(order, odds, strict=True)
    ]
    return ranking if ranking[0][2] else []


def by_object(counts: Mapping[str, int], rows: Sequence[Row]) -> list[tuple[str, float, str]]:
    """As `by_product`; nothing if no object has scores."""
    objects = [row for row in rows if role_of(row.relation) == OBJECT]
    ranking = []
    for text in counts if objects else ():
        votes = {f"{row.relation} {row.word}": row.scores.get(text, 0.0) for row in objects}
        ranking.append((text, max(votes.values()), _evidence(votes, 0)))
    return sorted(ranking, key=lambda row: -row[1])


def _weight(relation: str) -> float:
    if relation == "sentence":
        return SENTENCE_WEIGHT
    return WEIGHTS[role_of(relation) % len(WEIGHTS)]


def _evidence(votes: Mapping[str, float], least: float) -> str:
    names = sorted(votes, key=lambda name: -votes[name])[:SHOWN]
    return "; ".join(name for name in names if votes[name] > least)
