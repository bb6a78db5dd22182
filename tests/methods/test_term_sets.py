import random

import numpy as np
import pytest
from scipy.sparse import csr_array
from sklearn.svm import SVC

from lexdb.methods.terms.sets.candidates import Candidates, centre_order, find_candidates
from lexdb.methods.terms.sets.classifier import GAMMA, best_threshold, fit
from lexdb.methods.terms.sets.features import features, may_be_similar
from lexdb.methods.terms.sets.grouping import synonym_sets
from lexdb.methods.terms.sets.labels import Labels, transitivity_features
from lexdb.methods.terms.sets.table import Side, Table
from lexdb.methods.terms.sets.training import term_pairs, train
from lexdb.methods.terms.sets.units import LexicalUnits
from lexdb.methods.text import Vocabulary

SMALL = [
    ("サーバ", "server", 30),
    ("サーバー", "server", 12),
    ("戻り 値", "return value", 20),
    ("返り 値", "return value", 8),
    ("サーバ 名", "server name", 9),
    ("サーバ 名", "server", 2),
    ("ユーザ 名", "user name", 7),
    ("ユーザー 名", "username", 3),
]
WORD_TRANSLATIONS = [("戻り", "return"), ("返り", "return"), ("値", "value"), ("名", "name")]


READINGS = {
    "代官": "だいかん", "大寒": "だいかん", "煉瓦": "れんが", "レンガ": "れんが", "絵美": "えみ",
    "エミ": "えみ", "公田": "こうでん", "功田": "こうでん", "官幣": "かんぺい",
}  # fmt: skip
TAGS = {"の": "ADP", "of": "ADP", "in": "ADP", "阿波": "PROPN", "安房": "PROPN", "絵美": "PROPN"}
SPELLINGS = {"子ども": "子供"}
USED_ALIKE = ["方法 手法", "way method", "代官 大寒", "公田 功田", "阿波 安房"]


def table_of(rows, word_translations=WORD_TRANSLATIONS):
    sources, targets = ([tuple(row[i].split()) for row in rows] for i in (0, 1))
    keys = sorted({word for words in sources + targets for word in words})
    size = len(keys)
    tags, readings = [TAGS.get(k, "NOUN") for k in keys], [READINGS.get(k, "") for k in keys]
    words = Vocabulary(["x"] * size, keys, keys, tags, readings, keys, np.ones(size), *[[]] * 5)
    of_word = np.array([keys.index(SPELLINGS.get(key, key)) for key in keys], np.int32)
    units = LexicalUnits(words, of_word, "x")
    contexts = csr_array([[float(k in each.split()) for each in USED_ALIKE] for k in [*keys, ""]])
    counts = np.array([row[2] for row in rows], float)
    sides = (
        Side(["".join(words) for words in sources], sources, True, units),
        Side([" ".join(words) for words in targets], targets, False, units),
    )
    shares = [counts / np.bincount(side.term, counts)[side.term] for side in sides]
    return Table(sides, counts, tuple(shares), contexts, word_translations)


def invented(size):
    """Terms in threes: a centre, a synonym, and a longer term whose translation was cut short."""
    chance = random.Random(1)
    rows, word_translations = [], []
    for _ in range(size):
        a, b, c, d = ("".join(chr(chance.randint(0x5000, 0x9000)) for _ in "ab") for _ in "abcd")
        x, y = ("".join(chance.choices("bcfhklmpqrtvw", k=7)) for _ in "xy")
        rows += [(f"{a} {b}", f"{x} {y}", 40), (f"{c} {b}", f"{x} {y}", 9)]
        rows.append((f"{d} {a} {b}", f"{x} {y}", 4))
        word_translations += [(a, x), (c, x), (b, y)]
    return table_of(rows, word_translations)


def test_without_labels_similarity_groups_the_pairs():
    sets = synonym_sets(table_of(SMALL), "precision")
    assert sets.ids.tolist() == [1, 1, 2, 2, 3, 4, 5, 5]
    assert np.flatnonzero(sets.centres).tolist() == [0, 2, 4, 5, 6]


