"""Recasing: the capitals that a post-editor's corrections give to words.

The decoder sees words with their case folded. Whether a word gets a capital is estimated from the
corrections in ever narrower contexts, each of which starts from the estimate of the one before:

    p ← (capitals + PRIOR · p) / (capitals + small letters + PRIOR)

The first p is 1 if the MT output has a capital there, and else 0.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

PRIOR = 2
STOPS = frozenset(".!?")
_ENDINGS = STOPS | {":", "...", "…"}
_CLOSING = frozenset(")]»”’\"'")


class Case(NamedTuple):
    """Whether a word has a capital, and how many corrections were for and against that."""

    capital: bool
    made: int = 0
    kept: int = 0


class Casing:
    def __init__(self, pairs: Iterable[tuple[Sequence[str], Sequence[str]]]) -> None:
        """Each pair has the forms of a line of MT output, and those of its correction."""
        self._counts = Counter[tuple[Hashable, bool]]()
        for draft, corrected in pairs:
            starts, drafted = openings(corrected), openings(draft)
            if starts and is_plain(first := corrected[starts[0]]):
                self._count(_opening_contexts(draft, first), first)
            inner = {form.lower(): form for i, form in enumerate(corrected) if i not in starts}
            self._counts.update((("usual", key), form != key) for key, form in inner.items())
            for i, form in enumerate(draft):
                right = inner.get(form.lower(), "")
                if i not in drafted and is_plain(form) and is_plain(right):
                    self._count(_inner_contexts(form), right)

    def opening(self, draft: Sequence[str], first: str) -> Case:
        """Of the first word of a draft's correction."""
        return self._estimate(_opening_contexts(draft, first), _has_capital(draft))

    def inner(self, form: str, common: bool) -> Case:
        """Of a word inside a sentence of MT output. Unless `common`, it may be a name."""
        contexts = _inner_contexts(form)
        return self._estimate(contexts if common else contexts[1:], form[0].isupper())

    def is_common(self, form: str, otherwise: bool) -> bool:
        """Whether the corrections write the word in small letters inside a sentence."""
        small, other = (self._counts[("usual", form.lower()), each] for each in (False, True))
        return small >= other if small or other else otherwise

    def _count(self, contexts: Sequence[Hashable], form: str) -> None:
        self._counts.update((context, form[0].isupper()) for context in contexts)

    def _estimate(self, contexts: Sequence[Hashable], given: bool) -> Case:
        p, seen = float(given), []
        for context in contexts:
            small, capitals = self._counts[context, False], self._counts[context, True]
            p = (capitals + PRIOR * p) / (capitals + small + PRIOR)
            seen.append((small, capitals))
        capital = given if p == 0.5 else p > 0.5
        counts = next((c for c in reversed(seen) if c[capital] > c[not capital]), (0, 0))
        return Case(capital, counts[capital], counts[not capital])


def is_plain(form: str) -> bool:
    """A word that has case, and no capital after its first letter: no acronym, and no code."""
    word = form[:1].lower() + form[1:]
    return word.islower() and word[0].isalpha() and all(c.isalpha() or c in "-'’" for c in word)


def cased(form: str, capital: bool) -> str:
    if not is_plain(form):
        return form
    return (form[0].title() if capital else form[0].lower()) + form[1:]


def openings(forms: Sequence[str]) -> list[int]:
    """The first token of each sentence that is no punctuation."""
    found, opens = [], True
    for i, form in enumerate(forms):
        if form in STOPS:
            opens = True
        elif opens and any(map(str.isalnum, form)):
            found.append(i)
            opens = False
    return found


def _has_capital(draft: Sequence[str]) -> bool:
    return next((form[0].isupper() for form in draft if form[:1].isalpha()), False)


def _opening_contexts(draft: Sequence[str], first: str) -> list[Hashable]:
    """A whole sentence may get a capital where a message, a label or a heading does not."""
    last = next((form for form in reversed(draft) if form not in _CLOSING), "")
    ending = last if last in _ENDINGS else ""
    line = _has_capital(draft), ending
    same = [form.lower() for form in draft[:1]] == [first.lower()]
    return [line, (line, same), (line, first.lower())]


def _inner_contexts(form: str) -> list[Hashable]:
    return [form[0].isupper(), form]
