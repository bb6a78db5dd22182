"""The evidence for synonyms in a corpus without translations."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from lexdb.methods.synonyms import monolingual, windows
from lexdb.methods.synonyms.dice import Neighbours, build_index
from lexdb.methods.synonyms.similar_contexts import affected, pair_contexts
from lexdb.methods.synonyms.vectors import weigh
from lexdb.methods.text import Text


def pairs(*rows):
    words, others = np.int32(rows).T.copy()
    return Neighbours(words, others, np.full(len(rows), 0.5, np.float32), np.full(len(rows), 5))


def test_a_common_ending_counts_for_less_than_a_common_beginning():
    found, keys = pairs((0, 1), (2, 3), (0, 2)), ["野心", "野望", "茶色", "灰色"]
    start, end, none = monolingual.spelling_likeness(found.words, found.others, keys)
    assert (end, none) == (pytest.approx(monolingual.ENDING_WEIGHT * start), 0)
    assert start > 0


def test_a_difference_that_coordinated_pairs_have_is_a_contrast():
    keys = ["輸入", "輸出", "入口", "出口", "流入", "流出", "流通"]
    found, tested = pairs((4, 5), (5, 6)), np.ones(2, np.bool_)
    twice, once = pairs((0, 1), (3, 2)), pairs((0, 1), (1, 0))
    assert monolingual.differ_like(found, tested, twice, keys).tolist() == [True, False]
    assert not monolingual.differ_like(found, tested, once, keys).any()


def test_a_hub_scores_less():
    found, h = pairs((0, 1), (0, 2)), np.array([0.1, 0.1, 0.9])
    scores = monolingual.rescored(found, np.full(2, 0.1), np.zeros(2, np.float32), h).scores
    assert scores.tolist() == [0.5, 0.25]


def test_windows_skip_function_words_and_stop_at_the_sentence():
    words = np.int32([0, 1, 2, 3])
    text = Text("en", 1, np.array([0, 3, 4]), words, words, words, words)
    adjacent = windows.count_adjacent(text)
    after = adjacent.where(adjacent.relations == adjacent.names.index("after"))
    near = windows.count_near(np.array([True, False, True, True]), text)
    assert [*zip(after.words, after.others, strict=True)] == [(0, 1), (1, 2)]
    assert [*zip(near.words, near.others, strict=True)] == [(0, 2), (2, 0)]


def test_the_products_of_window_vectors_add_up_over_their_contexts():
    words = np.random.default_rng(0).integers(0, 12, 200, np.int32)
    triples = windows.count_adjacent(Text("en", 1, np.array([0, 200]), words, words, words, words))
    totals, pairs = np.bincount(triples.words, triples.counts), np.int32([[0, 0, 5], [1, 7, 0]])
    vectors = np.zeros((12, 2, 12))
    vectors[triples.words, triples.relations, triples.others] = weigh(triples, totals)
    low, high = (
        windows.partial_products(*pairs, totals, [triples.where(part)])
        for part in (triples.others < 5, triples.others >= 5)
    )
    assert low[0] + high[0] == pytest.approx(vectors[pairs].prod(axis=0).sum(axis=(1, 2)))
    assert low[1] + high[1] == pytest.approx((vectors**2).sum(axis=(1, 2)))


def test_a_later_round_searches_only_from_words_with_newly_paired_contexts():
    index = build_index(csr_array(np.eye(3, dtype=np.float32)), np.zeros(3, np.int32))
    similar = csr_array(np.float32([[0, 0, 1], [0, 0, 0], [1, 0, 0]]))
    before, after = (
        pair_contexts(index, np.zeros(3, np.int32), np.int32([0, 1, 2]), each)
        for each in (csr_array((3, 3)), similar)
    )
    assert affected(index, before, after).tolist() == [0, 2]
