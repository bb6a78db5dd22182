"""Trees and offsets of the mecab analyser, on raw and on tokenised text."""

import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexdb.analysis import analyzer_version, choose_analyzer, load_analyzer
from lexdb.analysis.tokens import NO_HEAD, ROOT
from lexdb.errors import AnalyzerError


def analyze(text, tokenized=False):
    return load_analyzer(choose_analyzer("ja", tokenized=tokenized)).analyze([text])[0]


def arcs(tokens):
    return {f"{t.form} {t.deprel} {tokens[t.head - 1].form}" for t in tokens if t.head > 0}


def roots(text):
    return [token.form for token in analyze(text) if token.head == ROOT]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("姉が駅で切符を買った。", "姉 nsubj 買っ, 駅 obl 買っ, 切符 obj 買っ, を case 切符"),
        ("私は兄が撮った写真を見た。", "私 nsubj 見, 兄 nsubj 撮っ, 撮っ acl 写真, 写真 obj 見"),
        ("この赤い花はとても美しい。", "この det 花, 赤い amod 花, とても advmod 美しい"),
        ("母の作った料理", "母 nsubj 作っ"),
        ("橋が嵐で壊された。", "橋 nsubj:pass 壊さ, れ aux:pass 壊さ"),
        ("この絵は祖父が描いた。", "絵 obj 描い, 祖父 nsubj 描い"),
        ("私は肉は食べない。", "私 nsubj 食べ, 肉 obj 食べ"),
        ("象は鼻が長い。", "象 nsubj:outer 長い, 鼻 nsubj 長い"),
        ("今日は店を休む。", "今日 obl 休む"),
        ("二人は店を開いた。", "二人 nsubj 開い"),
        ("犬と猫を飼う。", "犬 obj 飼う, 猫 conj 犬, を case 犬, と cc 犬"),
        ("友達と話す。", "友達 obl 話す, と case 友達"),
        ("税金について話す。", "税金 obl 話す, に case 税金, つい fixed に, て fixed に"),
        ("雨が降れば、試合は延びる。", "雨 nsubj 降れ, 降れ advcl 延びる, ば mark 降れ"),
        ("弟は来ると思う。", "弟 nsubj 来る, 来る ccomp 思う"),
        ("田中さんは三冊の辞書を持つ。", "田中 nsubj 持つ, 三 nummod 冊, 冊 nmod 辞書"),
        ("だから、父は医者だ。", "だ cc 医者, から fixed だ, だ cop 医者"),
        ("母は「傘を持て。雨だ。」と言った。", "母 nsubj 言っ, 傘 obj 持て, 持て parataxis 雨"),
        ("首都（東京）を訪れた。", "首都 obj 訪れ, 東京 appos 首都, を case 首都"),
    ],
)
def test_arcs(text, expected):
    assert set(expected.split(", ")) <= arcs(analyze(text))


def test_each_sentence_has_a_root():
    assert roots("朝だ。鳥が鳴く！起きるか？") == ["朝", "鳴く", "起きる"]
    assert roots("「行くの？」「行くよ。」") == ["行く", "行く"]
    assert roots("「行くの？」と聞いた。") == ["聞い"]
    assert roots("「鳥が鳴く。朝が来る。") == ["鳴く", "来る"]


@pytest.mark.parametrize(
    ("text", "forms", "lemmas"),
    [
        ("ｶﾞｲﾄﾞを読む", "ｶﾞｲﾄﾞ を 読む", "ガイド を 読む"),
        ("ハ\u309aンか\u3099好き", "ハ\u309aン か\u3099 好き", "パン が 好き"),
        ("ＣＤ\u3000２０枚", "ＣＤ ２０ 枚", "CD 20 枚"),
        (" 犬\tと\r\n猫\0🐈", "犬 と 猫 🐈", "犬 と 猫 🐈"),
        ("㍿の犬", "㍿ の 犬", "株式会社 の 犬"),
        ("辻\U000e0100の犬", "辻\U000e0100 の 犬", "辻 の 犬"),
        (" \u3000\n", "", ""),
    ],
)
def test_forms_are_as_given_and_lemmas_normalised(text, forms, lemmas):
    tokens = analyze(text)
    assert [text[token.start : token.stop] for token in tokens] == forms.split()
    assert [token.lemma for token in tokens] == lemmas.split()


def test_an_endless_sentence_keeps_its_tokens_and_spares_its_neighbour():
    tokens = analyze("鳥が鳴く。" + "図書館の" * 5000)
    assert [token.head for token in tokens[:4]] == [3, 1, ROOT, 3]
    assert {token.head for token in tokens[4:]} == {NO_HEAD}
    assert [token.form for token in tokens[4:]] == ["図書館", "の"] * 5000


def test_given_tokens_get_lemmas_and_a_tree():
    tokens = analyze("学生 が 図書 館 で 本 を 読 む 。", tokenized=True)
    assert [token.lemma for token in tokens][:8] == ["学生", "が", "図書", *"館で本を", "読む"]
    assert {"学生 nsubj 読", "図書 compound 館", "本 obj 読", "む aux 読"} <= arcs(tokens)


def test_a_given_token_may_be_long_or_blank():
    tokens = analyze("図書館 \u3000 で  食べました", tokenized=True)
    assert [token.lemma for token in tokens] == ["図書館", "\u3000", "で", "食べる"]


PIECES = [
    *'「」（）"。、・とのはをがやおだ3.,a …㍿\u3000\t\u3099😀',
    *["犬と", "本", "読む", "読ん", "でいる", "について", "でも", "ｶﾞ", "静かな", "かもしれない"],
]


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=16).map("".join), st.booleans())
def test_any_text_gives_ordered_tokens_and_proper_trees(text, tokenized):
    tokens = analyze(text, tokenized)
    forms = [token.form for token in tokens]
    if tokenized:
        assert forms == [form for form in text.split(" ") if form]
    else:
        assert "".join("".join(forms).split()) == "".join(text.split())
    for position, token in enumerate(tokens, 1):
        assert token.form == text[token.start : token.stop]
        assert token.lemma and token.deprel
        assert (token.head == ROOT) == (token.deprel == "root")
        for _ in tokens:
            position = position and tokens[position - 1].head
        assert position == ROOT


def test_version_names_the_dictionary_and_refuses_what_load_would():
    assert "unidic-lite" in analyzer_version(choose_analyzer("ja"))
    with pytest.raises(AnalyzerError, match="only Japanese"):
        analyzer_version(choose_analyzer("en", "mecab"))
    with pytest.raises(AnalyzerError, match="no MeCab dictionary 'other'"):
        load_analyzer(choose_analyzer("ja", "mecab:other"))


def test_loading_needs_neither_numpy_nor_a_system_mecabrc(monkeypatch, tmp_path):
    monkeypatch.setenv("MECABRC", str(tmp_path / "missing"))
    script = (
        "import sys; from lexdb.analysis import choose_analyzer, load_analyzer;"
        "tokens = load_analyzer(choose_analyzer('ja')).analyze(['\\u72ac'])[0];"
        "print(len(tokens), 'numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "1 False\n"
