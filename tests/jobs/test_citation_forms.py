"""Citation forms of expressions, from model-written sentences."""

from itertools import cycle

import pytest

import lexdb

JAPANESE = [
    "{}をよろしくお願いします。",
    "{}もよろしくお願いします。",
    "{}はよろしくお願いいたします。",
    "{}で迷惑をおかけしました。",
    "{}には迷惑をおかけしました。",
    "{}、迷惑をおかけいたしました。",
    "{}は腑に落ちない。",
    "{}が腑に落ちなかった。",
    "{}も腑に落ちません。",
    "{}で腹が立った。",
    "{}に腹が立ちます。",
    "{}は腹が立って困る。",
    "{}は error handler です。",
    "{}の error handler を使う。",
    "{}は Visual Studio 拡張です。",
    "{}の Visual Studio 拡張を使う。",
]
ENGLISH = [
    "{} lives in developing countries.",
    "{} visited a developing country.",
    "{} writes about developing countries.",
    "{} saw a developing country.",
    "{} shook hands.",
    "{} shakes hands again.",
    "{} is shaking hands now.",
    "{} likes reading and writing.",
    "{} opens it for reading and writing.",
    "{} began reading and writing.",
    "{} is looking forward to summer.",
    "{} was not looking forward to dinner.",
    *["Garbage Collection"] * 3,
    "{} saw garbage collection.",
    "{} could not help feeling sad.",
    "{} cannot help feeling happy.",
]
NOUNS = ["仕事", "会議", "試験", "旅行", "計画", "報告", "授業", "契約", "工事", "電話", "手紙"]
NAMES = ["He", "She"]


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("citation")
    counts = {}
    with lexdb.connect(folder / "db") as lexicon:
        try:
            for lang, frames, fillers in ("ja", JAPANESE, NOUNS), ("en", ENGLISH, NAMES):
                words = cycle(fillers)
                lines = [line.format(next(words)) for line in frames * 3]
                path = folder / f"text.{lang}"
                path.write_text("\n\n".join(lines), encoding="utf-8")
                lexicon.import_corpus(path, corpus=lang)
                lexicon.run("expressions", corpus=lang, min_count=3)
                rows = lexicon.expressions(corpus=lang, limit=0)
                counts |= {row.expression: row.count for row in rows}
        finally:
            lexicon.stop()
    return counts


@pytest.mark.parametrize(
    ("wanted", "unwanted"),
    [
        ("よろしくお願いします", "よろしくお願う"),
        ("迷惑をおかけしました", "迷惑をおかける"),
        ("腑に落ちない", "腑に落ちる"),
        ("腹が立つ", "腹が立っ"),
        ("Visual Studio拡張", "VisualStudio拡張"),
        ("developing country", "develop countries"),
        ("shake hands", "shake hand"),
        ("look forward to", "looking forward to"),
        ("reading and writing", "read and writing"),
        ("garbage collection", "Garbage Collection"),
        ("cannot help feeling", "help feeling"),
    ],
)
def test_an_expression_is_cited_in_an_attested_or_regular_form(found, wanted, unwanted):
    assert wanted in found
    assert unwanted not in found


def test_singular_and_plural_are_one_row(found):
    assert found["developing country"] == 12
    assert "developing countries" not in found


def test_latin_words_alone_are_no_japanese_expression(found):
    assert not [
        expression for expression in found if "handler" in expression and expression.isascii()
    ]
