"""`~`, `*` and `?` in file names, which Windows' shells leave to each program.

Typer would expand them in every argument, and with them `%NAME%` and `$$`: in queries, patterns and
passwords too.
"""

import glob
import os
import re
from typing import Any

from lexdb.errors import InputError

LEFT_TO_PROGRAMS = os.name == "nt"
_OF_FILES = re.compile(r"FILE|^(HYP\.\.\.|PAIRS|A|B)$")


def expand_files(parameters: list[Any], values: dict[str, Any]) -> None:
    """In the values of the parameters that the help shows as files."""
    for each in parameters:
        if _OF_FILES.search(each.metavar or "") and (value := values.get(each.name)):
            if isinstance(value, list | tuple):
                values[each.name] = [file for name in value for file in _matches(_in_home(name))]
            else:
                values[each.name] = _in_home(value)


def _in_home(name: str | os.PathLike[str]) -> str:
    """Not `~other`, as which Windows would take the name of any file that starts with a tilde."""
    name = os.fspath(name)
    return os.path.expanduser(name) if re.match(r"~($|[/\\])", name) else name  # noqa: PTH111


def _matches(name: str) -> list[str]:
    if not re.search(r"[*?]", name) or os.path.lexists(name):
        return [name]
    # To Windows a bracket is a part of the name.
    if found := sorted(glob.glob(name.replace("[", "[[]"), recursive=True)):  # noqa: PTH207
        return found
    raise InputError(f"{name}: no such file or folder")