@pytest.mark.parametrize(
    ("one", "other", "synonymous"),
    [
        ("方法/way", "手法/way", True),
        ("映画/movie", "映画/film", True),
        ("滅亡/fall", "秋/fall", False),
        ("子供/child", "子ども/child", True),
        ("煉瓦/brick", "レンガ/brick", True),
        ("官幣/kanpei", "官幣/kampei", True),
        ("水源/water source", "水源/source of water", True),
        ("インプレース/in place", "インプレース/place", False),
        ("要素/element", "要素 名/element", False),
        ("米/rice", "もち米/rice", False),
        ("代官/daikan", "大寒/daikan", False),
        ("公田/koden", "功田/koden", False),
        ("絵美/emi", "エミ/emi", False),
        ("阿波 国/awa province", "安房 国/awa province", False),
        ("第 1 引数/first argument", "第 2 引数/first argument", False),
    ],
)
def test_what_a_shared_term_joins(one, other, synonymous):
    ids = synonym_sets(table_of([(*one.split("/"), 9), (*other.split("/"), 3)]), "precision").ids
    assert (ids[0] == ids[1]) == synonymous


def test_pairs_that_share_no_term_need_both_sides_to_be_similar():
    rows = [
        ("方法", "way", 30),
        ("方法", "method", 20),
        ("手法", "method", 9),
        ("手法", "skill", 3),
    ]
    assert synonym_sets(table_of(rows), "precision").ids.tolist() == [1, 1, 1, 2]


def test_labels_tell_of_terms_through_one_other_term_only():
    table = table_of([(term, "x", 5) for term in "甲乙丙丁戊"])

    def rows(*cells):
        return Candidates(*np.array(cells).T, np.ones(len(cells)))

    labels = Labels(rows((0, 1), (1, 2), (2, 3), (1, 4)), np.array([True, True, True, False]))
    found = transitivity_features(table, rows((0, 2), (0, 3), (0, 4)), labels) > 0
    assert found.tolist() == [[1, 0, 0, 0], [0, 0, 0, 0], [0, 1, 0, 0]]


def test_a_fold_has_two_terms_whichever_is_the_centre():
    table = table_of(
        [("甲", "a", 5), ("乙", "a", 5), ("乙", "b", 5), ("甲", "b", 5), ("丙", "a", 5)]
    )
    cells = np.array([(0, 1), (2, 3), (0, 4), (0, 3), (2, 1)])
    numbers = term_pairs(table, Candidates(*cells.T, np.ones(5))).tolist()
    assert [numbers.index(number) for number in numbers] == [0, 0, 2, 3, 3]


