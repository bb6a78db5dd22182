"""An expression's usual translation: the word or expression that its words are linked to.

Each occurrence gives a unit of the other language the share of its links that the unit takes,
times the share of the unit's words that they reach. The unit with the best Dice of these wins.
Units are numbered with the other language's expressions first, and then all words.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lexdb.methods.expressions.places import Occurrences
from lexdb.methods.expressions.rules import CONTENT
from lexdb.methods.text import Links, Mask, Offsets, Text, Vocabulary

LEAST_SHARE, LEAST_SUPPORT, NESTED_WEIGHT = 0.08, 1.0, 0.3


@dataclass(frozen=True)
class Evidence:
    """What some segments say of translations. That of a corpus is the sum of its shards'."""

    support: sparse.csr_array  # by expression and unit
    frequencies: Offsets  # by unit

    def __add__(self, other: "Evidence") -> "Evidence":
        return Evidence(self.support + other.support, self.frequencies + other.frequencies)


def translating_words(vocabulary: Vocabulary) -> Mask:
    return vocabulary.tagged({*CONTENT, "X", "SCONJ", "ADP", "AUX", "CCONJ"})


def weigh_links(
    source: tuple[Text, int, Occurrences],
    target: tuple[Text, int, Occurrences],
    links: Links,
    translating: Mask,
) -> Evidence:
    """Each side is a text, its language's number of expressions, and where they stand in it."""
    (text, count, found), (other, their_count, theirs) = source, target
    pair = np.repeat(np.arange(len(text)), np.diff(links.offsets))
    ends = text.offsets[pair] + links.source, other.offsets[pair] + links.target
    linked = sparse.csr_array((np.ones(len(pair)), ends), (len(text.words), len(other.words)))
    members = _members(found, text)
    reached = (members @ linked).sign()

    singles = np.flatnonzero(translating[other.words])
    units = Occurrences(
        np.concatenate([theirs.patterns, their_count + other.words[singles]]),
        np.concatenate([theirs.offsets, theirs.offsets[-1] + 1 + np.arange(len(singles))]),
        np.concatenate([theirs.tokens, singles]),
    )
    shared = (reached @ _members(units, other).T).tocoo()
    weights = shared.data / reached.sum(1)[shared.row]
    weights *= np.sqrt(shared.data / np.diff(units.offsets)[shared.col])
    # Inside a longer expression, words may mean something else: as … as in as long as.
    weights *= np.where(_nested(members)[shared.row], NESTED_WEIGHT, 1)
    cells = found.patterns[shared.row], units.patterns[shared.col]
    frequencies = np.bincount(units.patterns, minlength=their_count + len(translating))
    return Evidence(sparse.csr_array((weights, cells), (count, len(frequencies))), frequencies)


def translate(evidence: Evidence, occurrences: Offsets, names: Sequence[str]) -> list[str | None]:
    """`occurrences` counts each expression, and `names` spells each unit."""
    support = evidence.support.tocoo()
    # Or a tie would be settled by the order in which the shards' weights were added.
    support.data = support.data.round(6)
    counts = occurrences[support.row]
    dice = support.data / (counts + evidence.frequencies[support.col])
    least = np.maximum(LEAST_SUPPORT, LEAST_SHARE * counts).round(6)
    good = np.flatnonzero(support.data > least)
    translations: list[str | None] = [None] * len(occurrences)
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
