"""The jieba analyser. The sentences are model-written."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexdb.analysis import analyzer_version, choose_analyzer, load_analyzer
from lexdb.errors import AnalyzerError


def analyze(text, tokenized=False):
    return load_analyzer(choose_analyzer("zh", None, tokenized)).analyze([text])[0]


@pytest.mark.parametrize(
    "words",
    [
        "政府 已经 宣布 了 新 的 政策 。",
        "当前 目录 中 有 两 个 文件",  # phrases of jieba's dictionary
        "从 文件 复制 到 磁盘",
        "未 指定 的 字段",  # a word too rare to win over its characters
        "该 值 为 空",  # function words join no new word
        "会话 的 时区",
        "规划器 的 兼容性",
        "不动产 和 未成年人",  # these only seem to begin with a function word
        "第18 届 大会 有 20万 人",
        "我們 無法 開啟 這個 檔案",
        "总统 率 代表团 访问 美国",
        "点阅率 下降",
        "我 会 买 一 杯 水 和 这 本 书",
        "那 件 事 很 大",
        "看 电影 吧",
        "三分之一 的 人",
        "隨著 經濟 發展",
        "安装 PostgreSQL 和 15.2 版",
    ],
)
def test_words(words):
    assert [token.form for token in analyze(words.replace(" ", ""))] == words.split()


@pytest.mark.parametrize(
    ("text", "word", "upos", "xpos"),
    [
        ("无法查询数据", "查询", "VERB", "v"),
        ("无效的查询", "查询", "NOUN", "vn"),
        ("无法查询数据", "无法", "AUX", "u"),
        ("删除索引", "索引", "NOUN", "n"),  # a person's name to jieba
        ("不能更新视图", "更新", "VERB", "v"),  # an adverb to jieba
        ("文件的所有者", "所有者", "NOUN", "n"),  # a conjunction to jieba
        ("认证失败", "失败", "VERB", "v"),
        ("正在重建索引", "重建", "VERB", "v"),
        ("最新的版本", "最新", "ADJ", "a"),
        ("他住在北京", "北京", "PROPN", "ns"),
        ("将文件删除", "将", "ADP", "p"),
        ("文件将被删除", "将", "ADV", "d"),
        ("妈妈给了我一本书", "给", "VERB", "v"),
        ("我很想你", "想", "VERB", "v"),
        ("我想去北京", "想", "AUX", "u"),
        ("这只狗", "只", "NOUN", "n"),
        ("使用SQL", "SQL", "PROPN", "eng"),
    ],
)
def test_tags(text, word, upos, xpos):
    assert [(t.upos, t.xpos) for t in analyze(text) if t.form == word] == [(upos, xpos)]


def test_traditional_words_keep_their_spelling_and_share_a_lexeme():
    assert [(t.lemma, t.lexeme) for t in analyze("圖書館和图书馆")[::2]] == [
        ("圖書館", "图书馆"),
        ("图书馆", "图书馆"),
    ]


@pytest.mark.parametrize(
    ("word", "lexeme"), [("沿著", "沿着"), ("著", "着"), ("顯著", "显著"), ("原著", "原著")]
)
def test_the_aspect_marker_has_one_lexeme_in_both_its_spellings(word, lexeme):
    assert [token.lexeme for token in analyze(word)] == [lexeme]


def test_width_and_invisible_characters_do_not_change_a_lemma():
    assert [t.lemma for t in analyze("数\u200b据库ＡＢＣ的⻑度１２")] == [
        *("数据库", "ABC", "的", "長度", "12")
    ]


def test_markup_is_one_symbol():
    tokens = analyze("无法打开文件%s，请运行`ls -l`")
    assert [t.form for t in tokens if t.upos == "SYM"] == ["%s", "`ls -l`"]
    assert [t.form for t in tokens[:3]] == ["无法", "打开", "文件"]


def test_given_tokens_are_kept_and_tagged():
    tokens = analyze("不能 打开 当前目录 第 3 。", tokenized=True)
    assert [t.form for t in tokens] == ["不能", "打开", "当前目录", "第", "3", "。"]
    assert [t.upos for t in tokens] == ["AUX", "VERB", "NOUN", "NUM", "NUM", "PUNCT"]


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.text(
        st.sampled_from("的不会过第多万器著圖𠮷㈱⻑々1a \u200b\ufe00\ud800\0") | st.characters()
    ),
    st.booleans(),
)
def test_any_text_gives_tokens_in_order_that_are_spans_of_it(text, tokenized):
    tokens = analyze(text, tokenized)
    assert all(t.form == text[t.start : t.stop] and t.lemma for t in tokens)
    assert all(a.stop <= b.start for a, b in pairwise(tokens))
    assert sum(map(str.isalpha, text)) == sum(c.isalpha() for t in tokens for c in t.form)


@pytest.mark.parametrize(
    ("lang", "name", "message"), [("de", "jieba", "only Chinese"), ("zh", "jieba:x", "no model")]
)
def test_refusals(lang, name, message):
    with pytest.raises(AnalyzerError, match=message):
        analyzer_version(choose_analyzer(lang, name))
