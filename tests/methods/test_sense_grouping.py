import numpy as np
import pytest
from scipy.sparse import csr_array

from lexdb.methods.senses import grouping
from lexdb.methods.senses.grouping import group_senses


def grouped(profiles, words=None, similar=None):
    profiles = np.array(profiles, np.int32)
    ids = np.arange(len(profiles), dtype=np.int32)
    words = 0 * ids if words is None else np.array(words, np.int32)
    similarity = None
    if similar is not None:
        similarity = np.zeros((len(ids), len(ids)), np.float32)
        for pair, score in similar.items():
            similarity[pair] = score
        similarity = csr_array(similarity)
    return list(group_senses(words, ids, profiles.sum(1), csr_array(profiles), similarity))


def test_shared_contexts_make_a_sense_and_the_commonest_is_first():
    # promise, word and appointment, with keep, break and cancel
    assert grouped([[20, 10, 0], [8, 4, 0], [1, 0, 35]]) == [1, 1, 2]


def test_words_are_grouped_apart():
    assert grouped([[9, 0], [9, 0], [0, 12], [5, 0]], words=[7, 3, 7, 3]) == [2, 1, 1, 1]


def test_similarity_counts_in_either_order():
    assert grouped([[9, 0], [0, 5]], similar={}) == [1, 2]
    assert grouped([[9, 0], [0, 5]], similar={(0, 1): 1}) == [1, 1]
    assert grouped([[9, 0], [0, 5]], similar={(1, 0): 1}) == [1, 1]


def test_unrelated_translations_must_share_more():
    profiles = [[50, 0], [5, 4]]
    assert grouped(profiles, similar={}) == [1, 2]
    assert grouped(profiles, similar={(0, 1): 0.05}) == [1, 1]


def test_a_bridge_does_not_chain():
    assert grouped([[40, 0], [7, 6], [0, 10]]) == [1, 1, 2]


def test_no_translations():
    assert grouped(np.zeros((0, 3))) == []


@pytest.mark.parametrize("seed", range(3))
def test_neither_order_nor_blocks_matter(seed, monkeypatch):
    random = np.random.default_rng(seed)
    words, ids = random.integers(0, 3, 120), np.arange(120)
    profiles = random.poisson(0.06, (120, 25)) * 5
    counts = profiles.sum(1)
    expected = group_senses(words, ids, counts, csr_array(profiles))
    monkeypatch.setattr(grouping, "BLOCK", 7)
    order = random.permutation(120)
    found = group_senses(words[order], order, counts[order], csr_array(profiles[order]))
    assert list(found) == list(expected[order])
    for word in range(3):
        totals = np.bincount(expected[words == word], counts[words == word])[1:]
        assert 1 < len(totals) < (words == word).sum()
        assert list(totals) == sorted(totals, reverse=True)
