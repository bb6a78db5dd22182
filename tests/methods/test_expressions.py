from collections import Counter
from itertools import combinations
from math import log2

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexdb.jobs.evaluation.expressions import score_ranking
from lexdb.methods.expressions.forest import join_shards, make_forest
from lexdb.methods.expressions.growth import grow
from lexdb.methods.expressions.mining import find_occurrences, mine
from lexdb.methods.text import Text, Vocabulary


def forest_of(sentences, lang="en"):
    """A token is `form`, or `form/UPOS/head/deprel`."""
    rows = [[(*t.split("/"), "X", -1, "")[:4] for t in s.split()] for s in sentences]
    tokens = [token for row in rows for token in row]
    words = list(dict.fromkeys(token[:2] for token in tokens))
    deprels = list(dict.fromkeys(["", *(token[3] for token in tokens)]))
    forms, blank = [form for form, _ in words], [""] * len(words)
    tags, counts = [tag for _, tag in words], np.ones(len(words), np.int64)
    vocabulary = Vocabulary(
        [lang] * len(words),
        forms,
        forms,
        tags,
        blank,
        blank,
        counts,
        forms,
        forms,
        blank,
        blank,
        deprels,
    )
    ids = np.array([words.index(token[:2]) for token in tokens], np.int32)
    heads = np.array([int(token[2]) for token in tokens], np.int32)
    relations = np.array([deprels.index(token[3]) for token in tokens], np.int32)
    text = Text(lang, 1, np.cumsum([0, *map(len, rows)]), ids, ids, heads, relations)
    return make_forest(join_shards([text]), vocabulary)


SPITE = [f"{a} in spite of {b}" for a, b in zip("ppqrs", "vwxyz", strict=True)]
COMPARISONS = [
    f"as/ADV/2/advmod {a}/ADJ/0/root as/ADP/4/case {b}/NOUN/2/obl"
    for a, b in [("tall", "trees"), ("old", "hills"), ("cold", "ice")]
]


def test_the_lesser_side_decides_the_c_value():
    values = {p.expression: p.c_value for p in mine(forest_of(SPITE), 2, published=True)}
    assert values["in spite of"] == pytest.approx(log2(3) * (5 - 5 / 4))
    assert "in spite" not in values


def test_the_default_drops_a_fragment_that_is_rarely_free():
    forest = forest_of([*SPITE * 3, "in spite k", *["l m n"] * 30])
    assert "in spite" in [p.expression for p in mine(forest, 2, published=True)]
    found = [p.expression for p in mine(forest, 2)]
    assert "in spite of" in found
    assert "in spite" not in found


def test_a_subtree_has_gaps_and_is_found_again():
    forest = forest_of(COMPARISONS)
    (pattern,) = mine(forest, 3, published=True)
    assert (pattern.expression, pattern.kind, pattern.count) == ("as … as", "subtree", 3)
    assert pattern.c_value == pytest.approx(3 - 1)
    other = forest_of(["so/ADV/0/root", COMPARISONS[1]])
    assert find_occurrences(other, [pattern]).tokens.tolist() == [1, 3]


def test_the_words_that_hang_from_a_node_are_one_extension():
    sentences = [
        "red/ADJ/2/amod tape/NOUN/0/root x/X/2/dep y/X/2/dep",
        "red/ADJ/2/amod tape/NOUN/0/root x/X/2/dep",
        "x/X/3/dep red/ADJ/3/amod tape/NOUN/0/root",
    ]
    (pattern,) = mine(forest_of(sentences), 3, ["subtree"], published=True)
    assert (pattern.expression, pattern.c_value) == ("red tape", 3 - 3 / 3)


@pytest.mark.parametrize("sentences", [[""], ["a"], ["a b", ""], [". ."] * 3])
def test_a_text_too_small_has_no_expressions(sentences):
    forest = forest_of(sentences)
    assert mine(forest, 2) == []
    assert len(find_occurrences(forest, []).patterns) == 0


@settings(max_examples=30)
@given(st.permutations(range(7)), st.lists(st.integers(0, 99), min_size=7, max_size=7))
def test_every_subtree_is_grown_once(order, choices):
    heads = {node: order[choices[i] % i] if i else -1 for i, node in enumerate(order)}
    forest = forest_of([" ".join(f"w/X/{heads[node] + 1}/dep" for node in range(7))])
    levels = grow(forest, "subtree", 6, lambda keys: np.ones(len(keys), bool))
    grown = Counter(tuple(sorted(row)) for rows, _ in levels for row in rows.tolist())
    subsets = (s for size in range(1, 7) for s in combinations(range(7), size))
    assert grown == Counter(s for s in subsets if sum(heads[n] not in s for n in s) == 1)


def test_a_ranking_is_scored():
    measures = score_ranking([["a"], ["x"], ["y", "b"], ["a"]], {"a", "b", "c"})
    values = {row.measure: row.value for row in measures}
    assert values["precision@10"] == 0.2
    assert values["recall"] == pytest.approx(2 / 3)
    assert values["average_precision"] == pytest.approx((1 + 2 / 3) / 3)
