"""The embedded server after races, kills and cleaning."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import psycopg
import pytest

from lexdb.errors import DatabaseError
from lexdb.store.embedded import EmbeddedServer, locks
from lexdb.store.embedded import server as server_module
from lexdb.store.embedded.processes import wait_until

START = """
import sys
from lexdb.store.embedded import EmbeddedServer
print(EmbeddedServer(sys.argv[1]).start(), flush=True)
sys.stdin.read()
"""


def client(server):
    return subprocess.Popen(
        [sys.executable, "-c", START, server.folder],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def ask(url, query):
    with psycopg.connect(url) as connection:
        return connection.execute(query).fetchone()[0]


def pid_file(server):
    return server.folder / "pgdata" / "postmaster.pid"


def postmaster(server):
    return psutil.Process(int(pid_file(server).read_text().split()[0]))


def kill(server):
    postmaster(server).kill()
    assert wait_until(lambda: not server.running(), 30)


def assert_recovers(server):
    assert ask(server.start(), "select word from kept") == "写真"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = EmbeddedServer(tmp_path_factory.mktemp("recovery") / "db")
    with psycopg.connect(server.start()) as connection:
        connection.execute("create table kept as select '写真' as word")
    yield server
    server.stop()


@pytest.fixture
def fresh(tmp_path):
    server = EmbeddedServer(tmp_path / "db")
    yield server
    server.stop()


def test_first_commands_race_after_one_was_killed_while_creating(fresh):
    with client(fresh) as first:
        assert wait_until((fresh.folder / "pgdata.new" / "global" / "pg_control").exists, 60)
        for process in (psutil.Process(first.pid), *psutil.Process(first.pid).children()):
            process.kill()
    assert not fresh.exists()
    racers = [client(fresh) for _ in range(3)]
    assert [racer.communicate() for racer in racers] == [(fresh.url() + "\n", "")] * 3
    assert ask(fresh.url(), "select 1") == 1
    assert not (fresh.folder / "pgdata.new").exists()


def test_the_server_is_free_of_its_client(server):
    server.stop()
    with client(server) as process:
        url = process.stdout.readline().strip()
        os.killpg(process.pid, signal.SIGINT)
        # This ends only if the server holds neither pipe.
        process.communicate(timeout=30)
    assert ask(url, "select 1") == 1
    assert not locks.is_held(server.folder / "control.lock")


def test_a_backend_that_survives_its_postmaster_is_ended(server):
    connection = psycopg.connect(server.start(), autocommit=True)
    connection.pgconn.send_query(b"do $$ begin loop end loop; end $$")
    busy = (
        f"select state = 'active' from pg_stat_activity where pid = {connection.info.backend_pid}"
    )
    assert wait_until(lambda: ask(server.url(), busy), 30)
    kill(server)
    assert_recovers(server)
    connection.close()


@pytest.mark.parametrize("zombie", [False, True])
def test_a_stale_process_id_is_neither_believed_nor_signalled(server, zombie):
    server.start()
    old = str(postmaster(server).pid)
    kill(server)
    owner = pid_file(server).stat().st_uid
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE, user=owner) as other:
        if zombie:
            other.kill()
        sockets = Path(psycopg.conninfo.conninfo_to_dict(server.url())["host"])
        for file in (pid_file(server), *sockets.glob("*.lock")):
            with file.open("r+") as stream:
                text = stream.read().replace(old, str(other.pid), 1)
                stream.seek(0)
                stream.write(text)
        assert not server.running()
        assert_recovers(server)
        assert zombie or other.poll() is None


def test_start_waits_for_recovery_from_a_crashed_backend(server):
    connection = psycopg.connect(server.start())
    main, backend = postmaster(server), psutil.Process(connection.info.backend_pid)
    backend.kill()
    assert wait_until(lambda: not backend.is_running(), 30)
    assert_recovers(server)
    assert postmaster(server) == main
    connection.close()


def test_a_cleaned_tmp(server):
    url = server.start()
    shutil.rmtree(psycopg.conninfo.conninfo_to_dict(url)["host"])
    assert_recovers(server)
    assert server.url() == url


def test_a_copy_of_a_live_folder_gets_a_server_of_its_own(server, fresh):
    server.start()
    original = postmaster(server)
    subprocess.run(["cp", "-Rp", server.folder, fresh.folder], check=True)
    assert not fresh.running()
    assert not fresh.stop()
    assert_recovers(fresh)
    assert postmaster(fresh) != original
    assert server.running()


def test_a_folder_moved_while_running(server, fresh):
    server.start()
    server.folder.rename(fresh.folder)
    try:
        assert_recovers(fresh)
    finally:
        fresh.stop()
        fresh.folder.rename(server.folder)


def test_a_folder_deleted_while_running_starts_empty(fresh):
    with psycopg.connect(fresh.start()) as connection:
        connection.execute("create table lost ()")
    former = postmaster(fresh)
    shutil.rmtree(fresh.folder)
    assert ask(fresh.start(), "select to_regclass('lost')") is None
    assert not former.is_running() or former.status() == psutil.STATUS_ZOMBIE


def test_a_server_out_of_sight_is_left_alone(server, monkeypatch):
    server.stop()
    monkeypatch.setattr(server_module, "_PATIENCE_WITH_STRANGERS", 0)
    with (
        locks.held(server.folder / "server.lock"),
        pytest.raises(DatabaseError, match="another container"),
    ):
        server.start()


def test_a_deleted_lock_file_does_not_let_a_second_server_in(server):
    server.start()
    main, lock = postmaster(server), server.folder / "server.lock"
    aside = lock.rename(server.folder / "aside")
    try:
        with pytest.raises(DatabaseError, match=f"process {main.pid}"):
            server.start()
    finally:
        aside.rename(lock)
    assert_recovers(server)
