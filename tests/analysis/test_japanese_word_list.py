"""What the word lists add to the mecab analyser: whole words, readings and lexemes."""

import pytest

from lexdb.analysis import analyzer_version, choose_analyzer, load_analyzer
from lexdb.analysis.japanese.word_list import is_listed, listed_reading


def analyze(text, name=None, tokenized=False):
    return load_analyzer(choose_analyzer("ja", name, tokenized)).analyze([text])[0]


def marked(text):
    """The token that stands between [ and ], which must be exactly one."""
    span = (text.index("["), text.index("]") - 1)
    tokens = analyze(text.replace("[", "").replace("]", ""))
    found = [token for token in tokens if (token.start, token.stop) == span]
    assert found, [token.form for token in tokens]
    return found[0]


@pytest.mark.parametrize(
    ("text", "lemma", "reading", "upos"),
    [
        ("[一生懸命]勉強した", "一生懸命", "いっしょうけんめい", "ADJ"),
        ("[民主主義]を守る", "民主主義", "みんしゅしゅぎ", "NOUN"),
        ("[一般的]だ", "一般的", "いっぱんてき", "ADJ"),
        ("[バックスラッシュ]を使う", "バックスラッシュ", "ばっくすらっしゅ", "NOUN"),
        ("[タイムゾーン]を返す", "タイムゾーン", "たいむぞーん", "NOUN"),
        ("[エントリウィジェット]を作る", "エントリウィジェット", "えんとりうぃじぇっと", "NOUN"),
        ("接続が[タイムアウトし]た", "タイムアウトする", "たいむあうとする", "VERB"),
        ("[小文字]で書く", "小文字", "こもじ", "NOUN"),
        ("[小麦粉]を買う", "小麦粉", "こむぎこ", "NOUN"),
        ("[赤十字]に寄付する", "赤十字", "せきじゅうじ", "NOUN"),
        ("[平方根]を求める", "平方根", "へいほうこん", "NOUN"),
        ("母に[知らせ]た", "知らせる", "しらせる", "VERB"),
        ("お[知らせ]ください", "知らせる", "しらせる", "VERB"),
        ("仕事を[済ませ]た", "済ませる", "すませる", "VERB"),
        ("金を[使い果たし]た", "使い果たす", "つかいはたす", "VERB"),
        ("映画は[つまらなかっ]た", "つまらない", "つまらない", "ADJ"),
        ("[くだらない]話だ", "くだらない", "くだらない", "ADJ"),
        ("[申し訳なく]思う", "申し訳ない", "もうしわけない", "ADJ"),
        ("遅れて[すみません]。", "すみません", "すみません", "INTJ"),
        ("[思わず]笑った", "思わず", "おもわず", "ADV"),
        ("[少なくとも]三人は来る", "少なくとも", "すくなくとも", "ADV"),
        ("[ところで]、元気ですか", "ところで", "ところで", "CCONJ"),
        ("お[伝え]します", "伝える", "つたえる", "VERB"),
        ("お[手伝い]します", "手伝う", "てつだう", "VERB"),
        ("よろしく[お願いし]ます", "お願いする", "おねがいする", "VERB"),
    ],
)
def test_a_listed_word_is_whole(text, lemma, reading, upos):
    token = marked(text)
    assert (token.lemma, token.reading, token.upos) == (lemma, reading, upos)


@pytest.mark.parametrize(
    "forms",
    [
        "野菜 を 食べ させる",
        "仕事 が すみ ませ ん",
        "百 人 を 下ら ない",
        "着い た ところ で 雨 が 降る",
        "食事 の 後 で 話す",
        "毎日 新聞 を 読む",
        "京都府 京都市",
        "帰国 後",
        "予告 なく 変わる",
        "1990 年 6 月",
        "役 に 立つ",
        "本 を 読み 始める",
    ],
)
def test_true_word_boundaries_stay(forms):
    assert [token.form for token in analyze(forms.replace(" ", ""))] == forms.split()


