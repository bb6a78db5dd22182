"""The MeCab library: its tagger and its dictionary compiler."""

import os
import shlex
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from lexdb.errors import AnalyzerError
from lexdb.memory import has_room, memory_errors, out_of_memory

Parse = Callable[[str], str]

_COMPILER = """
import ctypes, os, sys
argv = (ctypes.c_char_p * len(sys.argv[1:]))(*map(os.fsencode, sys.argv[1:]))
sys.exit(ctypes.CDLL(sys.argv[1]).mecab_dict_index(len(argv), argv))
"""


def start(folder: Path, line: str, options: Sequence[str] = ()) -> Parse:
    """A function from text to one `line`, in MeCab's format language, for each morpheme."""
    # With an empty rc file, a system's own MeCab setup has no say.
    arguments = ["-d", str(folder), "-r", os.devnull, *options]
    arguments += ["-O", "", "-F", rf"{line}\n", "-U", rf"{line}\n", "-E", r"\n"]
    try:
        with memory_errors():
            import MeCab

            parse: Parse = MeCab.Tagger(shlex.join(arguments)).parse
    except (ImportError, RuntimeError) as error:
        # MeCab says of a file that it cannot map that there is no such file.
        files = (path for path in folder.glob("*") if path.suffix in (".dic", ".bin"))
        if not has_room(1 + sum(path.stat().st_size for path in files if path.is_file())):
            raise out_of_memory() from error
        raise AnalyzerError(
            f"MeCab cannot be started with the dictionary in {folder}; reinstall that, or run "
            "`pip install --force-reinstall mecab-python3`"
        ) from error
    return parse


def compile_words(source: Path, folder: Path, target: Path, origin: Path) -> None:
    """Run mecab-dict-index, in a process of its own since it exits on an error."""
    from MeCab import _MeCab

    options = ["-d", str(folder), "-u", str(target), "-f", "utf-8", "-t", "utf-8", str(source)]
    call = [sys.executable, "-I", "-c", _COMPILER, _library(Path(_MeCab.__file__)), *options]
    done = subprocess.run(call, capture_output=True, encoding="utf-8", errors="replace")
    if "bad_alloc" in done.stderr:
        raise out_of_memory()
    if done.returncode:
        complaint = done.stderr.strip().rpartition("] ")[2]
        raise AnalyzerError(
            f"MeCab cannot compile {origin} for the dictionary in {folder}: {complaint}"
        )


def _library(extension: Path) -> str:
    """Unix finds a function through the extension that links it, and Windows only in its DLL."""
    dll = extension.with_name("libmecab.dll")
    return str(dll if dll.is_file() else extension)
