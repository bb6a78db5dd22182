"""Translate with the sentence patterns of a corpus."""

from collections.abc import Sequence

from lexdb.jobs.translating.direction import Direction
from lexdb.methods.translation.drafts import Draft, Word
from lexdb.methods.translation.ngrams import LanguageModel

TRIES = 50


def match(
    direction: Direction,
    model: LanguageModel,
    sentences: Sequence[Sequence[Word]],
    *,
    tries: int = TRIES,
    best: int = 1,
) -> list[list[Draft]]:
    return [[] for _ in sentences]
