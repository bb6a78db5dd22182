"""Judging candidates by whatever labels there are: many, a few, a thesaurus's, or none."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lexdb.methods.arrays import Float64s, Int64s
from lexdb.methods.terms.sets.candidates import Candidates
from lexdb.methods.terms.sets.classifier import Classifier, fit, tune
from lexdb.methods.terms.sets.features import features, similarity_features, svm_input
from lexdb.methods.terms.sets.labels import Labels, transitivity_features
from lexdb.methods.terms.sets.similarity import THRESHOLDS
from lexdb.methods.terms.sets.table import Table
from lexdb.methods.terms.sets.weak_labels import Groups, corpus_labels, thesaurus_labels

MIN_TO_TRAIN = 20  # of positive labels, and of negative ones
MIN_TO_TUNE = 50
MAX_LABELS = 3000
MAX_WEIGHT = 10  # of a given label, against a weak one
FOLDS = 5
# Weak labels are the easy cases, and say nothing of where the hard ones part. So nothing is tuned
# on them.
WEAK_SOFT_MARGIN = 1.0
_MAX_CANDIDATES = 60_000


@dataclass(frozen=True)
class Judge:
    """Scores candidates by the SVM, or by their similarity if there is none."""

    table: Table
    thesauri: Sequence[Groups]
    setting: str
    classifier: Classifier | None = None
    labels: Labels | None = None  # those that trained the SVM, if they did so alone

    def distances(self, rows: Candidates) -> Float64s:
        """Above 0 for a synonym, as variants and a thesaurus's synonyms always are."""
        values = (features if self.classifier else similarity_features)(self.table, rows)
        similarity = values["similarity"].astype(np.float64)
        if self.classifier is None:
            distances = similarity - THRESHOLDS[self.setting]
        elif self.labels is None:
            distances = np.where(similarity > 0, self.classifier.distances(svm_input(values)), -1)
        else:
            implied = transitivity_features(self.table, rows, self.labels)
            distances = self.classifier.distances(np.hstack([svm_input(values), implied]))
        certain = thesaurus_labels(self.table, rows, values, self.thesauri)[0]
        certain |= values["source_variants"] * values["target_variants"] > 0
        same_spelling = values["source_spelling"] * values["target_spelling"] > 0
        return np.where(certain, np.maximum(distances, 1) + same_spelling, distances)


def train(
    table: Table,
    rows: Candidates,
    setting: str,
    thesauri: Sequence[Groups] = ((), ()),
    given: Labels | None = None,
) -> Judge:
    """Enough given labels train and tune the SVM alone. Fewer, or a thesaurus, join weak ones."""
    judge = Judge(table, thesauri, setting)
    if given and given.minority_size >= MIN_TO_TUNE and (tuned := _tuned(table, given, setting)):
        return replace(judge, classifier=tuned, labels=given)
    if not given and not any(thesauri):
        return judge
    labels = _weak_labels(table, rows, setting, thesauri)
    weights = np.ones(len(labels))
    if given:
        given = given[_sample(len(given), MAX_LABELS)]
        weight = np.clip(len(labels) / len(given), 1, MAX_WEIGHT)
        weights = np.append(weights, np.full(len(given), weight))
        labels += given
    if labels.minority_size < MIN_TO_TRAIN:
        return judge
    found = svm_input(features(table, labels.rows))
    return replace(judge, classifier=fit(found, labels.synonymous, WEAK_SOFT_MARGIN, weights))


def _weak_labels(
    table: Table, rows: Candidates, setting: str, thesauri: Sequence[Groups]
) -> Labels:
    rows = rows[_sample(len(rows), _MAX_CANDIDATES)]
    values = similarity_features(table, rows)
    positive, negative = corpus_labels(values, setting)
    same_group, different_groups = thesaurus_labels(table, rows, values, thesauri)
    # A thesaurus lacks many synonyms, so its silence does not outweigh the corpus.
    positive = positive | same_group
    negative = (negative | different_groups) & ~positive
    by_label = np.flatnonzero(positive), np.flatnonzero(negative)
    kept = np.concatenate([indexes[_sample(len(indexes), MAX_LABELS // 2)] for indexes in by_label])
    return Labels(rows, positive)[kept]


def _tuned(table: Table, given: Labels, setting: str) -> Classifier | None:
    """Cross-validated. None if some fold leaves one answer only."""
    folds = term_pairs(table, given.rows) % FOLDS
    # A label is not to imply itself, so each fold's features come from the other folds.
    implied = np.zeros((len(given), 2 * len(table.sides)))
    for fold in np.unique(folds):
        own = folds == fold
        implied[own] = transitivity_features(table, given.rows[own], given[~own])
    kept = _sample(len(given), MAX_LABELS)
    given, folds = given[kept], folds[kept]
    if not all(given[folds != fold].minority_size for fold in range(FOLDS)):
        return None
    found = np.hstack([svm_input(features(table, given.rows)), implied[kept]])
    return tune(found, given.synonymous, folds, setting)


def term_pairs(table: Table, rows: Candidates) -> Int64s:
    """Numbers that are equal where the same two terms are compared, whichever is the centre's.

    They are the two source terms or, if those are one, the two targets.
    """
    ends = np.stack([rows.centres, rows.members])
    source, target = (np.sort(side.stems[ends], axis=0).astype(np.int64) for side in table.sides)
    low, high = np.where(source[0] != source[1], source, ~target)
    return np.unique((low << 32) + high, return_inverse=True)[1]


def _sample(size: int, most: int) -> Int64s:
    """At most `most` indexes below `size`, evenly spaced, and so the same every time."""
    return np.linspace(0, size, min(size, most), endpoint=False).astype(np.int64)
