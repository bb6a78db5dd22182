from collections import Counter
from dataclasses import replace
from itertools import combinations
from math import log2

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexdb.jobs.expressions import _sample
from lexdb.jobs.expressions.evaluation import score_ranking
from lexdb.methods.expressions import counting, mining
from lexdb.methods.expressions.forest import Forest, Lexis, reattach
from lexdb.methods.expressions.growth import extend
from lexdb.methods.expressions.occurrences import Matcher
from lexdb.methods.expressions.rules import Token, well_formed
from lexdb.methods.keys import KeyCounts, KeySet, add_up
from lexdb.methods.text import Text, Vocabulary


def analysed(sentences, lang="en", shard=1000):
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
    offsets, shards = np.cumsum([0, *map(len, rows)]), []
    lexis = Lexis.of(vocabulary, np.arange(len(words)))
    for first in range(0, len(rows), shard):
        own = offsets[first : first + shard + 1]
        columns = (column[own[0] : own[-1]] for column in (ids, ids, heads, relations))
        shards.append(reattach(Text(lang, first + 1, own - own[0], *columns), vocabulary, lexis))
    return counting.Language(lexis, shards, len(tokens)), vocabulary


def forest_of(sentences):
    language, _ = analysed(sentences)
    return Forest(language.lexis, *language.shards)


def mine(sentences, *arguments, **options):
    return mining.mine(*analysed(sentences), *arguments, **options)


SPITE = [f"{a} in spite of {b}" for a, b in zip("ppqrs", "vwxyz", strict=True)]
COMPARISONS = [
    f"as/ADV/2/advmod {a}/ADJ/0/root as/ADP/4/case {b}/NOUN/2/obl"
    for a, b in [("tall", "trees"), ("old", "hills"), ("cold", "ice")]
]


def test_the_lesser_side_decides_the_c_value():
    values = {p.expression: p.c_value for p in mine(SPITE, 2, published=True)}
    assert values["in spite of"] == pytest.approx(log2(3) * (5 - 5 / 4))
    assert "in spite" not in values


def test_the_default_drops_a_fragment_that_is_rarely_free():
    text = [*SPITE * 3, "in spite k", *["l m n"] * 30]
    assert "in spite" in [p.expression for p in mine(text, 2, published=True)]
    found = [p.expression for p in mine(text, 2)]
    assert "in spite of" in found
    assert "in spite" not in found


def test_a_subtree_has_gaps_and_is_found_again():
    (pattern,) = mine(COMPARISONS, 3, published=True)
    assert (pattern.expression, pattern.kind, pattern.count) == ("as … as", "subtree", 3)
    assert pattern.c_value == pytest.approx(3 - 1)
    other = forest_of(["so/ADV/0/root", COMPARISONS[1]])
    assert Matcher([pattern]).occurrences(other).tokens.tolist() == [1, 3]


def test_a_sample_has_its_share_of_the_occurrences_and_only_their_sentences():
    (pattern,) = mine(COMPARISONS, 3, published=True)
    forest = forest_of(["so/ADV/0/root", COMPARISONS[0]] * 100)
    found = Matcher([pattern]).occurrences(forest)
    sentences, _, tokens = _sample(forest.text, found, np.array([0.2]))
    assert sentences.sum() == len(tokens) == pytest.approx(20, abs=2)
    assert tokens.tolist() == [[4 * n, 4 * n + 2] for n in range(len(tokens))]
    assert len(forest.text.only(sentences).words) == 4 * len(tokens)


def test_the_words_that_hang_from_a_node_are_one_extension():
    sentences = [
        "red/ADJ/2/amod tape/NOUN/0/root x/X/2/dep y/X/2/dep",
        "red/ADJ/2/amod tape/NOUN/0/root x/X/2/dep",
        "x/X/3/dep red/ADJ/3/amod tape/NOUN/0/root",
    ]
    (pattern,) = mine(sentences, 3, ["subtree"], published=True)
    assert (pattern.expression, pattern.c_value) == ("red tape", 3 - 3 / 3)


@pytest.mark.parametrize("sentences", [[""], ["a"], ["a b", ""], [". ."] * 3])
def test_a_text_too_small_has_no_expressions(sentences):
    assert mine(sentences, 2) == []
    assert len(Matcher([]).occurrences(forest_of(sentences)).patterns) == 0


