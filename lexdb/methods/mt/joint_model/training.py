"""Training the network by gradient descent on a sampled softmax.

An example's rivals are the other target words of its batch. A word is among them with probability
q, so it counts 1 / q times in the normaliser Z. The loss is

    ln Z − score(word) + SELF_NORMALISATION · (ln Z)²

Embeddings and priors are updated by AdaGrad, and the other weights by Adam.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_matrix

from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.mt.joint_model.examples import Batch, Examples
from lexdb.methods.mt.joint_model.network import SLOTS, Parameters

EMBEDDING, HIDDEN = 48, 192
BATCH = 400  # examples, made up to whole sentences
MOST_EXAMPLES = 1_200_000  # in a pass; a larger corpus gives each pass another sample
SELF_NORMALISATION = 0.15
RATE, EMBEDDING_RATE, PRIOR_RATE = 0.003, 0.1, 0.05
_WARM_UP = 50  # steps


class Gradients(NamedTuple):
    loss: float
    rows: Int64s  # those of the batch, with the predicted ones first
    embeddings: Float32s  # by `rows`
    priors: Float32s  # by the predicted rows
    weights: list[Float32s]  # W, G, b and P


def train(examples: Examples, passes: int) -> Parameters:
    random = np.random.default_rng(0)

    def normal(scale: float, *shape: int) -> Float32s:
        return scale * random.standard_normal(shape, np.float32)

    vectors = normal(0.1, examples.parts.max() + 1, EMBEDDING)
    weights = [
        normal((2 / SLOTS / EMBEDDING) ** 0.5, SLOTS * EMBEDDING, HIDDEN),
        normal(0.05, EMBEDDING, HIDDEN),
        normal(0, HIDDEN),
        normal(HIDDEN**-0.5, HIDDEN, EMBEDDING),
    ]
    counts = examples.counts() + 0.1
    priors = np.log(counts / counts.sum()).astype(np.float32)
    chances = np.log(-np.expm1(-BATCH * counts / counts.sum())).astype(np.float32)
    squares, prior_squares = np.full(len(vectors), 0.1, np.float32), np.ones_like(priors)
    optimisers = [_Adam(each) for each in weights]
    batches = [each for _ in range(passes) for each in _batches(examples, random)]
    for step, sentences in enumerate(batches):
        batch = examples.batch(sentences, random)
        found = gradients(batch, vectors, examples.parts, weights, priors, chances)
        share = min(1, (step + 1) / _WARM_UP, 1.5 * (1 - step / len(batches)))
        parts, numbers = np.unique(examples.parts[found.rows].ravel(), return_inverse=True)
        change = _sums(numbers.reshape(len(found.rows), -1), found.embeddings, len(parts))
        squares[parts] += np.einsum("ij,ij->i", change, change) / EMBEDDING
        vectors[parts] -= change * (share * EMBEDDING_RATE / np.sqrt(squares[parts]))[:, None]
        rows = found.rows[: len(found.priors)]
        prior_squares[rows] += found.priors**2
        priors[rows] -= share * PRIOR_RATE * found.priors / np.sqrt(prior_squares[rows])
        for optimiser, gradient in zip(optimisers, found.weights, strict=True):
            optimiser.update(gradient, step, share * RATE)
    slots, sentence, bias, projection = weights
    embeddings = vectors[examples.parts].sum(axis=1)
    slots = slots.reshape(SLOTS, EMBEDDING, HIDDEN)
    return Parameters(embeddings, slots, sentence, bias, projection, priors)


def gradients(
    batch: Batch,
    vectors: Float32s,
    parts: Int64s,
    weights: list[Float32s],
    priors: Float32s,
    chances: Float32s,
) -> Gradients:
    """Of the batch's summed loss. `chances` has ln q for each target row."""
    slots, sentence, bias, projection = weights
    present, numbers = np.zeros(len(parts), np.bool_), np.empty(len(parts), np.int32)
    present[batch.contexts] = present[batch.sources] = True
    present[batch.words], predicted = False, np.unique(batch.words)
    rows = np.append(predicted, np.flatnonzero(present)).astype(np.int64)
    numbers[rows] = np.arange(len(rows))
    contexts, words, sources = numbers[batch.contexts], numbers[batch.words], numbers[batch.sources]
    embeddings = vectors.take(parts[rows].T, axis=0).sum(axis=0)
    outputs, right = embeddings[: len(predicted)], (np.arange(len(words)), words)

    lengths = np.diff(batch.source_offsets)
    scales = (lengths**-0.5).astype(np.float32)[:, None]
    wholes = np.add.reduceat(embeddings[sources], batch.source_offsets[:-1]) * scales
    inputs = embeddings.take(contexts, axis=0).reshape(len(words), -1)
    hidden = inputs @ slots
    hidden += np.repeat(wholes @ sentence + bias, np.diff(batch.offsets), axis=0)
    projected = np.maximum(hidden, 0, out=hidden) @ projection
    scores = projected @ outputs.T
    scores += priors[predicted] - chances[predicted]
    scores[right] += chances[batch.words]
    loss = -scores[right].sum()
    errors = np.exp(np.clip(scores, -40, 30, out=scores), out=scores)  # within float32's range
    totals = errors.sum(axis=1)
    logs = np.log(totals)
    loss += (logs + SELF_NORMALISATION * logs**2).sum()

    errors *= ((1 + 2 * SELF_NORMALISATION * logs) / totals)[:, None]
    errors[right] -= 1
    at_projected = errors @ outputs
    at_hidden = at_projected @ projection.T
    at_hidden *= hidden > 0
    at_wholes = _sums(_owners(batch.offsets), at_hidden, len(lengths))
    at_inputs = (at_hidden @ slots.T).reshape(contexts.size, -1)
    at_sources = np.repeat(at_wholes @ sentence.T * scales, lengths, axis=0)
    at_rows = _sums(contexts.ravel(), at_inputs, len(rows)) + _sums(sources, at_sources, len(rows))
    at_rows[: len(predicted)] += errors.T @ projected
    dense = inputs.T @ at_hidden, wholes.T @ at_wholes, at_wholes.sum(0), hidden.T @ at_projected
    return Gradients(float(loss), rows, at_rows, errors.sum(axis=0), list(dense))


