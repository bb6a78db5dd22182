import csv
import io
import socket
import subprocess
import sys

import pytest

import lexdb


@pytest.mark.parametrize(
    ("arguments", "keys"),
    [
        ("translations 写真", "translation score count"),
        ("collocations take --relation obj", "relation collocate count score"),
        ("synonyms 価格", "synonym score"),
        ("concordance camera", "segment left match right translation"),
        ("lookup 撮る", "word reading count translations collocations synonyms examples"),
        ("status", "corpus segments stale jobs"),
    ],
)
def test_every_format_has_the_rows(command, everyday_url, arguments, keys):
    call = [*arguments.split(), "--db", everyday_url, "--limit", "1", "--format"]
    (row,) = command(*call, "json").rows
    assert set(keys.split()) <= set(row)
    for format, dialect in (("csv", "excel"), ("tsv", "excel-tab")):
        assert list(csv.DictReader(io.StringIO(command(*call, format).out), dialect=dialect))
    table = command(*call, "table")
    assert (table.status, table.err) == (0, "") and table.out


def test_an_entry_fits_a_screen(command, everyday_url):
    entry = command("--db", everyday_url, "lookup", "撮る").out
    assert entry.startswith("撮る【とる】  verb")
    assert "…を撮る" in entry and "[撮" in entry
    assert len(entry.splitlines()) <= 40


def test_build_tells_on_standard_error(command, empty_url, pairs):
    built = command("build", pairs, "-c", "pets", "--analyzer", "en=plain", "--db", empty_url)
    assert (built.status, built.out) == (0, "")
    assert "Imported 4 segments" in built.err and "synonyms" in built.err
    assert command("run", "collocations", "--min-count", "2", "--db", empty_url).status == 0
    assert command("drop", "pets", "--db", empty_url).status == 1
    assert command("drop", "pets", "--yes", "--db", empty_url).status == 0
    assert command("status", "--format", "json", "--db", empty_url).rows == []


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["build", "absent.tsv", "-c", "x"], 1, "absent.tsv"),
        (["lookup", "pictur"], 1, "did you mean picture"),
        (["lookup", "猫", "-c", "other"], 1, "no corpus 'other'"),
        (["lookup", "猫", "--lang", "de"], 1, "no language 'de'"),
        (["lookup", ""], 2, "empty"),
        (["lookup", "\udcff"], 2, "UTF-8"),
        (["sql", "selec 1"], 1, "syntax error"),
        (["sql", "drop schema lexdb cascade"], 1, "--write"),
        (["run", "align", "--threshold", "7"], 2, "--threshold"),
        (["build", "x.tsv", "--analyzer", "plain"], 2, "LANG=NAME"),
        (["db", "stop"], 1, "not lexdb's own server"),
    ],
)
def test_a_mistake_gets_one_message(command, everyday_url, arguments, status, message):
    outcome = command(*arguments, "--db", everyday_url)
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err and outcome.err.count("lexdb: ") == 1


def test_an_unreachable_server_is_named_without_its_password(command):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        outcome = command(
            "status", "--db", f"postgresql://me:secret@127.0.0.1:{closed.getsockname()[1]}/x"
        )
    assert outcome.status == 1
    assert "cannot connect to postgresql://me:***@127.0.0.1" in outcome.err
    assert "secret" not in outcome.err and len(outcome.err.splitlines()) == 1


def test_text_stays_text(command, everyday_url):
    query = "SELECT '[red]:cat:' || chr(27) || '[2J' AS a, '=1+1' AS b, -1 AS c, E'\"x\\ty' AS d"
    call = ["sql", query, "--db", everyday_url, "--format"]
    table = command(*call, "table").out
    assert "[red]:cat:" in table and "\x1b" not in table
    exact = ["[red]:cat:\x1b[2J", "=1+1", -1, '"x\ty']
    assert list(command(*call, "json").rows[0].values()) == exact
    assert list(csv.reader(io.StringIO(command(*call, "csv").out)))[1][1:3] == ["'=1+1", "-1"]
    tsv = csv.reader(io.StringIO(command(*call, "tsv").out), "excel-tab")
    assert list(tsv)[1] == [str(value) for value in exact]


def test_the_version_is_printed(command):
    assert command("--version").out == f"lexdb {lexdb.__version__}\n"


@pytest.mark.parametrize("word", ["撮りました", "pianos", "pitcure"])
def test_a_look_up_imports_nothing_heavy(everyday_url, word):
    call = [sys.executable, "-X", "importtime", "-m", "lexdb.cli", "lookup", word]
    trace = subprocess.run([*call, "--db", everyday_url], capture_output=True, text=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in trace.splitlines()}
    assert "psycopg" in imported
    assert not imported & {"numba", "pandas", "sklearn", "spacy", "scipy", "sqlalchemy", "alembic"}


def test_a_closed_pipe_is_no_error(spawn, everyday_url):
    process = spawn("sql", "TABLE tokens", "--format", "tsv", "--db", everyday_url)
    assert process.stdout.readline().startswith("corpus\t")
    process.stdout.close()
    assert process.stderr.read() == ""
