"""Analysing a stored corpus again."""

import subprocess
import sys
from pathlib import Path

import psycopg
import pytest

import lexdb
from lexdb.analysis import plain
from lexdb.jobs.corpus import reading
from lexdb.jobs.corpus.projecting import overlaps
from lexdb.jobs.corpus.reanalysing import UNTOUCHED
from lexdb.store import sentences
from lexdb.store.tables import partitioned_tables

RELEASED = Path(__file__).parents[1] / "safety" / "format-0011.zip"
PLAIN = {"analyzers": {"ja": "plain", "en": "plain"}, "workers": 1}
MECAB = {"analyzers": {"ja": "mecab"}, "workers": 1}
TEXT = ("sentences", "tokens", "words", "forms", "deprels", "sides")
# Without MeCab, a run of hiragana is one token: ねこが.
CATS = """\
ja\ten\tdoc
ねこが魚を食べた。\tThe cat ate a fish.\ta
\tOnly English.\ta
犬が水を飲んだ。\tThe dog drank water.\tb
ねこが魚を食べた。\tThe cat ate a fish.\tb
"""
TREE = """\
# text = Don't go
1-2\tDon't\t_\t_\t_\t_\t_\t_\t_\t_
1\tDo\tdoo\tAUX\t_\t_\t3\taux\t_\t_
2\tn't\tnot\tPART\t_\t_\t3\tadvmod\t_\t_
3\tgo\tgo\tVERB\t_\t_\t0\troot\t_\t_
"""


@pytest.fixture
def cats(lexicon, write):
    lexicon.import_corpus(write("cats.tsv", CATS), corpus="cats", **PLAIN)
    return lexicon


@pytest.fixture
def new_rules(monkeypatch):
    return lambda: monkeypatch.setattr(plain, "_RULES", plain._RULES + 1)


def stored(lexicon, corpus, tables=TEXT):
    ((id,),) = lexicon.sql("SELECT id FROM lexdb_store.corpora WHERE name = %s", [corpus]).tuples()
    rows = "SELECT to_jsonb(x) - 'corpus_id' FROM lexdb_store.{} x WHERE corpus_id = %s ORDER BY 1"
    return {table: lexicon.sql(rows.format(table), [id]).tuples() for table in tables}


def states(lexicon, corpus=None):
    return {job.job: job.state for job in lexicon.status(corpus)[0].jobs}


def linked(lexicon, segment):
    return [(k.source_position, k.target_position) for k in lexicon.alignment(segment).links]


def test_the_rows_are_those_of_a_new_import(cats, write, pairs, monkeypatch):
    monkeypatch.setattr(reading, "SHARD_CHARACTERS", 40)
    monkeypatch.setattr(sentences, "SEGMENTS_AT_ONCE", 3)
    cats.import_corpus(pairs, workers=1)
    sources = stored(cats, "cats", ["sources"])
    report = cats.reanalyze(build=False, **MECAB)
    assert (report.segments, dict(report.plan.analyzers)) == (8, {"ja": "mecab"})
    files = [write("cats.tsv", CATS), pairs]
    cats.import_corpus(files, corpus="new", analyzers={"en": "plain"}, workers=1)
    assert stored(cats, "cats") == stored(cats, "new")
    assert stored(cats, "cats", ["sources"]) == sources


def test_a_current_language_is_not_analysed(cats, monkeypatch):
    monkeypatch.delattr(plain.PlainAnalyzer, "analyze")
    assert list(cats.reanalyze(build=False, **MECAB).tokens) == ["ja"]


def test_status_advises_it_until_it_is_done(cats, empty_url, command, pairs, new_rules):
    given = ("corpus", "reanalyze", "--no-build", "--workers", 1, "--db", empty_url)
    assert "up to date" not in command("status", "--db", empty_url).out
    assert "needs no reanalysis" in command(*given).err
    assert len(cats.sql("SELECT * FROM runs")) == 1

    new_rules()
    (warning, *_) = cats.import_corpus(pairs, workers=1).warnings
    assert "lexdb corpus reanalyze -c cats" in warning
    assert "date: lexdb corpus reanalyze -c cats" in command("status", "--db", empty_url).out
    (status,) = command("status", "--format", "json", "--db", empty_url).rows
    assert status["reanalyze"] == ["ja", "en"]
    assert "lexdb build -c cats" in command(*given).err
    assert cats.status()[0].reanalyze == ()
    assert cats.reanalyze().segments == 0


