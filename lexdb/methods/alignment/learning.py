"""Fit the classifier to gold links, one stage after the other.

A cell is a positive example if it has a sure link, and no example if its link is only possible.
The loss is the cross-entropy, with a Gaussian prior on the weights.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from lexdb.methods.alignment.classifier import STAGES, Network, Weights, plausible_cells
from lexdb.methods.alignment.features import INDICATOR, Grid, Inputs, Scored, cell_numbers
from lexdb.methods.alignment.linking import links_above
from lexdb.methods.arrays import Int64s, Mask
from lexdb.methods.text import Links, join_links, pair_of, take_links

FOLDS = 5
HIDDEN_UNITS = 24
PRIOR = 1.5  # the precision of each weight's prior
MIN_CELLS = 20  # an indicator that fewer cells have gets no weights
LEARNING_RATE = 0.01
MIN_EPOCHS, MAX_EPOCHS, UPDATES = 12, 60, 400  # a small gold needs more epochs for as many updates


@dataclass(frozen=True)
class Example:
    """A block of sentence pairs with their gold links."""

    grid: Grid
    sure: Links
    possible: Links  # the sure ones included
    folds: Int64s  # by sentence pair

    def cells(self, links: Links) -> Int64s:
        """The numbers of the cells that hold some of the pairs' links."""
        grid, pairs, tokens = self.grid, pair_of(links), []
        aligned = grid.block.source.lengths[pairs] > 0
        for side, own, positions in (
            (grid.block.source, grid.source, links.source),
            (grid.block.target, grid.target, links.target),
        ):
            # An ending belongs to the token of its stem, which is the last to start before it.
            starts, wanted = own.sentence << 32 | side.positions, pairs << 32 | positions
            tokens.append(np.searchsorted(starts, wanted[aligned], "right") - 1)
        return cell_numbers(*tokens)


def block_folds(pairs: int) -> Int64s:
    """Successive pairs share a fold, since they share a document and its words."""
    return np.arange(pairs) * FOLDS // pairs


def learn(examples: Sequence[Example], held_out: int = -1, versions: int = 1) -> Weights:
    """From all the folds but one. The examples may hold each sentence in several `versions`."""
    scores, stages = [example.grid.posteriors for example in examples], []
    for stage in range(STAGES):
        cells, inputs, rows, labels = [], [], [], []
        for example, before in zip(examples, scores, strict=True):
            grid = example.grid
            i, j = plausible_cells(grid, before, stage)
            gold = map(example.cells, (example.sure, example.possible))
            sure, possible = (np.isin(cell_numbers(i, j), numbers) for numbers in gold)
            cells.append((i, j))
            inputs.append(grid.inputs(i, j, before))
            rows.append((sure == possible) & (example.folds[grid.source.sentence[i]] != held_out))
            labels.append(sure[rows[-1]])
        names, matrix = _matrix(examples, inputs, rows, MIN_CELLS * versions)
        stages.append(_fit(names, matrix, np.concatenate(labels), PRIOR * versions))
        scores = [
            Scored(i, j, stages[-1].probabilities(own, example.grid.indicators))
            for example, (i, j), own in zip(examples, cells, inputs, strict=True)
        ]
    return Weights(examples[0].grid.indicators.langs, stages)


def cross_validate(
    examples: Sequence[Example],
    fit: Callable[[int], Weights],
    threshold: float,
) -> list[Links]:
    """Each example's links, every pair's by the weights that `fit` gives without its fold."""
    by_fold: list[list[Links]] = [[] for _ in examples]
    for fold in range(FOLDS):
        weights = fit(fold)
        for example, found in zip(examples, by_fold, strict=True):
            found.append(links_above(example.grid, weights, threshold))
    sizes = (len(example.folds) for example in examples)
    return [
        take_links(join_links(found), example.folds * size + np.arange(size))
        for example, found, size in zip(examples, by_fold, sizes, strict=True)
    ]


def _matrix(
    examples: Sequence[Example], inputs: Sequence[Inputs], rows: Sequence[Mask], min_cells: int
) -> tuple[list[str], sparse.csr_array]:
    """The features' names, and cells × features. Examples of two corpora have other indicators."""
    names = sorted({name for example in examples for name in example.grid.indicators.names})
    ids, parts = {name: k for k, name in enumerate(names)}, []
    for example, own, kept in zip(examples, inputs, rows, strict=True):
        numbers = np.array([ids[name] for name in example.grid.indicators.names], np.int32)
        found = numbers[own.indicators[kept]]
        starts = np.arange(0, found.size + 1, found.shape[1], dtype=np.int32)
        columns = np.full(found.size, INDICATOR, np.float32), found.ravel(), starts
        parts.append(sparse.csr_array(columns, shape=(len(found), len(names))))
    indicators = sparse.vstack(parts, "csr")
    common = np.flatnonzero(np.bincount(indicators.indices, minlength=len(names)) >= min_cells)
    values = np.vstack([own.values[kept] for own, kept in zip(inputs, rows, strict=True)])
    matrix = sparse.hstack([sparse.csr_array(values), indicators[:, common]], "csr")
    return [*inputs[0].names, *(names[k] for k in common)], matrix


def _fit(names: list[str], matrix: sparse.csr_array, labels: Mask, prior: float) -> Network:
    # One featureless cell of each class lets even a gold without wrong cells be fitted.
    matrix = sparse.vstack([matrix, sparse.csr_array((2, len(names)), dtype=np.float32)], "csr")
    labels = np.append(labels, [False, True])
    batch = min(len(labels), max(256, min(len(labels) // 40, 2048)))
    epochs = min(max(UPDATES * batch // len(labels), MIN_EPOCHS), MAX_EPOCHS)
    network = MLPClassifier(
        (HIDDEN_UNITS,),
        alpha=prior * batch / len(labels),
        batch_size=batch,
        learning_rate_init=LEARNING_RATE,
        max_iter=epochs,
        n_iter_no_change=epochs,
        random_state=0,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        # scikit-learn takes an interrupt for the wish to keep a half-trained network.
        warnings.filterwarnings("error", "Training interrupted")
        try:
            network.fit(matrix, labels)
        except UserWarning:
            raise KeyboardInterrupt from None
    (hidden, output), (bias, intercept) = network.coefs_, network.intercepts_
    return Network(dict(zip(names, hidden, strict=True)), bias, output[:, 0], float(intercept[0]))
