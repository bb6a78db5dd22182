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
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Float64s, Int8s, Int64s, Mask
from lexdb.methods.collocations.grammar import Role
from lexdb.methods.tags import FUNCTION_TAGS, LEXICAL_TAGS, MARKER_TAGS, NOUN_TAGS, UPOS
from lexdb.methods.text import Links, Multiwords, Text, linked_tokens
from lexdb.methods.words.classes import Classes, Negation, WordClass, hash_rows, tag_codes

Number = TypeVar("Number", np.int64, np.float64)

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
_PREDICATES = tag_codes("VERB", "ADJ", "AUX")
_NOMINALS = tag_codes(*NOUN_TAGS, "PRON", "X")
_MEANINGFUL = tag_codes(*LEXICAL_TAGS, "AUX")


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
        return self.total(np.ones(self.size, np.int64))

    @cached_property
    def content_words(self) -> Int64s:
        return self.total(self.classes.content[self.text.words].astype(np.int64))

    def within_idiom(self, only_whole: bool) -> Mask:
        """Whether a span is a token of a multiword that is no compound noun.

        The multiword must be whole or, without `only_whole`, have several content words.
        """
        idioms = ~np.isin(self.multiword_tags, tag_codes(*NOUN_TAGS, "X"))
        idioms &= self.multiwords.whole | (not only_whole) & (self.content_words[self.size :] > 1)
        found = np.zeros(len(self.words) + 1, np.bool_)
        found[self.multiwords.tokens[idioms]] = True
        return found[:-1]

    def total(self, values: NDArray[Number]) -> NDArray[Number]:
        """Each span's sum of a value by token."""
        return np.concatenate([values, np.append(values, 0)[self.multiwords.tokens].sum(axis=1)])

    def containing(self, tokens: Int64s) -> tuple[Int64s, Int64s]:
        """Every span that has one of the tokens, with that token's index among them."""
        members, owners, starts = self._members
        sizes = starts[tokens + 1] - starts[tokens]
        positions = np.arange(sizes.sum()) + np.repeat(
            starts[tokens] - sizes.cumsum() + sizes, sizes
        )
        indexes = np.arange(len(tokens))
        found = np.concatenate([tokens, self.size + owners[members[positions]]])
        return found, np.concatenate([indexes, np.repeat(indexes, sizes)])

    @cached_property
    def _members(self) -> tuple[Int64s, Int64s, Int64s]:
        owners, positions = np.nonzero(self.multiwords.tokens >= 0)
        tokens = self.multiwords.tokens[owners, positions]
        starts = np.append(0, np.bincount(tokens, minlength=self.size).cumsum())
        return np.argsort(tokens, kind="stable"), owners, starts

    @cached_property
    def negative(self) -> Mask:
        """Whether a span holds a negation: never, できない."""
        plain = self.classes.negations[self.text.forms] == Negation.PLAIN
        return self.total(plain.astype(np.int64)) > 0

    @cached_property
    def implies_negation(self) -> Mask:
        return self.total((self.classes.negations[self.text.forms] > 0).astype(np.int64)) > 0

    @cached_property
    def parsed(self) -> Mask:
        """Whether a span is in a tree, without which the scope of a negation is unknown."""
        return np.asarray(self.text.heads[self.heads] >= 0)

    @cached_property
    def negated(self) -> Mask:
        """Whether a negation outside a span applies to it."""
        text, heads = self.text, np.append(self.text.head_of, -1)
        negations = np.flatnonzero(self.classes.negations[text.forms])
        tags = np.append(self.tags[: self.size], UPOS.index("VERB"))
        predicate = np.isin(tags, tag_codes("VERB", "ADJ"))
        hosts, found = heads[negations[~predicate[negations]]], np.zeros(self.size + 1, np.bool_)
        found[hosts] = True
        found[heads[hosts[~predicate[hosts]]]] = True  # has no money; 行ってはいけない
        found[-1] = False
        auxiliary = tags == UPOS.index("AUX")
        found |= (auxiliary | (tags == UPOS.index("ADV"))) & found[heads]
        found |= auxiliary & auxiliary[heads] & found[heads]  # the later words of ことができ(ない)
        return np.asarray(found[self.heads] & ~self.negative)

    @cached_property
    def in_negative_sentence(self) -> Mask:
        sentences = self.text.sentence_of
        negations = self.classes.negations[self.text.forms] > 0
        return np.asarray(np.isin(sentences, sentences[negations])[self.heads])

    @cached_property
    def passive(self) -> Mask:
        """Whether a span's head is a passive verb."""
        word_classes, heads = self.classes.classes[self.text.forms], self.text.head_of
        found = np.append(word_classes == WordClass.PARTICIPLE, False)
        marks = (word_classes == WordClass.VOICE) | (
            self.classes.roles[self.text.deprels] == Role.PASSIVE_AUX
        )
        found[heads[marks]] = True
        return found[self.heads]

    @cached_property
    def with_auxiliary(self) -> Mask:
        """Whether a span has a word that gives its voice, or makes a verb of an adjective."""
        word_classes = self.classes.classes[self.text.forms]
        marks = np.isin(word_classes, (WordClass.BE, WordClass.VOICE)).astype(np.int64)
        verbs = np.equal(self.tags, UPOS.index("VERB"))
        return np.asarray((self.total(marks) > 0) & (self.sizes > 1) & verbs)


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
        columns = self.sources[rows], self.targets[rows], self.shares[rows]
        return Pairs(self.source, self.target, *columns, self.linked)

    @property
    def weights(self) -> Float64s:
        tags = self.source.tags[self.sources], self.target.tags[self.targets]
        return np.asarray(AFFINITY[tags] * self.shares)

    def reversed(self) -> "Pairs":
        linked = self.linked[1], self.linked[0]
        return Pairs(self.target, self.source, self.targets, self.sources, self.shares, linked)

    def without_nested_sources(self) -> "Pairs":
        """Drop a source that lies in a longer, whole unit with the same target: give → 諦める."""
        side, width = self.source, len(self.target.words)
        whole = np.append(np.zeros(side.size, np.bool_), side.multiwords.whole)
        units = self[whole[self.sources]]
        tokens = side.multiwords.tokens[units.sources - side.size]
        rows, positions = np.nonzero(tokens >= 0)
        cells = np.append(tokens[rows, positions] * width + units.targets[rows], -1)
        sizes = np.append(side.sizes[units.sources[rows]], 0)
        order = np.lexsort((sizes, cells))
        own = side.heads[self.sources] * width + self.targets
        longest = order[np.searchsorted(cells[order], own, "right") - 1]
        return self[(cells[longest] != own) | (sizes[longest] <= side.sizes[self.sources])]


