"""The default method: a good pattern where there is one, and the decoder elsewhere."""

from collections.abc import Sequence

from lexdb.jobs.translating.decoding import decode
from lexdb.jobs.translating.direction import Direction
from lexdb.jobs.translating.matching import TRIES, match
from lexdb.methods.translation.choosing import VOTERS, choose, is_remembered
from lexdb.methods.translation.decoder import BEAM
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
    matched = match(direction, model, sentences, tries=tries, best=VOTERS)
    unsettled = [
        () if drafts and is_remembered(drafts[0], words) else words
        for drafts, words in zip(matched, sentences, strict=True)
    ]
    decoded = decode(direction, model, unsettled, best=VOTERS, beam=beam)
    return [choose(*each) for each in zip(matched, decoded, sentences, strict=True)]
