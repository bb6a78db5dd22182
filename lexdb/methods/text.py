"""Analysed text as integer arrays: the form in which every method receives a corpus."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from lexdb.methods.arrays import Int32s, Int64s, Mask, mask_of, offsets_of, ranges, stable_order
from lexdb.methods.strings import Strings

_ROUNDS = 4  # of choosing among overlapping units; only a long run of one noun needs more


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
    counts: Int64s
    forms: Sequence[str]  # by form
    form_keys: Sequence[str]
    xpos: Sequence[str]
    feats: Sequence[str]
    deprels: Sequence[str]  # by deprel; id 0 is "", for a token outside any tree

    @cached_property
    def types(self) -> Int32s:
        """By form: numbers that are equal where only case and width differ."""
        return number_strings(self.form_keys)[0]

    @cached_property
    def tag_numbers(self) -> tuple[Int32s, Int32s]:
        """A number for each form's xpos, and for each word's upos."""
        return self.numbered("xpos")[0], self.numbered("upos")[0]

    @cached_property
    def key_numbers(self) -> Int32s:
        """By word: numbers that are equal where the keys are."""
        return number_strings(self.keys)[0]

    @cached_property
    def packed_keys(self) -> Strings:
        return Strings.of(self.keys)

    @cached_property
    def packed_form_keys(self) -> Strings:
        return Strings.of(self.form_keys)

    @cached_property
    def _numbered(self) -> dict[str, tuple[Int32s, Mapping[str, int]]]:
        return {}

    def numbered(self, column: str) -> tuple[Int32s, Mapping[str, int]]:
        """`number_strings` of a column that has few distinct values."""
        if column not in self._numbered:
            self._numbered[column] = number_strings(getattr(self, column))
        return self._numbered[column]

    def mapped(
        self, column: str, function: Callable[[str], Any], dtype: DTypeLike = np.bool_
    ) -> NDArray[Any]:
        """A function of each value in such a column."""
        numbers, values = self.numbered(column)
        return np.array([function(value) for value in values], dtype).take(numbers)

    def tagged(self, tags: Iterable[str]) -> Mask:
        """For each word, whether its part of speech is one of `tags`."""
        return self.mapped("upos", set(tags).__contains__)

    def in_langs(self, langs: Iterable[str]) -> Mask:
        """For each word, whether its language is one of these."""
        return self.mapped("langs", set(langs).__contains__)


@dataclass(frozen=True)
class Multiwords:
    """Occurrences of multiword units in a Text. They may overlap, and have gaps.

    An occurrence is `whole`, as the view `unit_occurrences` calls it, if it is non-compositional:
    it then counts as one word, in the place of its tokens.
    """

    words: Int64s  # each one's unit
    tokens: Int64s  # a row each, ascending and padded with -1
    heads: Int64s  # one of its tokens
    whole: Mask

    @classmethod
    def none(cls) -> "Multiwords":
        empty = np.zeros(0, np.int64)
        return cls(empty, empty.reshape(0, 1), empty, empty > 0)

    def __len__(self) -> int:
        return len(self.words)

    def __getitem__(self, rows: Mask | Int64s) -> "Multiwords":
        return Multiwords(self.words[rows], self.tokens[rows], self.heads[rows], self.whole[rows])

    @property
    def sizes(self) -> Int64s:
        return np.asarray((self.tokens >= 0).sum(axis=1), np.int64)

    def disjoint(self, size: int) -> "Multiwords":
        """Whole occurrences that do not overlap, in a text of `size` tokens.

        Of two that overlap the longer is kept, and of two equally long ones the earlier.
        """
        rest = self[np.flatnonzero(self.whole)]
        rest = rest[stable_order(-rest.sizes, rest.tokens[:, 0], rest.words)]
        cells = np.flatnonzero(rest.tokens >= 0)
        rows, tokens = cells // rest.tokens.shape[1], rest.tokens.take(cells)
        chosen, best = np.zeros(len(rest), np.bool_), np.empty(size, np.int64)
        for _ in range(_ROUNDS):
            best[tokens] = len(rest)
            np.minimum.at(best, tokens, rows)
            won = ~mask_of(rows[best[tokens] != rows], len(rest))[rows]
            chosen[rows[won]] = True
            free = ~mask_of(rows[mask_of(tokens[won], size)[tokens]], len(rest))[rows]
            rows, tokens = rows[free], tokens[free]
        return rest[np.flatnonzero(chosen)]


@dataclass(frozen=True)
class Text:
    """Sentences of one language. Sentence i has the tokens offsets[i]:offsets[i + 1].

    A Text covers a range of segments without holes: a segment that lacks this language is an
    empty sentence. So two languages' texts over one range pair up by index.
    """

    lang: str
    first_segment: int
    offsets: Int64s
    words: Int32s  # by token
    forms: Int32s
    heads: Int32s  # the head's position in the sentence, from 1; 0 for a root; -1 with no tree
    deprels: Int32s
    multiwords: Multiwords = field(default_factory=Multiwords.none)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def cut(self, start: int, stop: int) -> "Text":
        """A range of its sentences."""
        offsets, found = self.offsets[start : stop + 1], self.multiwords
        first, end = offsets[0], offsets[-1]
        found = found[np.flatnonzero((found.heads >= first) & (found.heads < end))]
        tokens = np.where(found.tokens >= 0, found.tokens - first, -1)
        columns = (self.words, self.forms, self.heads, self.deprels)
        words, forms, heads, deprels = (column[first:end] for column in columns)
        found = Multiwords(found.words, tokens, found.heads - first, found.whole)
        segment = self.first_segment + start
        return Text(self.lang, segment, offsets - first, words, forms, heads, deprels, found)

    def pieces(self, size: int) -> Iterator["Text"]:
        """Its sentences, `size` at a time. An empty text has one piece."""
        return (self.cut(start, start + size) for start in range(0, max(len(self), 1), size))

    def only(self, sentences: Mask) -> "Text":
        """With the other sentences emptied, and without multiword units."""
        offsets = np.append(0, np.cumsum(np.diff(self.offsets) * sentences))
        kept = sentences[self.sentence_of]
        columns = (self.words, self.forms, self.heads, self.deprels)
        words, forms, heads, deprels = (column[kept] for column in columns)
        return Text(self.lang, self.first_segment, offsets, words, forms, heads, deprels)

    @cached_property
    def units(self) -> Int32s:
        """For each token, the whole multiword unit that it heads, or else its own word."""
        units = self.words.copy()
        units[self._disjoint.heads] = self._disjoint.words
        return units

    @cached_property
    def unit_head_of(self) -> Int64s:
        """For each token, the head of the whole multiword unit that it is in, or else itself."""
        heads = np.arange(len(self.words) + 1)
        heads[self._disjoint.tokens] = self._disjoint.heads[:, None]
        return heads[:-1]

    @cached_property
    def _disjoint(self) -> Multiwords:
        return self.multiwords.disjoint(len(self.words))

    @cached_property
    def sentence_of(self) -> Int32s:
        """For each token, the index of its sentence."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.offsets))

    @cached_property
    def head_of(self) -> Int64s:
        """For each token, its head's index among all tokens, or -1."""
        before = np.repeat(self.offsets[:-1] - 1, np.diff(self.offsets))
        return np.where(self.heads > 0, before + self.heads, -1)


