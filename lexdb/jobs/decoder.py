"""Learn each direction's word order, and index the linked text for the decoder."""

import hashlib
from dataclasses import dataclass
from functools import partial
from itertools import permutations

import numpy as np

from lexdb.jobs.translating.direction import Direction
from lexdb.jobs.translating.indexing import Reader
from lexdb.jobs.translating.phrase_model import cached_model
from lexdb.jobs.work import Tables, Work, option
from lexdb.methods.translation.search import WIDEST
from lexdb.store.bulk import Columns
from lexdb.store.decoder import Settings, WordOrder


@dataclass(frozen=True)
class Options:
    max_length: int = option(10, "The most tokens in a phrase.", least=1, most=20)
    distortion_limit: int = option(
        10,
        "A phrase must end within so many tokens of the first one left untranslated; 0 keeps "
        "phrases in order.",
        most=WIDEST,
    )
    reorder: bool = option(True, "First put the source in the target's order, by its tree.")


def run(work: Work, options: Options) -> Tables:
    directions: list[Columns] = []
    orders: list[Columns] = []
    for source, target in permutations(work.corpus.langs, 2):
        reader = Reader(work, source, target)
        work.progress.stage(f"Learning {source}–{target} word order")
        rows = reader.learn_orders() if options.reorder else []
        digest = hashlib.sha256(repr(rows).encode()).hexdigest()[:16]
        settings = Settings(options.max_length, options.distortion_limit, digest)
        work.progress.stage(f"Indexing {source}–{target} phrases")
        direction = Direction(work.connection, work.corpus, source, target, work.workers)
        cached_model(direction, settings, partial(reader.build, rows, settings))
        sides = {"source_side": work.corpus.side(source), "target_side": work.corpus.side(target)}
        directions.append({name: [value] for name, value in (sides | settings._asdict()).items()})
        orders.append(
            {name: np.full(len(rows), side) for name, side in sides.items()}
            | {"id": np.arange(len(rows))}
            | {name: [getattr(row, name) for row in rows] for name in WordOrder._fields}
        )
    return {"decoder_directions": directions, "word_orders": orders}
