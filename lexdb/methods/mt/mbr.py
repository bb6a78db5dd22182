"""Minimum Bayes risk decoding over the hypotheses of the patterns and of the decoder.

The winner is the hypothesis h, of |h| words and n-gram log probability γ(h), with the highest

    Σₑ vote(e) · BLEU(h, e) / Σₑ vote(e) + FLUENCY · γ(h) / (|h| + 1)

where e runs over all the hypotheses. Votes stand in for posterior probabilities: they fall with a
hypothesis's rank in its own list, and a pattern's rises with its confidence.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from lexdb.methods.arrays import Float64s
from lexdb.methods.mt.hypotheses import Hypothesis, Word
from lexdb.methods.mt.patterns.matcher import confidence

VOTERS = 10  # the length of each method's n-best list
PATTERN_VOTES = 1.5  # at confidence 0, against the decoder's 1
PATTERN_DECAY, DECODER_DECAY = 0.7, 0.85  # a vote, as a share of that one rank above it
FLUENCY = 0.05  # the weight of γ per word
_ORDER = 4


def choose(
    matched: Sequence[Hypothesis], decoded: Sequence[Hypothesis], words: Sequence[Word]
) -> Hypothesis:
    """Both lists come best first. If both are empty, the result has no pieces."""
    if not matched:
        return decoded[0] if decoded else Hypothesis((), 0.0, 0.0, 0.0)
    if not decoded or is_exact_match(matched[0], words):
        return matched[0]
    hypotheses = [*matched, *decoded]
    trust = np.exp([confidence(each, len(words)) for each in matched])
    ranks = np.arange(len(matched))
    pattern_votes = PATTERN_VOTES * trust * (1 - PATTERN_DECAY) * PATTERN_DECAY**ranks
    decoder_votes = DECODER_DECAY ** np.arange(len(decoded))
    votes = np.append(pattern_votes, decoder_votes / decoder_votes.sum())
    keys = [hypothesis.keys for hypothesis in hypotheses]
    fluency = np.array([each.gamma / (len(each.keys) + 1) for each in hypotheses])
    winner = np.argmax(_pairwise_bleu(keys) @ votes / votes.sum() + FLUENCY * fluency)
    # Where both methods have the same words, the pattern explains them better.
    return hypotheses[keys.index(keys[winner])]


def is_exact_match(hypothesis: Hypothesis, words: Sequence[Word]) -> bool:
    """Whether the hypothesis is the corpus's own translation of this very sentence."""
    return hypothesis.pattern is not None and hypothesis.pattern.literal_words == len(words)


def _pairwise_bleu(texts: Sequence[tuple[str, ...]]) -> Float64s:
    """Add-one smoothed BLEU of each row's text, with the column's as the reference."""
    ngrams = [[_ngrams(text, size + 1) for size in range(_ORDER)] for text in texts]
    shared = np.empty((len(texts), len(texts), _ORDER))
    for a, b in combinations_with_replacement(range(len(texts)), 2):
        shared[a, b] = shared[b, a] = [
            len(x & y) for x, y in zip(ngrams[a], ngrams[b], strict=True)
        ]
    totals = shared.diagonal().T[:, None]
    lengths = np.maximum(totals[..., 0], 1)
    brevity = np.minimum(0, 1 - lengths.T / lengths)
    scores: Float64s = np.exp(np.log((shared + 1) / (totals + 1)).mean(axis=2) + brevity)
    return scores


def _ngrams(text: tuple[str, ...], size: int) -> set[tuple[tuple[str, ...], int]]:
    """Repeats are numbered, so that an intersection clips their counts."""
    counts = Counter(text[start : start + size] for start in range(len(text) - size + 1))
    return {(ngram, number) for ngram, count in counts.items() for number in range(count)}
