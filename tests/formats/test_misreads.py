"""Ordinary files that come close to something else, and are read rightly all the same."""

import json

import pytest

from lexdb.errors import InputError
from lexdb.formats.dictionaries import read_dictionary
from lexdb.formats.records import ReadOptions

PAIRS = [("猫が好きです。", "I like the cats."), ("犬が走る。", "The dog runs.")]
PAIRS += [("雨が降っている。", "It is raining.")]
JAPANESE = [(ja, None) for ja, _ in PAIRS]
NAMES = [("京都大学", "Kyoto University"), ("國學院大學", "Kokugakuin"), ("髙島屋", "Takashimaya")]
NAMES += [("森鷗外", "Mori Ogai"), ("𠮷野家", "Yoshinoya"), ("蟬丸", "Semimaru")]


def table(header, rows):
    return "".join("\t".join(row) + "\n" for row in [header.split(), *rows])


@pytest.mark.parametrize(
    ("header", "rows", "warned"),
    [
        ("ja en", NAMES, True),
        ("ja en", [("<a。", "<猫。")], True),
        ("zh en", [("奈雪の茶很好喝。", "The tea is good."), ("我喜欢猫。", "I like cats.")], True),
        ("ja en", [("「いただきます」は挨拶だ。", "いただきます is a greeting.")], True),
        ("ja en", [("get_default_value_from_configuration を参照", "See the function.")], False),
    ],
)
def test_unclear_evidence_refuses_no_label(read, header, rows, warned):
    found = read(table(header, rows))
    assert (found.langs, len(found.segments)) == ([tuple(header.split())], len(rows))
    assert bool(found.report.notes) == warned


def test_chinese_under_a_japanese_label_is_refused(read):
    rows = [("我们今天下午在图书馆见面。", "We meet today."), ("这是我的书，不是你的书。", "Mine.")]
    with pytest.raises(InputError, match="labelled ja seems to be in zh"):
        read(table("ja en", rows))


TERMS = [("猫", "cat"), ("犬", "dog"), ("鳥", "bird")]
GLOSSES = [("猫", "a small pet that purrs"), ("犬", "an animal that barks")]


@pytest.mark.parametrize(
    ("header", "rows", "right"),
    [
        ("ja en", NAMES, NAMES),
        ("", [("Git", "version control"), *TERMS], [("Git", "version control"), *TERMS]),
        ("", [(en, ja, f"Always the word for a {en}") for ja, en in TERMS], TERMS),
        ("", [("neko", *GLOSSES[0]), ("inu", *GLOSSES[1])], GLOSSES),
    ],
)
def test_a_glossary_keeps_its_entries(tmp_path, header, rows, right):
    (path := tmp_path / "x.txt").write_text(table(header, rows))
    sources = read_dictionary([path], ReadOptions(("ja", "en")))
    assert [(g.word, g.translation) for s in sources for each in s.records for g in each] == right


def beside(values, rows):
    return [(value, *filter(None, row)) for value, row in zip(values.split(), rows, strict=True)]


@pytest.mark.parametrize("langs", [False, True])
@pytest.mark.parametrize(
    ("header", "rows", "right"),
    [
        ("description_ja description_en", PAIRS, PAIRS),
        ("title_ja title_en", PAIRS, PAIRS),
        ("id comment", beside("1 2 3", JAPANESE), JAPANESE),
        ("id 性別 コメント", beside("1 2 3", beside("男 女 男", JAPANESE)), JAPANESE),
        ("source text translation", beside("wiki book news", PAIRS), PAIRS),
        ("source text", beside("wiki book news", JAPANESE), JAPANESE),
        ("split text", beside("train train train", JAPANESE), JAPANESE),
    ],
)
def test_the_text_is_told_from_what_is_about_it(read, header, rows, right, langs):
    wanted = ("ja", "en") if right == PAIRS else ("ja",)
    assert read(table(header, rows), langs=wanted * langs).pairs == right


def test_a_side_under_a_misleading_label_is_offered(read):
    with pytest.raises(InputError, match="--columns 1,2"):
        read(table("instruction translation", PAIRS))
    assert read(table("instruction translation", PAIRS), columns=("1", "2")).pairs == PAIRS


def test_a_chat_is_a_pair(read):
    chats = [zip(("system", "user", "assistant"), ("Translate.", *p), strict=True) for p in PAIRS]
    records = [{"messages": [{"role": r, "content": c} for r, c in chat]} for chat in chats]
    assert read({"x.jsonl": "\n".join(map(json.dumps, records))}).pairs == PAIRS


def test_prose_may_start_with_json(read):
    lines = ['["a", "b"] is a list.', "It is the best that you have."]
    assert read({"x.txt": "\n".join(lines)}).pairs == [(None, line) for line in lines]


def test_the_start_of_an_html_block_parts_words(read):
    seg = 'Close<ph>&lt;hr&gt;</ph>the<bpt i="1">&lt;li class="a"&gt;</bpt>door.'
    tmx = f'<tmx><body><tu><tuv lang="en"><seg>{seg}</seg></tuv></tu></body></tmx>'
    assert read({"x.tmx": tmx}).pairs == [(None, "Close the door.")]


@pytest.mark.parametrize("skip_bad", [False, True])
@pytest.mark.parametrize(
    ("real", "given"),
    [("cp932", "utf-8"), ("utf-8", "cp932"), ("utf-8", "cp1252"), ("euc_jp", "utf-8")],
)
def test_a_wrong_encoding_is_not_skipped(read, real, given, skip_bad):
    data = table("ja en", PAIRS).encode(real)
    with pytest.raises(InputError, match=r"seems to be .*; leave out --encoding$"):
        read(data, encoding=given, skip_bad=skip_bad)
    assert read(data).pairs == PAIRS


@pytest.mark.parametrize("header", ["本文 Text", "翻訳 Translation"])
def test_labels_of_one_meaning_over_sentences_are_a_header(read, header):
    assert read(table(header, PAIRS)).pairs == PAIRS
