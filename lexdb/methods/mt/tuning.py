"""Rounds of translating a development set and fitting the weights to all candidates so far."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain

import numpy as np

from lexdb.methods.arrays import Float64s, Int64s
from lexdb.methods.mt import mert
from lexdb.methods.mt.decoder import Decoder, PreparedInput
from lexdb.methods.mt.hypotheses import Word
from lexdb.methods.mt.ragged import ragged, select

BEST = 100


@dataclass(frozen=True)
class Round:
    weights: Float64s
    bleu: float  # of the decoder's own output under them


@dataclass(frozen=True)
class _DevSentence:
    prepared: PreparedInput
    offsets: Int64s  # by option, into `units`
    units: Int64s  # the tokens that BLEU counts
    references: Sequence[Sequence[int]]


def tuning_rounds(
    decoder: Decoder,
    sentences: Sequence[Sequence[Word]],
    references: Sequence[Sequence[Sequence[str]]],
    weights: Float64s,
    *,
    seed: int = 0,
    split: Callable[[str], Sequence[str]] = lambda key: (key,),
    executor: mert.Executor = map,
) -> Iterator[Round]:
    """The given weights, then those of each round, until a round finds no new candidate.

    Each sentence has words and a reference. `split` cuts a key into the tokens that BLEU counts.
    """
    numbers: dict[str, int] = {}

    @cache
    def units(key: str) -> list[int]:
        return [numbers.setdefault(unit, len(numbers)) for unit in split(key)]

    cases = []
    for prepared, own in zip(executor(decoder.prepare, sentences), references, strict=True):
        types, indices = np.unique(prepared.targets.types, return_inverse=True)
        offsets, flat = ragged([units(decoder.key(prepared, type)) for type in types.tolist()])
        offsets, flat = _select(offsets, flat, indices)
        numbered = [[unit for key in reference for unit in units(key)] for reference in own]
        cases.append(_DevSentence(prepared, offsets[prepared.targets.offsets], flat, numbered))

    pools: list[dict[bytes, None]] = [{} for _ in cases]
    number = 0
    while True:
        totals, size = np.zeros(mert.STATISTICS, np.int64), sum(map(len, pools))
        found = executor(partial(_candidates, decoder, weights), cases)
        for pool, rows in zip(pools, found, strict=True):
            totals += rows[0, len(weights) :].astype(np.int64)
            pool.update(dict.fromkeys(map(np.ndarray.tobytes, rows)))
        yield Round(weights, float(mert.bleu(totals)))
        if sum(map(len, pools)) == size:
            return
        rows = np.frombuffer(b"".join(chain.from_iterable(pools)))
        features, counts = np.hsplit(rows.reshape(-1, len(weights) + len(totals)), [len(weights)])
        offsets = np.cumsum([0, *map(len, pools)])
        merged = mert.Pool(offsets, features.copy(), counts.astype(np.int64))
        number += 1
        weights = mert.optimize(merged, weights, (seed, number), executor)


def _candidates(decoder: Decoder, weights: Float64s, case: _DevSentence) -> Float64s:
    """Rows of features and BLEU's statistics, best first."""
    paths = decoder.n_best(case.prepared, weights, BEST)
    offsets, units = _select(case.offsets, case.units, paths.options)
    starts, references = ragged(case.references)
    offsets = np.append(starts[:-1], len(references) + offsets[paths.offsets])
    counts = mert.statistics(offsets, np.append(references, units), len(case.references))
    return np.hstack([paths.features, counts])


def _select(offsets: Int64s, values: Int64s, rows: Int64s) -> tuple[Int64s, Int64s]:
    offsets, indices = select(offsets, rows)
    return offsets, values[indices]
