import json
import random
import zipfile
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

import lexdb
from lexdb.store.backups import restoring, saving, staging
from lexdb.store.backups.archive import MANIFEST, blocks, opening

SHAPE = """
    SELECT relname, pg_get_constraintdef(k.oid) FROM pg_constraint k
    JOIN pg_class c ON c.oid = conrelid WHERE relnamespace = 'lexdb_store'::regnamespace
    UNION ALL SELECT tablename, split_part(indexdef, 'USING', 2) FROM pg_indexes
    WHERE schemaname = 'lexdb_store'
    UNION ALL SELECT sequencename, last_value::text FROM pg_sequences ORDER BY 1, 2
"""
SCHEMAS = "SELECT nspname FROM pg_namespace WHERE nspname ~ 'lexdb' ORDER BY 1"
# How many corpora's partitions this session has locked, and how many catalogues against readers.
HELD = r"""
    SELECT count(DISTINCT substring(relname FROM '_(\d+)$')) FILTER (WHERE relispartition),
           count(*) FILTER (WHERE relname ^@ 'pg_' AND relkind IN ('r', 'v')
                              AND mode = 'AccessExclusiveLock')
    FROM pg_locks JOIN pg_class c ON c.oid = relation WHERE pid = pg_backend_pid()
"""


@pytest.fixture
def backup(pets, tmp_path):
    return pets.backup(tmp_path / "backup.zip").file


def test_everything_comes_back(pets, empty_url, copy_url, write, more, tmp_path, contents, command):
    odd = write("odd.csv", 'de,en\n"\\. a\tb\n\\N 𠮷",\\.\n')
    for name, file in (("dropped", more), ("odd", odd), ("dropped too", more)):
        pets.import_corpus(file, corpus=name, analyzers={"en": "plain"})
    pets.drop("dropped")
    pets.drop("dropped too")
    pets.import_dictionary(write("animals.tsv", "ja\ten\n猫\tcat\n"))
    pets.import_thesaurus(write("kin.txt", "cat, feline, kitty\n"), langs="en")
    pets.sql("CREATE TABLE public.notes (a text)", write=True)
    file, before = tmp_path / "all.zip", contents(copy_url)

    made = command("db", "backup", file, "--db", empty_url)
    assert made.status == 0 and "your own tables and views: public.notes." in made.err
    refused = command("db", "restore", file, "--db", copy_url)
    assert refused.status == 1 and "--yes" in refused.err
    assert contents(copy_url) == before
    assert command("db", "restore", file, "--yes", "--db", copy_url).status == 0

    assert contents(copy_url) == contents(empty_url)
    with lexdb.connect(copy_url, "pets") as restored:
        assert restored.sql(SHAPE) == pets.sql(SHAPE)
        assert restored.status()[0].stale == ()
        assert restored.lookup("猫") == pets.lookup("猫", corpus="pets")
        assert restored.build(more, workers=1).imported.segments == 2


def test_a_backup_is_one_moment_and_holds_no_one_up(pets, empty_url, more, tmp_path, contents):
    class Meanwhile(lexdb.Progress):
        def stage(self, name, total=None):
            pets.build(more, workers=1)
            pets.import_corpus(more, corpus="birds", analyzers={"en": "plain"})

    before = contents(empty_url)
    report = lexdb.Lexicon(empty_url, progress=Meanwhile()).backup(tmp_path / "backup.zip")
    assert report.corpora == ("pets",) and len(pets.status()) == 2
    pets.restore(report.file, replace=True)
    assert contents(empty_url) == before


def test_a_restore_keeps_users_objects_or_changes_nothing(pets, empty_url, backup, more, contents):
    pets.import_corpus(more)
    pets.sql(
        "CREATE VIEW mine AS SELECT * FROM sentences; CREATE TABLE lexdb_store.notes AS SELECT 1;"
        " ALTER TABLE lexdb_store.notes ADD id serial; GRANT USAGE ON SCHEMA lexdb_store TO PUBLIC;"
        " CREATE TABLE lexdb_store.logs (year int) PARTITION BY LIST (year);"
        " CREATE FUNCTION lexdb_store.one() RETURNS int RETURN 1;"
        " CREATE TABLE public.marks (corpus int REFERENCES lexdb_store.corpora);"
        " CREATE VIEW public.raw AS SELECT * FROM lexdb_store.words",
        write=True,
    )
    before = contents(empty_url)
    with pytest.raises(
        lexdb.LexdbError, match=r"marks dep.*raw depends on table lexdb_store\.words"
    ):
        pets.restore(backup, replace=True)
    assert contents(empty_url) == before
    pets.sql("DROP VIEW raw; DROP TABLE marks", write=True)
    pets.restore(backup, replace=True)
    assert pets.sql("SELECT count(*) FROM mine, lexdb_store.notes").tuples() == [(8,)]
    assert pets.sql("SELECT count(*) FROM lexdb_store.logs").tuples() == [(0,)]
    kept = "SELECT lexdb_store.one(), has_schema_privilege('public', 'lexdb_store', 'USAGE')"
    assert pets.sql(kept).tuples() == [(1, True)]
    assert pets.sql(SCHEMAS).tuples() == [("lexdb",), ("lexdb_store",)]


