"""The default method: a good pattern where there is one, and the decoder elsewhere."""

from collections.abc import Sequence

from lexdb.jobs.translating.decoding import BEAM, decode
from lexdb.jobs.translating.direction import Direction
from lexdb.jobs.translating.matching import TRIES, match
from lexdb.methods.translation.choosing import choose
from lexdb.methods.translation.drafts import Draft, Word
from lexdb.methods.translation.ngrams import LanguageModel


def combine(
    direction: Direction,
    model: LanguageModel,
    sentences: Sequence[Sequence[Word]],
    *,
    tries: int = TRIES,
    beam: int = BEAM,
) -> list[Draft]:
    """A draft for each sentence, with no pieces for an empty one."""
    matched = match(direction, model, sentences, tries=tries)
    decoded = decode(direction, model, sentences, beam=beam)
    return [choose(*each) for each in zip(matched, decoded, sentences, strict=True)]
