"""Results are the same in locale C and in a linguistic one."""

import sys
from contextlib import ExitStack

import psycopg
import pytest

import lexdb
from lexdb.store.casing import lower

LOCALES = {
    "C": ["LOCALE_PROVIDER libc LOCALE 'C'"],
    "linguistic": [
        "LOCALE_PROVIDER icu ICU_LOCALE 'tr' LOCALE 'C'",
        "LOCALE_PROVIDER libc LOCALE 'en_US.UTF-8'",
    ],
}
WORDS = ["Zoo", "apple", "Émile", "éclair", "It", "猫", "ねこ", "42", "a_b", "«"]


@pytest.fixture(scope="module", params=LOCALES)
def words(request, database_with, tmp_path_factory):
    file = tmp_path_factory.mktemp("locales") / "words.txt"
    file.write_text(" ".join(WORDS), encoding="utf-8")
    with ExitStack() as stack:
        for options in LOCALES[request.param]:
            try:
                url = stack.enter_context(database_with(f"ENCODING 'UTF8' {options}"))
                break
            except psycopg.Error:
                continue
        else:
            pytest.skip("the server has no linguistic locale")
        lexicon = stack.enter_context(lexdb.connect(url))
        lexicon.import_corpus(file, corpus="words", langs="fr", tokenized=True, workers=1)
        yield lexicon


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (r'"\w+"', "Zoo apple Émile éclair It 猫 ねこ 42 a_b"),
        (r'"\W"', "«"),
        (r'"[^\W\d_]+"', "Zoo apple Émile éclair It 猫 ねこ"),
        (r'"\p{L}{1,2}"', "It 猫 ねこ"),
        (r'"[\p{Han}\p{Hiragana}\d]+"', "猫 ねこ 42"),
        (r'"\p{Lu}\p{Ll}+"', "Zoo Émile It"),
        (r'"[[:upper:]][[:lower:]]+"', "Zoo Émile It"),
        (r'"[[:upper:]]{6}"%c', "éclair"),
        (r'"[[:punct:]]"', "«"),
        (r'"\b.\b"', "猫"),
        (r'"ね\Bこ"', "ねこ"),
        (r'"É.*"%c', "Émile éclair"),
        (r'"I."%c', "It"),
        (r'"[]\\w]|4\d"', "42"),
    ],
)
def test_classes_and_case_in_cql(words, value, expected):
    assert [line.match for line in words.concordance(f"[word={value}]")] == expected.split()


def test_an_export_is_in_the_order_of_code_points(words, tmp_path):
    words.export("words", tmp_path / "words.tsv", format="tsv")
    header, *rows = (line.split("\t") for line in (tmp_path / "words.tsv").open(encoding="utf-8"))
    written = [row[header.index("word")] for row in rows]
    assert len(written) == len(WORDS) and written == sorted(written)


def test_lower_case_is_unicodes(words):
    capitals = [c for c in map(chr, range(sys.maxunicode + 1)) if c.lower() != c]
    found = words.sql(f"SELECT {lower('c')} FROM unnest(%s::text[]) c", [capitals], limit=0)
    assert found.tuples() == [(c.lower()[0],) for c in capitals]
