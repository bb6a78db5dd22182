"""Jobs side by side. Each stands in for a real one, and gives rows of a table of its own."""

import threading
from dataclasses import dataclass
from types import SimpleNamespace

import psycopg
import pytest

import lexdb
from lexdb.jobs.engine import runner, scheduling
from lexdb.store import arrays, poolers

PATIENCE = 60  # seconds
JOBS = ["collocations", "vectors"]  # both need `units`, and neither needs the other
TABLES = {
    "collocations": {"synonym_sets": [{"word_id": [1], "set_id": [7]}]},
    "vectors": {"related_words": [{"word_id": [1], "related_id": [2], "score": [0.5]}]},
}
RUNS = "SELECT job, status FROM runs WHERE job = ANY(%s) ORDER BY job"


@dataclass
class Options:
    pass


class Listener(lexdb.Progress):
    def __init__(self):
        self.notes, self.threads = [], set()

    def note(self, message):
        self.notes.append(message)
        self.threads.add(threading.current_thread())
        if message == "Ctrl-C":
            raise KeyboardInterrupt


@pytest.fixture
def progress():
    return Listener()


@pytest.fixture
def refresh(lexicon, empty_url, pairs, progress, monkeypatch):
    """Runs the two jobs with the given bodies, after those that they need."""
    lexicon.import_corpus(pairs, corpus="pets", analyzers={"en": "plain", "ja": "plain"}, workers=1)

    def run(workers=2, **bodies):
        def module(job):
            def compute(ctx, options):
                bodies.get(job.name, id)(ctx)
                return TABLES.get(job.name, {"pair_scores": []})

            return SimpleNamespace(Options=Options, run=compute)

        monkeypatch.setattr(runner, "_module", module)
        with (
            lexdb.connect(empty_url, progress=progress) as opened,
            opened._writing_context(None, workers) as ctx,
        ):
            return [report.job for report in runner.refresh_jobs(ctx, JOBS)]

    return run


def test_two_jobs_run_at_once_make_what_they_share_once_and_report_in_order(refresh, progress):
    second_has_spoken, made = threading.Event(), []

    def make():
        made.append(1)
        return [0, 1, 2]

    def first(ctx):
        assert second_has_spoken.wait(PATIENCE)
        ctx.progress.note(f"first {ctx.once('key', make)}")

    def second(ctx):
        assert ctx.connection.execute(
            RUNS.replace("runs", "lexdb.runs"), [["units"]]
        ).fetchall() == [("units", "done")]
        ctx.progress.note(f"second {ctx.once('key', make)}")
        second_has_spoken.set()

    assert refresh(collocations=first, vectors=second) == ["pairs", "align", "units", *JOBS]
    assert (progress.notes, made) == (["first [0, 1, 2]", "second [0, 1, 2]"], [1])
    assert progress.threads == {threading.current_thread()}


def test_jobs_read_each_shard_from_the_server_once(refresh, monkeypatch):
    read_text, asked, seen = arrays.read_text, [], []
    monkeypatch.setattr(arrays, "read_text", lambda *a: asked.append(a[2:]) or read_text(*a))

    def read(ctx):
        seen.append([text.words.tolist() for text in ctx.shards("en")])

    refresh(pairs=read, collocations=read, vectors=read)
    assert asked == [("en", 1, 4)]
    assert len(seen[0][0]) == 21 and seen == [seen[0]] * 3


def test_a_table_is_swapped_in_even_while_the_other_job_reads_the_words(refresh, lexicon):
    table = "SELECT 'lexdb_store.synonym_sets_1'::regclass::oid"
    before, reading = lexicon.sql(table), threading.Event()

    def read(ctx):
        with ctx.connection.transaction():
            ctx.connection.execute("SELECT FROM lexdb_store.words")
            reading.set()
            ctx.connection.execute("SELECT pg_sleep(0.7)")

    refresh(collocations=lambda ctx: reading.wait(PATIENCE), vectors=read)
    assert lexicon.sql(table) != before


def test_ctrl_c_ends_both_jobs_and_publishes_neither(refresh, lexicon):
    waiting = threading.Event()

    def on_the_server(ctx):
        waiting.set()
        ctx.connection.execute("SELECT pg_sleep(1000)")

    def on_shards(ctx):
        assert waiting.wait(PATIENCE)
        ctx.progress.note("Ctrl-C")
        for _ in ctx.map(str, iter(int, 1)):
            pass

    with pytest.raises(KeyboardInterrupt):
        refresh(collocations=on_shards, vectors=on_the_server)
    assert {job.job: job.state for job in lexicon.status()[0].jobs if job.job in JOBS} == {
        "collocations": "missing",
        "vectors": "missing",
    }
    assert not lexicon.sql("SELECT FROM pg_tables WHERE tablename ~ '_new_'")


def test_a_failure_lets_the_jobs_before_it_finish(refresh, lexicon):
    failing = threading.Event()

    def fail(ctx):
        failing.set()
        raise RuntimeError("broken")

    with pytest.raises(RuntimeError, match="broken"):
        refresh(collocations=lambda ctx: failing.wait(PATIENCE), vectors=fail)
    assert lexicon.sql(RUNS, [JOBS]).tuples() == [("collocations", "done"), ("vectors", "failed")]


def test_with_a_large_vocabulary_one_job_computes_at_a_time(refresh, monkeypatch):
    monkeypatch.setattr(scheduling, "MOST_WORDS_FOR_TWO", 0)
    begun, seen = threading.Event(), []
    refresh(collocations=lambda ctx: seen.append(begun.wait(0.2)), vectors=lambda ctx: begun.set())
    assert seen == [False] and begun.is_set()


@pytest.mark.parametrize(("workers", "spare"), [(1, 9), (2, 3)])
def test_with_one_worker_or_few_connections_jobs_run_in_turn(refresh, monkeypatch, workers, spare):
    left, open_like, threads = iter(range(spare)), poolers._open_like, set()

    def limited(first):
        if next(left, None) is None:
            raise psycopg.OperationalError("too many connections")
        return open_like(first)

    monkeypatch.setattr(poolers, "_open_like", limited)
    refresh(workers, **dict.fromkeys(JOBS, lambda ctx: threads.add(threading.current_thread())))
    assert threads == {threading.current_thread()}
