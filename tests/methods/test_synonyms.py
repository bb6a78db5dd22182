from itertools import combinations

import numpy as np
import pytest
from scipy.sparse import csr_array

from lexdb.methods.collocations.counts import Triples
from lexdb.methods.synonyms import sets
from lexdb.methods.synonyms.dice import Neighbours, build_index, join, nearest
from lexdb.methods.synonyms.vectors import as_matrix, usable, weigh


def search(weights, top=5, min_shared=1, evidence=0, classes=None):
    words = np.arange(len(weights), dtype=np.int32)
    classes = 0 * words if classes is None else classes
    index = build_index(csr_array(np.array(weights, np.float32)), classes)
    return join(
        nearest(part, index, top, min_shared, evidence) for part in np.array_split(words, 3)
    )


def listed(found):
    return list(zip(found.words, found.others, found.scores, found.shared, strict=True))


def reference(weights, top, min_shared, evidence, classes):
    rows = []
    for a, first in enumerate(weights):
        candidates = []
        for b, second in enumerate(weights):
            overlap = np.minimum(first, second)
            if a != b and classes[a] == classes[b] and np.count_nonzero(overlap) >= min_shared:
                score = np.float32(2 * overlap.sum() / (first + second).sum())
                candidates.append((a, b, score, np.count_nonzero(overlap)))
        candidates = [row for row in candidates if row[2] * row[3] >= evidence]
        rows += sorted(candidates, key=lambda row: (-row[2], row[1]))[:top]
    return rows


def test_the_worked_example():
    first = ["医治", "治療", "診断", "処方", "手術", "検査"]
    second = ["医療", "診治", "問診", "処方", "手術", "検査"]
    weights = [[c in contexts for c in sorted({*first, *second})] for contexts in (first, second)]
    assert listed(search(weights)) == [(0, 1, 0.5, 3), (1, 0, 0.5, 3)]


@pytest.mark.parametrize(
    ("seed", "top", "min_shared", "evidence"), [(0, 1, 1, 0), (1, 4, 2, 0), (2, 60, 1, 0.45)]
)
def test_the_kernel_agrees_with_the_formula(seed, top, min_shared, evidence):
    random = np.random.default_rng(seed)
    # Small whole weights make many ties.
    weights = random.integers(1, 3, (50, 12)) * (random.random((50, 12)) < 0.25)
    classes = random.integers(0, 2, 50, np.int32)
    expected = reference(weights, top, min_shared, evidence, classes)
    assert listed(search(weights, top, min_shared, evidence, classes)) == expected != []


def test_no_vectors_give_no_synonyms_and_no_sets():
    found = search(np.zeros((3, 2)))
    assert listed(found) == []
    assert [len(column) for column in sets.synonym_sets(found, 4)] == [0, 0]


def triples(rows):
    words, others, counts = np.array(rows, np.int32).T
    return Triples(words, 0 * words, others, counts.astype(np.int64), ("obj",))


def test_a_telling_context_outweighs_a_common_one():
    counted = triples([(0, 5, 4), (0, 6, 4), (1, 5, 20), (2, 5, 20), (2, 7, 1)])
    totals = np.array([8, 20, 21])
    common, telling = weigh(counted, totals)[:2]
    assert telling > common == 0
    assert list(weigh(counted, totals, "count")) == [4, 4, 20, 20, 1]
    assert list(weigh(counted, totals, "binary")) == [1] * 5


def test_only_frequent_words_count_towards_sharing_a_context():
    counted = triples([(0, 5, 1), (0, 6, 1), (1, 5, 1), (2, 6, 1)])
    assert list(usable(counted, np.array([True, True, False]), 2)) == [True, False, True, False]


def neighbours(pairs):
    rows = [(a, -score, b) for (x, y), score in pairs.items() for a, b in ((x, y), (y, x))]
    words, scores, others = np.array(sorted(rows)).T
    ids = words.astype(np.int32), others.astype(np.int32)
    return Neighbours(*ids, -scores.astype(np.float32), np.ones(len(rows), np.int32))


def test_a_bridge_does_not_join_two_sets():
    pairs = dict.fromkeys([*combinations((0, 1, 2), 2), *combinations((4, 5, 6), 2)], 0.5)
    words, numbers = sets.synonym_sets(neighbours(pairs | {(2, 4): 0.4, (6, 7): 0.1}), 4)
    assert (list(words), list(numbers)) == ([0, 1, 2, 4, 5, 6], [1, 1, 1, 2, 2, 2])


def test_a_set_needs_evidence():
    found = neighbours({(0, 1): 0.6, (2, 3): 0.4})
    assert list(sets.synonym_sets(found, 4, min_evidence=0.5)[0]) == [0, 1]
    assert list(sets.synonym_sets(found, 4, min_shared=2)[0]) == []


@pytest.mark.parametrize("block", [1000, 16])
def test_a_chain_falls_into_pairs(block, monkeypatch):
    monkeypatch.setattr(sets, "BLOCK", block)
    chain = {(i, i + 1): 0.3 if i % 2 else 0.6 for i in range(99)}
    words, numbers = sets.synonym_sets(neighbours(chain), 4)
    assert list(words) == list(range(100))
    assert list(numbers) == [i // 2 + 1 for i in range(100)]


def test_repeated_entries_of_a_vector_are_summed():
    """SciPy 1.13.0 keeps them apart, and the kernels then count a context twice."""
    zeros = np.zeros(2, np.int32)
    assert as_matrix(zeros, zeros, np.array([1, 2], np.float32), 1).data.tolist() == [3]