def pair_up(source: Side, target: Side, links: Links) -> Pairs:
    """All the pairs of spans. Below, i and j are linked tokens, and a and b are spans."""
    i, j = linked_tokens(source.text, target.text, links)
    classes, words = source.classes, (source.text.words, target.text.words)
    lexical = classes.lexical[words[0][i]] & classes.lexical[words[1][j]]
    i, j = _with_light_verbs(source, target, i[lexical], j[lexical])
    strength = AFFINITY[source.tags[i], target.tags[j]]
    content_link = (classes.content[words[0][i]] & classes.content[words[1][j]]).astype(np.float64)
    # A link to a marker of case, tense or definiteness takes nothing from a word's other links.
    competing = strength * ~(classes.marker[words[0][i]] | classes.marker[words[1][j]])

    a, first = source.containing(i)
    b, second = target.containing(j[first])
    cells, numbers = np.unique(a[second] * len(target.words) + b, return_inverse=True)
    a, b = np.divmod(cells, max(len(target.words), 1))

    def within(values: Float64s) -> Float64s:
        """For each (a, b), the sum of a value over the links between the two."""
        return np.bincount(numbers, values[first[second]]).astype(np.float64)

    kept, outside, linked = _agree(source, target, a, b), np.zeros(len(a)), []
    for side, tokens, own in (source, i, a), (target, j, b):
        content_links = np.bincount(tokens, content_link, side.size)
        kept &= (own < side.size) | (side.total(content_links)[own] == within(content_link))
        linked.append(side.total((content_links > 0).astype(np.int64)).astype(np.int64))
        # The "for" of "look for" is linked to whatever particle stands near, which means nothing.
        from_any, from_content = (
            side.total(np.bincount(tokens, values, side.size))[own] - within(values)
            for values in (competing, competing * classes.content[side.text.words[tokens]])
        )
        outside = np.maximum(outside, np.where(side.content_words[own] > 0, from_content, from_any))
    shares = within(strength) / (within(strength) + outside)
    return Pairs(source, target, a[kept], b[kept], shares[kept], (linked[0], linked[1]))


def _with_light_verbs(source: Side, target: Side, i: Int64s, j: Int64s) -> tuple[Int64s, Int64s]:
    """A light verb often has no link. It is the free verb that governs its object's translation:
    "play tennis", テニスをする.
    """
    classes, kept, verbs = source.classes, np.ones(len(i), np.bool_), []
    content_link = classes.content[source.text.words[i]] & classes.content[target.text.words[j]]
    for side, tokens in (source, i), (target, j):
        heads = side.text.head_of[tokens]
        kept &= content_link & (heads >= 0) & (classes.roles[side.text.deprels[tokens]] == Role.OBJ)
        kept &= (side.tags[heads] == UPOS.index("VERB")) & ~np.isin(heads, tokens[content_link])
        verbs.append(heads)
    added = np.unique(np.column_stack(verbs)[kept], axis=0)
    return np.append(i, added[:, 0]), np.append(j, added[:, 1])


