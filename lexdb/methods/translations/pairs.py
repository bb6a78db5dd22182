"""Which spans of a sentence pair translate each other.

A span is a token, or the tokens of a multiword, which may have gaps. Two spans that share a link
are a pair if

- they are consistent with the links between content words: none leaves a span of several tokens.
  "traffic accident" is no translation of 事故 where "traffic" is linked to 交通;
- they agree in polarity: できる is no translation of "unable" where it is negated, but できない is;
- they agree in voice: "be built" is no translation of the 建てる in 建てられる.

Where a side has no tree, polarity is compared only for multiwords that hold a negation.

A link's strength is the affinity of its two parts of speech. For a pair of spans a and b,

    weight(a, b) = affinity(a, b) · inside / (inside + max(outside(a), outside(b)))

`inside` is the strength of the links between the two, and outside(a) that of a's other links. So a
word that is rendered by three others gives about a third to each, and all to the three together.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import (
    Float64s,
    Int64s,
    Mask,
    number_keys,
)
from lexdb.methods.collocations.grammar import Role
from lexdb.methods.tags import FUNCTION_TAGS, LEXICAL_TAGS, MARKER_TAGS, NOUN_TAGS, UPOS
from lexdb.methods.text import Links, linked_tokens
from lexdb.methods.translations.spans import Side, Traits, renumbered
from lexdb.methods.words.classes import (
    has_tag,
)

# 撮る is linked to "picture" nearly as often as to "take". Only tags tell them apart.
OTHER_TAG_WEIGHT = 0.2
FUNCTION_WORD_WEIGHT = 0.15  # for a link between a content word and a function word

# The parts of speech that a multiword unit of each part of speech may translate.
_COMPATIBLE_TAGS = {
    "NOUN": "NOUN PROPN ADV PRON X",
    "PROPN": "NOUN PROPN X",
    "PRON": "PRON ADV DET NOUN",
    "VERB": "VERB X",
    "ADJ": "ADJ AUX VERB",
    "ADV": "ADV ADP CCONJ SCONJ INTJ",
    "ADP": "ADP SCONJ ADV",
    "AUX": "AUX",
}


def _affinity(one: str, other: str) -> float:
    if "X" in (one, other) or {one, other} <= {*FUNCTION_TAGS} or {one, other} == {"NOUN", "PROPN"}:
        return 1
    if one in FUNCTION_TAGS or other in FUNCTION_TAGS:
        return FUNCTION_WORD_WEIGHT
    return 1 if one == other else OTHER_TAG_WEIGHT


AFFINITY = np.array([[_affinity(a, b) for b in UPOS] for a in UPOS])
COMPATIBLE = np.array([[a in _COMPATIBLE_TAGS.get(b, b).split() for b in UPOS] for a in UPOS])


@dataclass(frozen=True)
class Pairs:
    """Span sources[i] of one side and targets[i] of the other translate each other."""

    source: Side
    target: Side
    sources: Int64s
    targets: Int64s
    shares: Float64s  # inside / (inside + outside), as in the formula above
    linked: tuple[Int64s, Int64s]  # by span of each side: its content words linked to content words

    def __getitem__(self, rows: Mask | Int64s) -> "Pairs":
        at = np.flatnonzero(rows) if rows.dtype == np.bool_ else rows
        columns = self.sources[at], self.targets[at], self.shares[at]
        return Pairs(self.source, self.target, *columns, self.linked)

    @property
    def weights(self) -> Float64s:
        return np.asarray(AFFINITY.take(self._tag_pairs) * self.shares)

    @property
    def is_linked(self) -> Mask:
        """Whether all the target's content words have a link."""
        return np.asarray((self.linked[1] == self.target.content_words)[self.targets])

    @property
    def is_compatible(self) -> Mask:
        """Whether the target's part of speech is compatible with the source's."""
        several = self.targets >= self.target.size
        return np.stack([AFFINITY == 1, COMPATIBLE]).take(self._tag_pairs + several * AFFINITY.size)

    @cached_property
    def _tag_pairs(self) -> Int64s:
        """Indexes into a flat table of the source's tag × the target's."""
        tags = self.source.tags[self.sources].astype(np.int64)
        return np.asarray(tags * len(UPOS) + self.target.tags[self.targets])

    def reversed(self) -> "Pairs":
        linked = self.linked[1], self.linked[0]
        return Pairs(self.target, self.source, self.targets, self.sources, self.shares, linked)

    def without_nested_sources(self) -> "Pairs":
        """Drop a source that lies in a longer, whole unit with the same target: give → 諦める."""
        side, width = self.source, len(self.target.tags)
        whole = np.append(np.zeros(side.size, np.bool_), side.multiwords.whole)
        units = self[whole[self.sources]]
        tokens = side.multiwords.tokens[units.sources - side.size]
        rows, positions = np.nonzero(tokens >= 0)
        cells = np.append(tokens[rows, positions] * width + units.targets[rows], -1)
        sizes = np.append(side.sizes[units.sources[rows]], 0)
        order = np.lexsort((sizes, cells))
        inside = np.zeros(side.size, np.bool_)
        inside[tokens[rows, positions]] = True
        rows = np.flatnonzero(inside[side.heads][self.sources])
        sources, kept = self.sources[rows], np.ones(len(self.sources), np.bool_)
        own = side.heads[sources] * width + self.targets[rows]
        longest = order[np.searchsorted(cells[order], own, "right") - 1]
        kept[rows] = (cells[longest] != own) | (sizes[longest] <= side.sizes[sources])
        return self[kept]


