"""What has been released stays: see docs/compatibility.md."""

import runpy
from operator import itemgetter
from pathlib import Path
from types import SimpleNamespace

import psycopg
import pytest

import lexdb
from lexdb.store.backups.archive import opening

HERE = Path(__file__).parent
BACKUPS = sorted(HERE.glob("format-*.zip"))[1:]  # test_upgrades.py has the first format's
# Since format 0016. What the view shows of these, a test below compares.
NOT_IN_PHRASE_TABLES = {
    "phrases": {"count", "side", "word_ids"},
    "phrase_pairs": {
        *("forward", "backward", "chunks", "tight_source", "tight_target"),
        *("monotone_before", "monotone_after", "swap_before", "swap_after"),
    },
}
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


def test_a_renamed_option_and_a_changed_default_are_breaches(monkeypatch):
    renamed = [SimpleNamespace(name="renamed", default=3)]
    monkeypatch.setitem(interface._options.__globals__, "job_options", lambda job: renamed)
    monkeypatch.setitem(lexdb.Lexicon.lookup.__kwdefaults__, "limit", 7)
    monkeypatch.setitem(lexdb.Lexicon.import_corpus.__kwdefaults__, "skip_bad", True)
    released, now = interface.recorded(), dict(interface.python_names())
    assert {
        "options lexdb.Lexicon.run vectors has lost window",
        "defaults lexdb.Lexicon.lookup has limit=7, not limit=6",
        "defaults options lexdb.Lexicon.build has skip_bad=True, not skip_bad=False",
    } <= set(interface.breaches(released, now))
    assert "--limit=6" in released["defaults lexdb lookup"].unordered


@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.stem)
def test_a_released_backup_restores_whole(backup, empty_url, more, as_unpacked):
    with lexdb.Lexicon(empty_url, "photos") as lexicon:
        lexicon.restore(backup)
        with opening(backup) as (archive, manifest), psycopg.connect(empty_url) as connection:
            connection.execute("SET TimeZone = UTC; SET DateStyle = ISO")
            for part in manifest.parts:
                if part.table == "collocations":  # the next test compares these
                    continue
                tokens = "WHERE count > 0" if part.table == "words" else ""
                source = f"lexdb_store.{part.name}"
                source = as_unpacked(part.name) if manifest.format < "0015" else source
                stored = archive.read(part.member).splitlines()
                columns = part.columns
                if manifest.format < "0016" and part.table in ("phrases", "phrase_pairs"):
                    columns = [
                        name for name in columns if name not in NOT_IN_PHRASE_TABLES[part.table]
                    ]
                    fields = itemgetter(*map(part.columns.index, columns))
                    stored = [b"\t".join(fields(line.split(b"\t"))) for line in stored]
                select = f"""SELECT "{'", "'.join(columns)}" FROM {source}"""
                with connection.cursor().copy(f"COPY ({select} {tokens}) TO STDOUT") as copy:
                    rows = b"".join(copy).splitlines()
                assert sorted(rows) == sorted(stored), part.name
        assert {p.table for p in manifest.parts if p.rows} == {p.table for p in manifest.parts}

        assert {"photo", "snapshot"} <= {row.translation for row in lexicon.translations("写真")}
        assert lexicon.build(more, workers=1).imported.segments == 2
        lexicon.train_translation(workers=1)
        assert "写真" in lexicon.translate("I took a photo.", workers=1)[0].translation
        (edited,) = lexicon.post_edit("Open teh door.", corpus="editor", workers=1)
        assert edited.text == "Open the door."


def released_rows(*names):
    with opening(HERE / "format-0011.zip") as (archive, manifest):
        return [
            [
                dict(zip(part.columns, line.split("\t"), strict=True))
                for line in archive.read(part.member).decode().splitlines()
            ]
            for name in names
            for part in manifest.parts
            if part.name == name
        ]


def test_released_phrase_pairs_and_phrasal_verbs_keep_what_they_showed(empty_url):
    backup = HERE / "format-0011.zip"
    words, stored, phrases, pairs = released_rows(
        "words_1", "collocations_1", "phrases_1", "phrase_pairs_1"
    )
    texts = {row["id"]: row["text"] for row in phrases}
    shown = [
        (texts[row["source_id"]], texts[row["target_id"]], row["forward"], row["backward"], "ja en")
        for row in pairs
    ]
    lemmas, expected = {row["id"]: row["lemma"] for row in words}, []
    for row in stored:
        relation, own, other, *_ = [*row["relation"].split(" "), "", ""]
        pair = f"{lemmas[row['word_id']]} {own}", f"{lemmas[row['collocate_id']]} {other}"
        kept = (row[name] for name in ("count", "score", "surface", "translation", "places"))
        expected.append((*map(str.rstrip, pair), relation, *kept))
    assert any(word == "run out" for word, *_ in expected)

    with lexdb.Lexicon(empty_url, "photos") as lexicon:
        lexicon.restore(backup)
        found = lexicon.sql(
            "SELECT source, target, p_target_given_source::text, p_source_given_target::text,"
            " source_lang || ' ' || target_lang FROM phrase_pairs WHERE corpus = 'photos'"
        )
        assert sorted(found.tuples()) == sorted(shown)
        found = lexicon.sql(
            """
            SELECT w.lemma AS word, o.lemma, relation, x.count::text, score::text, surface,
                   coalesce(translation, '\\N'), places::text
            FROM lexdb_store.collocations_1 x, lexdb_store.words_1 w, lexdb_store.words_1 o
            WHERE w.id = word_id AND o.id = collocate_id
            """
        )
        assert sorted(found.tuples()) == sorted(expected)
        viewed = lexicon.sql("SELECT word, collocate, relation FROM collocations WHERE count > 0")
        assert {row[:3] for row in expected if " " in row[0] + row[1]} <= {*viewed.tuples()}
        assert {row.collocate for row in lexicon.collocations("ran out")} == {"battery", "shoot"}
        assert "gate" in {row.collocate for row in lexicon.collocations("line up at")}
        assert len(lexicon.collocation_sentences("battery", "run out")) == 1