class _Adam:
    _RENEWAL = 4  # steps between two estimates of the variance, which is slow to change

    def __init__(self, weights: Float32s) -> None:
        self._weights = weights
        self._sum, self._variance, self._scales = np.zeros((3, *weights.shape), np.float32)

    def update(self, gradient: Float32s, step: int, rate: float) -> None:
        """Overwrites the gradient."""
        self._sum *= 0.9
        self._sum += gradient
        if step < _WARM_UP or step % self._RENEWAL == 0:
            self._variance += (gradient**2 - self._variance) * max(0.02, 1 / (step + 1))
            self._scales = 0.1 / (np.sqrt(self._variance) + 1e-4)
        np.multiply(self._sum, self._scales, out=gradient)
        gradient *= rate
        self._weights -= gradient


def _batches(examples: Examples, random: np.random.Generator) -> Iterator[Int64s]:
    sentences = random.permutation(examples.sentences)
    before = np.cumsum(examples.lengths[sentences]) - examples.lengths[sentences]
    numbers = before[before < MOST_EXAMPLES] // BATCH
    if len(numbers):
        yield from np.split(sentences[: len(numbers)], np.flatnonzero(np.diff(numbers)) + 1)


def _owners(offsets: Int64s) -> Int64s:
    return np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))


def _sums(groups: Int32s | Int64s, values: Float32s, size: int) -> Float32s:
    """Add each row of `values` to its group, or to each of a row of groups."""
    starts = np.arange(0, groups.size + 1, groups.size // len(groups))
    ones = np.ones(groups.size, values.dtype)
    return np.asarray(csc_matrix((ones, groups.ravel(), starts), (size, len(groups))) @ values)