def pair_up(source: Side, target: Side, links: Links, *, shares: bool = True) -> Pairs:
    """All the pairs of spans. Below, i and j are linked tokens, and a and b are spans.

    Without `shares`, which take a third of the time, those are all 1.
    """
    i, j = linked_tokens(source.text, target.text, links)
    lexical = [side.classes.lexical.take(side.text.words) for side in (source, target)]
    at = np.flatnonzero(lexical[0][i] & lexical[1][j])
    i, j = _with_light_verbs(source, target, i[at], j[at])
    content_link = source.content[i] & target.content[j]
    by_token = [
        np.bincount(t[content_link], minlength=s.size) for s, t in ((source, i), (target, j))
    ]
    totals = source.total(by_token[0]), target.total(by_token[1])

    # A row for each link of two spans. A multiword has no more content links than its partner.
    a, link = source.containing(i)
    b, rows = target.containing(j[link])
    ours, theirs = totals[0][a], totals[1][b]
    fit = (ours * (a >= source.size))[rows] <= theirs
    at = np.flatnonzero(fit & ((theirs <= ours[rows]) | (b < target.size)))
    a, b, link = a[rows[at]], b[at], link[rows[at]]
    firsts, numbers = number_keys(a * len(target.tags) + b)
    a, b = a[firsts], b[firsts]

    def within(values: NDArray[Any]) -> Float64s:
        """For each (a, b), the sum of a value over the links between the two."""
        return np.asarray(np.bincount(numbers, values[link]), np.float64)

    kept, inside = _agree(source, target, a, b), within(content_link)
    for side, own, total in (source, a, totals[0]), (target, b, totals[1]):
        kept &= (own < side.size) | (total[own] == inside)
    found = np.ones(len(a))
    if shares:
        strength = AFFINITY.take(source.tags[i].astype(np.int64) * len(UPOS) + target.tags[j])
        # A link to a marker of case, tense or definiteness takes nothing from a word's other links.
        competing, outside = strength * ~(source.marker[i] | target.marker[j]), np.zeros(len(a))
        for side, tokens, own in (source, i, a), (target, j, b):
            # The "for" of "look for" is linked to whatever particle is near, which means nothing.
            from_any, from_content = (
                side.total(np.bincount(tokens, values, side.size))[own] - within(values)
                for values in (competing, competing * side.content[tokens])
            )
            outside = np.maximum(
                outside, np.where(side.traits.content[own], from_content, from_any)
            )
        inside = within(strength)
        found = inside / (inside + outside)
    linked = source.total(by_token[0] > 0), target.total(by_token[1] > 0)
    counts = linked[0].astype(np.int64), linked[1].astype(np.int64)
    return Pairs(source, target, a, b, found, counts)[kept]


