"""Collocations: the pairs of content words in each relation, with their association scores."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from lexdb.jobs.work import Tables, Work, option
from lexdb.methods.collocations import association
from lexdb.methods.collocations.counts import Triples, count_shard, sum_shards
from lexdb.methods.collocations.grammar import describe
from lexdb.methods.collocations.relations import WINDOW
from lexdb.methods.text import Text
from lexdb.store.bulk import Columns, Labels

SIZES = (50_000, 5_000_000)  # the tokens of a language from which it is medium, and large
MIN_COUNTS = (1, 2, 3)  # by size


@dataclass(frozen=True)
class Options:
    min_count: int = option(0, "Keep pairs seen this often; 0 scales it to the corpus.")
    window: int = option(WINDOW, "Tokens on either side, for text without tags.", least=1, most=20)


def run(work: Work, options: Options) -> Tables:
    return {"collocations": list(_batches(work, options))}


def corpus_size(tokens: int) -> int:
    return bisect(SIZES, tokens)


def count_triples(work: Work, lang: str, window: int) -> Triples:
    def shards() -> Iterator[Text]:
        for text in work.shards(lang):
            yield text
            work.progress.advance(len(text))

    work.progress.stage(f"Counting {lang} relations", work.corpus.segments)
    step = partial(count_shard, grammar=describe(work.vocabulary, lang), window=window)
    return sum_shards(work.map(step, shards()))


def _batches(work: Work, options: Options) -> Iterator[Columns]:
    frequencies = association.lemma_frequencies(work.vocabulary)
    for side in work.corpus.sides:
        min_count = options.min_count or MIN_COUNTS[corpus_size(side.tokens)]
        triples = count_triples(work, side.lang, options.window)
        triples = triples.where(triples.counts >= min_count)
        table = triples.counts, frequencies[triples.words], frequencies[triples.others]
        yield {
            "word_id": triples.words,
            "collocate_id": triples.others,
            "count": triples.counts.astype(np.int32),
            "score": association.log_dice(*table).astype(np.float32),
            "pmi": association.pmi(*table, side.tokens).astype(np.float32),
            "log_likelihood": association.log_likelihood(*table, side.tokens).astype(np.float32),
            "relation": Labels(triples.relations, triples.names),
        }
