"""One language's spans in a shard: its tokens and multiwords, with what decides their pairing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import (
    Float64s,
    Int8s,
    Int64s,
    Mask,
    one_of,
)
from lexdb.methods.collocations.grammar import Role
from lexdb.methods.tags import NOUN_TAGS, UPOS
from lexdb.methods.text import Multiwords, Text
from lexdb.methods.words.classes import (
    Classes,
    Negation,
    WordClass,
    has_tag,
)


class Traits(NamedTuple):
    """All that the agreement of two spans depends on."""

    tags: Int8s
    single: Mask  # it is a token
    content: Mask  # it has a content word
    marker: Mask  # it has a marker of case, tense or definiteness
    negative: Mask
    implies_negation: Mask
    negated: Mask
    in_negative_sentence: Mask
    parsed: Mask
    passive: Mask
    with_auxiliary: Mask

    def at(self, spans: Int64s) -> "Traits":
        return Traits(*(column.take(spans) for column in self))  # type: ignore[arg-type]

    def numbered(self) -> Int64s:
        """Numbers from 0 that are equal where all the traits are."""
        codes = self.tags.astype(np.uint16)
        for flag in self[1:]:
            codes += codes
            codes += flag.view(np.uint8)
        return renumbered(codes.astype(np.int64))


@dataclass(frozen=True)
class Side:
    """One language's spans. Span i is token i, and after the tokens come the `multiwords`.

    Each array property has a value for every span.
    """

    text: Text
    classes: Classes
    multiwords: Multiwords
    multiword_tags: Int8s

    @classmethod
    def in_units(cls, text: Text, classes: Classes) -> "Side":
        return cls(text, classes, text.multiwords, classes.tags[text.multiwords.words])

    @property
    def size(self) -> int:
        """The number of tokens, and so the index of the first multiword."""
        return len(self.text.words)

    @cached_property
    def words(self) -> Int64s:
        return np.concatenate([self.text.words, self.multiwords.words])

    @cached_property
    def lemmas(self) -> Int64s:
        """As `words`, but a token has the hash of its lemma, whatever its tag."""
        return np.concatenate([self.classes.lemmas[self.text.words], self.multiwords.words])

    @cached_property
    def tags(self) -> Int8s:
        return np.concatenate([self.classes.tags[self.text.words], self.multiword_tags])

    @cached_property
    def heads(self) -> Int64s:
        return np.concatenate([np.arange(self.size), self.multiwords.heads])

    @cached_property
    def sizes(self) -> Int64s:
        sizes = np.bincount(self._members[0], minlength=len(self.multiwords))
        return np.concatenate([np.ones(self.size, np.int64), sizes])

    @cached_property
    def content(self) -> Mask:
        """By token."""
        return self.classes.content.take(self.text.words)

    @cached_property
    def marker(self) -> Mask:
        """By token."""
        return self.classes.marker.take(self.text.words)

    @cached_property
    def content_words(self) -> Int64s:
        return self.total(self.content).astype(np.int64)

    @cached_property
    def traits(self) -> Traits:
        return Traits(
            self.tags,
            np.repeat([True, False], [self.size, len(self.multiwords)]),
            self.content_words > 0,
            self.having(self.marker),
            self.negative,
            self.having(self._negations > 0),
            self.negated,
            self.in_negative_sentence,
            self.parsed,
            self.passive,
            self.with_auxiliary,
        )

    def within_idiom(self, only_whole: bool) -> Mask:
        """Whether a span is a token of a multiword that is no compound noun.

        The multiword must be whole or, without `only_whole`, have several content words.
        """
        idioms = ~has_tag(self.multiword_tags, *NOUN_TAGS, "X")
        idioms &= self.multiwords.whole | (not only_whole) & (self.content_words[self.size :] > 1)
        found = np.zeros(len(self.tags) + 1, np.bool_)
        found[self.multiwords.tokens[idioms]] = True
        return found[:-1]

    def total(self, values: NDArray[Any]) -> Float64s:
        """Each span's sum of a value by token."""
        owners, tokens = self._members
        sums = np.bincount(owners, values[tokens], len(self.multiwords))
        return np.concatenate([values, sums], dtype=np.float64)

    def having(self, marked: Mask) -> Mask:
        """Whether each span has a marked token."""
        (owners, tokens), found = self._members, np.zeros(len(self.multiwords), np.bool_)
        found[owners[marked[tokens]]] = True
        return np.concatenate([marked, found])

    def containing(self, tokens: Int64s) -> tuple[Int64s, Int64s]:
        """Every span that has one of the tokens, with that token's index among them, in order."""
        spans, starts = self._spans_by_token
        stops = starts[tokens + 1]
        sizes = stops - starts[tokens]
        indexes = np.repeat(np.arange(len(tokens)), sizes)
        return spans[np.arange(len(indexes)) + (stops - sizes.cumsum())[indexes]], indexes

    @cached_property
    def _members(self) -> tuple[Int64s, Int64s]:
        """The tokens of all the multiwords, each with its multiword."""
        tokens = self.multiwords.tokens.ravel()
        cells = np.flatnonzero(tokens >= 0)
        return cells // self.multiwords.tokens.shape[1], tokens[cells]

    @cached_property
    def _spans_by_token(self) -> tuple[Int64s, Int64s]:
        (owners, tokens), own = self._members, np.arange(self.size)
        cells = np.sort(np.concatenate([own << 32 | own, tokens << 32 | self.size + owners]))
        sizes = np.bincount(tokens, minlength=self.size) + 1
        return cells & 0xFFFFFFFF, np.append(0, sizes.cumsum())

    def _of_heads(self, marked: Mask) -> Mask:
        """Whether each span's head is a marked token."""
        return np.concatenate([marked[: self.size], marked[self.multiwords.heads]])

    @cached_property
    def _negations(self) -> Int8s:
        return self.classes.negations.take(self.text.forms)

    @cached_property
    def _word_classes(self) -> Int8s:
        return self.classes.classes.take(self.text.forms)

    @cached_property
    def negative(self) -> Mask:
        """Whether a span holds a negation: never, できない."""
        return self.having(one_of(self._negations, Negation.PLAIN))

    @cached_property
    def parsed(self) -> Mask:
        """Whether a span is in a tree, without which the scope of a negation is unknown."""
        return self._of_heads(self.text.heads >= 0)

    @cached_property
    def negated(self) -> Mask:
        """Whether a negation outside a span applies to it."""
        heads, negations = np.append(self.text.head_of, -1), np.flatnonzero(self._negations)
        tags = np.append(self.tags[: self.size], np.int8(UPOS.index("VERB")))
        predicate = has_tag(tags, "VERB", "ADJ")
        hosts, found = heads[negations[~predicate[negations]]], np.zeros(self.size + 1, np.bool_)
        found[hosts] = True
        found[heads[hosts[~predicate[hosts]]]] = True  # has no money; 行ってはいけない
        found[-1] = False
        auxiliary = tags == UPOS.index("AUX")
        found |= (auxiliary | (tags == UPOS.index("ADV"))) & found[heads]
        found |= auxiliary & auxiliary[heads] & found[heads]  # the later words of ことができ(ない)
        return self._of_heads(found) & ~self.negative

    @cached_property
    def in_negative_sentence(self) -> Mask:
        found = np.zeros(len(self.text), np.bool_)
        found[self.text.sentence_of[self._negations > 0]] = True
        return self._of_heads(np.repeat(found, np.diff(self.text.offsets)))

    @cached_property
    def passive(self) -> Mask:
        """Whether a span's head is a passive verb."""
        found = np.append(one_of(self._word_classes, WordClass.PARTICIPLE), False)
        marks = (self.classes.roles == Role.PASSIVE_AUX).take(self.text.deprels)
        found[self.text.head_of[marks | one_of(self._word_classes, WordClass.VOICE)]] = True
        return self._of_heads(found)

    @cached_property
    def with_auxiliary(self) -> Mask:
        """Whether a span has a word that gives its voice, or makes a verb of an adjective."""
        marked = self.having(one_of(self._word_classes, WordClass.BE, WordClass.VOICE))
        return np.asarray(marked & (self.sizes > 1) & (self.tags == UPOS.index("VERB")))


def renumbered(values: Int64s) -> Int64s:
    """Small numbers without their gaps."""
    return np.asarray((np.cumsum(np.bincount(values) > 0) - 1)[values])
