"""Merging a translation in kana with its spelling in kanji.

The corpus keeps とる and もつ as words of their own, since each may spell several words. Among the
translations of one word they are less ambiguous. If one other translation has that reading, the two
are merged under the commoner spelling. If several have, each instance goes to the one that is
commonest with its object or subject: "take a picture" is 撮る, however it is spelt.
"""

import re

import numpy as np

from lexdb.methods.arrays import Int32s, least_rows, number_keys, tally
from lexdb.methods.text import Vocabulary, number_strings

_KANA = re.compile("[ぁ-ゖァ-ヺー]+")


def unite_kana(
    words: Int32s, translations: Int32s, arguments: Int32s, vocabulary: Vocabulary
) -> Int32s:
    """The translation of each instance. An argument is a word, or -1."""
    firsts, inverse = number_keys(translations)
    used = translations[firsts]
    names = [vocabulary.readings[word] or vocabulary.keys[word] for word in used.tolist()]
    in_kana = [bool(_KANA.fullmatch(vocabulary.keys[word])) for word in used.tolist()]
    kana = np.array(in_kana, np.bool_)[inverse]
    groups = number_keys(words, number_strings(names)[0][inverse])[1]
    rows = np.flatnonzero((np.bincount(groups, kana) * np.bincount(groups, ~kana))[groups])
    groups, kana, own, arguments = groups[rows], kana[rows], translations[rows], arguments[rows]

    # The commonest in kanji with the same argument, or else with any.
    uses, merged = tally(groups, own), own.copy()
    for cells, voting in (
        (groups, ~kana),
        (number_keys(groups, arguments)[1], ~kana & (arguments >= 0)),
    ):
        best = least_rows(cells, ~voting, -tally(cells, own), -uses, own)
        chosen = best[np.searchsorted(cells[best], cells)]
        merged = np.where(kana & voting[chosen], own[chosen], merged)

    # The usual spelling may be the kana one: やめる, beside a rare 止める.
    cells, united = number_keys(groups, merged)[1], translations.copy()
    united[rows] = own[least_rows(cells, -tally(cells, own))][cells]
    return united
