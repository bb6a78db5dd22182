"""Patterns and phrases as text, for the views.

Text is built from codes. A code is 2 · the number of a form or variable, plus 1 after a space.
"""

from collections.abc import Sequence

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask
from lexdb.methods.kernels import kernel
from lexdb.methods.mt.patterns.sentences import NOUN, PRONOUN, Sentences, head_class


def code_names(forms: Sequence[str], variables: int) -> list[str]:
    names = [*forms, *(f"X{number + 1}" for number in range(variables))]
    return [space + name for name in names for space in ("", " ")]


def phrase_codes(variants: Int32s, starts: Int32s, stops: Int32s) -> tuple[Int64s, Int32s]:
    sizes = stops - starts
    offsets = np.append(0, np.cumsum(sizes))
    codes = variants[np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])]
    codes[offsets[:-1]] &= ~1
    return offsets, codes


@kernel
def shown_spans(source: Sentences, offsets: Int64s, spans: Int32s, every: bool) -> Mask:
    """Which spans are variables in the one pattern that a view shows for each sentence pair.

    With `every`, all of them. Otherwise the longest noun phrases from the left, or the first span.
    """
    shown = np.full(len(spans), every)
    for sentence in range(0 if every else len(offsets) - 1):
        base, first, free = source.offsets[sentence], offsets[sentence], 0
        last = -1
        for span in range(first, offsets[sentence + 1]):
            start, stop = spans[span, 0], spans[span, 1]
            word_class = head_class(source.heads, source.classes, base + start, base + stop)
            if word_class not in (NOUN, PRONOUN) or source.classes[base + stop - 1] > PRONOUN:
                continue
            if last >= 0 and start == spans[last, 0]:
                shown[last] = False
            elif start < free:
                continue
            shown[span], last, free = True, span, stop
        if last < 0 and first < offsets[sentence + 1]:
            shown[first] = True
    return shown


@kernel
def pattern_codes(
    side: Sentences, sentences: Int64s, offsets: Int64s, spans: Int32s, forms: int
) -> tuple[Int64s, Int32s]:
    """The sentences with X1, X2 and so on for their spans, which are rows of (start, stop)."""
    ends, codes = np.zeros(len(sentences) + 1, np.int64), np.empty(len(side.types), np.int32)
    size = 0
    for row, sentence in enumerate(sentences):
        tokens = side.written[side.offsets[sentence] : side.offsets[sentence + 1]].copy()
        for span in range(offsets[sentence], offsets[sentence + 1]):
            start = spans[span, 0]
            tokens[start] = 2 * (forms + span - offsets[sentence]) + tokens[start] % 2
            tokens[start + 1 : spans[span, 1]] = -1
        for code in tokens:
            if code >= 0:
                codes[size] = code
                size += 1
        ends[row + 1] = size
    return ends, codes[:size]