def test_only_candidates_with_no_similarity_are_passed_over():
    chain = [(f"語{'甲乙丙丁戊己'[(i + 1) // 2]}", "uvwxyz"[i // 2], 100 - i) for i in range(10)]
    table = table_of(SMALL + chain)
    rows = find_candidates(table, centre_order(table))
    passed_over = rows[~may_be_similar(table, rows)]
    assert len(passed_over) and not features(table, passed_over)["similarity"].any()


@pytest.mark.parametrize("size", [0, 1])
def test_tables_with_nothing_to_group(size):
    assert synonym_sets(table_of(SMALL[:size]), "f").ids.tolist() == [1] * size


def test_candidates_are_six_translations_away_at_most():
    table = table_of([(f"語{(i + 1) // 2}", f"word{i // 2}", 100 - i) for i in range(10)])
    rows = find_candidates(table, np.arange(10, dtype=np.int32))
    first = rows[rows.centres == 0]
    assert first.members.tolist() == first.steps.tolist() == [1, 2, 3, 4, 5, 6]


def test_with_no_weight_a_general_pair_is_the_last_choice_of_centre():
    table = table_of([("値", "value", 90), ("戻り 値", "return value", 10)])
    assert centre_order(table).tolist() == [0, 1]
    assert centre_order(table, general_weight=0).tolist() == [1, 0]


def test_features():
    rows = Candidates(np.array([2, 6]), np.array([3, 7]), np.array([1, 1]))
    found = features(table_of(SMALL), rows)
    expected = {
        "target_identical": [1, 0],
        "target_hyphens": [1, 1],
        "source_spelling": [0, 1],
        "source_edit": [2 / 3, 4 / 5],
        "source_bigrams": [1 / 2, 2 / 4],
        "source_words": [1 / 2, 1 / 2],
        "source_parts_share_translation": [1, 0],
        "source_parts_give_centre": [1, 1 / 2],
        "target_rank": [1 / 2, 1 / 2],
    }
    for name, values in expected.items():
        assert found[name].tolist() == pytest.approx(values), name


def test_the_quadratic_form_is_the_svm():
    points = np.random.default_rng(0).random((80, 5))
    labels = points[:, 0] * points[:, 1] > 0.25
    svm = SVC(C=10, kernel="poly", degree=2, gamma=GAMMA, coef0=1).fit(points, labels)
    assert fit(points, labels, 10).distances(points) == pytest.approx(svm.decision_function(points))


def test_the_precision_setting_cuts_higher():
    labels = np.array([True] * 60 + [False, True] * 30 + [False] * 60)
    distances = -np.arange(len(labels), dtype=float)
    assert best_threshold(distances, labels, "precision")[1] == -59.5
    assert best_threshold(distances, labels, "f")[1] == -119.5


def test_a_few_labels_join_weak_ones_to_train_the_svm():
    table = invented(40)
    rows = find_candidates(table, centre_order(table))
    assert not train(table, rows, "precision").classifier
    assert train(table, rows, "precision", given=Labels(rows[:1], np.array([True]))).classifier
    ids = synonym_sets(table, "precision", decisions=[(0, 1, True)]).ids.reshape(-1, 3)
    assert (ids[:, 0] == ids[:, 1]).all()
    assert len(np.unique(ids)) == 80


@pytest.mark.parametrize("setting", ["precision", "f"])
def test_labels_change_what_is_said_of_other_pairs(setting):
    decisions = [(3 * i, 3 * i + k, k == 2) for i in range(60) for k in (1, 2)]
    ids = synonym_sets(invented(80), setting, decisions=decisions).ids.reshape(-1, 3)[60:]
    assert (ids[:, 0] == ids[:, 2]).all()
    assert (ids[:, 0] != ids[:, 1]).all()


def test_decisions_overrule_even_between_members():
    table = table_of([*SMALL, ("サー バー ー", "server", 3)])
    ids = synonym_sets(table, "precision", decisions=[(1, 8, False), (4, 5, True)]).ids
    assert ids[0] == ids[1] != ids[8]
    assert ids[4] == ids[5]


def test_a_thesaurus_joins_terms_without_chaining_them():
    table = table_of([("誤り", "error", 30), ("間違い", "error", 2), ("事故", "error", 1)])
    assert synonym_sets(table, "precision").ids.tolist() == [1, 2, 3]
    groups = [["誤り", "間違い"], ["間違い", "事故"]]
    assert synonym_sets(table, "precision", (groups, [])).ids.tolist() == [1, 1, 2]


@pytest.mark.parametrize("seed", range(5))
def test_each_set_has_one_centre(seed):
    chance = random.Random(seed)
    cells = {
        (chance.choice("アイウ") + chance.choice("カキクー"), chance.choice("abcde"))
        for _ in range(40)
    }
    table = table_of([(*cell, chance.randint(1, 30)) for cell in sorted(cells)])
    decisions = [(*chance.sample(range(len(table)), 2), chance.random() < 0.5) for _ in range(8)]
    sets = synonym_sets(table, "f", decisions=decisions)
    assert sorted(sets.ids[sets.centres]) == list(range(1, sets.ids.max() + 1))
