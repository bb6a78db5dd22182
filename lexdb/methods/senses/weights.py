"""The weight of each type of context, learned by conditional logistic regression.

Each instance is scored with its own counts left out, as a new sentence would be. One whose
translation would then be no candidate is skipped: it would teach that the rarest candidate wins.
A margin is the vector of log lifts of the translation that was used, less that of a rival.

    loss = Σ_instances log(1 + Σ_rivals exp(-w · margin)) + PENALTY · |w|² / 2

The result is interpolated with default weights, and has the share N / (N + HALF_TRUST) for N
instances.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from lexdb.methods.arrays import Float32s, Float64s, Int64s
from lexdb.methods.senses.contexts import ContextType
from lexdb.methods.senses.model import TERMS, Model, Weights, shares, sum_rows
from lexdb.methods.senses.training import Sample

# What a small corpus starts from, by context type and term.
_DEFAULT_LIFTS = {
    ContextType.OBJECT: (0.4, 0.15, 0.3, 0.8, 0.3),
    ContextType.PARTICLE: (0.3, 0.3, 0, 0, 0),
    ContextType.DEPENDENT: (0.1, 0.15, 0.1, 0.35, 0.3),
    ContextType.HEAD: (0.15, 0, 0.15, 0, 0.3),
    ContextType.FRAME: (0.05, 0.15, 0, 0, 0),
    ContextType.FUNCTION_WORD: (0.03, 0.05, 0, 0, 0.15),
    ContextType.NEIGHBOUR: (0.03, 0.2, 0, 0, 0.15),
    ContextType.FORM: (0, 0.3, 0, 0, 0),
    ContextType.SENTENCE: (0.05, 0, 0, 0, 0.25),
}
DEFAULT_WEIGHTS = Weights(
    0.6, np.array([_DEFAULT_LIFTS[context_type] for context_type in ContextType], np.float32)
)
HALF_TRUST = 1000  # instances
PENALTY = 10.0  # on the squares of the weights


class Margins(NamedTuple):
    """A row for each instance and rival: how far each term puts the used translation ahead."""

    instances: Int64s
    terms: Float32s


def margins(model: Model, numbers: Int64s, sample: Sample, min_count: int) -> Margins:
    """Of instances that the model has counted. `numbers` index them in the whole sample."""
    words, ranks, contexts = sample.words, sample.ranks, sample.contexts
    instances = np.arange(len(words))
    totals, seen = model.totals(words), model.seen(words, contexts)
    totals[instances, ranks] -= 1
    seen[np.arange(len(seen)), ranks[contexts.tokens]] -= 1
    priors = shares(totals)
    rivals = (priors > 0) & (totals[instances, ranks, None] >= min_count)
    rivals[instances, ranks] = False
    instance, rival = np.nonzero(rivals)

    groups = contexts.tokens * len(ContextType) + model.types[contexts.relations]
    leads = np.zeros((len(instance), len(ContextType), len(TERMS)), np.float32)
    for term, (rows, lifts) in enumerate(model.lifts(words, contexts, seen, totals)):
        sums = sum_rows(lifts, groups[rows], len(words) * len(ContextType))
        sums = sums.reshape(len(words), len(ContextType), totals.shape[1])
        leads[:, :, term] = sums[instance, :, ranks[instance]] - sums[instance, :, rival]
    prior = np.log(priors[instance, ranks[instance]] / priors[instance, rival])
    flat = leads.reshape(len(instance), len(ContextType) * len(TERMS))
    return Margins(numbers[instance], np.column_stack([prior, flat]))


def fit_weights(ranges: Sequence[Margins], sampled: int) -> Weights:
    """`sampled` is the number of instances from which the margins come."""
    instance, terms = map(np.concatenate, zip(*ranges, strict=True))
    if len(instance) < 2:
        return DEFAULT_WEIGHTS
    order = np.argsort(instance, kind="stable")
    instance, terms = instance[order], terms[order].astype(np.float64)
    default = np.append(DEFAULT_WEIGHTS.prior, DEFAULT_WEIGHTS.lifts).astype(np.float64)

    def loss(weights: Float64s) -> tuple[float, Float64s]:
        odds = np.exp(np.minimum(terms @ -weights, 200))
        totals = 1 + np.bincount(instance, odds)
        value = np.log(totals).sum() + PENALTY * weights @ weights / 2
        return value, PENALTY * weights - (odds / totals[instance]) @ terms

    learned = minimize(loss, default, jac=True, method="BFGS", options={"gtol": 1e-3}).x
    trust = sampled / (sampled + HALF_TRUST)
    mixed = trust * learned + (1 - trust) * default
    return Weights(
        float(mixed[0]), mixed[1:].reshape(DEFAULT_WEIGHTS.lifts.shape).astype(np.float32)
    )
