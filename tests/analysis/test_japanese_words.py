"""Headwords, readings and tags of the mecab analyser."""

import pytest

from lexdb.analysis import choose_analyzer, load_analyzer

CONTENT = {"NOUN", "PROPN", "VERB", "ADJ", "ADV"}


def analyze(text):
    return load_analyzer(choose_analyzer("ja")).analyze([text])[0]


def token(text, form):
    return next(token for token in analyze(text) if token.form == form)


@pytest.mark.parametrize(
    ("word", "reading"),
    [
        ("図書館", "としょかん"),
        ("飛行機", "ひこうき"),
        ("日本語", "にほんご"),
        ("日本人", "にほんじん"),
        ("誕生日", "たんじょうび"),
        ("日曜日", "にちようび"),
        ("科学者", "かがくしゃ"),
        ("不可能", "ふかのう"),
        ("お金", "おかね"),
        ("お母さん", "おかあさん"),
        ("美しさ", "うつくしさ"),
        ("勉強する", "べんきょうする"),
        ("注意深い", "ちゅういぶかい"),
        ("乗り遅れる", "のりおくれる"),
        ("申し訳ない", "もうしわけない"),
        ("実は", "じつは"),
        ("一つ", "ひとつ"),
        ("私", "わたし"),
        ("明日", "あした"),
        ("言う", "いう"),
    ],
)
def test_a_headword_is_one_token(word, reading):
    assert [(token.lemma, token.reading) for token in analyze(word)] == [(word, reading)]


@pytest.mark.parametrize(
    "forms",
    [
        "環境 変数",
        "子供 たち",
        "田中 さん",
        "三 冊",
        "1,200 円",
        "3.5 キロ",
        "会議 中",
        "ご 連絡",
        "os.path を 使う",
        "泳ぐ こと が できる",
    ],
)
def test_free_combinations_stay_apart(forms):
    assert [token.form for token in analyze(forms.replace(" ", ""))] == forms.split()


@pytest.mark.parametrize(
    ("text", "form", "lemma"),
    [
        ("写真を撮った", "撮っ", "撮る"),
        ("信号を送出します", "送出し", "送出する"),
        ("信号が送出された", "送出さ", "送出する"),
        ("子を送り出した", "送り出し", "送り出す"),
        ("毎晩勉強した", "勉強し", "勉強する"),
        ("説明を理解できる", "理解できる", "理解する"),
        ("先生が勉強なさる", "勉強なさる", "勉強する"),
        ("翌年に寺を再建。", "再建", "再建する"),
        ("海で泳げる", "泳げる", "泳ぐ"),
        ("家に帰れない", "帰れ", "帰る"),
        ("窓を開ける", "開ける", "開ける"),
        ("友を信じた", "信じ", "信じる"),
        ("東京へ行く", "東京", "東京"),
        ("ピアノを弾く", "ピアノ", "ピアノ"),
    ],
)
def test_lemma(text, form, lemma):
    assert token(text, form).lemma == lemma


def test_spellings_share_a_lexeme():
    kana, kanji = token("意味がわかる", "わかる"), token("意味が分かる", "分かる")
    assert kana.lemma != kanji.lemma
    assert kana.lexeme == kanji.lexeme == "分かる"
    assert token("東京のピアノ", "東京").lexeme == "東京"
    assert token("東京のピアノ", "ピアノ").lexeme == "ピアノ"


@pytest.mark.parametrize(
    ("text", "lemmas"),
    [
        ("手紙を書いている", "手紙 書く"),
        ("鍵をなくしてしまった", "鍵 なくす"),
        ("窓を閉めてください", "窓 閉める"),
        ("税金について話す", "税金 話す"),
        ("台風によって倒れた", "台風 倒れる"),
        ("医者として働く", "医者 働く"),
        ("雪が降るかもしれない", "雪 降る"),
        ("薬を飲まなければならない", "薬 飲む"),
        ("鯨は魚ではない", "鯨 魚"),
        ("値段は高くない", "値段 高い"),
        ("庭に猫がいる", "庭 猫 いる"),
        ("客が席についている", "客 席 つく"),
        ("時間がない", "時間 ない"),
    ],
)
def test_only_real_content_words_are_tagged_as_such(text, lemmas):
    assert [token.lemma for token in analyze(text) if token.upos in CONTENT] == lemmas.split()


def test_features_and_the_dictionary_tag():
    tokens = analyze("野菜を食べさせられなかった")
    assert tokens[0].xpos == "名詞-普通名詞-一般"
    assert [token.feats for token in tokens[3:]] == [
        "Voice=Cau",
        "Voice=Pass",
        "Polarity=Neg",
        "Tense=Past",
    ]


def test_an_obligation_is_no_negation():
    assert not any("Neg" in token.feats for token in analyze("薬を飲まなければならない"))
    assert any("Neg" in token.feats for token in analyze("薬を飲んではいけない"))


@pytest.mark.parametrize(
    ("form", "lemma"),
    [
        ("\u2ed1い", "長い"),
        ("\u2ec4", "西"),
        ("\u2f47本", "日本"),
        ("江\u2f3e", "江戸"),
        ("図\u200b書\u00ad館", "図書館"),
    ],
)
def test_radicals_and_invisible_characters_hide_no_word(form, lemma):
    assert token(f"\u200b「{form}」と書く。\u200b", form).lemma == lemma
