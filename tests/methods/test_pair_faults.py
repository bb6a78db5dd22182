import pytest

from lexdb.analysis.languages import script_of
from lexdb.methods.pairing import faults
from lexdb.methods.pairing.numbers import numbers_differ


@pytest.mark.parametrize(
    ("source", "target", "differ"),
    [
        ("３個買った。", "I bought 5.", True),
        ("三人が来た。", "5 people came.", True),
        ("4時間待った。", "I waited three hours.", True),
        ("100円です。", "It is 1,000 yen.", True),
        ("3万円です。", "It is 3,000 yen.", True),
        ("平成5年に生まれた。", "He was born in 1999.", True),
        ("2020年3月5日に開く。", "It opens on March 6, 2020.", True),
        ("1582年に死んだ。", "He died in 1592.", True),
        ("3万5000円です。", "It is 35,000 yen.", False),
        ("約1万2000年前のことだ。", "It was about 12,000 years ago.", False),
        ("1만 5000명이 왔다.", "15,000 people came.", False),
        ("3억 5천만 원", "350 million won", False),
        ("à 15 h", "at 3 pm", False),
        ("à 16 h", "at 3 pm", True),
        ("150万人が住む。", "It has 1.5 million people.", False),
        ("平成5年に生まれた。", "He was born in 1993.", False),
        ("天正10年のことだ。", "That was in 1582.", False),
        ("1836年（天保7年）3月27日、死去。", "He died on May 12, 1836.", False),
        ("5月に21人が二千二十一個を作った。", "In May, twenty-one people made 2,021.", False),
        ("15時に3割引きになる。", "It is 30% off at 3:00 p.m.", False),
        ("Es kostet 1.234,5 Euro.", "It costs 1,234.5 euros.", False),
        ("Am 05.03.2020.", "On 2020-03-05.", False),
        ("62円の切手", "a sixty-two yen stamp", False),
        ("10月19日、大将を兼任。", "On December 9, he became a general.", False),
        ("10月19日に開く。", "It opens on October 9.", True),
        ("塩2升を持つ。", "They carry 3.6 liters of salt.", False),
        ("24時間開いている。", "It never closes.", False),
        ("1868年に3人が来た。", "In 1868 four people came.", False),
        ("1868年に3人が来た。", "In 1868, 4 people came.", True),
        ("5:00に三人が来た。", "At 5:00 four came.", False),
        ("9" * 500, "1.2.3.4万", False),
    ],
)
def test_numbers(source, target, differ):
    assert numbers_differ(source, target) is numbers_differ(target, source) is differ


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("utf-8", "cp1252"),
        ("utf-8", "latin-1"),
        ("utf-8", "cp932"),
        ("utf-8", "gbk"),
        ("cp932", "cp1252"),
        ("cp932", "utf-8"),
        ("euc-jp", "latin-1"),
    ],
)
def test_mojibake(written, read):
    text = "これはわたしのペンです。".encode(written).decode(
        read, "ignore" if read == "gbk" else "replace"
    )
    assert faults.garbled_share(text, "This is my pen.") > 0.25


@pytest.mark.parametrize(
    "text",
    [
        "«\xa0café\xa0»",
        "„groß“",
        "NÃO",
        "繧繝縁と繧繝彩色",
        "What????",
        "Víš…",
        "„Tomáš“",
        "arrivé\xa0— enfin",
    ],
)
def test_text_that_only_looks_like_mojibake(text):
    assert faults.garbled_share(text, "何？") == 0


@pytest.mark.parametrize(
    ("text", "running"),
    [
        ("Thank you.", True),
        ("Close the door", True),
        ("ドアを閉める", True),
        ("New York Stock Exchange", False),
        ("unsigned long int", False),
        (":func:`open` ``for x in the list``", False),
        ("東京大学", False),
    ],
)
def test_running_text(text, running):
    assert faults.is_running_text(text) is running


@pytest.mark.parametrize(
    ("text", "lang", "other"),
    [
        ("Le chat est sur la table.", "en", True),
        ("The cat is on the table.", "de", True),
        ("Jeg vil gerne have dig her for altid.", "da", False),
        ("The cat is not here with them.", "da", True),
        ("The cat is on the table.", "ja", True),
        ("猫が机の上にいる。", "en", True),
        ("猫が机の上にいる。", "zh", True),
        ("这只猫在桌子上睡觉。", "ja", True),
        ("고양이가 책상 위에 있다.", "ja", True),
        ("He sang La vie en rose at the Théâtre de la Ville.", "en", False),
        ("Tom's son gave me a present.", "en", False),
        ("Many soldiers die in war every year.", "en", False),
        ("Si te ha gustado, compártelo.", "es", False),
        ("Tu me dis si tu es malade.", "fr", False),
        ("Die Katze ist nicht im Haus.", "en", True),
        ("It is written as 猫 in kanji.", "en", False),
        ("従五位下左近衛少将", "ja", False),
        ("Windows 11", "ja", False),
    ],
)
def test_other_languages(text, lang, other):
    language = faults.Language(lang, script_of(lang))
    found = faults.is_other_script(text, "", language), faults.has_foreign_grammar(text, language)
    assert any(found) is other
