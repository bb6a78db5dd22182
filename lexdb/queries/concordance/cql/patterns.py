"""The parts of a query: tests of one token, and patterns of tokens."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf

from lexdb.errors import QueryError


@dataclass(frozen=True)
class Location:
    """An offset in the text of a query, for error messages."""

    query: str
    offset: int

    def error(self, problem: str) -> QueryError:
        """The problem, above the query with a caret under this location."""
        from rich.cells import cell_len

        line = "".join(c if c.isprintable() else " " for c in self.query)
        start = max(self.offset - 40, 0)
        indent = " " * cell_len(line[start : self.offset])
        return QueryError(
            f"at character {self.offset + 1} of the query: {problem}\n"
            f"  {line[start : self.offset + 36]}\n  {indent}^"
        )


@dataclass(frozen=True)
class Value:
    """An attribute matches a regular expression."""

    attribute: str
    text: str
    flags: str  # c ignores case, d ignores diacritics, l takes the text literally
    location: Location = field(compare=False)


@dataclass(frozen=True, eq=False)
class IdSet:
    """A column of the token holds one of some ids."""

    column: str
    ids: Sequence[int]
    words: Sequence[int] | None  # the words that such a token can be, for the index
    count: float  # of such tokens


@dataclass(frozen=True)
class NoSpaceBefore:
    """No space comes before the token."""


@dataclass(frozen=True)
class Not:
    test: "Test"


@dataclass(frozen=True)
class And:
    tests: tuple["Test", ...]


@dataclass(frozen=True)
class Or:
    tests: tuple["Test", ...]


@dataclass(frozen=True)
class Related:
    """The token's head, or one of its dependents, passes a test."""

    role: str
    test: "Test"


Test = Value | IdSet | NoSpaceBefore | Not | And | Or | Related
ANY = And(())


@dataclass(frozen=True)
class Token:
    test: Test


@dataclass(frozen=True)
class Boundary:
    """The start or the end of the sentence."""

    end: bool


@dataclass(frozen=True)
class Series:
    parts: tuple["Pattern", ...]


@dataclass(frozen=True)
class Choice:
    parts: tuple["Pattern", ...]


@dataclass(frozen=True)
class Repeat:
    part: "Pattern"
    least: int
    most: float


Pattern = Token | Boundary | Series | Choice | Repeat


@dataclass(frozen=True)
class Aligned:
    """What the translation must have, or lack."""

    pattern: Pattern
    lang: str | None
    wanted: bool


@dataclass(frozen=True)
class Query:
    pattern: Pattern
    strategy: str = "standard"
    aligned: tuple[Aligned, ...] = ()


def length(pattern: Pattern) -> tuple[float, float]:
    """The fewest and the most tokens that it can match."""
    match pattern:
        case Token():
            return 1, 1
        case Boundary():
            return 0, 0
        case Repeat(part, least, most):
            low, high = length(part)
            return low * least, high * most if high and most else 0
    lows, highs = zip(*map(length, pattern.parts), strict=True) if pattern.parts else ((), ())
    if isinstance(pattern, Series):
        return sum(lows), sum(highs)
    return min(lows, default=inf), max(highs, default=0)


def tests_of(pattern: Pattern) -> list[Test]:
    """Its tokens' tests, each once."""
    match pattern:
        case Token(test):
            return [test]
        case Boundary():
            return []
        case Repeat(part):
            return tests_of(part)
    return list(dict.fromkeys(test for part in pattern.parts for test in tests_of(part)))