def test_status_loads_no_model_or_word_list(lexicon, empty_url, pairs):
    lexicon.import_corpus(pairs, corpus="pets", workers=1)
    script = (
        "import lexdb, sys; assert not lexdb.connect(sys.argv[1]).status()[0].reanalyze;"
        "assert not {'spacy', 'sudachipy', 'numba', 'sqlalchemy'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, empty_url]).returncode == 0


def test_another_corpus_that_draws_on_it_is_named(lexicon, write):
    for lang, text in (("en", "The cat ate."), ("ja", "猫が食べた。")):
        lexicon.import_corpus(write(f"{lang}.txt", text), corpus=lang, langs=lang, workers=1)
    lexicon.import_dictionary(write("words.tsv", "ja\ten\n猫\tcat\n"), name="words")
    lexicon.run("senses", corpus="en", with_corpus="ja", dictionary="words", workers=1)
    report = lexicon.reanalyze(corpus="ja", analyzers={"ja": "plain"}, build=False, workers=1)
    (note,) = report.plan.notes
    assert "`lexdb build -c en`" in note
    assert states(lexicon, "en")["senses"] == "stale"


def test_a_dictionary_that_is_gone_can_be_replaced(lexicon, pairs, write):
    words = write("words.csv", "猫又,ねこまた\n")
    analyzers = {"ja": f"mecab:{words}", "en": "plain"}
    lexicon.import_corpus(pairs, corpus="pets", analyzers=analyzers, workers=1)
    words.unlink()
    assert lexicon.status()[0].reanalyze == ()
    with pytest.raises(lexdb.AnalyzerError, match="--analyzer ja=NAME"):
        lexicon.reanalyze()
    lexicon.reanalyze(build=False, **MECAB)
    assert lexicon.status()[0].analyzers["ja"] == "mecab"


@pytest.mark.parametrize(
    ("analyzers", "message"), [({"de": "plain"}, "has ja, en"), ({"ja": "x"}, "no analyser")]
)
def test_wrong_analysers_are_refused(cats, analyzers, message):
    with pytest.raises(lexdb.UsageError, match=message):
        cats.reanalyze(analyzers=analyzers)


def test_given_tokens_and_analyses_stay(lexicon, write, new_rules):
    options = {"corpus": "mixed", "langs": "en", "workers": 1}
    lexicon.import_corpus(write("tree.conllu", TREE), **options)
    with pytest.raises(lexdb.UsageError, match="came with its own analysis"):
        lexicon.reanalyze(analyzers={"en": "plain"})
    options["analyzers"] = {"en": "plain"}
    lexicon.import_corpus(write("a.txt", "Stop, cat.\nOne\n"), tokenized=True, **options)
    lexicon.import_corpus(write("b.txt", "Stop, cat.\n"), **options)
    before = stored(lexicon, "mixed")
    new_rules()
    assert lexicon.reanalyze(build=False, workers=1).segments == 4
    assert stored(lexicon, "mixed") == before
    lengths = lexicon.sql("SELECT length FROM lexdb_store.sentences ORDER BY segment").tuples()
    assert lengths == [(3,), (2,), (1,), (4,)]


def test_jobs_are_missing_and_come_back_with_their_options(cats):
    cats.run("align", threshold=0.3, workers=1)
    cats.run("collocations", min_count=1, window=2, workers=1)
    cats.run("ngrams", order=2, workers=1)
    cats.reanalyze(build=False, **MECAB)
    results = [table.name for table in partitioned_tables() if table.name not in TEXT]
    assert not any(stored(cats, "cats", results).values())
    assert set(states(cats).values()) == {"missing"}
    with pytest.raises(lexdb.NotFoundError, match="run `lexdb build`"):
        cats.collocations("魚")

    cats.build(workers=1)
    assert set(states(cats).values()) == {"current"}
    options = dict(cats.sql("SELECT job, parameters FROM runs ORDER BY started").tuples())
    kept = options["align"]["threshold"], options["collocations"]["window"]
    assert (*kept, options["ngrams"]["order"]) == (0.3, 2, 2)
    assert "ngrams" in states(cats)
    assert "decoder" not in states(cats)


def test_the_untouched_tables_refer_to_no_word():
    tables = [table for table in partitioned_tables() if table.name in UNTOUCHED]
    assert len(tables) == len(UNTOUCHED)
    assert not [c for table in tables for c in table.columns if "references" in c.info]


def test_decisions_stay_and_those_on_lost_words_are_listed(cats, empty_url, command):
    for word, other in (("ねこが", "cat"), ("魚", "fish"), ("象", "elephant")):
        cats.review("add", "translation", word, other)
    before = stored(cats, "cats", ["decisions", "verdicts"])
    done = command(
        "corpus", "reanalyze", "--analyzer", "ja=mecab", "--workers", 1, "--db", empty_url
    )
    assert "no longer has: 1 decision\n" in done.err
    assert "ねこが" in done.err
    assert stored(cats, "cats", before) == before
    assert cats.translations("魚")[0].review == "added"


def test_imported_links_are_asked_about_and_follow_the_characters(
    cats, empty_url, write, command, monkeypatch
):
    cats.import_links(write("cats.links", "0-1 1-4\n\n0-1\n\n"))
    before = stored(cats, "cats")
    given = ("corpus", "reanalyze", "--analyzer", "ja=mecab", "--workers", 1, "--db", empty_url)
    monkeypatch.setattr(sys.stdin, "isatty", lambda: False)
    refused = command(*given)
    assert refused.status == 1
    assert "imported ja–en links" in refused.err
    with pytest.raises(lexdb.LexdbError, match="imported ja–en links"):
        cats.reanalyze(**MECAB)
    assert stored(cats, "cats") == before

    done = command(*given, "--yes")
    assert done.err.index("imported ja–en links") < done.err.index("Reading")
    assert [linked(cats, n) for n in (1, 3, 4)] == [[(1, 2), (2, 2), (3, 5)], [(1, 2)], []]
    assert set(states(cats).values()) == {"current"}


def test_links_of_given_tokens_are_no_loss(lexicon, write, pairs, new_rules):
    text = write("cut.tsv", "ja\ten\nねこ が いる\ta cat\n")
    lexicon.import_corpus(text, corpus="cut", tokenized=True, **PLAIN)
    lexicon.import_links(write("cut.links", "0-1 2-0\n"))
    lexicon.import_corpus(pairs, workers=1)
    lexicon.build(workers=1)
    new_rules()
    assert lexicon.reanalyze(build=False, workers=1).plan.losses == ()
    assert (linked(lexicon, 2), states(lexicon)["align"]) == ([], "stale")
    lexicon.build(workers=1)
    assert linked(lexicon, 1) == [(1, 2), (3, 1)]
    assert linked(lexicon, 2)


@pytest.mark.parametrize(
    ("old", "new", "positions"),
    [
        ([(0, 2), (2, 4), (5, 6)], [(0, 4), (5, 6)], [[1], [1], [2]]),
        ([(0, 4), (5, 6)], [(0, 2), (2, 4), (5, 6)], [[1, 2], [3]]),
        ([(0, 1), (1, 3), (3, 4)], [(0, 2), (2, 3)], [[1], [1, 2], []]),
        ([(0, 5), (0, 5)], [(0, 5), (0, 5)], [[1], [2]]),
    ],
)
def test_overlaps(old, new, positions):
    assert list(map(list, overlaps(old, new))) == positions


def test_an_input_that_is_gone_is_a_loss(cats, write):
    cats.import_dictionary(write("words.tsv", "ja\ten\n魚\tfish\n"), name="words")
    cats.run("align", dictionary="words", workers=1)
    assert cats.plan_reanalysis(analyzers={"ja": "mecab"}).losses == ()
    cats.drop_resource("words")
    (loss,) = cats.plan_reanalysis(analyzers={"ja": "mecab"}).losses
    assert "align cannot be made again without dictionary words" in loss


def test_words_without_a_form_outlive_an_import_but_no_reanalysis(cats, empty_url, write):
    with psycopg.connect(empty_url) as connection:
        for lemma in ("ねこ", "魚を食べる"):
            connection.execute(
                """
                INSERT INTO lexdb_store.words
                    (corpus_id, id, side, lemma, key, upos, reading, lexeme, count)
                SELECT corpus_id, max(id) + 1, 0, %(lemma)s, %(lemma)s, 'X', 'よみ', '語', 0
                FROM lexdb_store.words GROUP BY corpus_id
                """,
                {"lemma": lemma},
            )
    query = """SELECT lemma, reading, count FROM lexdb_store.words
               WHERE lemma IN ('ねこ', '魚を食べる') ORDER BY id"""
    cats.import_corpus(write("more.tsv", "ja\ten\nねこ。\tA cat.\n"), workers=1)
    assert cats.sql(query).tuples() == [("ねこ", "", 1), ("魚を食べる", "よみ", 0)]
    cats.reanalyze(build=False, **MECAB)
    assert [row[0] for row in cats.sql(query).tuples()] == ["ねこ"]


def test_a_released_database_is_brought_up_to_date(empty_url, pairs, new_rules):
    with lexdb.Lexicon(empty_url, "photos") as lexicon:
        lexicon.restore(RELEASED)
        assert {"photo", "snapshot"} <= {row.translation for row in lexicon.translations("写真")}
        assert "corpus reanalyze" in lexicon.import_corpus(pairs, workers=1).warnings[0]
        assert lexicon.status()[0].reanalyze == ("ja", "en")
        query = "SELECT corpus, segment, lang, text FROM sentences ORDER BY 1, 2, 3"
        texts, bank = lexicon.sql(query).tuples(), stored(lexicon, "bank", [*TEXT, *UNTOUCHED])

        report = lexicon.reanalyze(workers=1)
        assert "tuned on the old tokens" in report.plan.notes[0]
        assert not report.unmatched
        assert (lexicon.status()[0].reanalyze, lexicon.status()[0].stale) == ((), ())
        assert {"photo", "snapshot"} <= {row.translation for row in lexicon.translations("写真")}
        assert "写真" in lexicon.translate("I took a photo.", workers=1)[0].translation

        new_rules()
        assert lexicon.reanalyze(corpus="editor", workers=1).segments
        (edited,) = lexicon.post_edit("Open teh door.", corpus="editor", workers=1)
        assert edited.text == "Open the door."
        assert lexicon.reanalyze(corpus="bank").segments == 0
        assert stored(lexicon, "bank", bank) == bank
        assert lexicon.sql(query).tuples() == texts
