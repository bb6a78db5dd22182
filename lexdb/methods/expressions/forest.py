"""A text as the miner sees it: a symbol a token, and trees in which function words can be heads.

Universal Dependencies hangs a preposition on its object, which would part "depend" from "on". So a
marker is put above its host, and a correlative's second word is hung on its first.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Int8s, Int32s, Int64s, Mask, UInt64s, number_keys
from lexdb.methods.executors import Executor
from lexdb.methods.expressions.rules import describe_token, is_auxiliary
from lexdb.methods.kernels import kernel
from lexdb.methods.text import Text, Vocabulary

LONGEST = 6  # words in a candidate
# Each subset of a head's dependents is a subtree, so a list of 94 items has 55 million. A head with
# over MAX_SUBTREES keeps only its nearest dependents, as many as give NEAREST_SUBTREES.
MAX_SUBTREES, NEAREST_SUBTREES = 20_000, 100

FORMS_AT_ONCE = 20_000

_MAX_DEPTH = 100
_MODIFIERS = ("amod", "det", "compound", "nmod:poss", "nummod", "compound:prt")
_POLARITY = ("ない", "ぬ", "ば")  # the negation or condition that a Japanese adverb may call for


class Branches(NamedTuple):
    """By token, the dependents along which subtrees grow. -1 is none."""

    first: Int32s
    sibling: Int32s  # the next dependent of its own head
    depths: Int8s
    subtrees: Int32s  # how many subtrees have it as their root


class Shard(NamedTuple):
    """A range of segments, with the parent of each token. -1 is none."""

    text: Text
    parents: Int32s
    branches: Branches


@dataclass(frozen=True)
class Lexis:
    """What the miner knows of one language's forms, and of the corpus's relations."""

    words: Int32s  # by form; -1 for a form of another language
    symbols: UInt64s  # equal for forms that count as one word; 0 for punctuation
    attributive: UInt64s  # the symbols before a noun, where "developing" is not "developed"
    auxiliaries: Mask
    usable: Mask  # it may be part of an expression
    spellings: Int32s  # equal for forms that differ at most in case and tags
    modifiers: Mask  # by deprel: it needs its head
    attributes: Mask  # by deprel

    @classmethod
    def of(cls, vocabulary: Vocabulary, words: Int32s, spread: Executor = map) -> "Lexis":
        symbols, attributive = np.zeros((2, len(words)), np.uint64)
        auxiliaries, usable = np.zeros((2, len(words)), np.bool_)
        own = np.flatnonzero(words >= 0)
        batches = np.array_split(own, 1 + len(own) // FORMS_AT_ONCE)
        described = spread(partial(_describe, vocabulary, words), batches)
        for forms, columns in zip(batches, described, strict=True):
            symbols[forms], attributive[forms], auxiliaries[forms], usable[forms] = columns
        relations = _deprel_mask(vocabulary, _MODIFIERS), _deprel_mask(vocabulary, ["amod"])
        return cls(words, symbols, attributive, auxiliaries, usable, vocabulary.types, *relations)


def _describe(vocabulary: Vocabulary, words: Int32s, forms: Int64s) -> UInt64s:
    """Four rows: the forms' symbols, attributive symbols, and whether auxiliary and usable."""
    rows = []
    for word, form in zip(words[forms].tolist(), forms.tolist(), strict=True):
        token, lang = describe_token(vocabulary, word, form), vocabulary.langs[word]
        symbol = attributive = _hashed(token.symbol) if token.symbol else 0
        if symbol and token.usable and token.upos == "VERB" and lang != "ja":
            attributive = _hashed(vocabulary.form_keys[form])
        rows.append(
            (symbol, attributive, symbol and is_auxiliary(lang, token), symbol and token.usable)
        )
    return np.array(rows, np.uint64).reshape(-1, 4).T


def _hashed(symbol: str) -> int:
    return int.from_bytes(blake2b(symbol.encode(), digest_size=8).digest())


