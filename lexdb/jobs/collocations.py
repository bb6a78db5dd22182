"""Collocations: the pairs of content words in each relation, with their association scores."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from lexdb.jobs.work import Tables, Work, option
from lexdb.methods.collocations import association
from lexdb.methods.collocations.counts import Triples, count_shard, sum_shards
from lexdb.methods.collocations.grammar import describe
from lexdb.methods.collocations.relations import WINDOW
from lexdb.methods.text import Vocabulary
from lexdb.store.bulk import Columns, Labels


@dataclass(frozen=True)
class Options:
    min_count: int = option(0, "Keep pairs seen this often; 0 scales it to the corpus.")
    window: int = option(WINDOW, "Tokens on either side, for text without tags.", least=1, most=20)


def run(work: Work, options: Options) -> Tables:
    return {"collocations": list(_batches(work, options))}


def count_triples(work: Work, lang: str, window: int) -> Triples:
    step = partial(count_shard, grammar=describe(work.vocabulary, lang), window=window)
    return sum_shards(work.map(step, work.shards(lang)))


def count_tokens(vocabulary: Vocabulary, lang: str) -> int:
    return int(vocabulary.counts[[own == lang for own in vocabulary.langs]].sum())


def _batches(work: Work, options: Options) -> Iterator[Columns]:
    for lang in work.corpus.langs:
        tokens = count_tokens(work.vocabulary, lang)
        min_count = options.min_count or (1 if tokens < 100_000 else 2 if tokens < 5_000_000 else 3)
        triples = count_triples(work, lang, options.window)
        triples = triples.where(triples.counts >= min_count)
        frequencies = work.vocabulary.counts
        table = triples.counts, frequencies[triples.words], frequencies[triples.others]
        yield {
            "word_id": triples.words,
            "collocate_id": triples.others,
            "count": triples.counts.astype(np.int32),
            "score": association.log_dice(*table).astype(np.float32),
            "pmi": association.pmi(*table, tokens).astype(np.float32),
            "log_likelihood": association.log_likelihood(*table, tokens).astype(np.float32),
            "relation": Labels(triples.relations, triples.names),
        }
