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

from collections.abc import Sequence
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
    join_fields,
    number_keys,
    one_of,
    run_starts,
)
from lexdb.methods.collocations.grammar import Role
from lexdb.methods.tags import FUNCTION_TAGS, LEXICAL_TAGS, MARKER_TAGS, NOUN_TAGS, UPOS
from lexdb.methods.text import Links, Multiwords, Text, linked_tokens
from lexdb.methods.words.classes import (
    Classes,
    Negation,
    WordClass,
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
        return _renumbered(codes.astype(np.int64))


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


def _renumbered(values: Int64s) -> Int64s:
    """Small numbers without their gaps."""
    return np.asarray((np.cumsum(np.bincount(values) > 0) - 1)[values])


def _agree(source: Side, target: Side, a: Int64s, b: Int64s) -> Mask:
    """Whether the spans a[k] and b[k] agree. One pair is judged for all with the same traits."""
    ours, theirs = source.traits.numbered(), target.traits.numbered()
    numbers = _renumbered(ours[a] * (theirs.max(initial=0) + 1) + theirs[b])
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


@dataclass(frozen=True)
class PairCounts:
    """How often each source has each target. Rows are in order of source."""

    sources: Int64s
    targets: Int64s
    counts: Int64s
    weights: Float64s
    linked: Int64s  # how often all the target's content words had a link
    compatible: Int64s  # how often its part of speech was compatible with the source's
    partial: Int64s  # how often one end was part of an idiom, or had as many links elsewhere

    @classmethod
    def of(cls, pairs: Pairs, sources: Int64s, targets: Int64s) -> "PairCounts":
        """`sources` and `targets` name the spans of each side."""
        a, b, side = pairs.sources, pairs.targets, pairs.target
        compatible, weights = pairs.is_compatible, pairs.weights
        in_whole, in_any = (
            pairs.source.within_idiom(only_whole)[a] | side.within_idiom(only_whole)[b]
            for only_whole in (True, False)
        )
        partial = (pairs.shares <= 0.5) | in_whole | (in_any & ~compatible)
        # Without trees, free phrases are taken for idioms too: zu lang, 不存在. So two words that
        # are linked only to each other, or two negations, count as whole.
        words = (a < pairs.source.size) & (b < side.size)
        mutual = (weights == 1) | (pairs.source.negative[a] & side.negative[b])
        partial &= ~(words & mutual) | (pairs.source.parsed[a] & side.parsed[b])
        flags = (each.astype(np.int64) for each in (pairs.is_linked, compatible, partial))
        return cls(sources[a], targets[b], np.ones(len(a), np.int64), weights, *flags).summed()

    @classmethod
    def join(cls, parts: Sequence["PairCounts"]) -> "PairCounts":
        return join_fields(parts).summed()

    def summed(self, names: NDArray[np.integer] | None = None) -> "PairCounts":
        """With one row for each source and target, or for each source and name of a target.

        The first of the targets of one name stands for all.
        """
        sources, targets, *values = vars(self).values()
        rows, numbers = number_keys(sources, targets if names is None else names)
        sums = (np.bincount(numbers, v, len(rows)).astype(v.dtype) for v in values)
        return PairCounts(sources[rows], targets[rows], *sums)

    def __len__(self) -> int:
        return len(self.sources)

    def __getitem__(self, rows: Mask | Int64s | slice) -> "PairCounts":
        if not isinstance(rows, slice) and rows.dtype == np.bool_:
            rows = np.flatnonzero(rows)
        return PairCounts(*(column[rows] for column in vars(self).values()))

    @property
    def starts(self) -> Int64s:
        """Each source's first row."""
        return np.flatnonzero(run_starts(self.sources))

    def by_source(self, reduction: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        """For each row, the reduction of the values of all its source's rows."""
        starts = self.starts
        return np.repeat(reduction.reduceat(values, starts), np.diff(starts, append=len(self)))
