"""The model of a parallel corpus, on made-up counts."""

from itertools import product

import numpy as np
import pytest
from scipy.sparse import csr_array

from lexdb.methods.collocations.grammar import grammar_of
from lexdb.methods.senses.candidates import MOST_CANDIDATES, Candidates
from lexdb.methods.senses.contexts import (
    MOST_RELATIONS,
    MOST_WORDS,
    SENTENCE,
    Contexts,
    Extractor,
    Relations,
    context_keys,
    split_keys,
)
from lexdb.methods.senses.model import Counts, Model
from lexdb.methods.senses.training import Sample, Shard, count_shard, join_parts, unite_relations
from lexdb.methods.senses.weights import DEFAULT_WEIGHTS, margins

from .sentences import corpus

FREQUENCIES = {"解く": 90, "謎": 30, "彼": 20_000, "その": 9000, "た": 40_000, "を": 35_000}
# 彼はその謎を解いた: each context, and how often the common translation had it.
CONTEXTS = [
    ("obj:を", "謎", 2),
    ("(sentence)", "謎", 2),
    ("(two after)", "謎", 2),
    ("(nsubj)", "彼", 12),
    ("(grandparent of)", "その", 15),
    ("(aux)", "た", 20),
    ("(followed by)", "た", 15),
    ("(preceded by)", "を", 35),
    ("(has obj:を)", "解く", 60),
]


def model_of(common, rare, with_mystery):
    """The rare translation always had the sentence's function words."""
    relations, size = Relations(), len(FREQUENCIES)
    names, words, counts = zip(*CONTEXTS, strict=True)
    others = np.array([[*FREQUENCIES].index(word) for word in words])
    contexts = Contexts(0 * others, relations.number([*names]), others)
    cells = context_keys(contexts.tokens, contexts.relations, others, size) * MOST_CANDIDATES
    theirs = np.where(others == 1, with_mystery, rare)
    table = Counts.of([(cells, np.array(counts)), (cells + 1, theirs)])
    candidates = Candidates(*np.array([[0, 0], [0, 1], [1, 2], [common, rare]]))
    similar, frequencies = csr_array((size, size)), np.array([*FREQUENCIES.values()])
    return Model(candidates, table, relations.types, similar, frequencies), contexts


@pytest.mark.parametrize(
    ("rare", "with_mystery", "winner"), [(1, 0, 0), (1, 1, 0), (2, 1, 0), (3, 1, 0), (8, 8, 1)]
)
def test_little_evidence_does_not_outvote_much(rare, with_mystery, winner):
    model, contexts = model_of(70, rare, with_mystery)
    (scores,), _ = model.arguments(np.array([0]), contexts, DEFAULT_WEIGHTS)
    assert scores.argmax() == winner
    assert scores[winner] > 0.7


@pytest.mark.parametrize(("min_count", "rows"), [(1, 1), (2, 0)])
def test_no_weight_is_learned_from_an_instance_that_its_candidate_needs(min_count, rows):
    model, contexts = model_of(70, 2, 1)
    sample = Sample(np.array([0]), np.array([1]), contexts)
    assert len(margins(model, np.array([0]), sample, min_count).instances) == rows


def test_the_last_cell_of_the_largest_vocabulary_fits_its_key():
    last = np.array([MOST_WORDS - 1]), np.array([MOST_RELATIONS - 1]), np.array([MOST_WORDS - 1])
    cells = context_keys(*last, MOST_WORDS) * MOST_CANDIDATES + MOST_CANDIDATES - 1
    assert np.array_equal(split_keys(Counts.of([(cells, np.ones(1))]).keys, MOST_WORDS), last)


def test_the_commonest_relations_of_all_shards_are_kept():
    relations = Relations()
    shards = [{"z": 3, "b": 2, "c": 2}, {"c": 2, "a": 3, "unseen": 0}]
    numbers = [own.tolist() for own in unite_relations(relations, shards, 3)]
    assert relations.names == [SENTENCE, "c", "a"]
    assert numbers == [[MOST_RELATIONS, MOST_RELATIONS, 1], [1, 2, MOST_RELATIONS]]


def test_a_shard_with_too_many_relations_keeps_a_common_one_that_comes_last():
    markers = [*map("".join, product("abcdefghijklmnopq", repeat=3)), "with", "with"]
    sentences = [f"go/VERB/0/root {marker}/ADP/3/case town/NOUN/1/obl" for marker in markers]
    vocabulary, text = corpus(sentences)
    extractor = Extractor(grammar_of(vocabulary, "en"), vocabulary.deprels, Relations())
    verbs, size = text.offsets[:-1], len(vocabulary.keys)
    shard = count_shard(extractor, np.array([0, size]), Shard(text, verbs, 0 * verbs, verbs >= 0))
    assert len(shard.relations) == MOST_RELATIONS
    numbers = unite_relations(relations := Relations(), [shard.relations], 100)
    cell = np.array([0]), relations.find(["obl:with"]), np.array([vocabulary.keys.index("town")])
    assert join_parts(shard.parts, numbers, size).at(context_keys(*cell, size))[0, 0] == 2
    assert Sample.join([shard.sample], numbers).contexts.relations.max() == 99
