"""A text as the miner sees it: a symbol a token, and trees in which function words can be heads.

Universal Dependencies hangs a preposition on its object, which would part "depend" from "on". So a
marker is put above its host, and a correlative's second word is hung on its first.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.expressions.rules import Token, describe_token
from lexdb.methods.text import Ints, Mask, Offsets, Text, Vocabulary, number_strings

Keys = NDArray[np.uint64]

_DEEPEST = 100
_MODIFIERS = ("amod", "det", "compound", "nmod:poss", "nummod", "compound:prt")
_POLARITY = ("ない", "ぬ", "ば")  # the negation or condition that a Japanese adverb may call for


@dataclass(frozen=True)
class Forest:
    """Arrays by token. Tokens are numbered through the whole text, and -1 is none."""

    text: Text
    forms: dict[int, Token]  # by form id
    deprels: Sequence[str]
    symbols: Keys  # equal for tokens that count as one word; 0 for punctuation
    usable: Mask  # it may be part of an expression
    modifiers: Mask  # it needs its head
    parents: Offsets
    spellings: Ints  # equal for forms that differ at most in case and tags
    names: Mask

    @cached_property
    def rank(self) -> Offsets:
        """Orders tokens by depth, then from left to right."""
        size = len(self.parents)
        rank, nodes = np.arange(size), np.flatnonzero(self.parents >= 0)
        above = self.parents[nodes]
        for _ in range(_DEEPEST):
            rank[nodes] += size
            above = self.parents[above]
            nodes, above = nodes[above >= 0], above[above >= 0]
        return rank

    @cached_property
    def children(self) -> tuple[Offsets, Offsets]:
        """The usable dependents of all tokens end to end, and where each token's begin."""
        nodes = np.flatnonzero(self.usable & (self.parents >= 0))
        nodes = nodes[np.argsort(self.parents[nodes], kind="stable")]
        return nodes, np.searchsorted(self.parents[nodes], np.arange(len(self.parents) + 1))

    @cached_property
    def hanging(self) -> tuple[Keys, Keys]:
        """Each token's hash as a left or a right dependent, and the sum of its dependents'."""
        left = np.arange(len(self.parents)) < self.parents
        hashes = np.where(left, self.symbols * np.uint64(0x9E3779B97F4A7C15), self.symbols)
        nodes, sums = np.flatnonzero(self.parents >= 0), np.zeros(len(hashes), np.uint64)
        np.add.at(sums, self.parents[nodes], hashes[nodes])
        return hashes, sums

    def beside(self, tokens: Offsets, step: int) -> Offsets:
        """Each token's neighbour in its sentence."""
        sentence = self.text.sentence_of
        near = np.clip(tokens + step, 0, len(sentence) - 1)
        return np.where((near != tokens) & (sentence[near] == sentence[tokens]), near, -1)


def join_shards(shards: Sequence[Text]) -> Text:
    """Successive shards as one text."""
    lengths = np.concatenate([[0], *(np.diff(shard.offsets) for shard in shards)])
    columns = zip(*((s.words, s.forms, s.heads, s.deprels) for s in shards), strict=True)
    first = shards[0]
    return Text(first.lang, first.first_segment, lengths.cumsum(), *map(np.concatenate, columns))


def make_forest(text: Text, vocabulary: Vocabulary) -> Forest:
    word_of = np.full(len(vocabulary.forms), -1)
    word_of[text.forms] = text.words
    forms = {
        form: describe_token(vocabulary, int(word_of[form]), form)
        for form in np.flatnonzero(word_of >= 0).tolist()
    }
    symbols, usable = np.zeros(len(word_of), np.uint64), np.zeros(len(word_of), np.bool_)
    for form, token in forms.items():
        if token.symbol:
            symbols[form] = int.from_bytes(blake2b(token.symbol.encode(), digest_size=8).digest())
            usable[form] = token.usable
    modifiers = _related(text, vocabulary, *_MODIFIERS)
    parents = (_japanese_parents if text.lang == "ja" else _parents)(text, vocabulary)
    by_token = symbols[text.forms], usable[text.forms], modifiers, parents
    spellings = number_strings(vocabulary.form_keys)[0][text.forms]
    names = vocabulary.tagged(["PROPN"])[text.words]
    return Forest(text, forms, vocabulary.deprels, *by_token, spellings, names)


def _related(text: Text, vocabulary: Vocabulary, *names: str) -> Mask:
    named = np.array([name in names for name in vocabulary.deprels], np.bool_)
    return np.asarray(named[text.deprels] & (text.head_of >= 0))


def _first_dependents(text: Text, wanted: Mask) -> Offsets:
    """For each token, the first of its dependents that is wanted."""
    nodes = np.flatnonzero(wanted & (text.head_of >= 0))
    hosts, first = np.unique(text.head_of[nodes], return_index=True)
    found = np.full(len(wanted), -1)
    found[hosts] = nodes[first]
    return found


def _parents(text: Text, vocabulary: Vocabulary) -> Offsets:
    heads, parents = text.head_of, text.head_of.copy()
    marker_of = _first_dependents(text, _related(text, vocabulary, "case", "mark"))
    hosts = np.flatnonzero(marker_of >= 0)
    markers = marker_of[hosts]
    parents[markers], parents[hosts] = heads[hosts], markers

    # A degree word licenses what follows its adjective: too tired to walk.
    graded = heads[hosts]
    licensed = (graded > 0) & (markers > graded) & (heads[graded - 1] == graded)
    licensed &= vocabulary.tagged(["ADJ", "ADV"])[text.words[graded]]
    licensed &= _related(text, vocabulary, "advmod")[graded - 1]
    parents[markers[licensed]] = graded[licensed] - 1

    opener_of = _first_dependents(text, _related(text, vocabulary, "cc:preconj", "preconj"))
    joiners = np.flatnonzero(_related(text, vocabulary, "cc"))
    joiners = joiners[_related(text, vocabulary, "conj")[heads[joiners]]]
    openers = opener_of[heads[heads[joiners]]]
    parents[joiners[openers >= 0]] = openers[openers >= 0]
    return parents


def _japanese_parents(text: Text, vocabulary: Vocabulary) -> Offsets:
    parents = text.head_of.copy()
    polar = np.array([key in _POLARITY for key in vocabulary.keys], np.bool_)[text.words]
    ending_of = _first_dependents(text, polar & _related(text, vocabulary, "aux", "mark"))
    adverbs = np.flatnonzero(vocabulary.tagged(["ADV"])[text.words] & (parents >= 0) & ~polar)
    endings = ending_of[parents[adverbs]]
    parents[adverbs[endings >= 0]] = endings[endings >= 0]
    return parents
