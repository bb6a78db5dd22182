from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import csr_array

from lexdb.methods.senses.comparable.contexts import ROLES, context_dictionary
from lexdb.methods.senses.comparable.lift import lift
from lexdb.methods.senses.comparable.propagation import LEAST_DICE, propagate
from lexdb.methods.senses.comparable.similarity import heights, path_similarity
from lexdb.methods.senses.comparable.voting import Row, by_product


def sparse(rows):
    return csr_array(np.array(rows, np.float32))


def test_the_matrix_is_a_fixed_point_of_the_propagation_step():
    random = np.random.default_rng(0)
    attested = (random.random((8, 3)) < 0.4) * 1.0
    dice, sim = random.random(8) * 4 * LEAST_DICE, random.random((8, 8)) * (1 - np.eye(8))
    scores = propagate(attested, dice, csr_array(sim))
    for n in range(8):
        support = scores[n] + sum(sim[n, m] * scores[m] for m in range(8) if dice[m] >= LEAST_DICE)
        assert scores[n] == pytest.approx(dice[n] * support / support.max(), abs=1e-4)


def test_a_noun_without_evidence_follows_a_similar_one():
    factory, plant, idea = propagate(
        np.array([[0.0, 1], [0, 0], [0, 0]]),
        np.array([0.2, 0.1, 0.1]),
        sparse([[0, 0.5, 0], [0.5, 0, 0], [0, 0, 0]]),
    )
    assert [*factory, *plant, *idea] == pytest.approx([0, 0.2, 0, 0.1, 0, 0])


def test_paths_go_through_the_nearest_shared_hypernym_and_survive_a_cycle():
    hypernyms = sparse([[0, 0, 1, 0], [0, 0, 1, 0], [0, 0, 0, 0], [0, 0, 0, 1]])
    above = heights(sparse([[1, 0, 0, 0], [1, 0, 0, 0], *np.eye(4)[1:]]), hypernyms)
    found = path_similarity(above, np.zeros(4, np.int32), np.arange(1, 5, dtype=np.int32))
    assert found == pytest.approx([1, 1 / 3, 1 / 2, 0])


def test_a_translation_that_goes_with_every_noun_has_no_lift():
    counts = np.zeros((2, ROLES * 10))
    counts[0, :10], counts[1, 0] = 20, 5
    both, zeros = np.arange(2, dtype=np.int32), np.zeros(2, np.int32)
    general, specific = lift(sparse(counts), sparse(np.zeros((10, 10))), both, zeros, zeros)
    assert general < 1 < specific


def test_contexts_overturn_the_prior_together():
    counts, scores = {"する": 80, "弾く": 20}, {"する": 0.3, "弾く": 0.2}
    rows = [Row("sentence", word, scores) for word in ("concert", "hall", "tune", "stage")]
    assert by_product(counts, rows[:1]) == []
    best, other = by_product(counts, [*rows, Row("obl:in", "hall", scores)])
    assert (best[0], best[2]) == ("弾く", "obl:in hall; sentence concert; sentence tune")
    assert best[1] + other[1] == pytest.approx(1)


def test_a_context_is_translated_by_the_words_of_a_short_gloss():
    keys, upos = ["入院", "hospital", "sick"], ["VERB", "NOUN", "ADJ"]
    langs = ["ja", "en", "en"]
    words = SimpleNamespace(keys=keys, lexemes=[""] * 3, counts=[1] * 3, langs=langs, upos=upos)
    glosses = [("入院", "enter hospital", "", 1.0), ("入院", "be sick in a ward", "", 1.0)]
    assert context_dictionary(glosses, words, "ja", words, "en").toarray()[0].tolist() == [
        0,
        0.25,
        0,
    ]
