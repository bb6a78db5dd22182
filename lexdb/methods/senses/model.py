"""How well each translation e of a word fits the contexts c of one occurrence.

The method `arguments` is a log-linear model: naive Bayes with a learned weight on each factor.

    score(e)     ∝ p(e)^w · Π_c Π_α lift_α(c, e)^(w(type of c, α) · r(e))
    lift_α(c, e) = 1 + n(c, e) / (α · p(e))
    r(e)         = n(e) / (n(e) + 2)

n counts the occurrences that had the context, and p(e) is the translation's share of them all. Up
to a factor that all translations share, the lift is p(e | c) / p(e), smoothed towards 1: a small α
trusts one sighting and a large one waits for many. The contexts of a rare translation all come from
a sentence or two, and are no independent evidence, so its reliability r(e) discounts them.

The lift with the small α counts once more, weighted by the inverse frequency of the context's word.
An argument or other content word has two more lifts, from the counts of similar words in its
relation. Their logarithms are divided by √(1 + n(c)), so they fade as its own count grows.

The method `sum` (AAMT/Japio report for fiscal 2010, §6) weighs all the other content words of the
sentence equally:

    score(e) = Σ_c n(c, e) / n(c)
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float32s, Int32s, Int64s, Mask, mask_of, stable_order
from lexdb.methods.senses.candidates import MOST_CANDIDATES, Candidates
from lexdb.methods.senses.contexts import SMOOTHED, Contexts, ContextType, context_keys, split_keys

ALPHAS = (0.5, 8.0)
SIMILAR_ALPHAS = (0.05, 1.0)
BLOCK = 20_000  # contexts whose similar words are in memory at once
HALF_RELIABLE = 2  # occurrences of a translation
# The lifts of a context: by ALPHAS, by SIMILAR_ALPHAS, and the first again by inverse frequency.
TERMS = ("few", "many", "similar_few", "similar_many", "rare")


@dataclass(frozen=True)
class Counts:
    """How often each translation was used in each context. `keys` is sorted."""

    keys: Int64s  # see `context_keys`
    table: csr_array  # by key and rank

    @classmethod
    def of(cls, parts: Iterable[tuple[Int64s, Int64s | Int32s]]) -> "Counts":
        """From parts that hold cells (key · MOST_CANDIDATES + rank) and their counts."""
        none = np.zeros(0, np.int64)
        cells, counts = map(np.concatenate, zip((none, none), *parts, strict=True))
        order = stable_order(cells)
        cells = cells[order]
        keys = cells // MOST_CANDIDATES
        ranks = cells - keys * MOST_CANDIDATES
        starts = np.flatnonzero(np.diff(keys, prepend=-1))
        table = csr_array(
            (counts[order].astype(np.float32), ranks, np.append(starts, len(keys))),
            shape=(len(starts), MOST_CANDIDATES),
        )
        table.sum_duplicates()
        return cls(keys[starts], table)

    def select(self, rows: Int64s, keys: Int64s, weights: Float32s, size: int) -> csr_array:
        """A matrix that sums, for each of `size` rows, the weighted keys that were seen."""
        columns = np.searchsorted(self.keys, keys)
        seen = np.flatnonzero(np.append(self.keys, -1)[columns] == keys)
        return csr_array((weights[seen], (rows[seen], columns[seen])), (size, len(self.keys)))

    def at(self, keys: Int64s) -> Float32s:
        ones = np.ones(len(keys), np.float32)
        chosen = self.select(np.arange(len(keys)), keys, ones, len(keys))
        return np.asarray((chosen @ self.table).toarray(), np.float32)


@dataclass(frozen=True)
class Weights:
    prior: float
    lifts: Float32s  # by context type and term


@dataclass(frozen=True)
class Model:
    """In its methods, `words` are occurrences, and the tokens of `contexts` index them."""

    candidates: Candidates
    counts: Counts
    types: Int64s  # by relation
    similar: csr_array  # by word and word
    frequencies: Int64s  # by word

    @property
    def size(self) -> int:
        return int(self.similar.shape[0])

    @cached_property
    def _totals(self) -> csr_array:
        c = self.candidates
        cells = c.counts.astype(np.float32), (c.words, c.ranks)
        return csr_array(cells, (self.size, MOST_CANDIDATES))

    @cached_property
    def damped(self) -> csr_array:
        """n(c, e) / n(c)^¾, so that one common word does not speak for all that are like it."""
        table = self.counts.table
        factors = np.repeat(table.sum(axis=1) ** -0.75, np.diff(table.indptr))
        return csr_array((table.data * factors, table.indices, table.indptr), table.shape)

    @cached_property
    def _contexts(self) -> Mask:
        """By word: whether any count has it as the other word."""
        return mask_of(split_keys(self.counts.keys, self.size)[2], self.size)

    def _rarity(self, words: Int64s) -> Float32s:
        """Their inverse frequencies, from 0 for the commonest word to 1 for an unseen one."""
        logs = np.log1p(
            np.append(self.frequencies[words], self.frequencies.max()), dtype=np.float32
        )
        return np.asarray(1 - logs[:-1] / max(logs[-1], 1), np.float32)

    def totals(self, words: Int64s) -> Float32s:
        """n(e), by occurrence and rank."""
        return np.asarray(self._totals[words].toarray(), np.float32)

    def seen(self, words: Int64s, contexts: Contexts) -> Float32s:
        """n(c, e), by context and rank."""
        own = words[contexts.tokens]
        return self.counts.at(context_keys(own, contexts.relations, contexts.others, self.size))

    def neighbours(self, words: Int64s, contexts: Contexts) -> csr_array:
        """Contexts × rows of the counts: sim(c, m), where a row has m in the relation of c."""
        near = self.similar[contexts.others]
        rows = np.repeat(np.arange(len(contexts.tokens)), np.diff(near.indptr))
        # Most similar words are no context of these words, and need not be looked for.
        known = np.flatnonzero(self._contexts.take(near.indices))
        own = context_keys(
            words[contexts.tokens], contexts.relations, 0 * contexts.others, self.size
        )
        keys = own[rows[known]] + near.indices[known]
        return self.counts.select(rows[known], keys, near.data[known], len(contexts.tokens))

    def lifts(
        self, words: Int64s, contexts: Contexts, seen: Float32s, totals: Float32s
    ) -> list[tuple[Int64s, Float32s]]:
        """For each term, the contexts that have it and their log lifts by rank."""
        support = seen.sum(axis=1, keepdims=True)
        known = np.flatnonzero(support)
        rows = np.flatnonzero(np.isin(self.types[contexts.relations], SMOOTHED))
        blocks = map(contexts.where, np.array_split(rows, 1 + len(rows) // BLOCK))
        smoothed = np.vstack([(self.neighbours(words, c) @ self.damped).toarray() for c in blocks])
        fading = (1 + support[rows]) ** -0.5
        priors, reliability = np.maximum(shares(totals), 1e-9), totals / (totals + HALF_RELIABLE)

        def log_lifts(counts: Float32s, tokens: Int64s, alphas: Iterable[float]) -> list[Float32s]:
            ratios, weights = counts / priors[tokens], reliability[tokens]
            return [weights * np.log1p(ratios / alpha) for alpha in alphas]

        own = log_lifts(seen[known], contexts.tokens[known], ALPHAS)
        similar = log_lifts(smoothed, contexts.tokens[rows], SIMILAR_ALPHAS)
        return [
            *((known, lifts) for lifts in own),
            *((rows, fading * lifts) for lifts in similar),
            (known, self._rarity(contexts.others[known])[:, None] * own[0]),
        ]

    def arguments(
        self, words: Int64s, contexts: Contexts, weights: Weights
    ) -> tuple[Float32s, Float32s]:
        """The scores by occurrence and rank, and what each context adds to their logarithms."""
        totals, seen = self.totals(words), self.seen(words, contexts)
        types, votes = self.types[contexts.relations], np.zeros_like(seen)
        for term, (rows, lifts) in enumerate(self.lifts(words, contexts, seen, totals)):
            votes[rows] += weights.lifts[types[rows], term, None] * lifts
        logs, priors = sum_rows(votes, contexts.tokens, len(words)), shares(totals)
        logs = np.where(priors > 0, logs + weights.prior * np.log(priors + 1e-12), -1e30)
        return shares(np.exp(logs - logs.max(axis=1, keepdims=True)) * (priors > 0)), votes

    def sum(self, words: Int64s, contexts: Contexts) -> tuple[Float32s, Float32s]:
        """As `arguments`, but each context adds n(c, e) / n(c) to the score itself."""
        seen = self.seen(words, contexts)
        seen[self.types[contexts.relations] != ContextType.SENTENCE] = 0
        votes = shares(seen)
        return sum_rows(votes, contexts.tokens, len(words)), votes


def shares(counts: Float32s) -> Float32s:
    return np.asarray(counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-12), np.float32)


def sum_rows(values: Float32s, groups: Int64s, size: int) -> Float32s:
    ones, rows = np.ones(len(groups), np.float32), np.arange(len(groups))
    return np.asarray(csr_array((ones, (groups, rows)), (size, len(groups))) @ values)
