"""Whether a direction has neural joint models, and loading them from the cache."""

import json

from lexdb.jobs.mt.translating.direction import Direction
from lexdb.methods.mt.joint_model.network import JointModels, Parameters, Rows
from lexdb.store.cache import Arrays, cache_folder, cached
from lexdb.store.runs import published_runs

LEAST_TOKENS = 200_000  # in either language
_LAYOUT = 1  # raised when the arrays or their training change


def passes_over(direction: Direction, wanted: int) -> int:
    """0 for a corpus too small to learn from, and between two varieties of one language."""
    corpus, langs = direction.corpus, (direction.source, direction.target)
    tokens = min(corpus.sides[corpus.side(lang)].tokens for lang in langs)
    alike = len({lang.partition("-")[0] for lang in langs}) == 1
    return 0 if alike or tokens < LEAST_TOKENS else wanted


def published_passes(direction: Direction) -> int:
    """A run of an earlier release has no such option, and no joint models."""
    run = published_runs(direction.connection, direction.corpus.id).get("decoder")
    return passes_over(direction, run.recipe.parameters.get("passes", 0) if run else 0)


def load_joint_models(direction: Direction, passes: int, again: bool = False) -> JointModels | None:
    """They know words by their keys, so a change to the text leaves them usable."""
    if not passes:
        return None
    connection, corpus = direction.connection, direction.corpus
    own = direction.source, direction.target
    langs = sorted(own, key=corpus.side)

    def train() -> Arrays:
        from lexdb.jobs.engine.context import JobContext
        from lexdb.jobs.mt.translating.joint_training import train_both_ways

        if again:
            direction.progress.note(
                f"The joint models are not in {cache_folder()}, so they are trained again."
            )
        ctx = JobContext(connection, corpus, direction.workers, direction.progress)
        return train_both_ways(ctx, langs, passes)

    links = published_runs(connection, corpus.id)["align"]
    key = f"joint {_LAYOUT} {links.signature} {links.finished.timestamp()} {langs} {passes}"
    return joint_models(cached(key, train), *own)


def joint_models(arrays: Arrays, *langs: str) -> JointModels:
    source, target = (
        Rows(json.loads(arrays[f"{lang} keys"].tobytes()), arrays[f"{lang} rows"]) for lang in langs
    )
    forward, reverse = (
        Parameters(*(arrays[f"{lang} {name}"] for name in Parameters._fields)) for lang in langs
    )
    return JointModels(source, target, forward, reverse)
