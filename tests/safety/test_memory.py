"""Work that must not outgrow its input, and what is said when memory runs out."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from lexdb.cli.render.output import marked, print_table

import lexdb
from lexdb.analysis.japanese.mecab import library as mecab
from lexdb.memory import memory_errors
from lexdb.queries.concordance.passages import window

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other kernels ignore the limits")

CAP = "import resource; resource.setrlimit(resource.RLIMIT_DATA, (1500 << 20, 1500 << 20))\n"
SHAPES = """
import numpy as np
from scipy.sparse import csr_array
from test_expressions import forest_of, mine
from lexdb.methods.expressions.growth import BATCH, batches
from lexdb.methods.synonyms.dice import MAX_CONTEXT_WORDS, build_index
from lexdb.methods.terms.sets.table import row_products

def listing(items):
    return " ".join(["list/NOUN/0/root", *(f"{item}/NOUN/1/conj" for item in items)])

names = ["".join(chr(97 + int(digit)) for digit in f"{n:04}") for n in range(1000)]
for items in names[:94], names, ["same"] * 1000:
    assert forest_of([listing(items)]).branches.subtrees.max() <= 100
    assert len(mine([listing(items)] * 2, 2, ["subtree"], published=True)) <= 100

forest = forest_of([listing(names[:12])] * 1000)
subtrees = forest.branches.subtrees
assert subtrees[0] == 1 + 12 + 66 + 220 + 495 + 792
assert max(subtrees[roots].sum() for roots in batches(forest, "subtree")) <= BATCH + subtrees[0]

words = np.arange(MAX_CONTEXT_WORDS + 1, dtype=np.int32)
one_context = csr_array(np.ones((len(words), 1), np.float32))
assert not len(build_index(one_context, 0 * words).by_context[1])

cells = np.append(0 * words, words + 1), np.append(words, words)
translations = csr_array((np.ones(2 * len(words)), cells))
products = row_products(translations, 0 * words, words)
assert products.tolist() == [len(words)] + [1] * MAX_CONTEXT_WORDS
"""
FAILING = """
import os, runpy, sys
from lexdb.cli import interrupts
interrupts.ending_on_interrupt = lambda: {}
runpy.run_module("lexdb.cli", run_name="__main__", alter_sys=True)
"""


def capped(program):
    own = {"PYTHONPATH": str(Path(__file__).parents[1] / "methods"), "OPENBLAS_NUM_THREADS": "1"}
    call = [sys.executable, "-c", CAP + program]
    return subprocess.run(call, capture_output=True, text=True, env=os.environ | own)


def test_the_worst_shapes_fit_under_a_memory_cap():
    done = capped(SHAPES)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("failure", ["bytearray(2 << 30)", "os.abort()", "os._exit(1)"])
def test_a_command_that_runs_out_of_memory_says_so(failure):
    done = capped("resource.setrlimit(resource.RLIMIT_CORE, (0, 0))" + FAILING.format(failure))
    assert done.returncode == 1
    assert "out of memory; raise the limit of 1,500 MB" in done.stderr
    assert "Traceback" not in done.stderr


def test_a_command_under_a_limit_keeps_its_own_status():
    done = capped(FAILING.format("sys.exit(2)"))
    assert (done.returncode, done.stderr) == (2, "")


def test_a_command_under_a_limit_ends_by_the_signal_that_it_was_sent():
    stopped = "(os.kill(os.getppid(), 15), __import__('time').sleep(9))"
    done = capped(FAILING.format(stopped))
    assert (done.returncode, done.stderr) == (-15, "")


@pytest.mark.parametrize(
    "error",
    [
        MemoryError("std::bad_alloc"),
        OSError(errno.ENOMEM, "Cannot allocate memory"),
        ImportError("libllvmlite.so: failed to map segment from shared object"),
        RuntimeError("can't start new thread"),
        Exception("sudachi: Cannot allocate memory (os error 12)"),
    ],
)
def test_each_librarys_lack_of_memory_is_known_behind_another_error(error):
    with pytest.raises(lexdb.OutOfMemoryError, match="fewer --workers"), memory_errors():
        raise lexdb.AnalyzerError("reinstall it") from error


@pytest.mark.parametrize("kind", [lexdb.NotFoundError, KeyError, ValueError])
def test_a_users_words_are_no_sign_of_it(kind):
    with pytest.raises(kind), memory_errors():
        raise kind("'out of memory' is not in the corpus")


def test_a_dictionary_that_cannot_be_mapped_is_not_called_damaged(tmp_path, monkeypatch):
    with pytest.raises(lexdb.AnalyzerError):
        mecab.start(tmp_path, "%m")
    monkeypatch.setattr(mecab, "has_room", lambda size: False)
    with pytest.raises(lexdb.OutOfMemoryError):
        mecab.start(tmp_path, "%m")


def test_what_malloc_keeps_for_a_thread_is_no_room():
    script = """
import resource, threading, psutil
from lexdb.memory import has_room
def ask():
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + (8 << 20), -1))
    print(has_room(1 << 20), has_room(32 << 20))
thread = threading.Thread(target=ask)
thread.start()
thread.join()
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True False\n"


def test_a_very_long_text_is_shown_round_its_first_match(capsys):
    text, marks = "a" * 5000 + " cat" * 50_000, [(n, n + 3) for n in range(5001, 205_000, 4)]
    assert window(text[:1000], [(1, 2)]) == (text[:1000], [(1, 2)])
    shown = marked(text, marks).plain
    assert shown.startswith("…" + "a" * 149 + " [cat] [cat]")
    assert len(shown) < 400
    assert len(window(text, [(0, len(text))])[0]) == 301
    print_table(["text", "n"], [[text, 1], ["short", 2]])
    assert capsys.readouterr().out.endswith("\nshort  2\n")


def test_matches_in_one_long_segment_share_its_text(lexicon, write):
    file = write("long.tsv", f"de\ten\n{'Katze ' * 500}Ende\t{'cat ' * 500}end\n")
    lexicon.import_corpus(file, corpus="long", analyzers={"en": "plain"}, workers=1)
    lines = lexicon.concordance("cat", limit=0, context=8)
    assert (len(lines), lines[250].left, lines[250].right) == (500, "cat cat ", " cat cat")
    assert lines[0].translation is lines[-1].translation
    assert lexicon.concordance("cat", limit=1)[0].right == " cat" * 499 + " end"
