"""Function words, told from their distribution alone.

A function word is frequent and short, but in technical text so are `file` and `type`. What sets it
apart is its company. It seldom ends a clause, many different words may follow it, and before it
stands a content word, not an article.

    P(function word) = sigmoid(WEIGHTS · features + BIAS)

`python -m benchmarks.learn_function_words` learns the weights.
"""

from collections.abc import Sequence

import numpy as np

from lexdb.methods.arrays import Float64s, Int64s
from lexdb.methods.text import Text, Vocabulary

MIN_COUNT = 5  # a rarer word is taken for a content word
WEIGHTS = {
    "frequency": 0.55,  # log of its share of the words
    "length": -2.64,  # log of its forms' length over that of the language's mean lemma
    "final": -0.81,  # log of how often punctuation or the end of a segment follows it
    "left entropy": -0.25,  # of its neighbours, as a share of the most that its count allows
    "right entropy": 0.9,
    "left frequency": -0.61,  # the mean `frequency` of the neighbouring words
    "right frequency": 0.08,
}
BIAS = -4.59
_USUAL_FREQUENCY = -5.5  # of a neighbour, for smoothing


def function_probabilities(vocabulary: Vocabulary, texts: Sequence[Text]) -> Float64s:
    """By word. It is 0 for all but the untagged words of the texts, which are of one language."""
    words, features = describe(vocabulary, texts)
    probabilities = np.zeros(len(vocabulary.upos))
    probabilities[words] = 1 / (1 + np.exp(-features @ list(WEIGHTS.values()) - BIAS))
    return probabilities


def may_be_function_word(lemma: str) -> bool:
    """A lemma with a capital is a name, a keyword of some code, or a German noun. `I` is none."""
    return lemma == lemma.lower() or lemma == "I"


def describe(vocabulary: Vocabulary, texts: Sequence[Text]) -> tuple[Int64s, Float64s]:
    """The words that may be function words, and for each a row of the features in WEIGHTS."""
    size = len(vocabulary.upos)
    boundary, symbol = size, size + 1
    untagged = vocabulary.tagged(["X"])
    kinds = np.where(vocabulary.tagged(["PUNCT"]), boundary, symbol)
    kinds[untagged] = np.flatnonzero(untagged)
    tokens = np.concatenate([np.insert(kinds[t.words], t.offsets, boundary) for t in texts])
    at = np.flatnonzero(tokens < size)
    own = tokens[at]
    counts = np.bincount(own, minlength=size)
    frequent = np.flatnonzero(counts >= MIN_COUNT)
    lemmas = map(vocabulary.lemmas.__getitem__, frequent.tolist())
    words = frequent[np.array(list(map(may_be_function_word, lemmas)), np.bool_)]
    if not len(words):
        return words, np.zeros((0, len(WEIGHTS)))
    n, frequency = counts[words], np.log(np.maximum(counts, 1) / len(own))

    def total(of: Int64s, values: Float64s | None = None) -> Float64s:
        return np.asarray(np.bincount(of, values, minlength=size)[words], np.float64)

    forms = np.concatenate([text.forms[untagged[text.words]] for text in texts])
    lengths = np.fromiter(map(len, vocabulary.forms), np.float64)[forms]
    usual_length = np.fromiter(map(len, vocabulary.lemmas), np.float64)[counts > 0].mean()
    final = np.log((total(own[tokens[at + 1] == boundary]) + 0.5) / (n + 2))
    entropies, frequencies = [], []
    for neighbours in tokens[at - 1], tokens[at + 1]:
        pairs, times = np.unique(own * (size + 2) + neighbours, return_counts=True)
        repeats = np.asarray(times * np.log(times), np.float64)
        entropies.append(1 - total(pairs // (size + 2), repeats) / n / np.log(n))
        is_word = neighbours < size
        summed = total(own[is_word], frequency[neighbours[is_word]]) + _USUAL_FREQUENCY
        frequencies.append(summed / (total(own[is_word]) + 1))
    length = np.log(total(own, lengths) / n / usual_length)
    columns = frequency[words], length, final, *entropies, *frequencies
    return words, np.column_stack(columns)
