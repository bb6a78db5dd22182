"""An expression's usual translation: the word or expression that its words are linked to.

Each occurrence gives a unit of the other language the share of its links that the unit takes,
times the share of the unit's words that they reach. The unit with the best Dice of these wins.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from lexdb.methods.expressions.mining import Occurrences, Pattern
from lexdb.methods.expressions.rules import CONTENT
from lexdb.methods.text import Links, Mask, Text, Vocabulary

LEAST_SHARE, LEAST_SUPPORT, NESTED_WEIGHT = 0.08, 1.0, 0.3


def translate(
    source: tuple[Text, Sequence[Pattern], Occurrences],
    target: tuple[Text, Sequence[Pattern], Occurrences],
    links: Links,
    vocabulary: Vocabulary,
) -> list[str | None]:
    (text, patterns, found), (other, their_patterns, theirs) = source, target
    pair = np.repeat(np.arange(len(text)), np.diff(links.offsets))
    ends = text.offsets[pair] + links.source, other.offsets[pair] + links.target
    linked = sparse.csr_array((np.ones(len(pair)), ends), (len(text.words), len(other.words)))
    members = _members(found, text)
    reached = (members @ linked).sign()

    singles = np.flatnonzero(
        vocabulary.tagged({*CONTENT, "X", "SCONJ", "ADP", "AUX", "CCONJ"})[other.words]
    )
    units = Occurrences(
        np.concatenate([theirs.patterns, len(their_patterns) + other.words[singles]]),
        np.concatenate([theirs.offsets, theirs.offsets[-1] + 1 + np.arange(len(singles))]),
        np.concatenate([theirs.tokens, singles]),
    )
    names = [*(pattern.expression for pattern in their_patterns), *vocabulary.lemmas]
    shared = (reached @ _members(units, other).T).tocoo()
    weights = shared.data / reached.sum(1)[shared.row]
    weights *= np.sqrt(shared.data / np.diff(units.offsets)[shared.col])
    # Inside a longer expression, words may mean something else: as … as in as long as.
    weights *= np.where(_nested(members)[shared.row], NESTED_WEIGHT, 1)
    cells = found.patterns[shared.row], units.patterns[shared.col]
    support = sparse.csr_array((weights, cells), (len(patterns), len(names))).tocoo()

    counts = np.bincount(found.patterns, minlength=len(patterns))[support.row]
    dice = support.data / (counts + np.bincount(units.patterns, minlength=len(names))[support.col])
    good = np.flatnonzero(support.data > np.maximum(LEAST_SUPPORT, LEAST_SHARE * counts))
    translations: list[str | None] = [None] * len(patterns)
    for cell in good[np.argsort((dice * support.data)[good], kind="stable")]:
        translations[support.row[cell]] = names[support.col[cell]]
    return translations


def _nested(members: sparse.csr_array) -> Mask:
    sizes, common = np.diff(members.indptr), (members @ members.T).tocoo()
    inside = (common.data == sizes[common.row]) & (common.data < sizes[common.col])
    return np.bincount(common.row[inside], minlength=len(sizes)) > 0


def _members(found: Occurrences, text: Text) -> sparse.csr_array:
    shape = len(found.patterns), len(text.words)
    return sparse.csr_array((np.ones(len(found.tokens)), found.tokens, found.offsets), shape)
