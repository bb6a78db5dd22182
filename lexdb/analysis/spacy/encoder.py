"""A quicker forward pass for the `tok2vec` of spaCy's small models, with the model's own weights.

    x₀ = norm(maxout(the hashed embeddings of a word's features))
    xₖ = xₖ₋₁ + norm(maxout(xₖ₋₁ of the word before, the word, and the word after))

x₀ does not depend on context, and nor do its products with the first layer's weights. So both are
computed once for each distinct word.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.analysis.spacy.hashing import embedding_keys
from lexdb.analysis.spacy.networks import ROWS, Affine, Network
from lexdb.methods.arrays import Float32s, Int64s

# So many rows are computed at a time, which then stay in the processor's cache.
_BLOCK = 16 * ROWS


class _Layer:
    """Maxout, then layer normalisation."""

    def __init__(self, maxout: dict[str, Any], norm: dict[str, Any]) -> None:
        self._width, self._pieces, inputs = maxout["W"].shape
        # Each piece in columns of its own, so that the maximum is taken over whole blocks.
        self.weights: Float32s = np.ascontiguousarray(maxout["W"].T).reshape(inputs, -1)
        self.bias: Float32s = maxout["b"].T.ravel()
        self.multiply = Affine(self.weights, self.bias)
        self._scale, self._shift = norm["G"], norm["b"]

    def activate(self, products: Float32s) -> Float32s:
        pieces = products.reshape(len(products), self._pieces, self._width)
        x: Float32s = np.maximum(pieces[:, 0], pieces[:, -1])
        for piece in range(1, self._pieces - 1):
            np.maximum(x, pieces[:, piece], out=x)
        x -= (np.einsum("ij->i", x) / self._width)[:, None]
        x /= np.sqrt(np.einsum("ij,ij->i", x, x) / self._width + 1e-8)[:, None]
        x *= self._scale
        x += self._shift
        return x


class Encoder:
    def __init__(self, network: Network) -> None:
        self.features: list[str] = list(network.layers("extract_features")[0]["columns"])
        tables = sorted(network.layers("hashembed"), key=lambda table: table["column"])
        self._tables = [table["E"] for table in tables]
        self._seeds = np.array([table["seed"] for table in tables], np.uint64)
        layers = map(_Layer, network.layers("maxout"), network.layers("layernorm"))
        self._mixer, *self._layers = layers
        first = self._layers[0]
        # For a word as the one before, the one in the middle and the one after.
        self._terms = list(map(Affine, np.split(first.weights, 3), (None, first.bias, None)))

    def embed(self, features: NDArray[np.uint64]) -> Float32s:
        """x₀ of each row of ids."""
        keys = embedding_keys(features, self._seeds)
        hashed = [
            table.take(keys[:, column].T % len(table), axis=0).sum(axis=0)
            for column, table in enumerate(self._tables)
        ]
        return self._mixer.activate(self._mixer.multiply(np.hstack(hashed)))

    def encode(self, embedded: Float32s, words: Int64s, lengths: Sequence[int]) -> Float32s:
        """The last layer's vector for each of the texts' words, which are rows of `embedded`."""
        depth = len(self._layers)
        reach = (depth + 1) // 2
        windows = _windows(np.array(lengths), reach)
        embedded = np.concatenate([embedded, np.zeros_like(embedded[:1])])
        rows = np.concatenate([words, np.full(len(windows) - len(words), len(embedded) - 1)])
        terms = [term(embedded) for term in self._terms]
        x = embedded.take(rows, axis=0)
        for number, layer in enumerate(self._layers, 1):
            # Only so much of the padding can still reach a word.
            needed = windows[: len(words) + 2 * len(lengths) * min(reach, depth - number)]
            result = np.empty((len(needed), x.shape[1]), np.float32)
            for start in range(0, len(needed), _BLOCK):
                block = needed[start : start + _BLOCK]
                if number == 1:
                    before, middle, after = rows[block.T]
                    products = terms[0][before]
                    products += terms[1][middle]
                    products += terms[2][after]
                else:
                    products = layer.multiply(x.take(block, axis=0).reshape(len(block), -1))
                own = slice(start, start + len(block))
                np.add(x[own], layer.activate(products), out=result[own])
            x = result
        return x


def _windows(lengths: Int64s, reach: int) -> Int64s:
    """For each row: the one before it, itself and the one after it.

    spaCy pads a text with zeros, which then pass through the layers as words do. Here the words
    come first, then the padding next to each text, then that at a distance of 2, and so on. The
    outermost stands in for its own neighbour, which equals it for as long as it is needed.
    """
    before, after = np.cumsum(lengths) - lengths, np.cumsum(lengths) - 1
    size = int(lengths.sum())
    windows: Int64s = np.add.outer(np.arange(size + 2 * reach * len(lengths)), [-1, 0, 1])
    for left, right in windows[size:, 1].copy().reshape(reach, 2, -1):
        windows[before, 0], windows[left, 2] = left, before
        windows[after, 2], windows[right, 0] = right, after
        before, after = left, right
    windows[before, 0], windows[after, 2] = before, after
    return windows
