"""The phrase table's job, view, look-up and export."""

import io
from itertools import product

import pytest

import lexdb
from lexdb.jobs.terms import occurrences
from lexdb.methods.phrases import table
from lexdb.store import phrases

SUBJECTS = {"彼": "He", "彼女": "She", "トム": "Tom", "メアリー": "Mary"}
PREDICATES = {
    "写真を撮った": "took a picture",
    "写真を撮る": "takes pictures",
    "写真を見た": "saw a picture",
    "猫を見た": "saw a cat",
    "来るかもしれない": "may come",
    "走るかもしれない": "may run",
    "来た": "came",
    "走った": "ran",
}


def exported(lexicon, **options):
    stream = io.StringIO()
    lexicon.export("phrases", stream, **options)
    return stream.getvalue().splitlines()


def test_the_view_and_look_ups(lexicon, write):
    rows = [f"{s}は{p}。\t{t} {q}.\n" for s, t in SUBJECTS.items() for p, q in PREDICATES.items()]
    lexicon.import_corpus(write("a.tsv", "ja\ten\n" + "".join(rows)), corpus="a")
    lexicon.run("dictionary")
    lexicon.run("phrases")
    targets = lexicon.sql("SELECT target FROM phrase_pairs WHERE source = '写真を撮る'")
    assert {"target": "takes pictures"} in targets
    for query in "写真を撮る", "写真を撮った":
        (row,) = lexicon.translations(query)
        assert row.translation in ("take a picture", "take pictures")
        assert row.translation_lang == "en" and 0 < row.score <= row.probability < 1
    assert lexicon.translations("Took  a picture")[0].translation.endswith("写真を撮る")
    assert lexicon.translations("かもしれない")[0].translation.startswith("may")
    assert lexicon.lookup("撮った")[0].word == "撮る"
    with pytest.raises(lexdb.UnknownWordError, match=r"'ran cat' is not in.*try a part"):
        lexicon.translations("ran cat")


def test_the_export_is_sorted_and_turns_round(everyday):
    lines, turned = exported(everyday), exported(everyday, langs="en,ja")
    assert len(lines) == everyday.sql("SELECT count(*) FROM phrase_pairs")[0]["count"] > 1000
    assert lines == sorted(lines) and turned == sorted(turned)
    back = {(t, s): rest for s, t, *rest in (line.split(" ||| ") for line in turned)}
    for source, target, scores, links, counts in (line.split(" ||| ") for line in lines):
        theirs, their_links, _ = (field.split() for field in back[source, target])
        assert scores.split() == theirs[2:] + theirs[:2]
        assert {link[::-1] for link in their_links} == set(links.split())
        _, total, count = map(int, counts.split())
        assert float(scores.split()[2]) == pytest.approx(count / total, rel=1e-4)


def test_each_filter_finds_its_rows_however_they_are_stored(everyday):
    rows = everyday.sql("SELECT * FROM phrase_pairs WHERE count > 2")
    kinds = {
        (r["source"] == r["source_tokens"], r["target"] == r["target_tokens"]): r for r in rows
    }
    assert len(kinds) == 4
    for row, side, kind in product(
        kinds.values(), ("source", "target"), ("", "_tokens", "_lemmas")
    ):
        column = side + kind
        value = row[column].replace("'", "''")
        found = everyday.sql(f"SELECT * FROM phrase_pairs WHERE count > 2 AND {column} = '{value}'")
        assert row in found and len(found) == sum(each[column] == row[column] for each in rows)


def test_small_parts_and_batches_give_the_same_phrases_and_terms(copy, monkeypatch):
    def rows():
        views = "phrase_pairs", "terms", "term_occurrences"
        return [sorted(copy.sql(f"TABLE {view}").tuples(), key=str) for view in views]

    before = rows()
    monkeypatch.setattr(table, "PART_SIZE", 50_000)
    monkeypatch.setattr(phrases, "BLOCKS_AT_ONCE", 7)
    monkeypatch.setattr(occurrences, "ROWS_AT_ONCE", 100)
    copy.run("phrases")
    copy.run("terms")
    assert rows() == before


def test_escapes_a_third_language_and_missing_sides(lexicon, write):
    text = "en\tfr\tde\n" + "a|b <x>\ta|b <x>\ta|b <x>\nc\tc\t\n" * 3
    lexicon.import_corpus(
        write("a.tsv", text), corpus="a", tokenized=True, analyzers={"en": "plain"}
    )
    with pytest.raises(lexdb.NotFoundError, match="lexdb run phrases"):
        exported(lexicon, langs="de,fr")
    lexicon.run("phrases", pruning="none")
    phrase = "a&#124;b &lt;x&gt;"
    assert any(x.startswith(f"{phrase} ||| {phrase} |||") for x in exported(lexicon, langs="de,fr"))
    with pytest.raises(lexdb.UsageError, match="choose two"):
        exported(lexicon)
