"""Fit the decoder's weights to a development set, and store them."""

import os
from collections.abc import Sequence
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from sacrebleu.metrics.bleu import BLEU
from threadpoolctl import threadpool_limits

from lexdb.errors import InputError, UsageError
from lexdb.formats.corpora.sources import read_corpus
from lexdb.formats.records import ReadOptions
from lexdb.jobs.engine.workers import map_in_threads
from lexdb.jobs.mt.metrics.scorers import LANGUAGE_TOKENIZERS
from lexdb.jobs.mt.translating.decoding import default_weights, load_phrase_model, load_weights
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.language_model import load_language_model
from lexdb.jobs.mt.translating.reading import read_lines
from lexdb.jobs.mt.translating.results import TuningReport
from lexdb.methods.mt.decoder import Decoder
from lexdb.methods.mt.features import JOINT_MODEL, WEIGHTS
from lexdb.methods.mt.hypotheses import Word
from lexdb.methods.mt.ngrams import LanguageModel
from lexdb.methods.mt.tuning import tuning_rounds
from lexdb.progress import Progress
from lexdb.queries.mt.memory import known_texts
from lexdb.store.mt.decoder import save_weights

ROUNDS = 6


def bleu_for(lang: str) -> BLEU:
    return BLEU(tokenize=LANGUAGE_TOKENIZERS.get(lang.partition("-")[0], "13a"), force=True)


def tune(
    direction: Direction,
    model: LanguageModel,
    sentences: Sequence[Sequence[Word]],
    references: Sequence[Sequence[Sequence[str]]],
    progress: Progress,
    *,
    rounds: int = ROUNDS,
    seed: int = 0,
) -> TuningReport:
    """Of the present weights and each round's, keep those that translate the sentences best.

    A reference is a sequence of keys. A sentence with no words or no reference is left out.
    """
    if rounds < 1 or seed < 0:
        raise UsageError("tuning takes --rounds of 1 or more, and a --seed of 0 or more")
    given = zip(sentences, references, strict=True)
    cases = [(words, list(filter(None, own))) for words, own in given if words and any(own)]
    if not cases:
        raise UsageError("there is nothing to tune on: no sentence has a translation")
    decoder = Decoder(load_phrase_model(direction), model)  # it may have stages of its own
    progress.stage("Tuning", rounds + 1)
    tokenize = bleu_for(direction.target).tokenizer
    start, defaults = load_weights(direction), default_weights(direction)
    if defaults["joint_model"] and not start[JOINT_MODEL]:  # a short step would not get far from 0
        start = np.array(list(defaults.values()))
    all_rounds = tuning_rounds(
        decoder,
        [words for words, _ in cases],
        [own for _, own in cases],
        start,
        seed=seed,
        split=lambda key: tokenize(key).split(),
        executor=partial(map_in_threads, workers=direction.workers),
    )
    done = []
    with threadpool_limits(1):
        for each in islice(all_rounds, rounds + 1):
            done.append(each)
            progress.advance()
    best = max(done, key=lambda each: each.bleu)
    weights = dict(zip(WEIGHTS, best.weights.tolist(), strict=True))
    corpus, langs = direction.corpus, (direction.source, direction.target)
    save_weights(direction.connection, corpus, *langs, weights)
    scores = done[0].bleu, best.bleu
    return TuningReport(corpus.name, *langs, len(cases), *scores, len(done) - 1, weights)


FEW_PAIRS = 100

Pair = tuple[str, str]


def tune_on_files(
    direction: Direction,
    paths: Sequence[str | os.PathLike[str]],
    encoding: str | None,
    progress: Progress,
    **options: Any,
) -> TuningReport:
    connection, corpus = direction.connection, direction.corpus
    pairs = _read_pairs(direction, paths, encoding)
    known = known_texts(connection, corpus, direction.source, {source for source, _ in pairs})
    if seen := sum(source in known for source, _ in pairs):
        progress.note(
            f"{seen:,} of the {len(pairs):,} lines are in the corpus. Such lines favour long "
            "phrases that new text will not have; tune on lines that were not imported."
        )
    if len(pairs) < FEW_PAIRS:
        progress.note(f"Weights fitted to fewer than {FEW_PAIRS} lines may do harm elsewhere.")
    model = load_language_model(connection, corpus, direction.target)
    return tune_on_pairs(direction, model, pairs, progress, **options)


def tune_on_pairs(
    direction: Direction,
    model: LanguageModel,
    pairs: Sequence[Pair],
    progress: Progress,
    **options: Any,
) -> TuningReport:
    """The translations of a repeated source are its several references."""
    sources = read_lines(direction, direction.source, [source for source, _ in pairs])
    targets = read_lines(direction, direction.target, [target for _, target in pairs])
    references: dict[Any, list[list[str]]] = {}
    for source, target in zip(sources, targets, strict=True):
        if source.words and target.words:
            references.setdefault(tuple(source.words), []).append([w.key for w in target.words])
    if not references:
        raise InputError("no pair has words on both sides; the weights are unchanged")
    return tune(direction, model, [*references], [*references.values()], progress, **options)


def _read_pairs(
    direction: Direction, paths: Sequence[str | os.PathLike[str]], encoding: str | None
) -> list[Pair]:
    """Columns that do not show their languages are in the corpus's order."""
    source, target = direction.source, direction.target
    langs = tuple(lang for lang in direction.corpus.langs if lang in (source, target))
    pairs = [
        (segment.sentences[source].text, segment.sentences[target].text)
        for file in read_corpus(paths, ReadOptions(langs, encoding))
        for segment in file.segments
        if source in segment.sentences and target in segment.sentences
    ]
    if not pairs:
        names = ", ".join(map(str, paths))
        raise InputError(f"{names}: found no {source}–{target} pair; the weights are unchanged")
    return pairs
