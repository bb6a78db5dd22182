"""A limit on the size of files stands in for a client's full disk, a trigger for the server's."""

import resource
from contextlib import contextmanager

import pytest

import lexdb


@contextmanager
def files_of_at_most(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_each_full_disk_is_named_and_nothing_is_lost(pets, empty_url, more, tmp_path, contents):
    before, backup = contents(empty_url), pets.backup(tmp_path / "backup.zip").file
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}

    with pytest.raises(lexdb.LexdbError, match="set TMPDIR"), files_of_at_most(100):
        pets.import_corpus(more)
    with pytest.raises(lexdb.LexdbError, match=r"cannot write .*backup"), files_of_at_most(1000):
        pets.backup(backup)
    pets.sql(
        """
        CREATE FUNCTION public.full() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN RAISE disk_full; END';
        CREATE TRIGGER no_space BEFORE INSERT ON lexdb_store.tokens
        FOR EACH ROW EXECUTE FUNCTION public.full()
        """,
        write=True,
    )
    with pytest.raises(lexdb.DatabaseError, match="disk is full"):
        pets.import_corpus(more)

    assert contents(empty_url) == before
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == files
