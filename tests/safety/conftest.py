import signal
import time
from contextlib import ExitStack

import psycopg
import pytest

import lexdb
from lexdb.store import unpacked
from lexdb.store.tokens import token_rows

MORE = "ja\ten\n鳥が空を飛んだ。\tThe bird flew.\n猫が鳥を見た。\tThe cat saw a bird.\n"


@pytest.fixture(autouse=True)
def _hearing_ctrl_c():
    """A shell's background job ignores SIGINT, and the commands that it starts would too."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def more(write):
    return write("more.tsv", MORE)


@pytest.fixture
def build_pets(pairs):
    def build(db):
        with lexdb.connect(db) as lexicon:
            lexicon.build(pairs, corpus="pets", analyzers={"en": "plain"}, workers=1)

    return build


@pytest.fixture
def pets(lexicon, empty_url, build_pets):
    """A tiny corpus, built, in the database at `empty_url`."""
    build_pets(empty_url)
    return lexicon


@pytest.fixture
def contents(as_unpacked):
    """Every table of lexdb_store with its rows. A partition's rows count as its table's too."""

    def read(url, but=(), unpack=False):
        with psycopg.connect(url) as connection:
            connection.execute("SET TimeZone = UTC")
            tables = "SELECT tablename FROM pg_tables WHERE schemaname = 'lexdb_store'"
            rows = "SELECT to_jsonb(x) FROM {} ORDER BY x::text"
            source = as_unpacked if unpack else "lexdb_store.{} x".format
            return {
                table: [row for (row,) in connection.execute(rows.format(source(table)))]
                for (table,) in connection.execute(tables).fetchall()
                if table not in but
            }

    return read


@pytest.fixture
def as_unpacked():
    """SQL for the rows of a table or partition, as formats before 0015 have them."""

    def rows(name):
        table, _, number = name.rpartition("_") if name[-1].isdigit() else (name, "", "")
        sql = getattr(unpacked, table.upper(), f"lexdb_store.{table}")
        if table == "tokens":
            own = token_rows("true").replace("%(corpus)s", "c.id")
            sql = f"(SELECT c.id AS corpus_id, t.* FROM lexdb_store.corpora c, LATERAL {own} t)"
        return f"(SELECT * FROM {sql} x {f'WHERE corpus_id = {number}' if number else ''}) x"

    return rows


@pytest.fixture
def until():
    def wait(condition):
        deadline = time.monotonic() + 120
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return found

    return wait


class Gate:
    """Holds whoever makes a given change, inside the server, until it is opened."""

    def __init__(self, connection, until):
        self.connection, self._until = connection, until

    def close(self, event, when="true"):
        self.connection.execute(
            f"""
            SELECT pg_advisory_lock(1);
            CREATE OR REPLACE FUNCTION public.gate() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
            CREATE OR REPLACE TRIGGER gate BEFORE {event} FOR EACH ROW WHEN ({when})
            EXECUTE FUNCTION public.gate()
            """
        )

    def reached(self, process):
        """The server's process for the client, once that is held."""
        held = (
            "SELECT pid FROM pg_stat_activity WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))"
        )

        def backend():
            assert process.poll() is None, process.communicate()
            return self.connection.execute(held).fetchone()

        return self._until(backend)[0]

    def open(self):
        self.connection.execute("SELECT pg_advisory_unlock_all()")


@pytest.fixture
def gate_in(until):
    with ExitStack() as stack:

        def make(url):
            connection = psycopg.connect(url, autocommit=True)
            stack.callback(connection.close)
            return Gate(connection, until)

        yield make
