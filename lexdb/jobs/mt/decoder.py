"""Learn each direction's word order and joint model, and index the linked text."""

import hashlib
from dataclasses import dataclass
from functools import partial
from itertools import permutations

import numpy as np

from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.jobs.mt.translating.decoding import cached_model
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.indexing import ModelBuilder
from lexdb.jobs.mt.translating.joint_models import load_joint_models, passes_over
from lexdb.methods.mt.search import WIDEST_WINDOW
from lexdb.store.bulk import Columns
from lexdb.store.mt.decoder import Settings, WordOrder


@dataclass(frozen=True)
class Options:
    max_length: int = option(10, "The most tokens in a phrase.", least=1, most=20)
    distortion_limit: int = option(
        10,
        "A phrase must end within so many tokens of the first one left untranslated; 0 keeps "
        "phrases in order.",
        most=WIDEST_WINDOW,
    )
    reorder: bool = option(True, "First put the source in the target's order, by its tree.")
    passes: int = option(
        3, "Train the neural joint models for so many passes; 0 does without them.", most=50
    )


def run(ctx: JobContext, options: Options) -> Tables:
    directions: list[Columns] = []
    orders: list[Columns] = []
    for source, target in permutations(ctx.corpus.langs, 2):
        builder = ModelBuilder(ctx, source, target)
        ctx.progress.stage(f"Learning {source}–{target} word order")
        rows = builder.learn_orders() if options.reorder else []
        digest = hashlib.sha256(repr(rows).encode()).hexdigest()[:16]
        settings = Settings(options.max_length, options.distortion_limit, digest)
        ctx.progress.stage(f"Indexing {source}–{target} phrases")
        direction = Direction(ctx.connection, ctx.corpus, source, target, ctx.workers, ctx.progress)
        cached_model(direction, settings, partial(builder.build, rows, settings))
        load_joint_models(direction, passes_over(direction, options.passes))
        sides = {"source_side": ctx.corpus.side(source), "target_side": ctx.corpus.side(target)}
        directions.append({name: [value] for name, value in (sides | settings._asdict()).items()})
        orders.append(
            {name: np.full(len(rows), side) for name, side in sides.items()}
            | {"id": np.arange(len(rows))}
            | {name: [getattr(row, name) for row in rows] for name in WordOrder._fields}
        )
    return {"decoder_directions": directions, "word_orders": orders}
