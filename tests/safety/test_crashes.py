"""Commands that are killed, interrupted or joined by another, at points fixed by a gate."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import psycopg
import pytest

import lexdb
from lexdb.jobs.corpus.reading import SHARD_CHARACTERS
from lexdb.store.locks import LAYOUT

IN_COPY = ("INSERT ON lexdb_store.tokens", "NEW.segment > 5")
BEFORE_COMMIT = ("UPDATE ON lexdb_store.runs", "NEW.status = 'done'")
JOB = ("run", "collocations", "--min-count", 1, "--window", 1)
LOCKS = """
    SELECT * FROM pg_locks WHERE locktype = 'advisory' AND classid <> 0
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""
RESUMES = "the same command resumes this import."
CALM = ("…", RESUMES)
UNFINISHED = "SELECT job, status FROM {}.runs WHERE status <> 'done'"


def gone(processes):
    def ended(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() == psutil.STATUS_ZOMBIE
        return True

    return all(map(ended, processes))


@pytest.mark.parametrize(
    ("work", "point", "number"),
    [
        ("import", IN_COPY, signal.SIGKILL),
        ("import", IN_COPY, signal.SIGINT),
        ("new corpus", BEFORE_COMMIT, signal.SIGKILL),
        ("job", BEFORE_COMMIT, signal.SIGKILL),
        ("job", BEFORE_COMMIT, signal.SIGINT),
    ],
)
def test_an_ended_client_leaves_the_old_state(
    pets, empty_url, more, spawn, gate_in, contents, until, work, point, number
):
    name = "birds" if work == "new corpus" else "pets"
    arguments = JOB if work == "job" else ("import", "corpus", more, "--analyzer", "en=plain")
    before, gate = contents(empty_url, but=["runs"]), gate_in(empty_url)
    gate.close(*point)
    client = spawn(*arguments, "-c", name, "--db", empty_url)
    gate.reached(client)
    client.send_signal(number)
    _, said = client.communicate()
    if number == signal.SIGINT:
        assert client.returncode == 130
        assert all(line.endswith(CALM) for line in said.splitlines() if line), said
        assert said.count(RESUMES) == (work == "import")
    until(lambda: not pets.sql(LOCKS))  # although its statement would still be held
    gate.open()

    assert contents(empty_url, but=["runs"]) == before
    dead = [("collocations", "interrupted")] if work == "job" else []
    assert pets.sql(UNFINISHED.format("lexdb")).tuples() == dead
    assert not any(job.ran for job in pets.build().jobs)
    assert pets.sql(UNFINISHED.format("lexdb_store")).tuples() == dead
    assert pets.import_corpus(more, corpus=name, analyzers={"en": "plain"}).segments == 2


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_two_jobs_that_are_ended_side_by_side_leave_nothing(
    lexicon, empty_url, pairs, spawn, gate_in, contents, until, number
):
    lexicon.import_corpus(pairs, corpus="pets", analyzers={"en": "plain"})
    lexicon.run("align")
    before, gate = contents(empty_url, but=["runs"]), gate_in(empty_url)
    gate.close(*BEFORE_COMMIT)
    client = spawn("build", "--workers", 2, "--db", empty_url)
    gate.reached(client)
    until(lambda: len(lexicon.sql("SELECT FROM runs WHERE status = 'running'")) == 2)
    client.send_signal(number)
    _, said = client.communicate()
    assert client.returncode == (130 if number == signal.SIGINT else -number)
    assert all(line.endswith(CALM) for line in said.splitlines() if line), said
    until(lambda: not lexicon.sql(LOCKS))
    gate.open()

    assert contents(empty_url, but=["runs"]) == before
    dead = {("units", "interrupted"), ("phrases", "interrupted")}
    assert set(lexicon.sql(UNFINISHED.format("lexdb")).tuples()) == dead


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_an_ended_reanalysis_leaves_the_old_state_and_resumes(
    pets, empty_url, spawn, gate_in, contents, until, number
):
    before, gate = contents(empty_url), gate_in(empty_url)
    gate.close(*BEFORE_COMMIT)
    client = spawn("corpus", "reanalyze", "--analyzer", "ja=plain", "--db", empty_url)
    gate.reached(client)
    client.send_signal(number)
    _, said = client.communicate()
    assert ("the same command resumes this reanalysis" in said) == (number == signal.SIGINT)
    until(lambda: not pets.sql(LOCKS))
    gate.open()

    assert contents(empty_url) == before
    assert pets.reanalyze(analyzers={"ja": "plain"}, build=False, workers=1).reused == 4


def test_a_reanalysis_waits_for_an_open_transaction_while_look_ups_answer(pets, empty_url, spawn):
    old = pets.translations("猫")
    with psycopg.connect(empty_url) as reader:
        reader.execute("SELECT count(*) FROM lexdb.tokens")
        client = spawn(
            "corpus", "reanalyze", "--analyzer", "ja=plain", "--no-build", "--db", empty_url
        )
        assert any("waiting for other sessions" in line for line in client.stderr)
        assert pets.translations("猫") == old
    assert client.wait() == 0
    assert pets.status()[0].analyzers["ja"] == "plain"


def test_a_killed_server_leaves_the_old_state(tmp_path, build_pets, more, spawn, gate_in, contents):
    folder = tmp_path / "db"
    lexicon = lexdb.Lexicon(folder)
    try:
        build_pets(folder)
        before = contents(lexicon.url(), but=["runs"])
        for arguments, point in ((("import", "corpus", more), IN_COPY), (JOB, BEFORE_COMMIT)):
            gate = gate_in(lexicon.url())
            gate.close(*point)
            client = spawn(*arguments, "--db", folder)
            postmaster = psutil.Process(gate.reached(client)).parent()
            doomed = [postmaster, *postmaster.children()]
            for number in (signal.SIGSTOP, signal.SIGKILL):  # so that none sees another end
                for process in doomed:
                    with suppress(psutil.NoSuchProcess):
                        process.send_signal(number)
            _, said = client.communicate()
            assert client.returncode == 1
            assert all(line.endswith(CALM) for line in said.splitlines()[:-1]), said
            assert said.endswith("run the command again\n")
            assert contents(lexicon.url(), but=["runs"]) == before
        assert lexicon.sql(UNFINISHED.format("lexdb")).tuples() == [("collocations", "interrupted")]
        lexicon.build(more, workers=1)
        assert lexicon.status()[0].segments == 6
    finally:
        lexicon.stop()


def test_a_second_build_waits_while_look_ups_answer(pets, empty_url, more, spawn, gate_in):
    old, gate = pets.translations("猫"), gate_in(empty_url)
    gate.close(*IN_COPY)
    first = spawn("build", more, "--db", empty_url)
    gate.reached(first)
    second = spawn("build", more, "--db", empty_url)
    assert "another lexdb is changing corpus 'pets'" in second.stderr.readline()
    assert pets.lookup("猫") and pets.translations("猫") == old
    gate.open()
    while first.poll() is None or second.poll() is None:
        assert pets.translations("犬")[0].translation == "dog"
    assert (first.returncode, second.returncode) == (0, 0)
    assert (pets.status()[0].segments, pets.status()[0].stale) == (6, ())
    assert {n for (n,) in pets.sql("SELECT count(*) FROM runs GROUP BY job").tuples()} == {2}


def test_two_first_commands_both_create_the_tables(empty_url, spawn, gate_in, until):
    gate = gate_in(empty_url)
    gate.connection.execute("SELECT pg_advisory_lock(%s, 0)", [LAYOUT])
    clients = [spawn("status", "--db", empty_url) for _ in range(2)]
    until(lambda: len(gate.connection.execute(LOCKS).fetchall()) == 3)
    gate.open()
    assert [client.wait() for client in clients] == [0, 0]


# Python runs this before anything else. It holds each worker until the test has sent its signal.
SLOW_START = """
import os, sys, time
if "workers.serving" in " ".join(sys.orig_argv):
    folder = os.path.dirname(__file__)
    open(f"{folder}/{os.getpid()}.worker", "w").close()
    while not os.path.exists(f"{folder}/go"):
        time.sleep(0.02)
"""


@pytest.mark.parametrize("how", ["Ctrl-C", "kill the client", "kill a worker"])
def test_no_worker_outlives_an_import(lexicon, empty_url, write, tmp_path, spawn, until, how):
    write("sitecustomize.py", SLOW_START)
    line = "Die Katze schläft.\tThe cat sleeps.\n"
    text = write("long.tsv", "de\ten\n" + line * (2 * SHARD_CHARACTERS // len(line)))
    client = spawn(
        *("import", "corpus", text, "-c", "long", "--analyzer", "en=plain", "--workers", 2),
        *("--db", empty_url),
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        start_new_session=True,
    )
    until(lambda: len(list(tmp_path.glob("*.worker"))) == 2)
    children = psutil.Process(client.pid).children()
    if how == "Ctrl-C":
        os.killpg(client.pid, signal.SIGINT)
    elif how == "kill the client":
        client.kill()
    else:
        os.kill(int(next(tmp_path.glob("*.worker")).stem), signal.SIGKILL)
    write("go", "")
    _, said = client.communicate()
    until(lambda: gone(children))
    assert len(lexicon.status()) == (how == "kill a worker")  # whose shard is done again
    if how == "Ctrl-C":
        assert (client.returncode, said.split()) == (130, ["Reading", "…", "Analysing", "…"])
    elif how == "kill a worker":
        assert client.returncode == 0 and "Traceback" not in said


@pytest.mark.parametrize(
    "body",
    [
        "try: interrupt()\n    except KeyboardInterrupt: raise SystemError",
        "ctypes.CFUNCTYPE(None)(interrupt)(); time.sleep(60)",
    ],
)
def test_ctrl_c_is_not_lost_in_compiled_code(body):
    script = (
        "import ctypes, signal, time\n"
        "from lexdb.cli.interrupts import ending_on_interrupt\n"
        "def interrupt(): signal.raise_signal(signal.SIGINT)\n"
        f"with ending_on_interrupt():\n    {body}"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (ended.returncode, ended.stderr) == (130, b"")


@pytest.mark.parametrize(
    "arguments",
    [
        ("import", "corpus", "pairs.tsv"),
        ("corpus", "edit", 1, "--lang", "en", "--text", "The cat ate a bird."),
        ("corpus", "exclude", 1),
        ("corpus", "include", 2),
        ("corpus", "remove", "pairs.tsv", "--yes"),
        ("corpus", "undo"),
        ("corpus", "rename", "animals"),
        ("corpus", "subset", "part", "--where", "source=pairs.tsv"),
    ],
    ids=lambda arguments: arguments[1],
)
def test_a_killed_correction_changes_nothing(
    lexicon, empty_url, pairs, spawn, gate_in, contents, until, arguments
):
    lexicon.import_corpus(pairs, corpus="pets", analyzers={"en": "plain", "ja": "plain"})
    lexicon.exclude(2)
    pairs.write_text(pairs.read_text().replace("drank water", "drank milk"))
    before, gate = contents(empty_url), gate_in(empty_url)
    gate.close("INSERT ON lexdb_store.changes")  # after the text has been changed
    client = spawn(*arguments, "--db", empty_url, cwd=pairs.parent)
    gate.reached(client)
    client.kill()
    until(lambda: not lexicon.sql(LOCKS))
    assert contents(empty_url) == before
