"""An n-gram model of each language, over tokens with case and width folded."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lexdb.jobs.work import Tables, Work, option
from lexdb.methods.text import number_strings
from lexdb.methods.translation.kneser_ney import estimate
from lexdb.methods.translation.ngrams import Ngrams
from lexdb.store.bulk import Columns
from lexdb.store.ngrams import ngram_rows

MOST_UNPRUNED_TOKENS = 2_000_000


@dataclass(frozen=True)
class Options:
    order: int = option(4, "The tokens in the longest n-grams.", least=2, most=6)
    min_count: int = option(
        0, "Keep n-grams of three or more tokens seen this often; 0 scales it to the corpus."
    )


def run(work: Work, options: Options) -> Tables:
    return {"ngrams": list(_batches(work, options))}


def _batches(work: Work, options: Options) -> Iterator[Columns]:
    for side, lang in enumerate(work.corpus.langs):
        work.progress.stage(f"Counting n-grams of {lang}")
        yield from ngram_rows(_estimate(work, lang, options), side)


def _estimate(work: Work, lang: str, options: Options) -> Ngrams:
    shards = [(text.forms, np.diff(text.offsets)) for text in work.shards(lang)]
    forms, lengths = map(np.concatenate, zip(*shards, strict=True))
    form_keys, used = work.vocabulary.form_keys, np.flatnonzero(np.bincount(forms))
    ids = np.zeros(len(form_keys), np.int32)
    ids[used], keys = number_strings(form_keys[form] for form in used.tolist())
    min_count = options.min_count or (1 if len(forms) <= MOST_UNPRUNED_TOKENS else 2)
    return estimate(list(keys), ids[forms], lengths, options.order, min_count)
