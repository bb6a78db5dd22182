"""Context vectors: each lexical unit's weighted (relation, other unit) contexts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from lexdb.jobs.collocations import corpus_size
from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.methods.collocations.counts import Triples, count_shard, sum_shards
from lexdb.methods.collocations.relations import WINDOW
from lexdb.methods.synonyms.vectors import WEIGHTINGS, usable, weigh
from lexdb.methods.text import Text
from lexdb.store.bulk import Columns, Labels

MIN_COUNTS = (2, 5, 10)  # by corpus size
MIN_SHARING = (1, 2, 3)


@dataclass(frozen=True)
class Options:
    min_count: int = option(0, "Keep words seen this often; 0 scales it to the corpus.")
    min_sharing: int = option(0, "Keep contexts that this many words have; 0 scales it.")
    weighting: str = option("pmi", "How a context is weighted.", choices=WEIGHTINGS)
    window: int = option(WINDOW, "Tokens on either side, for text without tags.", least=1, most=20)


def run(ctx: JobContext, options: Options) -> Tables:
    return {"context_vectors": list(_batches(ctx, options))}


def _count_triples(ctx: JobContext, lang: str, window: int) -> Triples:
    def shards() -> Iterator[Text]:
        for text in ctx.unit_shards(lang):
            yield text
            ctx.progress.advance(len(text))

    ctx.progress.stage(f"Counting {lang} relations", ctx.corpus.segments)
    step = partial(count_shard, grammar=ctx.grammar(lang), window=window)
    return sum_shards(ctx.spread(step, shards()))


def _batches(ctx: JobContext, options: Options) -> Iterator[Columns]:
    for side in ctx.corpus.sides:
        size = corpus_size(side.tokens)
        min_count = options.min_count or MIN_COUNTS[size]
        min_sharing = options.min_sharing or MIN_SHARING[size]
        triples = _count_triples(ctx, side.lang, options.window)
        weights = weigh(triples, options.weighting)
        keep = usable(triples, ctx.units.vocabulary.counts >= min_count, min_sharing)
        keep &= weights > 0
        yield {
            "word_id": triples.words[keep],
            "context_id": triples.others[keep],
            "count": triples.counts[keep].astype(np.int32),
            "weight": weights[keep],
            "relation": Labels(triples.relations[keep], triples.names),
        }
