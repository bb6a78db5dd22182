"""A corpus of any size from a real one, in copies whose sentences and words do not merely repeat.

The first copy is the text itself. Each further one changes it thus, on both sides:

- Every number is raised by the number of the copy.
- The rarest words, which are mostly names and terms, get new spellings: the first half of another
  rare word of the same script and case, and their own second half. A word has one new spelling
  throughout the copy, so it keeps its translation's company. There are as many as Heaps' law asks
  for: V ∝ N^β, where β is measured between every second document and all of them.
- In a sentence that this leaves as it was, the rarest word gives way to a word of its script and
  case that is about as frequent. Within a copy, that is always the same word.

A word here is a run of kanji, of katakana or of Latin letters. The result is fit for measuring time
and memory, and not quality.
"""

import math
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice

Row = Sequence[str]  # a sentence in each language, and the document's name

_WORD = re.compile(r"([A-Za-z]+|[一-鿿々]+|[ァ-ヶ][ァ-ヶー]*|\d{1,9})")
_TRIES = 20  # at a new spelling


class _Side:
    """The words of one language."""

    def __init__(self, halves: Sequence[Iterable[str]]) -> None:
        half, rest = (Counter(chain.from_iterable(map(_WORD.findall, each))) for each in halves)
        self.counts = half + rest
        growth = self.counts.total() / max(half.total(), 1)
        self.beta = math.log(len(self.counts) / max(len(half), 1), growth) if growth > 1 else 1.0
        self._known, self._random = set(self.counts), random.Random(0)
        self._alike = defaultdict[str, list[str]](list)  # the commonest first
        for word, _ in self.counts.most_common():
            self._alike[_kind(word)].append(word)
        self._numbers = self._alike.pop("number", [])
        self._new: dict[str, str] = {}
        self._neighbours: dict[str, str] = {}

    def begin(self, copy: int) -> None:
        words = [word for alike in self._alike.values() for word in alike if len(word) > 1]
        self._random.shuffle(words)
        words.sort(key=self.counts.__getitem__)
        wanted = round(len(self.counts) * ((copy + 1) ** self.beta - copy**self.beta))
        self._new = dict(islice(self._respelt(words), wanted))
        self._new |= {number: str(int(number) + copy) for number in self._numbers}
        self._neighbours = {
            word: alike[(rank + copy) % len(alike)]
            for alike in self._alike.values()
            for rank, word in enumerate(alike)
        }

    def vary(self, sentence: str) -> str:
        pieces = _WORD.split(sentence)
        words = pieces[1::2]
        if words and self._new.keys().isdisjoint(words):
            rarest = min(words, key=self.counts.__getitem__)
            pieces[1 + 2 * words.index(rarest)] = self._neighbours[rarest]
        else:
            pieces[1::2] = map(self._new.get, words, words)
        return "".join(pieces)

    def _respelt(self, words: Iterable[str]) -> Iterator[tuple[str, str]]:
        for word in words:
            for _ in range(_TRIES):
                other = self._random.choice(self._alike[_kind(word)])
                new = other[: (len(other) + 1) // 2] + word[len(word) // 2 :]
                if new not in self._known:
                    self._known.add(new)
                    yield word, new
                    break


def varied(rows: Sequence[Row]) -> Iterator[Row]:
    """The rows, and then copies without end."""
    yield from rows
    numbers = {name: n for n, name in enumerate(dict.fromkeys(row[-1] for row in rows))}
    halves = [[row for row in rows if numbers[row[-1]] % 2 == odd] for odd in (0, 1)]
    sides = [_Side([[row[n] for row in half] for half in halves]) for n in range(len(rows[0]) - 1)]
    for copy in count(1):
        for side in sides:
            side.begin(copy)
        for row in rows:
            yield *map(_Side.vary, sides, row), f"{row[-1]}-{copy}"


def _kind(word: str) -> str:
    if word.isdecimal():
        return "number"
    if word.isascii():
        return "lower" if word.islower() else "upper" if word.isupper() else "title"
    return "katakana" if "ァ" <= word[0] <= "ヶ" else "kanji"