def _agree(source: Side, target: Side, a: Int64s, b: Int64s) -> Mask:
    """Whether the spans a[k] and b[k] agree in polarity and voice, and in having a meaning."""
    kept, parsed = np.ones(len(a), np.bool_), source.parsed[a] & target.parsed[b]
    for one, other, ours, theirs in (source, target, a, b), (target, source, b, a):
        markers = np.append(one.classes.marker[one.text.words], np.zeros(len(one.multiwords), bool))
        kept &= ~(markers[ours] & np.isin(other.tags[theirs], _MEANINGFUL))
        # A predicate is negated on both sides or on neither.
        negator = one.negative[ours] & (ours < one.size)
        compared = np.isin(one.tags[ours], _PREDICATES) & ~np.isin(other.tags[theirs], _NOMINALS)
        compared &= parsed & ~negator & ~(other.negative[theirs] & (theirs < other.size))
        kept &= ~compared | (one.negated[ours] == other.negated[theirs])
        # A lone negator pairs with one token: a negation, or a minor word of a negative sentence.
        lexical = np.isin(other.tags[theirs], tag_codes("NOUN", "VERB", "ADJ"))
        negates = other.implies_negation[theirs]
        possibly_negative = other.in_negative_sentence[theirs] | ~other.parsed[theirs]
        kept &= ~negator | negates | (possibly_negative & ~lexical)
        # Some languages have one auxiliary for "cannot": 无法.
        modal = ~parsed & (one.tags[ours] == UPOS.index("AUX")) & other.negative[theirs]
        kept &= ~negator | (theirs < other.size) | modal
        kept &= ~(one.with_auxiliary[ours] & other.passive[theirs] & ~other.with_auxiliary[theirs])
        kept &= parsed | _agree_without_tree(one, other, ours, theirs)
    return kept


def _agree_without_tree(one: Side, other: Side, ours: Int64s, theirs: Int64s) -> Mask:
    """Whether each span of `one` is free of function words that only its context calls for."""
    word = (theirs < other.size) & (other.content_words[theirs] == 0)
    negation = one.implies_negation[ours] & other.negated[theirs]  # 열 수 없다, (not) open
    negation |= one.negative[ours] & word & ~other.implies_negation[theirs]  # could not, nicht
    # Spaltenausdrücken is no "in column expressions", but "default" may be "par défaut".
    adverbial = np.isin(one.tags[ours], tag_codes("ADV", "ADP"))
    adverbial &= np.isin(other.tags[theirs], tag_codes(*NOUN_TAGS))
    adverbial &= one.parsed[ours] | (theirs >= other.size)
    # A marker of case is linked to whatever stands near: 이 to "but".
    marker = one.total(one.classes.marker[one.text.words].astype(np.int64))[ours] > 0
    stray = marker & ~one.parsed[ours] & ~np.isin(other.tags[theirs], tag_codes(*MARKER_TAGS))
    return np.where(ours < one.size, ~stray, ~(negation | adverbial))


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
        linked = (pairs.linked[1][b] == side.content_words[b]).astype(np.int64)
        tags = pairs.source.tags[a], side.tags[b]
        compatible = np.where(b < side.size, AFFINITY[tags] == 1, COMPATIBLE[tags]).astype(np.int64)
        ones, weights = np.ones(len(a), np.int64), pairs.weights
        in_whole, in_any = (
            pairs.source.within_idiom(only_whole)[a] | side.within_idiom(only_whole)[b]
            for only_whole in (True, False)
        )
        partial = (pairs.shares <= 0.5) | in_whole | (in_any & (compatible == 0))
        # Without trees, free phrases are taken for idioms too: zu lang, 不存在. So two words that
        # are linked only to each other, or two negations, count as whole.
        words = (a < pairs.source.size) & (b < side.size)
        mutual = (weights == 1) | (pairs.source.negative[a] & side.negative[b])
        partial &= ~(words & mutual) | (pairs.source.parsed[a] & side.parsed[b])
        sums = ones, weights, linked, compatible, partial.astype(np.int64)
        return cls.join([cls(sources[a], targets[b], *sums)])

    @classmethod
    def join(cls, parts: Sequence["PairCounts"]) -> "PairCounts":
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        sources, targets, *values = map(np.concatenate, columns)
        keys = hash_rows(np.column_stack([sources | 1, sources, targets]))
        _, rows, numbers = np.unique(keys, return_index=True, return_inverse=True)
        order = np.lexsort((targets[rows], sources[rows]))
        sums = [np.bincount(numbers, v, len(rows)).astype(v.dtype)[order] for v in values]
        return cls(sources[rows[order]], targets[rows[order]], *sums)

    def __len__(self) -> int:
        return len(self.sources)

    def __getitem__(self, rows: Mask | Int64s) -> "PairCounts":
        return PairCounts(*(column[rows] for column in vars(self).values()))
