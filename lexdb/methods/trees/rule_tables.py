"""Reading a table of rules, in which a language's entries lie over the default ones."""

from collections.abc import Mapping
from typing import Any

from lexdb.errors import InputError
from lexdb.methods.trees.tree import Tables


def table(tables: Tables, *path: str) -> Mapping[str, Any]:
    """Empty if the rules leave it out."""
    for depth, key in enumerate(path, 1):
        tables = tables.get(key, {})
        if not isinstance(tables, Mapping):
            raise InputError(f"the rules [{'.'.join(path[:depth])}] must be a table")
    return tables


def entries(tables: Tables, name: str, lang: str, *below: str) -> dict[str, tuple[str, Any]]:
    """Each key's place in the rules, for an error, and its value."""
    return {
        key: (f"{key} in [{'.'.join((name, part, *below))}]", value)
        for part in ("default", lang)
        for key, value in table(tables, name, part, *below).items()
    }


def string(where: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"the rule {where} must be a string, in quotes")
    return value


def strings(where: str, value: object) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(part, str) and part for part in value):
        raise InputError(f"the rule {where} must be a list of strings, in square brackets")
    return value
