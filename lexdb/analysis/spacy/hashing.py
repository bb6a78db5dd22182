"""spaCy's ids of strings, and the rows of an embedding table that an id selects."""

import sys
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

_WORD = 2**64 - 1
_MULTIPLIER = 0xC6A4A7935BD1E995


@cache
def spacy_table(module: str) -> ModuleType:
    """A module of spaCy's that holds only data, without the import of all the rest."""
    if module not in sys.modules:
        package = find_spec("spacy")
        assert package and package.origin
        folder = Path(package.origin).parent.joinpath(*module.split(".")[1:-1])
        spec = PathFinder.find_spec(module, [str(folder)])
        assert spec and spec.loader
        spec.loader.exec_module(loaded := module_from_spec(spec))
        # A compiled module lists itself, which would keep it from becoming spaCy's attribute.
        sys.modules.pop(module, None)
        return loaded
    return sys.modules[module]


def string_id(string: str) -> int:
    """The number of one of spaCy's symbols, and else MurmurHash64A with the seed 1."""
    symbols: dict[str, int] = spacy_table("spacy.symbols").IDS
    if string in symbols:
        return symbols[string]
    data = string.encode()
    state = 1 ^ (len(data) * _MULTIPLIER & _WORD)
    for start in range(0, len(data), 8):
        block = int.from_bytes(data[start : start + 8], "little")
        if start + 8 <= len(data):
            block = block * _MULTIPLIER & _WORD
            block = (block ^ block >> 47) * _MULTIPLIER & _WORD
        state = (state ^ block) * _MULTIPLIER & _WORD
    state = (state ^ state >> 47) * _MULTIPLIER & _WORD
    return state ^ state >> 47


def embedding_keys(ids: NDArray[np.uint64], seeds: NDArray[np.uint64]) -> NDArray[np.uint32]:
    """The four quarters of each id's MurmurHash3, on a last axis. A column has its own seed."""
    mixed = ids * 0x87C37B91114253D5
    mixed = (mixed << 31 | mixed >> 33) * 0x4CF5AD432745937F
    first = (mixed ^ seeds ^ 8) + (seeds ^ 8)
    halves = np.stack([first, first + (seeds ^ 8)], -1)
    for multiplier in 0xFF51AFD7ED558CCD, 0xC4CEB9FE1A85EC53:
        halves = (halves ^ halves >> 33) * multiplier
    halves ^= halves >> 33
    halves[..., 0] += halves[..., 1]
    halves[..., 1] += halves[..., 0]
    return halves.astype("<u8").view("<u4")
