"""Synonyms: each word's nearest neighbours by its context vector, and sets of close ones."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from lexdb.jobs.work import Tables, Work, option
from lexdb.methods.synonyms.dice import build_index, join, nearest
from lexdb.methods.synonyms.sets import synonym_sets
from lexdb.methods.synonyms.vectors import as_matrix, number_contexts
from lexdb.methods.text import number_strings

SHARD_WORDS = 2000


@dataclass(frozen=True)
class Options:
    top: int = option(20, "Synonyms to keep for a word.", least=1, most=1000)
    min_shared: int = option(2, "Contexts that two synonyms must share.", least=1)
    min_evidence: float = option(0.15, "The least evidence: score times shared contexts.")
    set_rank: int = option(4, "Words of a set are this near one another.", least=1, most=100)
    set_shared: int = option(3, "Contexts that two words of one set must share.", least=1)
    set_evidence: float = option(0.5, "The least evidence for two words of one set.")


def run(work: Work, options: Options) -> Tables:
    vocabulary = work.vocabulary
    rows = work.columns("context_vectors", "word_id", "relation", "context_id", "weight")
    contexts = number_contexts(rows["relation"].codes, rows["context_id"])
    vectors = as_matrix(rows["word_id"], contexts, rows["weight"], len(vocabulary.lemmas))
    classes, _ = number_strings(map("{} {}".format, vocabulary.langs, vocabulary.upos))
    index = build_index(vectors, classes)

    words = np.unique(rows["word_id"]).astype(np.int32)
    shards = (words[i : i + SHARD_WORDS] for i in range(0, len(words), SHARD_WORDS))
    step = partial(
        nearest,
        index=index,
        top=options.top,
        min_shared=options.min_shared,
        min_evidence=options.min_evidence,
    )
    found = join(work.map(step, shards))
    members, sets = synonym_sets(found, options.set_rank, options.set_shared, options.set_evidence)
    return {
        "synonyms": [{"word_id": found.words, "synonym_id": found.others, "score": found.scores}],
        "synonym_sets": [{"word_id": members, "set_id": sets}],
    }
