"""Other people's servers: connection strings, timeouts, hints and poolers."""

import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
import tomllib
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict, make_conninfo

import lexdb
from lexdb.store import locks, poolers
from lexdb.store.connection import Database, server_errors
from lexdb.store.embedded import programs


def test_a_connection_string_is_no_folder(empty_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    given = {"password": "open &/@ sesame"} | conninfo_to_dict(empty_url)
    database = Database.locate(make_conninfo(**given))
    with database.connect() as connection:
        assert connection.info.dbname == given["dbname"]
    assert conninfo_to_dict(database.url) == given
    assert "sesame" not in f"{database!r} {database.option}"
    assert not list(tmp_path.iterdir())
    assert Database.locate("year=2024/db").server


@pytest.mark.parametrize(
    "db",
    [
        "host={0} password=sesame",
        " password = 'open sesame' host={0}",
        "host={0} password=open sesame",
        "host={0} sslpassword=sesame",
        "Host={0};Password=sesame",
        "postgresql://me:sesame@/x?host={0}",
        "postgresql://me:open@sesame@/x?host={0}",
        "postgresql://me:who?open@sesame@{1}/x",
        "postgresql://me:sesame/open@/x?host={0}",
        "postgresql:///x?host={0}&password=open&sesame",
        "jdbc:postgresql://me:sesame@/x?host={0}",
    ],
)
def test_no_message_shows_a_password(db, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ended = command("status", "--db", db.format(tmp_path, quote(str(tmp_path), safe="")))
    assert ended.status and ended.err and "sesame" not in ended.err + ended.out
    assert not list(tmp_path.iterdir())


def test_another_encoding_is_refused_with_a_statement_that_works(database_with):
    with (
        database_with("ENCODING 'EUC_JP' LOCALE 'C' LOCALE_PROVIDER libc") as url,
        pytest.raises(lexdb.DatabaseError, match="stores text as EUC_JP") as refused,
    ):
        lexdb.connect(url)
    with database_with(re.search("name (.*) TEMPLATE", str(refused.value))[1]) as url:
        Database.locate(url).connect().close()


def slow(connection, other):
    connection.execute("SELECT pg_sleep(0.3)")


def blocked(connection, other):
    other.execute("SELECT pg_advisory_lock(7)")
    other.pgconn.send_query(b"SELECT pg_sleep(0.5), pg_advisory_unlock(7)")
    connection.execute("SELECT pg_advisory_xact_lock(7)")
    list(iter(other.pgconn.get_result, None))


def idle_and_told(connection, other):
    with connection.transaction():
        time.sleep(0.3)
        connection.pgconn.consume_input()
        connection.pgconn.is_busy()  # reads the server's last words as a notice
        connection.execute("SELECT")


def idle(connection, other):
    with locks.holding(connection, locks.RUN, 1), connection.transaction():
        time.sleep(0.3)
        connection.execute("SELECT")


@pytest.mark.parametrize(
    ("setting", "work"),
    [
        ("statement_timeout", slow),
        ("lock_timeout", blocked),
        ("idle_in_transaction_session_timeout", idle),
        ("idle_in_transaction_session_timeout", idle_and_told),
    ],
)
def test_the_advice_on_a_timeout_works(module_url, monkeypatch, setting, work):
    def attempt():
        other = psycopg.connect(module_url, autocommit=True)
        try:
            with server_errors(), Database.locate(module_url).connect() as connection:
                work(connection, other)
        finally:
            other.close()

    with psycopg.connect(module_url, autocommit=True) as owner:
        name = owner.info.dbname
        owner.execute(f"ALTER DATABASE {name} RESET ALL; ALTER DATABASE {name} SET {setting} = 100")
    with pytest.raises(lexdb.DatabaseError, match=f"server's {setting}") as ended:
        attempt()
    monkeypatch.setenv("PGOPTIONS", re.search("PGOPTIONS='(.*?)'", str(ended.value))[1])
    attempt()


def test_the_servers_detail_and_hint_are_passed_on(server_url):
    with (
        psycopg.connect(server_url) as connection,
        pytest.raises(lexdb.DatabaseError, match=r"no room\nDetail: Full.\nHint: Raise it."),
        server_errors(),
    ):
        connection.execute(
            "DO $$BEGIN RAISE 'no room' USING DETAIL='Full.', HINT='Raise it.'; END$$"
        )


@contextmanager
def pooled(url, settings):
    target = conninfo_to_dict(url)
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        folder, user = Path(name), "nobody" if os.geteuid() == 0 else None
        (folder / "ini").write_text(
            f"[databases]\npool = {make_conninfo(**target)}\n[pgbouncer]\nauth_type = any\n"
            f"unix_socket_dir = {folder}\nlisten_port = 6432\n{settings}\n"
        )
        if user:
            for path in folder, folder / "ini":
                shutil.chown(path, user)
        with subprocess.Popen(["pgbouncer", "--quiet", folder / "ini"], user=user) as pooler:
            try:
                with socket.socket(socket.AF_UNIX) as client:  # the file is there before it listens
                    while client.connect_ex(str(folder / ".s.PGSQL.6432")):
                        assert pooler.poll() is None
                        time.sleep(0.02)
                yield f"host={folder} port=6432 dbname=pool user=any"
            finally:
                pooler.terminate()


@pytest.mark.skipif(not shutil.which("pgbouncer"), reason="needs PgBouncer")
@pytest.mark.parametrize("mode", ["transaction", "session"])
@pytest.mark.parametrize("more", ["", "default_pool_size = 1", "server_round_robin = 1"])
def test_only_a_pool_of_sessions_may_write(server_url, mode, more):
    with pooled(server_url, f"pool_mode = {mode}\n{more}") as db:
        if "robin" in more:
            with psycopg.connect(db) as one, psycopg.connect(db) as two:  # opens two sessions
                one.execute("SELECT")
                two.execute("SELECT")
        with Database.locate(db).connect() as connection:
            writing = locks.writing_corpus(connection, "pets", print)
            if mode == "session":
                with writing:
                    another = poolers.another_connection(connection)
                assert (another is None) == (more == "default_pool_size = 1")
                if another:
                    another.close()
            else:
                with pytest.raises(lexdb.DatabaseError, match="pool_mode = session"), writing:
                    pass
            held = """SELECT FROM pg_locks l JOIN pg_database d ON d.oid = l.database
                      WHERE locktype = 'advisory' AND datname = current_database()"""
            assert not connection.execute(held).fetchall()


def test_the_embedded_servers_package_is_bounded():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    assert f"{programs.REQUIREMENT}; sys_platform != 'win32'" in project["dependencies"]