class Forest:
    """A shard with its arrays by token, which each worker computes for itself."""

    def __init__(self, lexis: Lexis, shard: Shard) -> None:
        # A copy, so that what the text caches is not kept with the shard.
        self.lexis, self.text, self.parents = lexis, replace(shard.text), shard.parents
        self.branches = shard.branches
        self.symbols: UInt64s = lexis.symbols.take(self.text.forms)
        attributes = np.flatnonzero(lexis.attributes.take(self.text.deprels))
        self.symbols[attributes] = lexis.attributive[self.text.forms[attributes]]
        self.usable: Mask = lexis.usable.take(self.text.forms)

    @cached_property
    def modifiers(self) -> Mask:
        return self.lexis.modifiers[self.text.deprels] & (self.text.heads > 0)

    @cached_property
    def dependent_hashes(self) -> tuple[UInt64s, UInt64s]:
        """Each token's hash as a left or a right dependent, and the sum of its dependents'."""
        left = np.arange(len(self.parents)) < self.parents
        hashes = np.where(left, self.symbols * np.uint64(0x9E3779B97F4A7C15), self.symbols)
        nodes, sums = np.flatnonzero(self.parents >= 0), np.zeros(len(hashes), np.uint64)
        np.add.at(sums, self.parents[nodes], hashes[nodes])
        return hashes, sums

    def beside(self, tokens: Int32s, step: int) -> Int32s:
        """Each token's neighbour in its sentence."""
        sentence = self.text.sentence_of
        near = np.clip(tokens + step, 0, len(sentence) - 1)
        return np.where((near != tokens) & (sentence[near] == sentence[tokens]), near, -1)


def reattach(text: Text, vocabulary: Vocabulary, lexis: Lexis) -> Shard:
    """The text, with its function words reattached to what selects them."""
    attach = _japanese_parents if text.lang == "ja" else _parents
    parents = attach(replace(text), vocabulary).astype(np.int32)
    first, sibling = np.full((2, len(parents)), -1, np.int32)
    depths, waiting = np.zeros(len(parents), np.int8), np.zeros(len(parents), np.int32)
    counts = np.zeros((len(parents), LONGEST), np.float32)  # by root and size
    counts[:, 0] = 1
    usable = lexis.usable.take(text.forms)
    _link(parents, usable, first, sibling, depths, waiting)
    leaves = np.flatnonzero(waiting == 0)
    _prune(parents, usable, first, sibling, leaves, waiting, counts, np.empty_like(first))
    subtrees = np.einsum("ij->i", counts).astype(np.int32)
    return Shard(text, parents, Branches(first, sibling, depths, subtrees))


@kernel
def _link(
    parents: Int32s, usable: Mask, first: Int32s, sibling: Int32s, depths: Int8s, children: Int32s
) -> None:
    for token in range(len(parents) - 1, -1, -1):
        depth, above = 0, parents[token]
        if usable[token] and above >= 0:
            sibling[token], first[above] = first[above], token
            children[above] += 1
        while above >= 0 and depth < _MAX_DEPTH:
            depth, above = depth + 1, parents[above]
        depths[token] = depth


@kernel
def _prune(
    parents: Int32s,
    usable: Mask,
    first: Int32s,
    sibling: Int32s,
    leaves: Int64s,
    waiting: Int32s,
    counts: Float32s,
    scratch: Int32s,
) -> None:
    """Cut the far dependents off crowded heads, from the leaves up, and count the subtrees left."""
    for token in leaves:
        while usable[token] and parents[token] >= 0:
            head = np.int64(parents[token])
            waiting[head] -= 1
            total = _attach(counts, head, token)
            if waiting[head]:
                break
            if not total <= MAX_SUBTREES:  # it may have overflowed
                _keep_nearest(counts, head, first, sibling, scratch)
            token = head


