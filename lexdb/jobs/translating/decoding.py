"""Translate sentences with the phrase-based decoder."""

from collections.abc import Sequence

import numpy as np

from lexdb.jobs.translating.direction import Direction
from lexdb.jobs.translating.phrase_model import load_phrase_model
from lexdb.jobs.workers import map_in_threads
from lexdb.methods.translation.decoder import BEAM, Decoder
from lexdb.methods.translation.drafts import Draft, Word
from lexdb.methods.translation.features import WEIGHTS
from lexdb.methods.translation.ngrams import LanguageModel
from lexdb.methods.translation.search import Reals
from lexdb.store.decoder import read_weights

_BATCH = 16


def decode(
    direction: Direction,
    model: LanguageModel,
    sentences: Sequence[Sequence[Word]],
    *,
    best: int = 1,
    beam: int = BEAM,
) -> list[list[Draft]]:
    """For each sentence its best distinct drafts, of which it has one if it has any word."""
    decoder, weights = Decoder(load_phrase_model(direction), model), load_weights(direction)

    def step(first: int) -> list[list[Draft]]:
        batch = sentences[first : first + _BATCH]
        return [decoder.translate(words, weights, best, beam) for words in batch]

    batches = map_in_threads(step, range(0, len(sentences), _BATCH), direction.workers)
    return [drafts for batch in batches for drafts in batch]


def load_weights(direction: Direction) -> Reals:
    """The tuned weights, or else the defaults."""
    tuned = read_weights(direction.connection, direction.corpus, direction.source, direction.target)
    return np.array([tuned.get(feature, default) for feature, default in WEIGHTS.items()])
