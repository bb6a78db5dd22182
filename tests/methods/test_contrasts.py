"""What keeps a pair of similar words out of the synonyms."""

from types import SimpleNamespace

import numpy as np
import pytest

from lexdb.methods.keys import KeySet
from lexdb.methods.synonyms.contrasts import count_cooccurrences, opposed, pair_keys
from lexdb.methods.synonyms.variants import variants
from lexdb.methods.text import Text

BOTH_WAYS = np.int32([0, 1]), np.int32([1, 0])


@pytest.mark.parametrize(
    ("word", "other", "expected"),
    [
        ("possible", "impossible", True),
        ("useful", "useless", True),
        ("encode", "decode", True),
        ("ever", "never", True),
        ("可能", "不可能", True),
        ("有罪", "無罪", True),
        ("inquire", "require", False),
        ("it", "unit", False),
        ("無料", "ただ", False),
    ],
)
def test_opposed_affixes(word, other, expected):
    assert list(opposed(*BOTH_WAYS, [word, other])) == [expected] * 2


@pytest.mark.parametrize(
    ("keys", "readings", "expected"),
    [
        ("サーバ サーバー", "さーば さーばー", True),
        ("とる 撮る", "とる とる", True),
        ("店 お店", "みせ おみせ", True),
        ("駅前 駅の前", "えきまえ えきのまえ", True),
        ("市場 市場価格", "しじょう しじょうかかく", True),
        ("残す 残る", "のこす のこる", True),
        ("閉める 閉じる", "しめる とじる", False),
        ("母 母親", "はは ははおや", False),
        ("延期する 延ばす", "えんきする のばす", False),
        ("けがをする けがする", "けがをする けがする", True),
    ],
)
def test_japanese_variants(keys, readings, expected):
    vocabulary = SimpleNamespace(
        keys=keys.split(), readings=readings.split(), lexemes=["", ""], upos=["VERB"] * 2
    )
    assert list(variants(*BOTH_WAYS, vocabulary, {})) == [expected] * 2


def test_a_word_with_a_preposition_is_the_same_word():
    keys = ["listen", "listen to", "hear", "hear of"]
    vocabulary = SimpleNamespace(keys=keys, readings=[""] * 4, lexemes=[""] * 4)
    found = variants(np.int32([0, 1, 1]), np.int32([1, 2, 3]), vocabulary, {1: [0], 3: [2]})
    assert list(found) == [True, False, False]


def test_cooccurrences_stay_within_a_sentence():
    dog, cat, chase, conjunction = range(4)
    words = np.int32([dog, conjunction, cat, dog, chase, cat, dog])
    text = Text("en", 1, np.int64([0, 3, 6, 7]), words, words, 0 * words - 1, 0 * words)
    pairs = KeySet(pair_keys(np.int32([cat, chase]), np.int32([dog, dog])))
    cooccurrences = count_cooccurrences(
        pairs, np.arange(4) != conjunction, np.arange(4) == conjunction, text
    )
    assert (list(cooccurrences.near), list(cooccurrences.coordinated)) == ([2, 1], [1, 0])