def test_an_administrators_restore_leaves_the_tables_to_their_owner(pets, backup):
    if pets.sql("SHOW is_superuser").tuples() != [("on",)]:
        pytest.skip("needs a superuser")
    pets.sql("ALTER SCHEMA lexdb_store OWNER TO pg_database_owner", write=True)
    pets.restore(backup, replace=True)
    owners = pets.sql("SELECT DISTINCT tableowner FROM pg_tables WHERE schemaname = 'lexdb_store'")
    assert owners.tuples() == [("pg_database_owner",)]


def test_locks_do_not_grow_with_the_corpora(pets, empty_url, more, tmp_path, monkeypatch):
    """A default server has room for some thousands, and a corpus has over 100 relations."""
    held = []

    def watch(module, name):
        def watched(connection, *arguments):
            result = original(connection, *arguments)
            held.extend(connection.execute(HELD).fetchall())
            return result

        original = getattr(module, name)
        monkeypatch.setattr(module, name, watched)

    pets.import_corpus(more, corpus="birds", analyzers={"en": "plain"})
    watch(saving, "_copy_out")
    file = pets.backup(tmp_path / "two.zip").file
    assert set(held) == {(0, 0)}
    watch(restoring, "_add_references")
    pets.restore(file, replace=True)
    assert set(held) == {(0, 0), (1, 0)}


def test_a_restore_can_end_at_its_last_step(pets, empty_url, backup, more, contents, monkeypatch):
    def stopped(connection):
        swap(connection)
        assert connection.execute(HELD).fetchone() == (0, 0)
        raise KeyboardInterrupt

    pets.import_corpus(more)
    before, swap = contents(empty_url), staging.swap
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(staging, "swap", stopped)
        pets.restore(backup, replace=True)
    assert contents(empty_url) == before and pets.lookup("猫")
    assert pets.restore(backup, replace=True).corpora == ("pets",)
    assert pets.sql(SCHEMAS).tuples() == [("lexdb",), ("lexdb_store",)]


def test_a_restore_waits_for_writers_and_readers(pets, empty_url, backup, until, contents):
    notes = []

    class Notes(lexdb.Progress):
        note = staticmethod(notes.append)

    before, restorer = contents(empty_url), lexdb.Lexicon(empty_url, progress=Notes())
    with ThreadPoolExecutor() as pool, psycopg.connect(empty_url) as reader:
        reader.execute("SELECT * FROM lexdb.words")
        with pets._writing("pets"):
            restored = pool.submit(restorer.restore, backup, replace=True)
            assert "another lexdb" in until(lambda: notes)[0]
        assert "open transactions" in until(lambda: notes[1:])[0]
        reader.commit()
        assert restored.result().corpora == ("pets",)
    assert contents(empty_url) == before


def rewritten(backup, path, change):
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(path, "w") as new:
        members = {name: old.read(name) for name in old.namelist()}
        manifest = json.loads(members[MANIFEST])
        change(manifest, members)
        for name, data in {**members, MANIFEST: json.dumps(manifest)}.items():
            new.writestr(name, data)
    return path


def test_a_bad_backup_changes_nothing(pets, empty_url, backup, write, tmp_path, contents):
    data, before = backup.read_bytes(), contents(empty_url)
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as other:
        other.writestr("a.txt", "a")

    def wrong_words(_, members):
        members["words_1.tsv"] = members["words_1.tsv"].replace(b"1\t0\t", b"1\t999\t", 1)

    changes = {
        "newer lexdb": lambda manifest, _: manifest.update(format="9999"),
        "damaged": lambda _, members: members.update({"tokens_1.tsv": b""}),
        "does not match": lambda manifest, _: manifest["parts"].pop(),
        "foreign key": wrong_words,
    }
    cases = [
        (tmp_path / "missing", "No such file"),
        (tmp_path, "cannot read"),
        (write("empty", ""), "not a backup"),
        (write("dump.sql", "DROP SCHEMA lexdb;"), "not a backup"),
        (tmp_path / "other.zip", "not a backup"),
        *((write(f"cut{n}", data[:n]), "cut short") for n in (10, len(data) // 2, len(data) - 1)),
        *((rewritten(backup, tmp_path / told, change), told) for told, change in changes.items()),
    ]
    for file, told in cases:
        with pytest.raises(lexdb.LexdbError, match=f"{file.name}.*{told}|{told}.*{file.name}"):
            pets.restore(file, replace=True)
    assert contents(empty_url) == before
    with pytest.raises(lexdb.InputError):
        lexdb.Lexicon(tmp_path / "new").restore(tmp_path / "cut10")
    assert not (tmp_path / "new").exists()


def test_a_flipped_bit_is_refused_or_harmless(backup, write):
    def read(path):
        with opening(path) as (archive, manifest):
            return manifest, [list(blocks(archive, part)) for part in manifest.parts]

    whole, chance, refused = read(backup), random.Random(1), 0
    for _ in range(200):
        data = bytearray(backup.read_bytes())
        data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
        try:
            assert read(write("flipped", bytes(data))) == whole
        except lexdb.InputError:
            refused += 1
    assert refused > 100


def test_a_backup_replaces_only_another_backup(pets, backup, pairs, tmp_path):
    assert pets.backup(backup).rows > 0
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for path in (pairs, tmp_path, tmp_path / "no" / "folder.zip", tmp_path / "backup.gz"):
        with pytest.raises(lexdb.LexdbError):
            pets.backup(path)
    with pytest.raises(lexdb.NotFoundError):
        lexdb.Lexicon(tmp_path / "mistyped").backup(backup)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == files
