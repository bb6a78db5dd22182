import numpy as np
import pytest
from scipy.sparse import csr_array

from lexdb.methods.synonyms.dice import build_index, compare, nearest
from lexdb.methods.synonyms.similar_contexts import iterate, nearest_paired, pair_contexts


def searcher(weights, relations, others, classes=None):
    words = np.arange(len(weights), dtype=np.int32)
    index = build_index(csr_array(np.float32(weights)), 0 * words if classes is None else classes)

    def search(similar):
        pairings = pair_contexts(index, np.int32(relations), np.int32(others), csr_array(similar))
        return nearest_paired(words, index, pairings, len(words))

    return search


def scores(found):
    return dict(zip(zip(found.words, found.others, strict=True), found.scores, strict=True))


def symmetric(size, pairs):
    similar = np.zeros((size, size), np.float32)
    for a, b in pairs:
        similar[a, b] = similar[b, a] = 1
    return similar


def reference(first, second, relations, others, similar):
    offers = [
        (c != d, -1 if c == d else -similar[others[c], others[d]], min(c, d), max(c, d), c, d)
        for c in np.flatnonzero(first)
        for d in np.flatnonzero(second)
        if relations[c] == relations[d]
    ]
    total, mine, theirs = 0, set(), set()
    for _, negated, _, _, c, d in sorted(offers):
        if negated and c not in mine and d not in theirs:
            total -= negated * min(first[c], second[d])
            mine.add(c)
            theirs.add(d)
    return 2 * total / (first.sum() + second.sum()) if total else 0


def test_the_worked_example():
    # 医治 治療 診断, 医療 診治 問診, 処方 手術 検査
    search = searcher([[1, 1, 1, 0, 0, 0, 1, 1, 1], [0, 0, 0, 1, 1, 1, 1, 1, 1]], [0] * 9, range(9))
    assert scores(search(symmetric(9, [])))[0, 1] == 0.5
    assert scores(search(symmetric(9, [(0, 3), (1, 4)])))[0, 1] == pytest.approx(5 / 6)


@pytest.mark.parametrize("seed", range(3))
def test_the_kernel_agrees_with_the_formula(seed):
    random = np.random.default_rng(seed)
    weights = random.integers(1, 4, (30, 16)) * (random.random((30, 16)) < 0.25)
    relations, others = np.divmod(np.arange(16), 8)
    similar = np.triu(random.choice([0, 0, 0, 0.75, 1], (8, 8)))
    similar = np.maximum(similar, similar.T)
    classes = random.integers(0, 2, 30, np.int32)
    expected = {
        (a, b): score
        for a, b in np.ndindex(30, 30)
        if a != b and classes[a] == classes[b]
        if (score := reference(weights[a], weights[b], relations, others, similar))
    }
    found = scores(searcher(weights, relations, others, classes)(similar))
    assert found == pytest.approx(expected)
    assert all(found[a, b] == pytest.approx(found[b, a]) for a, b in found)


@pytest.mark.parametrize(
    ("threshold", "rounds", "expected"),
    [(0.7, 9, [0.75, 0.75]), (0.7, 2, [0.75, None]), (0.8, 9, [None, None])],
)
def test_similarity_spreads_a_step_each_round(threshold, rounds, expected):
    # 0 and 1 share three contexts of four. They are the contexts of 2 and 3, and those of 4 and 5.
    contexts = [[6, 7, 8, 9], [6, 7, 8, 10], [0], [1], [2], [3], [], [], [], [], []]
    search = searcher([[c in own for c in range(11)] for own in contexts], [0] * 11, range(11))
    found = scores(iterate(search, csr_array((11, 11), dtype=np.float32), threshold, rounds, 0))
    assert [found.get((2, 3)), found.get((4, 5))] == expected


def test_a_pair_scores_as_in_the_search():
    random = np.random.default_rng(0)
    weights = np.float32(random.random((20, 9)) * (random.random((20, 9)) < 0.4))
    index = build_index(csr_array(weights), np.zeros(20, np.int32))
    found = nearest(index.words, index, 5)
    similarity, shared = compare(found.words, found.others, index)
    assert similarity == pytest.approx(found.scores)
    assert list(shared) == list(found.shared) != []
