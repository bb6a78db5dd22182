"""One language of a shard, token by token, and the spans of it that may be terms."""

from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, one_of
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.word_classes import NON_WORDS, WordClass
from lexdb.methods.text import Text

MAX_HEADING = 12  # the most tokens in a heading, which is a segment without final punctuation


class Tokens:
    """One language of a shard. Each array is indexed by token."""

    def __init__(self, form_table: FormTable, text: Text, variants: Int32s) -> None:
        self.form_table, self.text, self.variants = form_table, text, variants
        self._classes = form_table.classes[text.forms]
        self.unspaced = variants % 2 == 0  # no space comes before it
        self.has_next = np.append(np.diff(text.sentence_of) == 0, False)  # in its segment
        # After punctuation or markup, too, a capital may only be opening a sentence.
        first = np.diff(text.sentence_of, prepend=-1) != 0
        self.sentence_initial = first | np.roll(self.in_class(*NON_WORDS), 1)
        sizes = np.diff(text.offsets)
        punctuated = np.append(False, self.in_class(WordClass.PUNCTUATION))[text.offsets[1:]]
        self.in_heading = np.repeat((sizes <= MAX_HEADING) & ~punctuated, sizes)

    def in_class(self, *classes: WordClass) -> Mask:
        return one_of(self._classes, *classes)


class TokenLinks(NamedTuple):
    """By token. The range counts only links to content words, and is empty if `last` is -1."""

    first: Int64s
    last: Int64s
    unlinked: Mask  # it has no link of any kind


class Matches(NamedTuple):
    """Spans of one language that spell a candidate term."""

    starts: Int64s
    sizes: Int64s
    terms: Int64s
    first_link: Int64s  # the range of the other language's tokens to which the span is linked
    last_link: Int64s

    @property
    def ends(self) -> Int64s:
        """Each span's last token."""
        return self.starts + self.sizes - 1

    def take(self, rows: Int64s) -> "Matches":
        return Matches._make(column[rows] for column in self)


def neighbours(tokens: Tokens, matches: Matches, wanted: Mask) -> tuple[Mask, Mask]:
    """Whether the token before each span, and the one after, is in its segment and is `wanted`."""
    before = (tokens.has_next & wanted)[matches.starts - 1]
    return before, (tokens.has_next & np.roll(wanted, -1))[matches.ends]


def count_between(wanted: Mask, starts: Int64s, stops: Int64s) -> Int64s:
    before: Int64s = np.append(0, np.cumsum(wanted))
    return before[stops] - before[starts]
