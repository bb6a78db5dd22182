"""Weak labels, which nobody gave: the corpus's clear cases, and what a thesaurus confirms."""

from collections.abc import Iterable, Sequence

import numpy as np

from lexdb.methods.arrays import Mask
from lexdb.methods.terms.sets.candidates import Candidates
from lexdb.methods.terms.sets.similarity import SIDES, THRESHOLDS, Features
from lexdb.methods.terms.sets.spelling import without_separators
from lexdb.methods.terms.sets.table import Side, Table, incidence

Groups = Sequence[Iterable[str]]

CLEAR = 1.25  # times the threshold, or that much below it


def corpus_labels(features: Features, setting: str) -> tuple[Mask, Mask]:
    """The clear synonyms, and the clear non-synonyms, by their similarity."""
    ratio = features["similarity"] / THRESHOLDS[setting]
    return ratio > CLEAR, ratio < 1 / CLEAR


def thesaurus_labels(
    table: Table, rows: Candidates, features: Features, thesauri: Sequence[Groups]
) -> tuple[Mask, Mask]:
    """Synonyms, where each side has variants or one group; non-synonyms, where one has two."""
    positive, negative, confirmed = (np.full(len(rows), value) for value in (True, False, False))
    for side, name, groups in zip(table.sides, SIDES, thesauri, strict=True):
        listed, together = thesaurus_entries(side, rows, groups)
        same = features[f"{name}_variants"] > 0
        positive &= same | together
        negative |= listed & ~together & ~same
        confirmed |= together & ~same
    return positive & confirmed, negative


def thesaurus_entries(side: Side, rows: Candidates, groups: Groups) -> tuple[Mask, Mask]:
    """Whether a candidate's term and its centre's are both listed, and whether in one group."""
    by_word: dict[str, list[str]] = {}
    for number, words in enumerate(groups):
        for word in words:
            by_word.setdefault(without_separators(word), []).append(str(number))
    if not by_word:
        return np.zeros(len(rows), bool), np.zeros(len(rows), bool)
    member = incidence(by_word.get(text, ()) for text in side.strings)[0]
    listed = np.diff(member.indptr) > 0
    shared = member[rows.centres].multiply(member[rows.members]).sum(axis=1)
    return listed[rows.centres] & listed[rows.members], shared > 0
