"""The linking decision as a classifier: a small network in each of two stages.

    p(link) = σ(intercept + output · max(0, bias + hidden · features))

The first stage scores the cells that the aligner finds likely. The second sees those scores, and
also tries the free tokens beside each probable link, and the two tokens' heads. So it can link all
of 継承 さ せ た to "succeeded", where each direction of the aligner gives a token one partner.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lexdb.methods.alignment.features import (
    INDICATOR,
    Grid,
    Indicators,
    Inputs,
    Scored,
    cell_numbers,
)
from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.kernels import kernel

STAGES = 2
PLAUSIBLE = 0.03  # a cell below this is not scored again
PROBABLE = 0.4  # the neighbours of a cell above this are scored
TAKEN = 0.8  # unless the new token's cells add up to this
CHUNK_CELLS = 1024  # their hidden units stay in the processor's cache


@dataclass(frozen=True)
class Network:
    hidden: dict[str, Float32s]  # by feature, a weight for each hidden unit
    bias: Float32s
    output: Float32s
    intercept: float

    def matrix(self, features: Sequence[str]) -> Float32s:
        """Features × hidden units. A feature without weights counts for nothing."""
        zeros = np.zeros_like(self.bias)
        return np.array([self.hidden.get(name, zeros) for name in features])

    def probabilities(self, inputs: Inputs, indicators: Indicators) -> Float32s:
        table = INDICATOR * self.matrix(indicators.names).astype(np.float32, copy=False)
        hidden = self.matrix(inputs.names).astype(np.float32, copy=False)
        bias, output = self.bias.astype(np.float32), self.output.astype(np.float32)
        scores = np.empty(len(inputs.indicators), np.float32)
        for start in range(0, len(scores), CHUNK_CELLS):
            cells = slice(start, start + CHUNK_CELLS)
            units = inputs.values[cells] @ hidden
            _outputs(units, inputs.indicators[cells], table, bias, output, scores[cells])
        return np.asarray((1 + np.tanh((scores + self.intercept) / 2)) / 2, np.float32)


@kernel(fastmath=True)
def _outputs(
    units: Float32s,
    indicators: Int32s,
    table: Float32s,
    bias: Float32s,
    output: Float32s,
    scores: Float32s,
) -> None:
    """To each cell's hidden units add the table's rows of its six indicators, and score them."""
    for cell in range(len(scores)):
        a, b, c = indicators[cell, 0], indicators[cell, 1], indicators[cell, 2]
        d, e, f = indicators[cell, 3], indicators[cell, 4], indicators[cell, 5]
        total = np.float32(0)
        for n in range(len(output)):
            rows = table[a, n] + table[b, n] + table[c, n] + table[d, n] + table[e, n] + table[f, n]
            total += max(units[cell, n] + rows + bias[n], np.float32(0)) * output[n]
        scores[cell] = total


@dataclass(frozen=True)
class Weights:
    langs: tuple[str, str]
    stages: Sequence[Network]

    def has_tags(self, lang: str) -> bool:
        """Whether they were learned from text in which the language had parts of speech."""
        return any(f"{lang} tag={tag}" in self.stages[0].hidden for tag in ("NOUN", "VERB"))

    def score(self, grid: Grid) -> Scored:
        scored = grid.posteriors
        for stage, network in enumerate(self.stages):
            i, j = plausible_cells(grid, scored, stage)
            inputs = grid.inputs(i, j, scored)
            scored = Scored(i, j, network.probabilities(inputs, grid.indicators))
        return scored


def plausible_cells(grid: Grid, before: Scored, stage: int) -> tuple[Int64s, Int64s]:
    """The source and target tokens of the cells that a stage scores, in order."""
    kept = before.probability > PLAUSIBLE
    found = [(before.source[kept], before.target[kept])]
    if not stage:
        return found[0]
    source, target, probable = grid.source, grid.target, before.probability > PROBABLE
    i, j = before.source[probable], before.target[probable]
    free_i, free_j = (
        np.append(np.bincount(tokens, before.probability, len(side.sentence)) < TAKEN, False)
        for side, tokens in ((source, before.source), (target, before.target))
    )
    for beside in source.previous[i], source.next[i]:
        found.append((beside[free_i[beside]], j[free_i[beside]]))
    for beside in target.previous[j], target.next[j]:
        found.append((i[free_j[beside]], beside[free_j[beside]]))
    free = free_i[source.head[i]] & free_j[target.head[j]]
    found.append((source.head[i[free]], target.head[j[free]]))
    cells = np.sort(np.concatenate([cell_numbers(*each) for each in found]))
    cells = cells[np.diff(cells, prepend=-1) > 0]
    return cells >> 32, cells & 0xFFFFFFFF
