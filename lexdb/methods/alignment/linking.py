"""Links from a trained model, by the classifier or else by agreement:

    score = p · (1 + SUPPORT · min(1, Σ p of the four cells that share a side with this one))

p is the mean of a cell's two posteriors. Each direction gives a token one partner, so where one
word stands for two neighbours (図書 館, library) both cells lose mass, which the support restores.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from lexdb.methods.alignment.bitext import Bitext
from lexdb.methods.alignment.cells import Cells, cell_blocks, likely_cells
from lexdb.methods.alignment.classifier import Weights
from lexdb.methods.alignment.features import Grid, Indicators
from lexdb.methods.alignment.model import Model
from lexdb.methods.arrays import Float32s, Int32s, Int64s, Mask
from lexdb.methods.executors import Executor
from lexdb.methods.text import Links

SUPPORT = 0.5


def link(
    bitext: Bitext,
    model: Model,
    threshold: float,
    executor: Executor = map,
    *,
    directions: bool = False,
    classifier: tuple[Weights, Indicators] | None = None,
) -> Iterator[list[Links]]:
    """For each block of successive pairs its links, then with `directions` each direction's."""
    step = partial(_link_block, model, threshold, directions, classifier)
    return executor(step, cell_blocks(bitext))


def links_above(grid: Grid, weights: Weights, threshold: float) -> Links:
    i, j, probability = weights.score(grid)
    kept = probability > threshold
    return _as_links(grid.block, grid.source.sentence[i[kept]], i[kept], j[kept])


def _link_block(
    model: Model,
    threshold: float,
    directions: bool,
    classifier: tuple[Weights, Indicators] | None,
    block: Bitext,
) -> list[Links]:
    cells = likely_cells(block, model, use_hmm=True)
    source = block.source.offsets[cells.sentence] + cells.source
    target = block.target.offsets[cells.sentence] + cells.target
    choices = [] if classifier else [_agreement(cells, source) > threshold]
    if directions:
        choices += [_best(target, cells.forward), _best(source, cells.backward)]
    sets = [_as_links(block, cells.sentence[c], source[c], target[c]) for c in choices]
    if classifier:
        weights, indicators = classifier
        sets.insert(0, links_above(Grid(block, model, cells, indicators), weights, threshold))
    return sets


def _agreement(cells: Cells, source: Int64s) -> Float32s:
    mean = (cells.forward + cells.backward) / 2
    # A spare row and column keep the cells of different sentences from touching.
    width = int(cells.target.max(initial=0)) + 2
    grid = np.asarray((source + cells.sentence) * width + cells.target, np.int64)
    return np.asarray(mean * (1 + SUPPORT * _support(grid, width, mean)), np.float32)


def _support(grid: Int64s, width: int, posteriors: Float32s) -> Float32s:
    """`grid` numbers the cells in rising order, `width` to a row."""
    support = np.zeros_like(posteriors)
    for step in (1, width):
        beside = np.minimum(np.searchsorted(grid, grid + step), len(grid) - 1)
        touching = grid[beside] == grid + step
        support[touching] += posteriors[beside[touching]]
        support[beside[touching]] += posteriors[touching]
    return np.minimum(support, 1)


def _best(tokens: Int64s, posteriors: Float32s) -> Mask:
    """Each token's likeliest cell, unless the token more likely comes from no word."""
    order = np.lexsort((-posteriors, tokens))
    starts = np.flatnonzero(np.diff(tokens[order], prepend=-1))
    unlinked = 1 - np.add.reduceat(posteriors[order], starts)
    chosen = np.zeros(len(tokens), np.bool_)
    chosen[order[starts]] = posteriors[order[starts]] > unlinked
    return chosen


def _as_links(bitext: Bitext, sentence: Int32s | Int64s, source: Int64s, target: Int64s) -> Links:
    """From the aligner's tokens to the text's, of which each may cover several."""
    across = bitext.target.widths[target].astype(np.int64)
    sizes = bitext.source.widths[source] * across
    own = np.repeat(np.arange(len(sizes)), sizes)
    down, right = np.divmod(np.arange(len(own)) - (np.cumsum(sizes) - sizes)[own], across[own])
    i = (bitext.source.positions[source[own]] + down).astype(np.int32)
    j = (bitext.target.positions[target[own]] + right).astype(np.int32)
    if len(own) > len(sizes):
        order = np.lexsort((j, i, sentence[own]))
        i, j = i[order], j[order]
    return Links(np.searchsorted(sentence[own], np.arange(len(bitext) + 1)), i, j)
