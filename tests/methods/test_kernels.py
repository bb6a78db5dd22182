"""How kernels are compiled, kept, and prepared as lexdb is installed."""

import os
import subprocess
import sys
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType

import numba
import numpy as np
import pytest

import lexdb
from lexdb.methods import kernels
from lexdb.methods.kernels import compiling, signatures
from lexdb.methods.kernels.digests import digest

SOURCE = """
import numpy as np
from lexdb.methods.kernels import kernel
STEP, TABLE, UNUSED = 2, np.arange(3), 0

@kernel
def inner(n):
    return n * STEP + TABLE[1]

@kernel
def outer(n):
    return inner(n) + 10
"""


@pytest.fixture
def load(monkeypatch, tmp_path):
    """Gives `outer` as a new process would find it."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    def loaded(source=SOURCE):
        monkeypatch.setitem(sys.modules, "sample", module := ModuleType("sample"))
        exec(source, vars(module))
        return module.outer

    return loaded


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("STEP,", "\n\n# moved down\nSTEP,", True),
        ("(3), 0", "(3), 1", True),
        ("= 2,", "= 2.0,", False),
        ("arange(3)", "arange(4)", False),
        ("n * STEP", "n - STEP", False),
        ("+ 10", "+ 11", False),
        ("@kernel\ndef inner", "@kernel(fastmath=True)\ndef inner", False),
    ],
)
def test_code_is_outdated_by_just_what_goes_into_it(load, old, new, same):
    assert old in SOURCE
    assert (digest(load()) == digest(load(SOURCE.replace(old, new)))) is same


def test_code_is_compiled_once_and_again_if_it_is_damaged(load, tmp_path, monkeypatch):
    monkeypatch.delenv("LEXDB_COMPILE_NOTE")

    def notes_of_a_call(source=SOURCE, result=19):
        notes = []
        monkeypatch.setattr(kernels, "_listener", None)
        progress = lexdb.Progress()
        progress.note = lambda message: notes.append(message)
        with lexdb.Lexicon(tmp_path / "db", progress=progress):
            assert load(source)(4) == result
        return notes

    assert notes_of_a_call() == [kernels.COMPILING]
    assert notes_of_a_call() == []
    (file,) = tmp_path.glob("lexdb/sample.outer*")
    file.write_bytes(file.read_bytes()[:100])
    assert notes_of_a_call() == [kernels.COMPILING]
    assert notes_of_a_call(SOURCE.replace("+ 10", "+ 20"), 29) == [kernels.COMPILING]
    assert not file.exists()


def test_portable_code_needs_all_its_instructions():
    haswell = "+avx,+avx2,-avx512f,+bmi,+bmi2,+f16c,+fma,+lzcnt,+movbe"
    assert compiling.runs_portable(haswell)
    assert not compiling.runs_portable(haswell.replace("+fma", "-fma"))
    assert not compiling.runs_portable("")


def test_types_come_back_from_text():
    grid, fixed = np.zeros((3, 4), np.float32), np.frombuffer(b"ab", np.uint8)
    values = grid, grid.T, grid[:, 1], fixed, (1, 2), (1, grid > 0), (), 0.5, True, None
    types = (*map(numba.typeof, values), numba.types.Omitted(3))
    assert signatures.from_text(signatures.to_text(types)) == types


def test_the_record_has_all_that_a_build_calls(everyday, kernels_called):
    assert kernels_called
    assert kernels_called <= set(signatures.recorded()), "run `make kernels`"


def test_recorded_kernels_are_the_same_where_only_numba_is_installed(tmp_path):
    for name in "numba", "llvmlite", "numpy":
        folder = Path(sys.modules[name].__file__).parent
        (tmp_path / name).symlink_to(folder)
    script = """if True:
        from lexdb.precompile import missing_libraries_mocked, resolve_name, signatures
        from lexdb.methods.kernels.digests import digest
        for name, text in signatures.recorded():
            with missing_libraries_mocked():
                print(digest(resolve_name(name)), signatures.to_text(signatures.from_text(text)))
    """
    path = os.pathsep.join([str(tmp_path), str(Path(lexdb.__file__).parents[1])])
    call, environment = [sys.executable, "-S", "-c", script], {**os.environ, "PYTHONPATH": path}
    printed = subprocess.check_output(call, env=environment, text=True).splitlines()
    assert printed == [f"{digest(resolve_name(n))} {text}" for n, text in signatures.recorded()]
