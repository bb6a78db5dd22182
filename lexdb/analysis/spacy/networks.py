"""The weights of a network as spaCy stores them, and products that do not depend on the batch."""

from typing import Any

import numpy as np
import srsly

from lexdb.methods.arrays import Float32s

# BLAS adds in another order for the last few rows of a matrix, and for a product that is small.
ROWS = 24
_SMALL_PRODUCT = 1_000_000  # multiplications
# With AVX2, OpenBLAS takes 320 columns at a time, and adds in another order for every other six
# rows of the first and last eight. So those columns are left empty.
_MARGIN, _PANEL = 8, 304


class Network:
    def __init__(self, stored: bytes) -> None:
        model = srsly.msgpack_loads(stored)
        self._nodes = list(zip(model["nodes"], model["params"], model["attrs"], strict=True))

    def layers(self, name: str) -> list[dict[str, Any]]:
        """The parameters and settings of each layer of one kind, the outermost first."""
        return [
            parameters | {key: srsly.msgpack_loads(value) for key, value in settings.items()}
            for node, parameters, settings in self._nodes
            if node["name"] == name
        ]


class Affine:
    """x · weights + bias, where a row's result is the same whatever rows come with it."""

    def __init__(self, weights: Float32s, bias: Float32s | None = None) -> None:
        self._panels = []
        for start in range(0, weights.shape[1], _PANEL):
            panel = weights[:, start : start + _PANEL]
            margins = _MARGIN, _MARGIN + -panel.shape[1] % _MARGIN
            padded = np.ascontiguousarray(np.pad(panel, ((0, 0), margins)))
            own_bias = None if bias is None else np.pad(bias[start : start + _PANEL], margins)
            self._panels.append((padded, own_bias, panel.shape[1]))

    def __call__(self, x: Float32s) -> Float32s:
        size, width = x.shape
        if size % ROWS:
            x = np.concatenate([x, np.zeros((-size % ROWS, width), np.float32)])
        results = []
        for weights, bias, columns in self._panels:
            rows = x.reshape(-1, ROWS, width) if ROWS * weights.size <= _SMALL_PRODUCT else x
            products = (rows @ weights).reshape(len(x), -1)
            if bias is not None:
                products += bias
            results.append(products[:size, _MARGIN : _MARGIN + columns])
        return results[0] if len(results) == 1 else np.hstack(results)
