"""What reviewers decided on a term of a sentence, and whether a translation obeys it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lexdb.methods.mt.hypotheses import Hypothesis, Origin

_BREAK = "\n"  # in no key


class Inflection(NamedTuple):
    text: str
    keys: tuple[str, ...]
    stand_ins: tuple[str, ...]  # for a word that the corpus lacks, one that is inflected alike
    endings: frozenset[str] = frozenset()  # what may follow a Japanese stem


@dataclass(frozen=True)
class Translation:
    text: str
    inflections: tuple[Inflection, ...]  # to write it by, with its citation form first
    spellings: frozenset[str]  # to know it by: the joined keys of each way to write it

    @cached_property
    def _longest(self) -> int:
        return max(map(len, self.spellings), default=0)

    def spans(self, keys: Sequence[str]) -> Iterable[tuple[int, int]]:
        for start in range(len(keys)):
            joined = ""
            for stop in range(start + 1, len(keys) + 1):
                if len(joined := joined + keys[stop - 1]) > self._longest:
                    break
                if joined in self.spellings:
                    yield start, stop


@dataclass(frozen=True)
class Constraint:
    term: str
    positions: tuple[int, ...]  # of its words in the sentence, ascending
    approved: tuple[Translation, ...]  # one of them must be used, if there are any
    rejected: tuple[Translation, ...]
    longer: tuple[Translation, ...] = ()  # to reject `give` is not to reject `give up`

    def approved_in(self, keys: Sequence[str]) -> Translation | None:
        return next((each for each in self.approved if any(each.spans(keys))), None)

    def has_rejected(self, keys: Sequence[str]) -> bool:
        found = [span for each in self.rejected for span in each.spans(keys)]
        allowed = [span for each in (*self.approved, *self.longer) for span in each.spans(keys)]
        return any(not any(a <= start and stop <= b for a, b in allowed) for start, stop in found)

    def allows(self, keys: Sequence[str]) -> bool:
        return not self.has_rejected(keys) and bool(not self.approved or self.approved_in(keys))

    def keys_in(self, hypothesis: Hypothesis) -> list[str]:
        """The keys of the pieces that may translate the term."""
        own, pieces = set(self.positions), hypothesis.pieces
        shares = [own.intersection(range(p.start, p.stop)).difference(p.skipped) for p in pieces]
        literal = bool(own.difference(*shares))
        return [
            key
            for piece, share in zip(pieces, shares, strict=True)
            for key in (
                piece.keys if share or (literal and piece.origin is Origin.literal) else [_BREAK]
            )
        ]

    def is_obeyed(self, hypothesis: Hypothesis) -> bool:
        return self.allows(self.keys_in(hypothesis))