def _with_light_verbs(source: Side, target: Side, i: Int64s, j: Int64s) -> tuple[Int64s, Int64s]:
    """A light verb often has no link. It is the free verb that governs its object's translation:
    "play tennis", テニスをする.
    """
    content_links = np.flatnonzero(source.content[i] & target.content[j])
    rows, verbs = content_links, []
    for side, tokens in (source, i), (target, j):
        rows = rows[side.classes.roles[side.text.deprels[tokens[rows]]] == Role.OBJ]
    kept = np.ones(len(rows), np.bool_)
    for side, tokens in (source, i), (target, j):
        heads, taken = side.text.head_of[tokens[rows]], np.zeros(side.size, np.bool_)
        taken[tokens[content_links]] = True
        kept &= (heads >= 0) & (side.tags[heads] == UPOS.index("VERB")) & ~taken[heads]
        verbs.append(heads)
    added = np.unique((verbs[0] << 32 | verbs[1])[kept])
    return np.append(i, added >> 32), np.append(j, added & 0xFFFFFFFF)


def _agree(source: Side, target: Side, a: Int64s, b: Int64s) -> Mask:
    """Whether the spans a[k] and b[k] agree. One pair is judged for all with the same traits."""
    ours, theirs = source.traits.numbered(), target.traits.numbered()
    numbers = renumbered(ours[a] * (theirs.max(initial=0) + 1) + theirs[b])
    examples = np.empty(numbers.max(initial=-1) + 1, np.int64)
    examples[numbers] = np.arange(len(numbers))
    one, other = source.traits.at(a[examples]), target.traits.at(b[examples])
    return (_suits(one, other) & _suits(other, one))[numbers]


def _suits(one: Traits, other: Traits) -> Mask:
    """Whether `one` agrees with `other` in polarity and voice, and in having a meaning."""
    parsed = one.parsed & other.parsed
    kept = ~(one.marker & one.single & has_tag(other.tags, *LEXICAL_TAGS, "AUX"))
    # A predicate is negated on both sides or on neither.
    negator = one.negative & one.single
    nominal = has_tag(other.tags, *NOUN_TAGS, "PRON", "X")
    compared = has_tag(one.tags, "VERB", "ADJ", "AUX") & ~nominal
    compared &= parsed & ~negator & ~(other.negative & other.single)
    kept &= ~compared | (one.negated == other.negated)
    # A lone negator pairs with one token: a negation, or a minor word of a negative sentence.
    lexical = has_tag(other.tags, "NOUN", "VERB", "ADJ")
    possibly_negative = other.in_negative_sentence | ~other.parsed
    kept &= ~negator | other.implies_negation | (possibly_negative & ~lexical)
    # Some languages have one auxiliary for "cannot": 无法.
    modal = ~parsed & has_tag(one.tags, "AUX") & other.negative
    kept &= ~negator | other.single | modal
    kept &= ~(one.with_auxiliary & other.passive & ~other.with_auxiliary)
    return kept & (parsed | _suits_without_tree(one, other))


def _suits_without_tree(one: Traits, other: Traits) -> Mask:
    """Whether `one` is free of function words that only its context calls for."""
    word = other.single & ~other.content
    negation = one.implies_negation & other.negated  # 열 수 없다, (not) open
    negation |= one.negative & word & ~other.implies_negation  # could not, nicht
    # Spaltenausdrücken is no "in column expressions", but "default" may be "par défaut".
    adverbial = has_tag(one.tags, "ADV", "ADP") & has_tag(other.tags, *NOUN_TAGS)
    adverbial &= one.parsed | ~other.single
    # A marker of case is linked to whatever stands near: 이 to "but".
    stray = one.marker & ~one.parsed & ~has_tag(other.tags, *MARKER_TAGS)
    return np.where(one.single, ~stray, ~(negation | adverbial))
