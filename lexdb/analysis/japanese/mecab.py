"""The MeCab library: its tagger and its dictionary compiler."""

import os
import shlex
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from lexdb.errors import AnalyzerError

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
        import MeCab

        parse: Parse = MeCab.Tagger(shlex.join(arguments)).parse
    except (ImportError, RuntimeError) as error:
        raise AnalyzerError(
            f"MeCab cannot be started with the dictionary in {folder}; reinstall that, or run "
            "`pip install --force-reinstall mecab-python3`"
        ) from error
    return parse


def compile_words(source: Path, folder: Path, target: Path, origin: Path) -> None:
    """Run mecab-dict-index, in a process of its own since it exits on an error."""
    from MeCab import _MeCab

    options = ["-d", str(folder), "-u", str(target), "-f", "utf-8", "-t", "utf-8", str(source)]
    call = [sys.executable, "-I", "-c", _COMPILER, _MeCab.__file__, *options]
    done = subprocess.run(call, capture_output=True, text=True, errors="replace")
    if done.returncode:
        complaint = done.stderr.strip().rpartition("] ")[2]
        raise AnalyzerError(
            f"MeCab cannot compile {origin} for the dictionary in {folder}: {complaint}"
        )
