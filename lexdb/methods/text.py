"""Analysed text as integer arrays: the form in which every method receives a corpus."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Offsets = NDArray[np.int64]
Floats = NDArray[np.float32]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Vocabulary:
    """The strings behind a corpus's ids. Each sequence is indexed by id, and ids start at 0.

    A word is a (language, lemma, part of speech). A form is a word as it stands in a text.
    The languages of a corpus share one range of ids.
    """

    langs: Sequence[str]  # by word
    lemmas: Sequence[str]
    keys: Sequence[str]  # the lemma, with case and width folded
    upos: Sequence[str]
    readings: Sequence[str]  # in hiragana, or ""
    lexemes: Sequence[str]  # shared by the spellings of one word, or ""
    counts: Offsets
    forms: Sequence[str]  # by form
    form_keys: Sequence[str]
    xpos: Sequence[str]
    feats: Sequence[str]
    deprels: Sequence[str]  # by deprel; id 0 is "", for a token outside any tree

    @cached_property
    def types(self) -> Ints:
        """By form: numbers that are equal where only case and width differ."""
        return number_strings(self.form_keys)[0]

    @cached_property
    def tag_numbers(self) -> tuple[Ints, Ints]:
        """A number for each form's xpos, and for each word's upos."""
        return number_strings(self.xpos)[0], number_strings(self.upos)[0]

    def tagged(self, tags: Iterable[str]) -> Mask:
        """For each word, whether its part of speech is one of `tags`."""
        wanted = set(tags)
        return np.fromiter((tag in wanted for tag in self.upos), np.bool_, len(self.upos))


@dataclass(frozen=True)
class Text:
    """Sentences of one language. Sentence i has the tokens offsets[i]:offsets[i + 1].

    A Text covers a range of segments without holes: a segment that lacks this language is an
    empty sentence. So two languages' texts over one range pair up by index.
    """

    lang: str
    first_segment: int
    offsets: Offsets
    words: Ints  # by token
    forms: Ints
    heads: Ints  # the head's position in the sentence, from 1; 0 for a root; -1 with no tree
    deprels: Ints

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def sentence_of(self) -> Ints:
        """For each token, the index of its sentence."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.offsets))

    @cached_property
    def head_of(self) -> Offsets:
        """For each token, its head's index among all tokens, or -1."""
        return np.where(self.heads > 0, self.offsets[self.sentence_of] + self.heads - 1, -1)


@dataclass(frozen=True)
class Links:
    """Word links between two Texts. Pair i has the links offsets[i]:offsets[i + 1]."""

    offsets: Offsets
    source: Ints  # positions in the sentence, from 0
    target: Ints


def number_strings(strings: Iterable[str]) -> tuple[Ints, Mapping[str, int]]:
    """Ids that are equal where the strings are, in order of first appearance."""
    ids: dict[str, int] = {}
    return np.fromiter((ids.setdefault(s, len(ids)) for s in strings), np.int32), ids
