"""A language's text for the miner: read from the database once, and then from disk in each pass."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial

import numpy as np

from lexdb.jobs.shuffling import transpose
from lexdb.jobs.spool import Spool
from lexdb.jobs.work import Work
from lexdb.methods.expressions.counting import Language
from lexdb.methods.expressions.forest import Lexis, Shard, plant


@contextmanager
def read_language(work: Work, lang: str) -> Iterator[Language]:
    vocabulary = work.vocabulary
    words, tokens = np.full(len(vocabulary.forms), -1, np.int32), 0
    with closing(Spool[Shard]()) as shards:
        for shard in work.map(partial(plant, vocabulary=vocabulary), work.shards(lang)):
            shards.append(shard)
            words[shard.text.forms] = shard.text.words
            tokens += len(shard.parents)
        yield Language(Lexis.of(vocabulary, words), shards, tokens, work.spread, transpose)