def test_a_space_is_a_boundary():
    assert [token.form for token in analyze("民主 主義、知ら せる")][:2] == ["民主", "主義"]
    assert all(" " not in token.form for token in analyze("思わ ず笑った"))


def test_words_are_joined_all_through_a_long_text():
    lemmas = [token.lemma for token in analyze("民主主義を母に知らせた。" * 200)]
    assert lemmas.count("民主主義") == lemmas.count("知らせる") == 200


def test_given_tokens_are_not_joined_but_are_read_from_the_list():
    tokens = analyze("民主 主義 と 小文字", tokenized=True)
    assert [token.reading for token in tokens] == ["みんしゅ", "しゅぎ", "と", "こもじ"]


def test_a_users_word_is_not_joined(tmp_path):
    (tmp_path / "words.csv").write_text("懸命,,,-20000,名詞,普通名詞,一般\n", encoding="utf-8")
    tokens = analyze("一生懸命", f"mecab:{tmp_path / 'words.csv'}")
    assert [token.form for token in tokens] == ["一生", "懸命"]


@pytest.mark.parametrize(
    ("frame", "spellings"),
    [
        ("意味が[{}]", "分かる わかる 解る 判る"),
        ("[{}]を止める", "サーバ サーバー"),
        ("[{}]を止める", "タイマ タイマー"),
        ("[{}]を使う", "フォーマッタ フォーマッター"),
        ("[{}]を弾く", "バイオリン ヴァイオリン"),
        ("[{}]が遊ぶ", "子供 子ども こども"),
        ("[{}]な花", "奇麗 綺麗 きれい"),
        ("料理が[{}]", "出来る できる"),
        ("金が[{}]", "有る ある"),
        ("映画を[{}]", "見る みる"),
        ("京都へ[{}]", "引っ越す 引越す"),
        ("[{}]を入れる", "ユーザ名 ユーザー名"),
        ("[{}]を入れる", "パラメタ名 パラメータ名"),
        ("足を[{}]", "怪我する けがする"),
    ],
)
def test_spellings_of_one_word_share_a_lexeme(frame, spellings):
    assert len({marked(frame.format(word)).lexeme for word in spellings.split()}) == 1


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        ("それを[{}]", "撮る 取る 採る とる"),
        ("それを[{}]", "弾く 引く ひく はじく"),
        ("それを[{}]", "張る 貼る"),
        ("それを[{}]", "掛ける 賭ける かける"),
        ("国が[{}]", "起こる 興る"),
        ("よく[{}]", "聞く 効く"),
        ("とても[{}]", "速い 早い はやい"),
        ("とても[{}]です", "暑い 熱い 厚い あつい"),
        ("とても[{}]", "からい つらい"),
        ("彼に[{}]", "会う 合う"),
        ("[{}]を持つ", "橋 箸 端 はし"),
        ("気が[{}]", "引く ひける"),
    ],
)
def test_different_words_do_not(frame, words):
    lexemes = [marked(frame.format(word)).lexeme for word in words.split()]
    assert len(set(lexemes)) == len(lexemes), lexemes


@pytest.mark.parametrize(
    ("text", "reading"),
    [("交通事故", "こうつうじこ"), ("小文字", "こもじ"), ("ｻｰﾊﾞｰ", "さーばー")]
    + [(text, "") for text in ("環境変数", "食べた", "", "python", "猫" * 100_000)],
    ids=range(8),
)
def test_the_list_can_be_asked(text, reading):
    assert (listed_reading(text), is_listed(text)) == (reading, bool(reading))


def test_the_version_names_the_word_list():
    assert "sudachidict-core 20" in analyzer_version(choose_analyzer("ja"))


def test_a_compound_particle_holds_no_verb():
    assert [token.upos for token in analyze("京都をはじめとする都市")].count("VERB") == 0
