"""A German term is found in any of its inflections. The sentences are model-written."""

import pytest

import lexdb

NOUNS = [("table", "Tabelle", "n"), ("file", "Datei", "en"), ("column", "Spalte", "n")]
ADJECTIVES = [("temporary", "temporär"), ("empty", "leer"), ("logical", "logisch")]
FRAMES = [
    ("We delete the {} {}.", "Wir löschen die {}e {}."),
    ("We work with {} {}s.", "Wir arbeiten mit {}en {}{}."),
    ("We begin with the {} {}.", "Wir beginnen mit der {}en {}."),
]


@pytest.fixture(scope="module")
def lexicon(tmp_path_factory):
    folder = tmp_path_factory.mktemp("german")
    rows = [
        f"{english.format(adjective, noun)}\t{german.format(stem, *declined)}"
        for noun, *declined in NOUNS
        for adjective, stem in ADJECTIVES
        for english, german in FRAMES
    ]
    (folder / "memory.tsv").write_text("\n".join(["en\tde", *rows]), encoding="utf-8")
    with lexdb.connect(folder / "db", "memory") as opened:
        try:
            opened.build(folder / "memory.tsv", workers=1)
            yield opened
        finally:
            opened.stop()


def test_a_search_finds_the_nominative(lexicon):
    found = lexicon.terms("temporären Tabellen")[0]
    assert (found.source, found.target, found.count) == ("temporary table", "temporäre Tabelle", 3)


def test_a_glossary_has_inflected_terms_and_verbs(lexicon):
    entries = lexicon.glossary(text="Wir löschen nichts aus temporärer Tabelle.", lang="de")
    found = {entry.term: entry.translation for entry in entries}
    assert (found["temporäre Tabelle"], found["löschen"]) == ("temporary table", "delete")
