"""An SVM with the kernel (1 + γ x·y)², tuned for precision or for F.

Two things are tuned, by cross-validation: the soft margin C, and the threshold,
which is the least distance from the hyperplane at which a candidate is accepted.
"""

from dataclasses import dataclass, replace

import numpy as np

from lexdb.methods.arrays import Float64s, Int64s, Mask

SETTINGS = ("precision", "f")
SOFT_MARGINS = (0.1, 1.0, 10.0)
GAMMA = 0.1
WANTED_PRECISION = 0.97


@dataclass(frozen=True)
class Classifier:
    """The support vectors, summed into one quadratic form, so that judging is a matrix product."""

    quadratic: Float64s
    linear: Float64s
    constant: float

    def distances(self, features: Float64s) -> Float64s:
        """Above 0 for a synonym."""
        terms = np.einsum("ij,ij->i", features @ self.quadratic + self.linear, features)
        return np.asarray(terms + self.constant)

    def with_threshold(self, distance: float) -> "Classifier":
        return replace(self, constant=self.constant - distance)


def fit(
    features: Float64s, labels: Mask, soft_margin: float, weights: Float64s | None = None
) -> Classifier:
    from sklearn.svm import SVC  # which takes two seconds, and most runs have no labels

    svm = SVC(C=soft_margin, kernel="poly", degree=2, gamma=GAMMA, coef0=1)
    svm.fit(features, labels, sample_weight=weights)
    vectors, duals = svm.support_vectors_, svm.dual_coef_[0]
    constant = float(duals.sum() + svm.intercept_[0])
    return Classifier(
        GAMMA**2 * (vectors.T * duals) @ vectors, 2 * GAMMA * duals @ vectors, constant
    )


def tune(features: Float64s, labels: Mask, folds: Int64s, setting: str) -> Classifier:
    """With the soft margin and the threshold that do best on rows that were not trained on."""
    trials = []
    for soft_margin in SOFT_MARGINS:
        distances = np.zeros(len(labels))
        for fold in np.unique(folds):
            test = folds == fold
            classifier = fit(features[~test], labels[~test], soft_margin)
            distances[test] = classifier.distances(features[test])
        trials.append((*best_threshold(distances, labels, setting), soft_margin))
    _, threshold, soft_margin = max(trials)
    return fit(features, labels, soft_margin).with_threshold(threshold)


def best_threshold(distances: Float64s, labels: Mask, setting: str) -> tuple[float, float]:
    """The best score and its threshold. The score is F, or recall at the wanted precision.

    Precision is counted as if there were one more error, so that a lucky few do not pass. Where
    it never reaches the wanted one, the score is the precision itself.
    """
    order = np.argsort(-distances, kind="stable")
    distances, true_positives = distances[order], np.cumsum(labels[order])
    accepted = np.arange(1, len(order) + 1)
    if setting == "f":
        scores = 2 * true_positives / (accepted + true_positives[-1])
    else:
        precision = true_positives / (accepted + 1)
        scores = np.where(
            precision >= WANTED_PRECISION,
            1 + true_positives / max(true_positives[-1], 1),
            precision,
        )
    following = np.append(distances[1:], distances[-1] - 1)
    best = int(np.argmax(np.where(following < distances, scores, -1)))
    return float(scores[best]), float(distances[best] + following[best]) / 2