@dataclass(frozen=True)
class Links:
    """Word links between two Texts. Pair i has the links offsets[i]:offsets[i + 1]."""

    offsets: Int64s
    source: Int32s  # positions in the sentence, from 0
    target: Int32s


def linked_tokens(source: Text, target: Text, links: Links) -> tuple[Int64s, Int64s]:
    """The two ends of each link, as indexes among all the tokens of their texts."""
    pairs = np.repeat(np.arange(len(source)), np.diff(links.offsets))
    return source.offsets[pairs] + links.source, target.offsets[pairs] + links.target


def number_strings(strings: Iterable[str]) -> tuple[Int32s, Mapping[str, int]]:
    """Ids that are equal where the strings are, in order of first appearance."""
    ids = defaultdict[str, int](count().__next__)
    numbers = np.fromiter(map(ids.__getitem__, strings), np.int32)
    ids.default_factory = None
    return numbers, ids


def pair_of(links: Links) -> Int64s:
    """For each link, the index of its sentence pair."""
    return np.repeat(np.arange(len(links.offsets) - 1), np.diff(links.offsets))


def join_links(parts: Sequence[Links]) -> Links:
    sizes = np.concatenate([[0], *(np.diff(part.offsets) for part in parts)])
    none = np.empty(0, np.int32)
    return Links(
        np.cumsum(sizes),
        np.concatenate([none, *(part.source for part in parts)]),
        np.concatenate([none, *(part.target for part in parts)]),
    )


def cut_links(links: Links, start: int, stop: int) -> Links:
    """Those of the sentence pairs start:stop."""
    offsets = links.offsets[start : stop + 1]
    inside = slice(offsets[0], offsets[-1])
    return Links(offsets - offsets[0], links.source[inside], links.target[inside])


def take_links(links: Links, pairs: Int64s) -> Links:
    """Those of some sentence pairs, in the order given. -1 stands for a pair with none."""
    sizes = np.append(np.diff(links.offsets), 0)[pairs]
    rows = ranges(links.offsets[pairs], sizes)
    return Links(offsets_of(sizes), links.source[rows], links.target[rows])


def keep_links(links: Links, kept: Mask) -> Links:
    offsets = np.searchsorted(np.flatnonzero(kept), links.offsets)
    return Links(offsets, links.source[kept], links.target[kept])


def links_between(words: Mask, source: Text, target: Text, links: Links) -> Links:
    """The links with one of `words` at both ends."""
    i, j = linked_tokens(source, target, links)
    return keep_links(links, words[source.words[i]] & words[target.words[j]])
