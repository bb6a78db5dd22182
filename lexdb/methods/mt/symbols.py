"""The strings behind the decoder's numbers, and the classes of its words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexdb.methods.mt import sampling
from lexdb.methods.mt.hypotheses import Word
from lexdb.methods.mt.preordering import Trees
from lexdb.methods.tags import FUNCTION_TAGS, UPOS

TAGS = sorted(UPOS)
_DELETABLE_TAGS = {*FUNCTION_TAGS, "PRON", "PUNCT"}  # these may be translated by nothing
_CLASSES = {"PROPN": sampling.NAME, "NUM": sampling.NUMERAL}


def word_class(key: str, upos: str) -> int:
    if any(map(str.isdecimal, key)):
        return sampling.DIGITS
    return sampling.FUNCTION if upos in _DELETABLE_TAGS else _CLASSES.get(upos, sampling.CONTENT)


@dataclass(frozen=True)
class SymbolTable:
    """The strings behind the numbers of a phrase index.

    A type is the number of a key. A variant is 2 · the number of a form, plus 1 after a space.
    """

    keys: Sequence[str]  # by type
    forms: Sequence[str]
    deprels: Sequence[str]
    lemmas: Mapping[
        str, int
    ]  # the key of a source lemma or lexeme, to the type of its commonest form

    @cached_property
    def types(self) -> dict[str, int]:
        return dict(zip(self.keys, range(len(self.keys)), strict=True))

    def trees(self, words: Sequence[Word]) -> Trees:
        """The input of `reorder`. Words are numbered by type, tags by TAGS, relations from 1."""
        relations = {name: number for number, name in enumerate(self.deprels, 1)}
        rows = [
            (
                word.head,
                relations.get(word.deprel, len(relations) + 1),
                tag_number(word.upos),
                self.types.get(word.key, len(self.keys)),
            )
            for word in words
        ]
        return Trees(np.array([0, len(words)]), *np.array(rows, np.int32).T.copy())


def tag_number(upos: str) -> int:
    return TAGS.index(upos if upos in TAGS else "X")
