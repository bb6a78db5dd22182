"""How well the earlier corrections support a change that the decoder proposes to MT output.

A change is judged alone, and with a word of context on the left, on the right and on both sides.
Among the earlier lines of MT output that had that phrase, the corrections `made` the change in some
and `kept` the phrase in others. The support is the sign test's statistic

    z = (made − kept) / √(made + kept)

in the context where it is highest. It is 0 if z is negative with both neighbours.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel

from lexdb.methods.arrays import Int32s, Int64s
from lexdb.methods.mt.detokenising import CLOSERS

MOST_LINES = 1000  # earlier lines read for one phrase
_EDGE, _UNKNOWN = "\0", "\1"  # stand for a sentence boundary, and a word that the corpus lacks
_FIRST, _LAST = 2, 0x10FFFF  # the code points that stand for words
_MARKS = frozenset([*CLOSERS, *CLOSERS.values()])


class Change(NamedTuple):
    """Tokens start:stop of the MT output become `keys`."""

    start: int
    stop: int
    keys: tuple[str, ...]


class Support(NamedTuple):
    z: float = 0.0
    made: int = 0
    kept: int = 0
    segment: int | None = None


@dataclass(frozen=True)
class EncodedText:
    """One side of a corpus with a character for each token, so that `str` can search it."""

    text: str
    starts: Sequence[int]  # of the edge before each sentence, and of the last edge

    @classmethod
    def of(cls, types: Int32s, offsets: Int64s) -> "EncodedText":
        codes = np.insert(np.minimum(types + _FIRST, _LAST), offsets, 0).astype("<u4")
        starts = offsets + np.arange(len(offsets))
        return cls(codes.tobytes().decode("utf-32-le", "surrogatepass"), starts.tolist())

    def sentence(self, index: int) -> str:
        return self.text[self.starts[index] : self.starts[index + 1] + 1]

    def containing(self, phrase: str) -> Iterator[int]:
        position = self.text.find(phrase)
        while 0 <= position < self.starts[-1]:
            yield (index := bisect_right(self.starts, position) - 1)
            position = self.text.find(phrase, self.starts[index + 1])


class EditHistory:
    def __init__(
        self, types: Mapping[str, int], outputs: EncodedText, corrections: EncodedText
    ) -> None:
        self._types, self._outputs, self._corrections = types, outputs, corrections
        self._count = lru_cache(100_000)(self._count_edits)

    def support(self, keys: Sequence[str], change: Change) -> Support:
        output, after = _EDGE + self._encode(keys) + _EDGE, self._encode(change.keys)
        left, before = output[change.start], output[change.start + 1 : change.stop + 1]
        right = output[change.stop + 1]

        def within(first: str, last: str) -> Support:
            old, new = first + before + last, first + after + last
            position = change.start + 1 - len(first)
            offsets = (i for i in range(min(len(new), position + 1)) if new.startswith(old, i))
            if any(output.startswith(new, position - i) for i in offsets):
                return Support()  # the line has the longer phrase already
            return self._count(old, new)

        both, sides = within(left, right), [within(left, ""), within("", right)]
        if both.z < 0:
            return Support()
        found = [Support(), both, *sides]
        # A word is never added or dropped wherever it may stand.
        if before and after and min(side.z for side in sides) >= -1:
            found.append(within("", ""))
        return max(found, key=lambda support: support.z)

    def evidence(self, keys: Sequence[str], change: Change) -> Support:
        """For a change that is made whatever its support: the counts, even if they are against."""
        if (support := self.support(keys, change)).made:
            return support
        output, after = _EDGE + self._encode(keys), self._encode(change.keys)
        before = output[change.start + 1 : change.stop + 1]
        left = "" if before and after else output[change.start]
        return self._count(left + before, left + after)

    def _encode(self, keys: Sequence[str]) -> str:
        types = self._types
        return "".join(chr(min(types[k] + _FIRST, _LAST)) if k in types else _UNKNOWN for k in keys)

    def _count_edits(self, old: str, new: str) -> Support:
        made, kept, segment = 0, 0, None
        for _, index in zip(range(MOST_LINES), self._outputs.containing(old), strict=False):
            output, corrected = self._outputs.sentence(index), self._corrections.sentence(index)
            left = _count_outside(corrected, old, new)
            gained = _count_outside(corrected, new, old) > _count_outside(output, new, old)
            if gained and left < _count_outside(output, old, new):
                made, segment = made + 1, segment or index + 1
            else:
                kept += left > 0
        return Support((made - kept) / math.sqrt(made + kept or 1), made, kept, segment)


def _count_outside(sentence: str, phrase: str, other: str) -> int:
    """How often the phrase occurs, other than as a part of the other."""
    return sentence.count(phrase) - sentence.count(other) * other.count(phrase)


def differences(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[int, int, int, int]]:
    """The stretches of both that lie between identical words."""
    i = j = 0
    for block in Indel.opcodes(old, new).as_matching_blocks():
        if (i, j) != (block.a, block.b):
            yield i, block.a, j, block.b
        i, j = block.a + block.size, block.b + block.size


def compatible(changes: Iterable[Change]) -> list[Change]:
    """Of changes that touch, the first; each was judged with its neighbours as they stood."""
    taken: list[Change] = []
    for change in changes:
        if all(change.stop < other.start or other.stop < change.start for other in taken):
            taken.append(change)
    return sorted(taken)


def balanced(keys: Sequence[str], changes: Sequence[Change]) -> list[Change]:
    """Without the changes to brackets and quotes, if they would leave one without its partner."""

    def gained(change: Change, mark: str) -> int:
        return change.keys.count(mark) - keys[change.start : change.stop].count(mark)

    for opener, closer in CLOSERS.items():
        opened, closed = (sum(gained(c, mark) for c in changes) for mark in (opener, closer))
        before = keys.count(opener) - keys.count(closer), keys.count(opener) % 2
        after = before[0] + opened - closed, (before[1] + opened) % 2
        if abs(after[0]) > abs(before[0]) or (opener == closer and after[1] > before[1]):
            return [c for c in changes if not any(gained(c, mark) for mark in _MARKS)]
    return list(changes)


def count_marks(keys: Iterable[str]) -> int:
    """Brackets and quotation marks."""
    return sum(key in _MARKS for key in keys)


def count_unpaired(keys: Iterable[str]) -> int:
    """The brackets and quotation marks that have no partner, or enclose nothing."""
    wanted, stray, before = list[str](), 0, ""
    for key in keys:
        if wanted[-1:] == [key]:
            stray += CLOSERS.get(before) == wanted.pop()
            before = ""
            continue
        if key in CLOSERS:
            wanted.append(CLOSERS[key])
        else:
            stray += key in _MARKS
        before = key
    return stray + len(wanted)
