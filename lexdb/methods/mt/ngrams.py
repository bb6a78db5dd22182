"""A back-off n-gram model, and the hash table in which it is searched.

    p(w | h) = the listed probability of h w, or else backoff(h) · p(w | h without its first word)

A state is the longest end of the history that some listed n-gram continues. Nothing before it can
change a later score, so a search may recombine two histories that have the same state.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.kernels import kernel

MARKERS = ("<unk>", "<s>", "</s>")  # have the first ids; a token spelled so is an ordinary word
UNKNOWN, START, END = range(len(MARKERS))
NO_WORD = -1
EMPTY = 0  # the state with no context

SLOT = np.dtype([("code", "i8"), ("log2", "f4"), ("next", "i4")], align=True)
STATE = np.dtype([("backoff", "f4"), ("shorter", "i4")], align=True)
_FREE = 0  # no code: the empty state's words are not hashed
_SLOTS_PER_NGRAM = 2.5  # a search that fails, as most do, soon meets a free slot
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Ngrams:
    """N-grams by length, then by ids. Every word is there, and every part of a listed n-gram."""

    keys: Sequence[str]  # by id, from the markers on
    words: Int32s  # a row an n-gram, filled up to the order with NO_WORD
    counts: Int32s
    log2: Float32s  # of the last word's probability, given the others
    backoffs: Float32s  # log2 too

    @property
    def order(self) -> int:
        return int(self.words.shape[1])

    @cached_property
    def levels(self) -> list[slice]:
        """The rows of each length, from 1."""
        starts = np.count_nonzero(self.words == NO_WORD, axis=0).tolist()
        return list(map(slice, starts, [*starts[1:], len(self.words)]))


class Trie(NamedTuple):
    slots: NDArray[np.void]  # of SLOT: the unigrams by id, and then the others by hash
    states: NDArray[np.void]  # of STATE
    words: int
    homes: int  # how many slots a hash may point to; collisions may run on beyond them


@kernel(inline="always")
def _home(code: int | np.int64, homes: int) -> int:
    mixed = (np.uint64(code) * _GOLDEN) >> np.uint64(32)
    return np.int64((mixed * np.uint64(homes)) >> np.uint64(32))  # type: ignore[return-value]


@kernel(inline="always")
def advance(trie: Trie, state: int, word: int) -> tuple[float, int]:
    """log2 p(word | state), and the state after the word."""
    # Unsigned indices spare Numba's test for negative ones.
    total, context, slot = 0.0, np.int64(state), np.uint64(word)
    while context != EMPTY:
        code = (context << 32) | word
        probe = np.uint64(trie.words + _home(code, trie.homes))
        while trie.slots[probe]["code"] != code and trie.slots[probe]["code"] != _FREE:
            probe += np.uint64(1)
        if trie.slots[probe]["code"] == code:
            slot = probe
            break
        total += trie.states[np.uint64(context)]["backoff"]
        context = np.int64(trie.states[np.uint64(context)]["shorter"])
    return total + trie.slots[slot]["log2"], np.int64(trie.slots[slot]["next"])  # type: ignore[return-value]


@kernel
def score(trie: Trie, state: int, words: Int32s) -> tuple[float, int]:
    """`advance` over several words."""
    total = 0.0
    for word in words:
        log2, state = advance(trie, state, word)
        total += log2
    return total, state


@kernel
def _sentence(
    slots: NDArray[np.void], states: NDArray[np.void], words: int, homes: int, ids: Int32s
) -> float:
    """Takes the trie in parts, since Numba is slow to find a named tuple's type at each call."""
    trie = Trie(slots, states, words, homes)
    total, state = score(trie, int(slots[START]["next"]), ids)
    return float(total + advance(trie, state, END)[0])


@dataclass(frozen=True)
class LanguageModel:
    keys: Sequence[str]  # by id
    order: int
    trie: Trie

    empty: ClassVar[int] = EMPTY
    end: ClassVar[int] = END

    @property
    def start(self) -> int:
        """The state after <s>."""
        return int(self.trie.slots[START]["next"])

    @cached_property
    def _ids(self) -> dict[str, int]:
        first = len(MARKERS)
        return dict(zip(self.keys[first:], range(first, len(self.keys)), strict=True))

    def ids(self, keys: Sequence[str]) -> Int32s:
        known = self._ids
        return np.array([known.get(key, UNKNOWN) for key in keys], np.int32)

    def log2(self, keys: Sequence[str]) -> float:
        """The probability of a whole sentence."""
        return float(_sentence(*self.trie, self.ids(keys)))


def index(ngrams: Ngrams) -> LanguageModel:
    contexts, lasts, suffixes = _contexts_and_suffixes(ngrams)
    size = len(ngrams.keys)
    continued = np.zeros(len(contexts), np.bool_)
    continued[contexts[size:]] = True
    after = np.cumsum(continued, dtype=np.int32) * continued
    for rows in ngrams.levels[1:]:
        after[rows] = np.where(continued[rows], after[rows], after[suffixes[rows]])
    states = np.zeros(1 + np.count_nonzero(continued), STATE)
    states["backoff"][1:] = ngrams.backoffs[continued]
    states["shorter"][1:] = np.where(suffixes < 0, EMPTY, after[suffixes])[continued]

    entries = np.zeros(len(contexts), SLOT)
    entries["code"][size:] = after[contexts[size:]].astype(np.int64) << 32 | lasts[size:]
    entries["log2"], entries["next"] = ngrams.log2, after
    homes = int(_SLOTS_PER_NGRAM * (len(entries) - size)) + 1
    # Frequent n-grams go in first, so that they are found at the first probe.
    by_count = size + np.argsort(-np.minimum(ngrams.counts[size:], 127).astype("i1"), kind="stable")
    slots = np.zeros(homes + len(entries), SLOT)
    slots[:size] = entries[:size]
    last = _insert(slots, entries, by_count, size, homes)
    return LanguageModel(ngrams.keys, ngrams.order, Trie(slots[: last + 2], states, size, homes))


def _contexts_and_suffixes(ngrams: Ngrams) -> tuple[Int32s, Int32s, Int32s]:
    """Each n-gram's row without its last word, that word, and its row without its first word."""
    words, levels, size = ngrams.words, ngrams.levels, len(ngrams.keys)
    contexts, suffixes = np.full((2, len(words)), -1, np.int32)
    lasts = words[:, 0].copy()
    codes = np.arange(len(words), dtype=np.int64)  # ascending, as far as they are made

    def code(rows: Int32s | Int64s, following: Int32s) -> Int64s:
        return (rows.astype(np.int64) + 1) * size + following

    for last, rows in enumerate(levels[1:], 1):
        made = codes[: rows.start]
        context = words[rows, 0].astype(np.int64)
        for position in range(1, last):
            context = np.searchsorted(made, code(context, words[rows, position]))
        contexts[rows], lasts[rows] = context, words[rows, last]
        suffixes[rows] = np.searchsorted(made, code(suffixes[context], lasts[rows]))
        codes[rows] = code(context, lasts[rows])
    return contexts, lasts, suffixes


@kernel
def _insert(
    slots: NDArray[np.void], entries: NDArray[np.void], rows: Int64s, first: int, homes: int
) -> int:
    """Gives the last slot that is a home or is taken."""
    last = first + homes - 1
    for row in rows:
        slot = first + _home(entries[row]["code"], homes)
        while slots[slot]["code"] != _FREE:
            slot += 1
        slots[slot] = entries[row]
        last = max(last, slot)
    return last
