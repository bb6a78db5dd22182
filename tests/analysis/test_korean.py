"""The `kiwi` analyser. The sentences are model-written."""

import random
import unicodedata
from itertools import pairwise

import pytest

from lexdb.analysis import analyzer_version, choose_analyzer, load_analyzer
from lexdb.errors import AnalyzerError


def analyze(*texts, tokenized=False):
    return load_analyzer(choose_analyzer("ko", tokenized=tokenized)).analyze(texts)


@pytest.mark.parametrize(
    ("text", "forms", "lemmas"),
    [
        ("대통령은 문을 열었다.", "대통령 은 문 을 열었다 .", "대통령 은 문 을 열다 ."),
        ("학생들이 공부했다", "학생들 이 공부했다", "학생 이 공부하다"),
        ("나는 의사다", "나 는 의사 다", "나 은 의사 이다"),
        ("난 그게 좋아요", "난 그게 좋아요", "나 그것 좋다"),
        ("도와줘서 고마워", "도와 줘서 고마워", "돕다 주다 고맙다"),
        ("불가능한 재시작", "불가능한 재시작", "불가능하다 재시작"),
        ("트리거와 표현식의 정밀도", "트리거 와 표현식 의 정밀도", "트리거 과 표현식 의 정밀도"),
        ("체크포인트를 초기화합니다", "체크포인트 를 초기화합니다", "체크포인트 을 초기화하다"),
        ("트럼프대통령은", "트럼프 대통령 은", "트럼프 대통령 은"),
        ("%s을(를) 열 수 없습니다", "%s 을(를) 열 수 없습니다", "%s 을 열다 수 없다"),
        ("%s은 %s(으)로 %d월에", "%s 은 %s (으)로 %d 월 에", "%s 은 %s 으로 %d 월 에"),
    ],
)
def test_words_are_those_of_a_dictionary(text, forms, lemmas):
    (tokens,) = analyze(text)
    assert [token.form for token in tokens] == forms.split()
    assert [token.lemma for token in tokens] == lemmas.split()


def test_endings_are_features():
    (tokens,) = analyze("학생들이 책을 읽지 않았습니다")
    assert [(token.upos, token.feats) for token in tokens] == [
        ("NOUN", "Number=Plur"),
        ("ADP", ""),
        ("NOUN", ""),
        ("ADP", ""),
        ("VERB", "VerbForm=Conv"),
        ("AUX", "Polarity=Neg|Polite=Form|Tense=Past|VerbForm=Fin"),
    ]


@pytest.mark.parametrize(
    ("text", "upos"),
    [("5시에 만나요", "NOUN"), ("다섯 시에 만나요", "NOUN"), ("실행 시에", "PART")],
)
def test_a_bound_noun_after_a_number_is_a_counter(text, upos):
    assert [token.upos for token in analyze(text)[0] if token.form == "시"] == [upos]


def test_decomposed_jamo_are_read_as_syllables():
    text = "😀 대통령은 문을 열었다"
    composed, decomposed = analyze(text, unicodedata.normalize("NFD", text))
    assert [token[1:3] for token in decomposed] == [token[1:3] for token in composed]


def test_given_tokens_are_kept():
    (tokens,) = analyze('대통령은 "문을" 열었다 .', tokenized=True)
    assert [token.lemma for token in tokens] == ["대통령", "문", "열다", "."]


@pytest.mark.parametrize("tokenized", [False, True])
def test_tokens_cover_any_text_in_order(tokenized):
    pieces = [
        *"가했다을 난X5.(/ㅋ😀𠀀\0\ud800\u1100\u1161\u11a8\u0301½\n\u3000ａ",
        "을(를)",
        "%s",
        "의사다",
    ]
    choices = random.Random(0).choices
    texts = ["".join(choices(pieces, k=n % 12)) for n in range(300)] + ["가" * 1500]
    for text, tokens in zip(texts, analyze(*texts, tokenized=tokenized), strict=True):
        assert all(text[t.start : t.stop] == t.form and t.form and t.lemma for t in tokens)
        assert all(one.stop <= other.start for one, other in pairwise(tokens))
        assert "".join("".join(t.form for t in tokens).split()) == "".join(text.split())


@pytest.mark.parametrize(("lang", "name"), [("ja", "kiwi"), ("ko", "kiwi:large")])
def test_another_language_or_a_model_is_refused(lang, name):
    with pytest.raises(AnalyzerError, match="the analyser kiwi"):
        analyzer_version(choose_analyzer(lang, name))
