"""Sentences as sets of terms, with what the terms' spellings say of their translations."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lexdb.methods.arrays import Int64s, Mask, offsets_of, ranges


class Key(IntEnum):
    """A kind of likeness between terms. `lexicon.KEYS` says which kinds meet, and how surely."""

    SPELLING = auto()  # the same word or number
    MARK = auto()  # the same punctuation, or the same role in the document
    COGNATE = auto()  # the same first letters
    CHARACTER = auto()  # a Chinese character in common
    READING = auto()  # a Japanese word's reading, in Latin letters
    ROMANISED = auto()  # a word that may be Japanese, or either end of one
    KATAKANA = auto()  # the consonants of a word in katakana
    LOANWORD = auto()  # those that a word would keep in katakana


class Term(NamedTuple):
    name: str
    keys: tuple[tuple[Key, str], ...] = ()
    literal: bool = False  # a translation is expected to have it as it is: a number, an acronym


@dataclass(frozen=True)
class Bags:
    """Sentences of one language."""

    matrix: sparse.csr_array  # 1 where a sentence (a row) has a term
    names: Sequence[str]  # by term
    keys: Sequence[tuple[tuple[Key, str], ...]]  # perhaps with repeats
    literal: Mask

    @classmethod
    def of(cls, sentences: Iterable[Iterable[Term]]) -> "Bags":
        ids: dict[str, int] = {}
        met: list[Term] = []  # by id
        columns, offsets = array("i"), array("q", [0])
        for terms in sentences:
            for term in terms:
                columns.append(id := ids.setdefault(term.name, len(met)))
                if id == len(met):
                    met.append(term)
                elif (old := met[id]) is not term and old != term:  # another spelling's keys
                    keys = tuple(dict.fromkeys(old.keys + term.keys))
                    met[id] = Term(term.name, keys, old.literal or term.literal)
            offsets.append(len(columns))
        cells = np.ones(len(columns), np.float32), np.array(columns), np.array(offsets, np.int32)
        matrix = sparse.csr_array(cells, (len(offsets) - 1, len(ids)))
        matrix.sum_duplicates()
        matrix.data[:] = 1
        literal = np.array([term.literal for term in met], np.bool_)
        return cls(matrix, list(ids), [term.keys for term in met], literal)

    def __len__(self) -> int:
        return int(self.matrix.shape[0])

    @cached_property
    def ids(self) -> dict[str, int]:
        return {name: id for id, name in enumerate(self.names)}


def merged(matrix: sparse.csr_array, starts: Int64s, stops: Int64s) -> sparse.csr_array:
    """A bag for each range of sentences."""
    sizes = stops - starts
    offsets, rows = offsets_of(sizes), ranges(starts, sizes)
    ones = np.ones(len(rows), np.float32)
    result = sparse.csr_array((ones, rows, offsets), (len(sizes), matrix.shape[0])) @ matrix
    result.data[:] = 1
    return result
