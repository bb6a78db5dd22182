"""Worker processes on this machine."""

import importlib
import os
import signal
import subprocess
import sys
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pytest

import lexdb
from lexdb.jobs.engine import context
from lexdb.jobs.engine.workers import processes
from lexdb.methods import kernels
from lexdb.methods.text import Vocabulary

# The workers import their steps, which they cannot do from a test.
STEPS = """
import os, time
from lexdb.jobs.engine.workers import serving
from lexdb.methods.kernels import kernel

def describe(array, index):
    base = array
    while isinstance(base, type(array)):
        base = base.base
    return int(array[index]), array.flags.writeable, type(base.obj).__name__

def spell(vocabulary, index):
    lemmas = vocabulary.lemmas
    return lemmas[index], lemmas[1:], list(lemmas), list(vocabulary.forms), isinstance(lemmas, list)

def count_calls(calls, shard):
    calls.append(shard)
    return len(calls)

def die_once_while_sending(mark, shard):
    if shard == 3 and not mark.exists():
        mark.touch()
        def half(pipe, data):
            os.write(pipe.fileno(), len(data).to_bytes(8) + data[:5])
            os.kill(os.getpid(), 9)
        serving.send = half
    return shard

@kernel
def double(n):
    return 2 * n

def compilations(folder, shard):
    (folder / f"{shard}.ready").touch()
    while len(list(folder.glob("*.ready"))) < 2:
        time.sleep(0.01)
    double(shard)
    return len(double.compiled.stats.cache_misses)
"""


@pytest.fixture(scope="module")
def steps(tmp_path_factory):
    folder = tmp_path_factory.mktemp("steps")
    (folder / "worker_steps.py").write_text(STEPS)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield importlib.import_module("worker_steps")
    del sys.modules["worker_steps"]


@pytest.fixture(scope="module")
def pool(steps):
    with closing(processes.Processes(2)) as started:
        yield started


@pytest.fixture
def started(monkeypatch):
    found, make = [], processes.Popen

    def noted(call, **options):
        found.append(make(call, **options))
        return found[-1]

    monkeypatch.setattr(processes, "Popen", noted)
    return found


def test_one_worker_compiles_a_kernel_for_all_and_says_so(steps, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("LEXDB_COMPILE_NOTE")
    notes = []
    kernels.on_compiling(notes.append)
    with closing(processes.Processes(2)) as pool:
        assert sorted(pool.spread(partial(steps.compilations, tmp_path), [0, 1])) == [0, 1]
    assert notes == [kernels.COMPILING]


def test_shared_arrays_are_mapped_and_writable(pool, steps):
    found = pool.spread(partial(steps.describe, np.arange(100) * 2), range(9))
    assert list(found) == [(2 * n, True, "mmap") for n in range(9)]


def test_a_vocabulary_reaches_a_worker_packed(pool, steps):
    lemmas = ["猫", "", "a cat"]
    vocabulary = Vocabulary(*[lemmas] * 6, np.ones(3), *[[]] * 5)
    found = pool.spread(partial(steps.spell, vocabulary), [np.int32(0), 1, -1])
    assert list(found) == [(lemma, lemmas[1:], lemmas, [], False) for lemma in lemmas]


def test_a_worker_loads_each_of_two_steps_once(steps):
    with closing(processes.Processes(1)) as pool:
        both = [pool.spread(partial(steps.count_calls, []), range(6)) for _ in range(2)]
        assert list(zip(*both, strict=True)) == [(n, n) for n in range(1, 7)]


def test_a_step_may_gain_a_cached_value_while_it_is_pickled(pool):
    class Caching:
        def __reduce__(self):
            shared["cached"] = 2
            return int, ()

    shared = {"first": Caching(), "second": 1}
    assert list(pool.spread(partial(dict.get, shared), ["cached"])) == [2]


def test_steps_may_take_turns_and_read_few_shards_ahead(pool):
    shards = iter(range(6))
    both = zip(pool.spread(str, shards), pool.spread(float, range(6)), strict=True)
    assert next(both) == ("0", 0.0)
    assert shards.__length_hint__() == 1
    assert list(both) == [(str(n), float(n)) for n in range(1, 6)]


def test_a_steps_error_passes_through(pool):
    with pytest.raises(ValueError, match="'x'"):
        list(pool.spread(int, ["1", "x"]))


def test_a_shard_is_redone_when_its_worker_dies_in_the_middle_of_the_result(pool, steps, tmp_path):
    step = partial(steps.die_once_while_sending, tmp_path / "died")
    assert list(pool.spread(step, range(8))) == list(range(8))
    assert (tmp_path / "died").exists()


def test_a_shard_that_kills_two_workers_ends_the_work(pool):
    with pytest.raises(lexdb.LexdbError, match="try fewer --workers"):
        list(pool.spread(os._exit, [1]))


def test_a_worker_that_ignores_sigterm_is_ended_all_the_same(started):
    with closing(processes.Processes(1)) as pool:
        list(pool.spread(partial(signal.signal, signal.SIGTERM), [signal.SIG_IGN]))
    assert [process.returncode for process in started] == [-signal.SIGKILL]


def test_what_a_worker_prints_is_no_answer(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('welcome', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with closing(processes.Processes(1)) as pool:
        assert list(pool.spread(partial(os.write, 1), [b"noise"])) == [5]


def test_a_step_that_could_not_be_removed_goes_with_the_next(pool, monkeypatch):
    def refuse(path, missing_ok):
        raise PermissionError

    with monkeypatch.context() as as_on_windows:
        as_on_windows.setattr(Path, "unlink", refuse)
        assert list(pool.spread(str, [1])) == ["1"]
    folder = Path(pool._steps.folder)
    assert len(list(folder.iterdir())) == 1
    assert list(pool.spread(str, [2])) == ["2"]
    assert list(folder.iterdir()) == []


def test_a_busy_worker_ends_with_its_parent_and_removes_the_steps(tmp_path):
    shard = "import os, time; os.kill(os.getppid(), 9); time.sleep(60)"
    parent = f"from {processes.__name__} import *; list(Processes(1).spread(exec, [{shard!r}]))"
    call, environment = [sys.executable, "-c", parent], os.environ | {"TMPDIR": str(tmp_path)}
    done = subprocess.run(call, env=environment, capture_output=True, timeout=30)
    assert (done.returncode, done.stderr, list(tmp_path.iterdir())) == (-9, b"", [])


def test_only_large_work_starts_processes_and_they_end_with_the_command(copy, started, monkeypatch):
    with copy._writing_context(None, 2) as corpus:
        assert list(corpus.spread(str, [1, 2])) == ["1", "2"]
        monkeypatch.setattr(context, "PROCESS_TOKENS", 0)
        assert list(corpus.spread(str, [1])) == ["1"]
        assert started == []
        for _ in range(2):
            assert list(corpus.spread(str, [1, 2, 3])) == ["1", "2", "3"]
        assert len(started) == 2
    assert not any(psutil.pid_exists(process.pid) for process in started)