@kernel
def _attach(counts: Float32s, head: np.int64, child: np.int64) -> float:
    """Add the head's subtrees that reach into this dependent, and give its new total."""
    total = 1.0
    for size in range(LONGEST - 1, 0, -1):
        for below in range(size):
            counts[head, size] += counts[head, size - below - 1] * counts[child, below]
        total += counts[head, size]
    return total


@kernel
def _keep_nearest(
    counts: Float32s, head: np.int64, first: Int32s, sibling: Int32s, children: Int32s
) -> None:
    count, left, child = 0, 0, first[head]
    while child >= 0:
        children[count] = child
        count, left, child = count + 1, left + (child < head), sibling[child]
    right, first[head] = left, -1
    for size in range(1, LONGEST):
        counts[head, size] = 0
    while left > 0 or right < count:
        leftwards = right == count or (
            left > 0 and head - children[left - 1] <= children[right] - head
        )
        child = children[left - 1 if leftwards else right]
        if _attach(counts, head, np.int64(child)) > NEAREST_SUBTREES:
            break
        left, right = left - leftwards, right + (not leftwards)
    for size in range(1, LONGEST):
        counts[head, size] = 0
    for i in range(right - 1, left - 1, -1):
        sibling[children[i]], first[head] = first[head], children[i]
        _attach(counts, head, np.int64(children[i]))


def _deprel_mask(vocabulary: Vocabulary, names: Sequence[str]) -> Mask:
    return np.array([name in names for name in vocabulary.deprels], np.bool_)


def _has_deprel(text: Text, vocabulary: Vocabulary, *names: str) -> Mask:
    return np.asarray(_deprel_mask(vocabulary, names).take(text.deprels) & (text.heads > 0))


def _first_dependents(text: Text, wanted: Mask) -> Int64s:
    """For each token, the first of its dependents that is wanted."""
    nodes = np.flatnonzero(wanted & (text.head_of >= 0))
    nodes, found = nodes[number_keys(text.head_of[nodes])[0]], np.full(len(wanted), -1)
    found[text.head_of[nodes]] = nodes
    return found


def _parents(text: Text, vocabulary: Vocabulary) -> Int64s:
    heads, parents = text.head_of, text.head_of.copy()
    marker_of = _first_dependents(text, _has_deprel(text, vocabulary, "case", "mark"))
    hosts = np.flatnonzero(marker_of >= 0)
    markers = marker_of[hosts]
    parents[markers], parents[hosts] = heads[hosts], markers

    # A degree word licenses what follows its adjective: too tired to walk.
    graded = heads[hosts]
    licensed = (graded > 0) & (markers > graded) & (heads[graded - 1] == graded)
    licensed &= vocabulary.tagged(["ADJ", "ADV"])[text.words[graded]]
    licensed &= _has_deprel(text, vocabulary, "advmod")[graded - 1]
    parents[markers[licensed]] = graded[licensed] - 1

    correlative_of = _first_dependents(text, _has_deprel(text, vocabulary, "cc:preconj", "preconj"))
    conjunctions = np.flatnonzero(_has_deprel(text, vocabulary, "cc"))
    conjunctions = conjunctions[_has_deprel(text, vocabulary, "conj")[heads[conjunctions]]]
    correlatives = correlative_of[heads[heads[conjunctions]]]
    parents[conjunctions[correlatives >= 0]] = correlatives[correlatives >= 0]
    return parents


def _japanese_parents(text: Text, vocabulary: Vocabulary) -> Int64s:
    parents = text.head_of.copy()
    polar = vocabulary.packed_keys.among(_POLARITY)[text.words]
    ending_of = _first_dependents(text, polar & _has_deprel(text, vocabulary, "aux", "mark"))
    adverbs = np.flatnonzero(vocabulary.tagged(["ADV"])[text.words] & (parents >= 0) & ~polar)
    endings = ending_of[parents[adverbs]]
    parents[adverbs[endings >= 0]] = endings[endings >= 0]
    return parents
