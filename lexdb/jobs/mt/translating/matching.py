"""Translate with a corpus's sentence patterns: load a direction's index, and match."""

import json
from collections.abc import Sequence
from typing import get_type_hints

import numpy as np

from lexdb.errors import NotFoundError
from lexdb.jobs.engine.workers import map_in_threads
from lexdb.jobs.mt.patterns import read_sentences
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.methods.arrays import Int32s, Mask
from lexdb.methods.mt.constraints import Constraint
from lexdb.methods.mt.hypotheses import Hypothesis, Word
from lexdb.methods.mt.ngrams import LanguageModel
from lexdb.methods.mt.patterns import placeholders
from lexdb.methods.mt.patterns.features import PUBLISHED, WEIGHTS
from lexdb.methods.mt.patterns.index import PatternIndex, make_index
from lexdb.methods.mt.patterns.matcher import Matcher
from lexdb.methods.mt.patterns.sentences import Entries, Patterns, Sentences, locate
from lexdb.methods.text import number_strings
from lexdb.store import arrays
from lexdb.store.cache import Arrays, cached
from lexdb.store.mt.patterns import GAIN_UNIT, last_run_id, read_phrase_patterns
from lexdb.store.runs import published_runs

TRIES = 50
_LAYOUT = 4  # raised when the index's arrays, their hashes or the phrases' weights change
_EDGES = "source_start", "source_stop", "target_start", "target_stop"


def match(
    direction: Direction,
    model: LanguageModel,
    sentences: Sequence[Sequence[Word]],
    *,
    tries: int = TRIES,
    best: int = 1,
    published: bool = False,
    constraints: Sequence[Sequence[Constraint]] = (),
) -> list[list[Hypothesis]]:
    """For each sentence up to `best` hypotheses, best first, or none if no pattern suits it.

    With `published` they are ranked by α + β + γ alone, as in the paper on sentence patterns.
    """
    matcher = _load_matcher(direction, model)
    if published:
        matcher.weights = PUBLISHED
    cases = zip(sentences, constraints or [()] * len(sentences), strict=True)
    found = map_in_threads(
        lambda case: placeholders.translate(matcher, *case, tries, best), cases, direction.workers
    )
    return list(found)


def _load_matcher(direction: Direction, model: LanguageModel) -> Matcher:
    corpus = direction.corpus
    run = published_runs(direction.connection, corpus.id).get("patterns")
    if run is None:
        raise NotFoundError(
            f"corpus {corpus.name!r} has no sentence patterns; "
            f"run `lexdb mt train -c {corpus.name} --from {direction.source}`"
        )
    key = f"{run.signature} {run.finished.timestamp()} {direction.source} {direction.target}"
    found = cached(f"patterns {_LAYOUT} {key} {corpus.fingerprint}", lambda: _arrays(direction))
    parts = get_type_hints(PatternIndex).items()
    index = PatternIndex(*(kind(*(found[f"{n}.{f}"] for f in kind._fields)) for n, kind in parts))
    keys, forms = json.loads(found["strings"].tobytes())
    return Matcher(index, keys, forms, model, run.recipe.parameters["max_length"])


def _arrays(direction: Direction) -> Arrays:
    connection, corpus = direction.connection, direction.corpus
    vocabulary = arrays.read_vocabulary(connection, corpus)
    langs = direction.source, direction.target
    source, target = (read_sentences(connection, corpus, vocabulary, lang) for lang in langs)
    sides = [corpus.side(lang) for lang in langs]
    # A phrase is a span of the pair in which the job found it, which may since have changed.
    intact = arrays.read_revisions(connection, corpus, langs) < last_run_id(connection, corpus)
    intact &= (np.diff(source.offsets) > 0) & (np.diff(target.offsets) > 0)
    patterns = _patterns(direction, sides)
    phrases = _phrases(direction, sides, source, target, intact)
    index = make_index(source, target, patterns, phrases, WEIGHTS)
    strings = list(number_strings(vocabulary.form_keys)[1]), vocabulary.forms
    return {
        "strings": np.frombuffer(json.dumps(strings, ensure_ascii=False).encode(), np.uint8),
        **{
            f"{name}.{field}": array
            for name, part in index._asdict().items()
            for field, array in part._asdict().items()
        },
    }


def _patterns(direction: Direction, sides: list[int]) -> Patterns:
    corpus = direction.corpus
    segments, stored, sizes, rows = read_phrase_patterns(
        direction.connection, corpus, sorted(sides)
    )
    spans, owners = _source_first(rows[:, :4], sides), np.repeat(segments - 1, sizes)
    order = np.argsort(owners.astype(np.int64) << 16 | spans[:, 0], kind="stable")
    betas = np.zeros(corpus.segments, np.float32)
    betas[segments - 1] = stored
    offsets = np.searchsorted(owners, np.arange(corpus.segments + 1))
    return Patterns(offsets, spans[order], (rows[order, 4] * GAIN_UNIT).astype(np.float32), betas)


def _phrases(
    direction: Direction, sides: list[int], source: Sentences, target: Sentences, intact: Mask
) -> Entries:
    names = "source_side", "target_side", "segment", "count", "score", *_EDGES
    found = arrays.read_columns(direction.connection, direction.corpus, "pattern_phrases", names)
    wanted = (found["source_side"] == min(sides)) & (found["target_side"] == max(sides))
    wanted &= intact[found["segment"] - 1]
    sentences = found["segment"][wanted] - 1
    spans = _source_first(np.stack([found[name][wanted] for name in _EDGES], axis=1), sides)
    occurrences = locate(source, target, sentences, spans)
    return Entries(occurrences, found["count"][wanted], found["score"][wanted], wanted[wanted])


def _source_first(spans: Int32s, sides: list[int]) -> Int32s:
    """The tables have the earlier side first."""
    return np.roll(spans, 2 * (sides[0] > sides[1]), axis=1)