@pytest.mark.parametrize("shard", [1, 4])
@pytest.mark.parametrize("published", [True, False])
def test_shards_and_parts_change_nothing(monkeypatch, shard, published):
    text = [*SPITE, "", *COMPARISONS, *["l m n"] * 9, *SPITE, *COMPARISONS]
    whole = mine(text, 2, published=published)
    assert {pattern.kind for pattern in whole} == {"sequence", "subtree"}
    monkeypatch.setattr(counting, "PART_TOKENS", 10)
    assert mining.mine(*analysed(text, shard=shard), 2, published=published) == whole


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.lists(st.lists(st.sampled_from([0, 1, 2, 1 << 40, 2**64 - 1])), min_size=1))
def test_keys_are_counted_as_by_a_counter(shards):
    total = add_up(KeyCounts.of(np.array(keys, np.uint64)) for keys in shards)
    expected = Counter(key for keys in shards for key in keys)
    assert list(zip(total.keys.tolist(), total.counts, strict=True)) == list(expected.items())
    asked = np.array([*expected, 3], np.uint64)
    assert KeySet(total.keys).find(asked).tolist() == [*range(len(expected)), -1]


@settings(deadline=None, max_examples=30)
@given(st.permutations(range(7)), st.lists(st.integers(0, 99), min_size=7, max_size=7))
def test_every_subtree_is_grown_once(order, choices):
    heads = {node: order[choices[i] % i] if i else -1 for i, node in enumerate(order)}
    forest = forest_of([" ".join(f"w/X/{heads[node] + 1}/dep" for node in range(7))])
    levels = [np.arange(7, dtype=np.int32)[:, None]]
    for _ in range(5):
        levels.append(extend(forest, "subtree", levels[-1], forest.usable))
    grown = Counter(tuple(sorted(row)) for rows in levels for row in rows.tolist())
    subsets = (s for size in range(1, 7) for s in combinations(range(7), size))
    assert grown == Counter(s for s in subsets if sum(heads[n] not in s for n in s) == 1)


def test_a_ranking_is_scored():
    measures = score_ranking([["a"], ["x"], ["y", "b"], ["a"]], {"a", "b", "c"})
    values = {row.measure: row.value for row in measures}
    assert values["precision@10"] == 0.2
    assert values["recall"] == pytest.approx(2 / 3)
    assert values["average_precision"] == pytest.approx((1 + 2 / 3) / 3)


def test_a_fragment_of_a_listed_expression_is_dropped():
    text = [*(f"{a} in front of {a}" for a in "abcdefgh"), "in front", "in front", *["l m n"] * 30]
    assert "in front" in [p.expression for p in mine(text, 2, published=True)]
    assert [p.expression for p in mine(text, 2) if "front" in p.expression] == ["in front of"]


def test_markup_is_part_of_no_expression():
    text = [f"{a} :func:`open` red tape {a}" for a in "abc"]
    assert [p.expression for p in mine(text, 2, published=True)] == ["red tape"]


def test_a_run_of_function_words_outranks_an_equally_fixed_phrase():
    phrases = "x/ADP/0/case y/ADP/0/case", "red/ADJ/0/amod tape/NOUN/0/obj"
    text = [f"{phrase} {word}" for phrase in phrases for word in "abcdefgh"]
    grammatical, lexical = found = mine(text, 3)
    assert (grammatical.expression, lexical.expression) == ("x y", "red tape")
    assert grammatical.score == pytest.approx(lexical.score * mining.GRAMMATICAL_WEIGHT)
    assert mining.favour_units(found, lambda _: False) == found
    equal = [replace(grammatical, score=2), replace(lexical, score=1)]
    assert mining.favour_units(equal, "red tape".__eq__)[0].expression == "red tape"


@pytest.mark.parametrize(
    ("lang", "phrase", "expected"),
    [
        ("en", "human/ADJ/amod beings/NOUN/nsubj", True),
        ("en", "people/NOUN/nsubj say/VERB/root", False),
        ("ja", "に/ADP/case つれ/VERB/advcl て/SCONJ/mark", True),
        ("ja", "を/ADP/case 見/VERB/advcl て/SCONJ/mark", False),
        ("ja", "せい/NOUN/obl で/ADP/case", True),
        ("ja", "学校/NOUN/obl で/ADP/case", False),
        ("ja", "ば/SCONJ/mark いい/ADJ/root", True),
        ("ja", "た/AUX/aux こと/AUX/aux が/AUX/fixed ある/AUX/fixed", True),
        ("ja", "た/AUX/aux と/ADP/mark いう/ADP/fixed", False),
        ("ja", "こと/AUX/aux も/AUX/fixed", False),
        ("ja", "の/SCONJ/mark を/ADP/case 見る/VERB/root", False),
        ("ja", "言う/VERB/acl こと/NOUN/obj", False),
    ],
)
def test_what_is_well_formed(lang, phrase, expected):
    forms, tags, relations = zip(*(token.split("/") for token in phrase.split()), strict=True)
    tokens = [
        Token(form, form, tag, form, True, "形容詞-非自立可能" if form == "いい" else tag)
        for form, tag in zip(forms, tags, strict=True)
    ]
    assert well_formed(lang, tokens, relations, [False] * (len(tokens) - 1)) is expected
