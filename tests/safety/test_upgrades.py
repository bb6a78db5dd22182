"""A database of the first format, and its backup, in today's lexdb."""

import re
import uuid
from pathlib import Path

import psycopg
import pytest

import lexdb
from lexdb.store import schema
from lexdb.store.connection import Database, server_errors
from lexdb.store.views import declared_views

HERE = Path(__file__).parent
TIMES = {"created", "imported", "started", "finished"}


@pytest.fixture
def old_url(empty_url):
    schema.upgrade(Database.locate(empty_url), "0001")
    with psycopg.connect(empty_url) as connection:
        connection.execute((HERE / "format-0001.sql").read_text(encoding="utf-8"))
    return empty_url


@pytest.mark.parametrize("way", ["upgrade", "backup and restore", "frozen backup"])
def test_old_rows_are_kept_and_can_be_built_on(old_url, contents, more, tmp_path, way):
    old = contents(old_url, but=["alembic_version"])
    assert all(old.values())
    with lexdb.Lexicon(old_url) as lexicon:
        if way == "upgrade":
            assert lexicon.upgrade() == ("0001", schema.REVISION)
        else:
            file = HERE / "format-0001.zip"
            if way == "backup and restore":
                file = lexicon.backup(tmp_path / "old.zip").file
            with psycopg.connect(old_url) as connection:
                connection.execute("DROP SCHEMA lexdb, lexdb_store CASCADE")
            assert lexicon.restore(file).format == "0001"

        new = contents(old_url, unpack=True)
        for table, rows in old.items():
            columns = sorted(rows[0].keys() - TIMES)
            before, after = ([[row[c] for c in columns] for row in x] for x in (rows, new[table]))
            assert sorted(after, key=str) == sorted(before, key=str), table
        assert lexicon.lookup("猫")
        assert lexicon.translations("猫")[0].translation == "cat"
        lexicon.build(more, workers=1)
        assert (lexicon.status()[0].segments, lexicon.status()[0].stale) == (3, ())
        lexicon.drop("old")
        assert not any(contents(old_url, but=["alembic_version"]).values())


def test_a_users_column_or_view_on_a_packed_table_stops_the_upgrade(old_url, contents):
    with psycopg.connect(old_url, autocommit=True) as connection, lexdb.Lexicon(old_url) as lexicon:
        connection.execute(
            """
            ALTER TABLE lexdb_store.tokens ADD COLUMN gloss text DEFAULT 'mine';
            CREATE VIEW sizes AS SELECT segment, count(*) FROM lexdb_store.tokens GROUP BY 1;
            CREATE INDEX mine ON lexdb_store.tokens (side, segment)
            """
        )
        old = contents(old_url)
        with pytest.raises(lexdb.LexdbError, match="own, gloss"):
            lexicon.upgrade()
        assert contents(old_url) == old
        connection.execute("ALTER TABLE lexdb_store.tokens DROP COLUMN gloss")
        with pytest.raises(lexdb.LexdbError, match=r"own \(sizes\) read lexdb_store.tokens"):
            lexicon.upgrade()
        connection.execute("DROP VIEW sizes")
        lexicon.upgrade()
        assert lexicon.sql("SELECT count(*) FROM pg_indexes WHERE indexname = 'mine'").tuples() == [
            (1,)
        ]


def test_a_server_with_no_room_for_locks_is_told_what_to_raise(empty_url):
    # As the server raises it. To fill its table would fail the tests that run meanwhile.
    full = """DO $$ BEGIN RAISE out_of_memory USING MESSAGE = 'out of shared memory',
              HINT = 'You might need to increase "max_locks_per_transaction".'; END $$"""
    with (
        psycopg.connect(empty_url, autocommit=True) as connection,
        pytest.raises(lexdb.DatabaseError, match="Raise max_locks_per_transaction in postgresql"),
        server_errors(),
    ):
        connection.execute(full)


def test_an_old_database_is_refused_with_the_command_that_mends_it(old_url, command, monkeypatch):
    refused = command("lookup", "猫", "--db", old_url)
    assert refused.status == 1 and "run `lexdb db upgrade --db " in refused.err
    monkeypatch.setenv("LEXDB_DB", old_url)
    assert "run `lexdb db upgrade`" in command("build").err
    assert "it had 0001" in command("db", "upgrade").err
    assert command("lookup", "猫").status == 0


def test_the_documented_role_reads_everything_and_writes_nothing(old_url, more, tmp_path):
    page = (HERE.parent.parent / "docs" / "operations.md").read_text(encoding="utf-8")
    recipe, role = re.search(r"```sql\n(.*?)```", page, re.DOTALL)[1], f"role_{uuid.uuid4().hex}"
    as_role = f"{old_url}{'&' if '?' in old_url else '?'}options=-crole%3D{role}"
    with psycopg.connect(old_url, autocommit=True) as admin, lexdb.Lexicon(old_url) as owner:
        may = "SELECT rolsuper FROM pg_roles WHERE rolname = current_user"
        if not admin.execute(may).fetchone()[0]:
            pytest.skip("making a role and acting as it needs a superuser")
        admin.execute(recipe.replace("linguist", role))
        try:
            for change in (
                owner.upgrade,
                lambda: owner.build(more, workers=1),
                lambda: owner.restore(owner.backup(tmp_path / "b.zip").file, replace=True),
            ):
                change()
                with lexdb.Lexicon(as_role) as linguist:
                    linguist.sql("; ".join(f"TABLE {view}" for view in declared_views()))
                    assert linguist.lookup("猫") and linguist.status()
                    with pytest.raises(lexdb.QueryError, match="permission denied"):
                        linguist.sql("DELETE FROM lexdb_store.corpora", write=True)
                    with pytest.raises(lexdb.DatabaseError, match="permission denied"):
                        linguist.drop("old")
        finally:
            admin.execute(f"DROP OWNED BY {role}; DROP ROLE {role}")
