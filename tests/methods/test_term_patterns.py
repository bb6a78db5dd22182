"""Noun-phrase patterns, on sequences of word classes."""

from types import SimpleNamespace

import numpy as np
import pytest

from lexdb.methods.terms.candidates import is_noun_phrase, spans_of
from lexdb.methods.terms.word_classes import WordClass

# Form n is in class n.
FORM_TABLE = SimpleNamespace(classes=np.array([*WordClass, WordClass.PADDING], np.uint8))


@pytest.mark.parametrize(
    ("lang", "classes", "expected"),
    [
        ("en", "PARTICIPLE HYPHEN OTHER NOUN", True),  # built-in function
        ("en", "NOUN HYPHEN OF HYPHEN DETERMINER HYPHEN NOUN NOUN", True),  # state-of-the-art tool
        ("en", "NOUN NAME_PARTICLE NOUN", True),  # Minamoto no Yoritomo
        ("en", "NOUN OF DETERMINER NOUN", True),  # end of the line
        ("en", "NOUN ADVERBIAL_NOUN", False),  # school today
        ("en", "NOUN ADJECTIVE", False),
        ("ja", "PREFIX NOUN SUFFIX", True),  # 再利用性
        ("ja", "NOUN OF NOUN", True),  # 応仁の乱
        ("ja", "ADVERBIAL_NOUN OF NOUN", False),  # 今日の天気
        ("ja", "SUFFIX NOUN", False),
        ("fr", "NOUN ADJECTIVE", True),  # expression régulière
        ("fr", "NOUN OF", False),
        ("fr", "NOUN PREPOSITION NOUN PREPOSITION NOUN", True),  # système de bases de données
        ("fr", "NOUN PREFIX ADJECTIVE", True),  # collationnement non déterministe
        ("de", "PARTICIPLE NOUN", True),  # partitionierte Tabelle
        ("de", "NOUN PARTICIPLE", False),
        ("zh", "VERBAL_NOUN NOUN", True),  # 访问方法
        ("zh", "NOUN ADJECTIVE", False),  # 长度无效
        ("ko", "PARTICIPLE NOUN", True),  # 구체화된 뷰
        ("ko", "NOUN SUFFIX", False),  # 복제용
    ],
)
def test_noun_phrases(lang, classes, expected):
    forms = np.array([WordClass[name] for name in classes.split()], np.int32)
    spans = spans_of(forms, np.array([0]), np.array([len(forms)]))
    assert is_noun_phrase(FORM_TABLE, spans, lang).tolist() == [expected]
