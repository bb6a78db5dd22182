"""What has been released stays: see docs/compatibility.md."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import psycopg
import pytest

import lexdb
from lexdb.store.backups.archive import opening

HERE = Path(__file__).parent
BACKUPS = sorted(HERE.glob("format-*.zip"))[1:]  # test_upgrades.py has the first format's
interface = SimpleNamespace(**runpy.run_path(str(HERE / "record_interface.py")))


def test_released_migrations_never_change():
    released = {n: entry for n, entry in interface.recorded().items() if n.startswith("migration")}
    assert released == dict(list(interface.migrations())[: len(released)])
    assert BACKUPS[-1].name == f"format-{len(released):04}.zip"


def test_nothing_of_the_released_interface_disappears():
    released = interface.recorded()
    assert {name.split()[0] for name in released} >= {"call", "class", "command", "view", "route"}
    assert list(interface.breaches(released, interface.current())) == []


@pytest.mark.parametrize(
    ("ordered", "unordered", "breach"),
    [
        ("a! b new", "new2 c", None),
        ("a b c", "", None),
        ("a! new b", "c", "f no longer begins with a! b"),
        ("a! b", "", "f has lost c"),
        ("a! b", "c!", "f now requires c"),
        ("a! b", "c new!", "f now requires new"),
    ],
)
def test_only_additions_are_free(ordered, unordered, breach):
    old = {"f": interface.Entry(["a!", "b"], ["c"])}
    new = {"f": interface.Entry(ordered.split(), unordered.split()), "g": old["f"]}
    assert list(interface.breaches(old, new)) == ([breach] if breach else [])
    assert list(interface.breaches(old, {})) == ["f is gone"]


@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.stem)
def test_a_released_backup_restores_whole(backup, empty_url, more):
    with lexdb.Lexicon(empty_url, "photos") as lexicon:
        lexicon.restore(backup)
        with opening(backup) as (archive, manifest), psycopg.connect(empty_url) as connection:
            connection.execute("SET TimeZone = UTC; SET DateStyle = ISO")
            for part in manifest.parts:
                statement = f"""COPY lexdb_store.{part.name} ("{'", "'.join(part.columns)}")"""
                with connection.cursor().copy(f"{statement} TO STDOUT") as copy:
                    rows = b"".join(copy).splitlines()
                assert sorted(rows) == sorted(archive.read(part.member).splitlines()), part.name
        assert {p.table for p in manifest.parts if p.rows} == {p.table for p in manifest.parts}

        assert {"photo", "snapshot"} <= {row.translation for row in lexicon.translations("写真")}
        assert lexicon.build(more, workers=1).imported.segments == 2
        lexicon.train_translation(workers=1)
        assert "写真" in lexicon.translate("I took a photo.", workers=1)[0].translation
        (edited,) = lexicon.post_edit("Open teh door.", corpus="editor", workers=1)
        assert edited.text == "Open the door."
