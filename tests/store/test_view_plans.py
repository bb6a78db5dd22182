"""What benchmarks/view_plans.py measures on a large corpus, as far as a small one can show it."""

import runpy
from pathlib import Path

import psycopg
import pytest

import lexdb

ROOT = Path(__file__).parents[2]
# A few rows a corpus, however large it is.
SMALL = ("corpora", "sides", "deprels", "verdicts", "resources")


@pytest.fixture(scope="module")
def plans():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT)
        return runpy.run_path(str(ROOT / "benchmarks/view_plans.py"))


@pytest.fixture(scope="module")
def connection(module_copy_url):
    with lexdb.connect(module_copy_url, "everyday") as lexicon:
        for job in ("ngrams", "decoder", "patterns"):
            lexicon.run(job)
    with psycopg.connect(module_copy_url, autocommit=True) as opened:
        opened.execute("SET enable_seqscan = off; SET jit = off")
        yield opened


def scans(plans, connection, view, column):
    plan = plans["explain"](connection, view, column, "everyday", "cat", analyze=False)
    return {t for t in plans["scanned"](connection, plan["Plan"]) if not t.startswith(SMALL)}


def test_every_view_is_listed(plans, connection):
    assert plans["unknown_views"](connection) == []


def test_every_filter_by_word_has_an_index(plans, connection):
    found = {
        f"{view}.{column}": tables
        for view, columns in plans["WORD_COLUMNS"].items()
        for column in columns.split()
        if (tables := scans(plans, connection, view, column))
    }
    assert found == {}


def test_a_walk_through_a_whole_index_counts_as_a_scan(plans, connection):
    assert scans(plans, connection, "sentences", "text") == {"sentences_1"}


@pytest.mark.parametrize(
    ("view", "column"),
    [
        *(("translations", column) for column in ("word", "translation")),
        *(("collocations", column) for column in ("word", "collocate")),
        *(("synonyms", column) for column in ("word", "synonym")),
        *(("terms", column) for column in ("source", "target")),
        ("expressions", "expression"),
    ],
)
def test_a_plain_join_to_a_reviewed_view_uses_its_index(plans, connection, view, column):
    plan = plans["explain_join"](connection, view, column, "everyday", "cat", analyze=False)
    assert [t for t in plans["scanned"](connection, plan["Plan"]) if not t.startswith(SMALL)] == []
