from contextlib import closing
from dataclasses import fields

import psycopg
import pytest

import lexdb
from lexdb.jobs import JOBS, collocations
from lexdb.jobs.engine import context, runner, staleness
from lexdb.store.arrays import read_vocabulary
from lexdb.store.views import declared_views

BUILT = [job.name for job in JOBS.values() if not job.on_request]
COUNT = "SELECT count(*) FROM lexdb.collocations"


def ran(report):
    return [job.job for job in report.jobs if job.ran]


def lexicon_rows(lexicon):
    views = set(declared_views()) - {"runs", "tokens", "dependencies"}
    digest = "SELECT md5(string_agg(x::text, '' ORDER BY x::text)) FROM {} x"
    return {view: lexicon.sql(digest.format(view)) for view in views}


def test_build_skips_what_is_current(copy):
    assert ran(copy.build()) == []


def test_new_text_makes_every_job_stale(copy, pairs):
    copy.import_corpus(pairs)
    assert {job.reason for job in copy.status()[0].jobs} == {"text was added"}
    assert ran(copy.build()) == BUILT
    assert copy.status()[0].stale == ()


def test_new_options_are_kept_and_make_later_jobs_stale(copy):
    copy.run("align", threshold=0.6)
    stale = copy.status()[0].stale
    assert "dictionary" in stale and "align" not in stale
    assert ran(copy.build()) == list(stale)
    latest = "SELECT parameters FROM runs WHERE job = 'align' ORDER BY started DESC LIMIT 1"
    assert copy.sql(latest)[0]["parameters"]["threshold"] == 0.6


def test_a_new_library_makes_a_job_stale(copy, monkeypatch):
    newer = {**staleness._library_versions(), "numpy": "99"}
    monkeypatch.setattr(staleness, "_library_versions", lambda: newer)
    assert copy.status()[0].jobs[0].reason == "numpy is now 99"


def test_workers_and_shards_do_not_change_the_rows(copy, monkeypatch):
    before = lexicon_rows(copy)
    copy.run("phrases", workers=1)  # it judges chunks and letter case within a shard
    monkeypatch.setattr(context, "SHARD_SEGMENTS", 300)
    for job in BUILT:
        if job != "phrases":
            copy.run(job, workers=1)
    assert lexicon_rows(copy) == before
    assert copy.status()[0].stale == ()


def test_a_job_first_runs_what_it_needs(lexicon, pairs):
    lexicon.import_corpus(pairs, corpus="pets", analyzers={"en": "plain"})
    lexicon.run("dictionary")
    assert lexicon.translations("猫")[0].translation == "cat"


def test_the_vocabulary_that_later_jobs_get_has_the_new_units(lexicon, write):
    text = write("text.tsv", "ja\ten\n" + "彼は計画を諦めた。\tHe gave up the plan.\n" * 3)
    lexicon.import_corpus(text, corpus="plans", workers=1)
    with lexicon._writing_context(None, 1) as ctx:
        before = read_vocabulary(ctx.connection, ctx.corpus)
        runner.refresh_jobs(ctx, ["units"])
        stored = read_vocabulary(ctx.connection, ctx.corpus)
        assert len(stored.lemmas) > len(before.lemmas)
        for field in fields(stored):
            assert list(getattr(ctx.vocabulary, field.name)) == list(getattr(stored, field.name))


def test_one_language_gets_the_jobs_that_suit_it(lexicon, write):
    tree = "1\t猫\t猫\tNOUN\t_\t_\t0\troot\t_\t_\n"
    assert "align" not in ran(lexicon.build(write("ja_x.conllu", tree), corpus="one"))
    with pytest.raises(lexdb.LexdbError, match="two languages"):
        lexicon.run("align")


def test_a_failure_while_publishing_keeps_the_old_rows(copy, monkeypatch):
    before, run = copy.sql(COUNT), collocations.run

    def half(work, options):
        yield from run(work, options)["collocations"]
        raise RuntimeError("broken")

    monkeypatch.setattr(collocations, "run", lambda *given: {"collocations": half(*given)})
    with pytest.raises(RuntimeError):
        copy.run("collocations", min_count=5)
    assert copy.sql(COUNT) == before
    assert copy.sql("SELECT job, message FROM runs WHERE status <> 'done'").tuples() == [
        ("collocations", "broken")
    ]
    assert copy.status()[0].stale == ()


def test_an_open_transaction_neither_stops_a_job_nor_sees_part_of_it(copy, copy_url):
    with closing(psycopg.connect(copy_url)) as reader:
        reader.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        old = reader.execute(COUNT).fetchone()[0]
        new = copy.run("collocations", min_count=5).rows
        assert 0 < new < old
        assert reader.execute(COUNT).fetchone()[0] == old
        reader.commit()
        assert reader.execute(COUNT).fetchone()[0] == new


@pytest.mark.parametrize(
    ("job", "options"),
    [
        ("nothing", {}),
        ("align", {"colour": 1}),
        ("align", {"threshold": 7}),
        ("align", {"threshold": "x"}),
    ],
)
def test_a_wrong_job_or_option_is_refused(everyday, job, options):
    with pytest.raises(lexdb.UsageError):
        everyday.run(job, **options)


def test_drop_leaves_no_table_and_spares_other_corpora(copy, pairs):
    relations = "SELECT count(*) FROM pg_class WHERE relnamespace = 'lexdb_store'::regnamespace"
    before = copy.sql(relations), copy.sql(COUNT)
    copy.build(pairs, corpus="pets", analyzers={"en": "plain"})
    copy.drop("pets")
    assert (copy.sql(relations), copy.sql(COUNT)) == before
    assert [each.corpus for each in copy.status()] == ["everyday"]
