"""Translate with the phrase-based decoder: load a direction's model and weights, and decode."""

import json
import shlex
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from lexdb.jobs.engine.workers import map_in_threads
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.joint_models import load_joint_models, published_passes
from lexdb.jobs.mt.translating.readiness import is_post_editor
from lexdb.methods.arrays import Float64s
from lexdb.methods.mt.constraints import Constraint
from lexdb.methods.mt.decoder import BEAM, Decoder, PhraseModel
from lexdb.methods.mt.features import JOINT_WEIGHTS, WEIGHTS
from lexdb.methods.mt.hypotheses import Hypothesis, Word
from lexdb.methods.mt.ngrams import LanguageModel
from lexdb.methods.mt.phrase_index import PhraseIndex
from lexdb.methods.mt.preordering import Rules
from lexdb.methods.mt.symbols import SymbolTable
from lexdb.store.cache import Arrays, cached
from lexdb.store.mt.decoder import Settings, read_settings, read_weights, read_word_orders
from lexdb.store.runs import published_runs

_BATCH = 16
_LAYOUT = 3  # raised when the arrays change


def decode(
    direction: Direction,
    model: LanguageModel,
    sentences: Sequence[Sequence[Word]],
    *,
    best: int = 1,
    beam: int = BEAM,
    constraints: Sequence[Sequence[Constraint]] = (),
    phrases: PhraseModel | None = None,
) -> list[list[Hypothesis]]:
    """For each sentence up to `best` distinct hypotheses. Only an empty sentence has none."""
    decoder = Decoder(phrases or load_phrase_model(direction), model)
    weights = load_weights(direction)
    cases = list(zip(sentences, constraints or [()] * len(sentences), strict=True))

    def step(first: int) -> list[list[Hypothesis]]:
        batch = cases[first : first + _BATCH]
        return [decoder.translate(words, weights, best, beam, own) for words, own in batch]

    with threadpool_limits(1):  # the joint models' matrices are too small to share out
        batches = map_in_threads(step, range(0, len(sentences), _BATCH), direction.workers)
        return [hypotheses for batch in batches for hypotheses in batch]


def load_weights(direction: Direction) -> Float64s:
    """The tuned weights, or else the defaults. A feature that tuning did not know weighs 0."""
    weights = tuned_weights(direction) or default_weights(direction)
    return np.array([weights.get(feature, 0.0) for feature in WEIGHTS])


def note_outdated_weights(direction: Direction) -> None:
    tuned = tuned_weights(direction)
    if tuned and not tuned.get("joint_model") and published_passes(direction):
        name = shlex.quote(direction.corpus.name)
        langs = f"-c {name} --from {direction.source} --to {direction.target}"
        direction.progress.note(
            "The weights were tuned without the joint models, which they leave unused; tune "
            f"again, or run `lexdb mt tune --reset {langs}`."
        )


def default_weights(direction: Direction) -> dict[str, float]:
    """A language that says the same in fewer words pays more for each, so its reward is higher."""
    if is_post_editor(direction.corpus):  # a correction may take out a word that is usually kept
        return WEIGHTS | {"untranslated": 0.0}
    if not published_passes(direction):
        return WEIGHTS
    corpus, langs = direction.corpus, (direction.source, direction.target)
    source, target = (corpus.sides[corpus.side(lang)] for lang in langs)
    ratio = (source.tokens / source.sentences) / (target.tokens / target.sentences)
    return JOINT_WEIGHTS | {"words": JOINT_WEIGHTS["words"] * min(max(ratio, 0.5), 2)}


def tuned_weights(direction: Direction) -> dict[str, float]:
    """Empty if there are none, or if they rest on joint models that the decoder no longer has."""
    tuned = read_weights(direction.connection, direction.corpus, direction.source, direction.target)
    return {} if tuned.get("joint_model") and not published_passes(direction) else tuned


def load_phrase_model(direction: Direction) -> PhraseModel:
    """A direction's phrase index, from the cache or else made anew from the database."""
    connection, corpus = direction.connection, direction.corpus
    langs = direction.source, direction.target
    settings = read_settings(connection, corpus, *langs)

    def build() -> PhraseModel:
        from lexdb.jobs.engine.context import JobContext
        from lexdb.jobs.mt.translating.indexing import ModelBuilder

        ctx = JobContext(connection, corpus, direction.workers, direction.progress)
        return ModelBuilder(ctx, *langs).build(
            read_word_orders(connection, corpus, *langs), settings
        )

    joint = load_joint_models(direction, published_passes(direction), again=True)
    return replace(cached_model(direction, settings, build), joint=joint)


def cached_model(
    direction: Direction, settings: Settings, build: Callable[[], PhraseModel]
) -> PhraseModel:
    corpus, (longest, window, digest) = direction.corpus, settings
    links = published_runs(direction.connection, corpus.id)["align"]
    text = f"{corpus.fingerprint} {links.signature} {links.finished.timestamp()}"
    key = f"phrases {_LAYOUT} {text} {direction.source} {direction.target} {longest} {digest}"
    arrays = cached(key, lambda: _arrays(build()))
    index = PhraseIndex(*(arrays[name] for name in PhraseIndex._fields))
    rules = Rules(arrays["codes"], arrays["weights"])
    symbols = SymbolTable(*json.loads(arrays["symbols"].tobytes()))
    copying = bool(arrays["copying"][0])
    classes, losses = arrays["classes"], arrays["losses"]
    return PhraseModel(index, rules, symbols, classes, longest, window, copying, losses)


def _arrays(model: PhraseModel) -> Arrays:
    symbols = model.symbols
    strings = symbols.keys, symbols.forms, symbols.deprels, symbols.lemmas
    return {
        **model.index._asdict(),
        **model.rules._asdict(),
        "classes": model.classes,
        "losses": model.losses,
        "copying": np.array([model.copying]),
        "symbols": np.frombuffer(json.dumps(strings, ensure_ascii=False).encode(), np.uint8),
    }
