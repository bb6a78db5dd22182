"""Why a translation was chosen: the contexts that speak most for it, in words.

A context's vote is what it adds to a translation's log score, less the mean of what it adds to the
other translations. In the method `sum` it is the context's term of the sum.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lexdb.methods.arrays import Float32s, Int64s, Mask
from lexdb.methods.senses.contexts import SMOOTHED, Contexts, ContextType, split_keys
from lexdb.methods.senses.model import Model, shares

SHOWN = 3  # contexts for a translation, and similar words for a context
MIN_VOTE = 0.05  # against the other translations, as a logarithm
MIN_OF_STRONGEST = 0.2
# Where no content word has a say, the grammar alone must make a translation this likely.
MIN_GRAMMAR_SCORE = 0.6
STRONG_VOTE = 0.3

# A translation's rank among the candidates, its score and its evidence.
RankedTranslation = tuple[int, float, str]


@dataclass(frozen=True)
class Explainer:
    """Explains the scores of the occurrences `words`, which `contexts.tokens` index."""

    model: Model
    words: Int64s
    contexts: Contexts
    relations: Sequence[str]
    lemmas: Sequence[str]

    def rankings(
        self, scores: Float32s, votes: Float32s, additive: bool
    ) -> Iterator[list[RankedTranslation]]:
        """For each occurrence its translations, the best first; none if there is no evidence."""
        contexts, priors = self.contexts, shares(self.model.totals(self.words))
        types = self.model.types[contexts.relations]
        if not additive:
            votes = _relative_votes(votes, priors[contexts.tokens])
        votes = np.where(priors[contexts.tokens] > 0, votes, 0)
        names_word = ~np.isin(types, (ContextType.FORM, ContextType.FRAME))
        lexical = names_word & (self._content()[contexts.others] | (types == ContextType.PARTICLE))
        least = 1e-9 if additive else MIN_VOTE
        for_best = votes[np.arange(len(votes)), scores.argmax(axis=1)[contexts.tokens]]
        informative = lexical & (for_best >= least)
        unseen = np.isin(types, SMOOTHED) & ~self.model.seen(self.words, contexts).any(axis=1)
        near = self.model.neighbours(self.words, contexts.where(unseen))
        near_row = np.cumsum(unseen) - 1

        def name(row: int, rank: int) -> str:
            relation = self.relations[contexts.relations[row]].strip("()")
            other = self.lemmas[contexts.others[row]]
            text = f"{relation} {other}" if names_word[row] else relation
            if not unseen[row]:
                return text
            own = slice(*near.indptr[near_row[row] : near_row[row] + 2])
            similar = self._similar_words(near.indices[own], near.data[own], rank)
            return f"{text} (like {similar})"

        starts = np.searchsorted(contexts.tokens, np.arange(len(self.words) + 1))
        for occurrence in range(len(self.words)):
            rows = np.arange(starts[occurrence], starts[occurrence + 1])
            order = np.argsort(-scores[occurrence, priors[occurrence] > 0], kind="stable").tolist()
            if not order or not (
                informative[rows].any()
                or (
                    scores[occurrence, order[0]] >= MIN_GRAMMAR_SCORE
                    and (votes[rows, order[0]] >= STRONG_VOTE).any()
                )
            ):
                yield []
                continue
            ranking = []
            for rank in order:
                chosen = self._strongest(rows, votes[rows, rank], names_word, types, least)
                names = "; ".join(name(row, rank) for row in chosen)
                ranking.append((rank, float(scores[occurrence, rank]), names))
            yield ranking

    def _content(self) -> Mask:
        """By word: whether training took it for a content word, as far as the model shows."""
        _, relations, others = split_keys(self.model.counts.keys, self.model.size)
        content: Mask = np.diff(self.model.similar.indptr) > 0
        content[others[self.model.types[relations] == ContextType.SENTENCE]] = True
        return content

    def _strongest(
        self, rows: Int64s, votes: Float32s, names_word: Mask, types: Int64s, least: float
    ) -> list[int]:
        """A word that counts in several ways is named once, by the closest of its relations."""
        groups: dict[int, list[tuple[int, int, float]]] = {}
        for row, vote in zip(rows[votes > 0].tolist(), votes[votes > 0].tolist(), strict=True):
            group = int(self.contexts.others[row]) if names_word[row] else -1 - row
            groups.setdefault(group, []).append((types[row], row, vote))
        totals = sorted((-sum(v for *_, v in group), min(group)[1]) for group in groups.values())
        return [
            row
            for total, row in totals[:SHOWN]
            if -total >= max(least, -MIN_OF_STRONGEST * totals[0][0])
        ]

    def _similar_words(self, rows: Int64s, similarities: Float32s, rank: int) -> str:
        table = self.model.damped
        support = np.zeros(len(rows))
        for n, row in enumerate(rows.tolist()):
            own = slice(table.indptr[row], table.indptr[row + 1])
            support[n] = similarities[n] * table.data[own][table.indices[own] == rank].sum()
        best = [n for n in np.argsort(-support, kind="stable")[:SHOWN] if support[n] > 0] or [0]
        others = split_keys(self.model.counts.keys[rows[best]], self.model.size)[2]
        return ", ".join(self.lemmas[other] for other in others)


def _relative_votes(votes: Float32s, priors: Float32s) -> Float32s:
    """Each vote less the mean of the others, in which a common translation counts for more."""
    mean = (votes * priors).sum(axis=1, keepdims=True)
    return np.asarray((votes - mean) / np.maximum(1 - priors, 1e-6), np.float32)
