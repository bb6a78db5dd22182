"""The choice between a pattern's translation and the decoder's."""

from collections.abc import Sequence

from lexdb.methods.translation.drafts import Draft, Word


def choose(
    pattern_drafts: Sequence[Draft], decoder_drafts: Sequence[Draft], words: Sequence[Word]
) -> Draft:
    for draft in pattern_drafts[:1]:
        if draft.pattern and draft.pattern.literal_words >= 0.8 * len(words):
            return draft
    return decoder_drafts[0] if decoder_drafts else Draft((), 0.0, 0.0, 0.0)
