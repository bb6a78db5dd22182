"""From a pattern to SQL that starts at its rarest token and checks the others from there.

A condition reads the arrays of a sentence `s`, at a position.

The SQL's text holds only names from this package and integers; all else is a parameter.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from math import inf
from typing import Any

from lexdb.queries.concordance.cql.deadline import Deadline
from lexdb.queries.concordance.cql.patterns import (
    ANY,
    And,
    Boundary,
    Choice,
    IdSet,
    Not,
    Or,
    Pattern,
    Related,
    Repeat,
    Series,
    Test,
    Token,
    Value,
    length,
    tests_of,
)
from lexdb.queries.concordance.cql.vocabulary import resolve
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_arrays

_FARTHEST = 10**9  # tokens; positions are 32-bit integers
_RARE = 5  # with fewer tokens than one in so many segments, a word is sought through the index
FEW_WORDS = 16  # so many are sought in a sentence faster than its tokens are tested


@dataclass(frozen=True)
class Rarity:
    """At most `count` tokens pass a test, and they are all of these words."""

    count: float
    words: Sequence[int] | None


class Compiler:
    """Writes the conditions of one search, and gathers their parameters."""

    def __init__(self, deadline: Deadline, corpus: Corpus) -> None:
        self._deadline, self._corpus = deadline, corpus
        self._values: dict[Value, IdSet] = {}
        self._names: dict[IdSet, str] = {}
        self._tags: dict[str, list[str]] = {}
        self._aliases = map("n{}".format, count())
        self.parameters: dict[str, Any] = {"corpus": corpus.id}

    def bind(self, value: object) -> str:
        name = f"p{len(self.parameters)}"
        self.parameters[name] = value
        return f"%({name})s"

    def id_set(self, test: Value | IdSet) -> IdSet:
        if isinstance(test, IdSet):
            return test
        if test not in self._values:
            self._values[test] = resolve(self._deadline, self._corpus, test, self._tags)
        return self._values[test]

    def rarity(self, test: Test) -> Rarity:
        match test:
            case Value() | IdSet():
                return Rarity(self.id_set(test).count, self.id_set(test).words)
            case And(tests) if tests:
                return min(map(self.rarity, tests), key=lambda rarity: rarity.count)
            case Or(tests):
                parts = [self.rarity(part) for part in tests]
                if all(part.words is not None for part in parts):
                    words = [word for part in parts for word in part.words or ()]
                    return Rarity(sum(part.count for part in parts), words)
        return Rarity(inf, None)

    def condition(self, test: Test, at: str) -> str:
        """`at` is a position that the sentence has."""
        match test:
            case Value() | IdSet():
                return self._membership(self.id_set(test), at)
            case Not(inner):
                return f"NOT ({self.condition(inner, at)})"
            case And(tests):
                return " AND ".join(f"({self.condition(t, at)})" for t in tests) or "true"
            case Or(tests):
                return " OR ".join(f"({self.condition(t, at)})" for t in tests)
            case Related("head", inner):
                return self.among(inner, f"s.heads[{at}]")
            case Related(_, inner):
                return self.among(inner, f"unnest(array_positions(s.heads, {at}))")
        return f"coalesce(s.stops[{at} - 1] >= s.starts[{at}], false)"

    def among(self, test: Test, positions: str) -> str:
        """Whether a token passes at one of the `positions` that the sentence has."""
        at = next(self._aliases)
        return (
            f"EXISTS (SELECT FROM (SELECT {positions} AS {at} OFFSET 0) {at}s"
            f" WHERE {at} BETWEEN 1 AND s.length AND ({self.condition(test, at)}) OFFSET 0)"
        )

    def positions(self, test: Test) -> str:
        """An array of those at which a token passes."""
        passes = self.condition(test, "n")
        return f"ARRAY(SELECT n FROM generate_series(1, s.length) n WHERE {passes})"

    def few_ids(self, test: Test) -> tuple[str, Sequence[int]] | None:
        """An array of the sentence, and a few ids of which a token that passes has one there."""
        own = self.id_set(test) if isinstance(test, Value | IdSet) else None
        if own and own.column == "form_id" and len(own.ids) <= FEW_WORDS:
            return "form_ids", own.ids
        words = self.rarity(test).words
        return ("word_ids", words) if words is not None and len(words) <= FEW_WORDS else None

    def having(self, tests: Sequence[Test]) -> str:
        """Quick conditions on a sentence's whole arrays, which hold if each test has a token."""
        sought = [(few, self.rarity(test).count) for test in tests if (few := self.few_ids(test))]
        # The index gives all of the rarest word's sentences at once. A slice has no index.
        whole = "" if any(_RARE * count < self._corpus.size for _, count in sought) else "[:]"
        arrays = dict.fromkeys((name + whole, id_array(ids)) for (name, ids), _ in sought)
        return "".join(f" AND {name} && {self.bind(ids)}::int[]" for name, ids in arrays)

    def _membership(self, id_set: IdSet, at: str) -> str:
        """Many ids are sent as a bitmap, which costs the same for a hundred as for all nouns."""
        token = f"s.{id_set.column}s[{at}]"
        if len(id_set.ids) <= FEW_WORDS:
            return f"{token} = ANY('{id_array(id_set.ids)}'::int[])"
        highest = max(id_set.ids)
        if id_set not in self._names:
            bitmap = bytearray(highest + 2)  # a byte an id is filled five times as fast as a bit
            for id in id_set.ids:
                bitmap[id] = 1
            self._names[id_set] = self.bind(bytes(bitmap))
        return f"get_byte({self._names[id_set]}, least({token}, {highest + 1})) = 1"


@dataclass(frozen=True)
class _RequiredToken:
    """A token that every match needs: the first of a part, or its head or dependent."""

    test: Test
    part: int | None  # its index in the branch; None for a head or dependent


class Branch:
    """One alternative of a pattern. If it is `exact`, each row of its SQL is a match."""

    def __init__(self, compiler: Compiler, pattern: Pattern) -> None:
        self._compiler = compiler
        self._parts = parts = list(_flattened(pattern))
        self._lengths = [length(part) for part in parts]
        required = [
            _RequiredToken(t, i) for i, part in enumerate(parts) if (t := _first_test(part))
        ]
        required += [
            _RequiredToken(test, None) for token in required for test in _related_tests(token.test)
        ]
        required.sort(key=lambda token: compiler.rarity(token.test).count)
        anchor = required[0] if required else _RequiredToken(ANY, None)
        self.required = [compiler.rarity(token.test) for token in required]
        self.rarity = compiler.rarity(anchor.test)
        self._words = ""
        self.exact = anchor.part is not None and all(
            isinstance(part, Token | Boundary) for part in parts
        )
        conditions = [f"({compiler.condition(anchor.test, 't')})", *self._boundaries(anchor)]
        conditions += [
            self._near(anchor, token) for token in required[1:] if token.part is not None
        ]
        self._conditions = " AND ".join(conditions)
        self._having = compiler.having([token.test for token in required])
        self._places = "generate_series(1, s.length)"
        if (few := compiler.few_ids(anchor.test)) and few[1]:
            each = (f"array_positions(s.{few[0]}, {id:d})" for id in sorted({*few[1]}))
            self._places = f"unnest({' || '.join(each)})"
        self._columns = "s.segment, s.side"
        if self.exact and anchor.part is not None:
            before = self._between(0, anchor.part)[0]
            after = self._between(anchor.part, len(parts))[0] - 1
            self._columns += f", t - {before:.0f}, t + {after:.0f}"

    def sql(self, segments: str, indexed: bool) -> str:
        """`segments` is a condition. If `indexed`, the anchor's words are sought one by one."""
        where = f"{segments} AND side = ANY(%(sides)s){self._having}"
        source = f"{token_arrays(where)} s, {self._places} t"
        if indexed:
            self._words = self._words or self._compiler.bind(id_array(self.rarity.words or ()))
            source = (
                f"unnest({self._words}::int[]) word,"
                f" LATERAL {token_arrays(f'word_ids @> ARRAY[word] AND {where}')} s,"
                " unnest(array_positions(s.word_ids, word)) t"
            )
        return f"SELECT {self._columns} FROM {source} WHERE {self._conditions}"

    def _between(self, start: int, stop: int) -> tuple[float, float]:
        """The least and the greatest distance from the start of one part to that of another."""
        if stop < start:
            low, high = self._between(stop, start)
            return -high, -low
        lengths = self._lengths[start:stop]
        return min(sum(low for low, _ in lengths), _FARTHEST), sum(high for _, high in lengths)

    def _near(self, anchor: _RequiredToken, token: _RequiredToken) -> str:
        if anchor.part is None or token.part is None:
            return self._compiler.among(token.test, "generate_series(1, s.length)")
        low, high = (
            max(min(bound, _FARTHEST), -_FARTHEST)
            for bound in self._between(anchor.part, token.part)
        )
        first, last = f"t + {low:.0f}", f"t + {high:.0f}"
        if low == high:
            passes = self._compiler.condition(token.test, first)
            return f"{first} BETWEEN 1 AND s.length AND ({passes})"
        span = f"generate_series(greatest({first}, 1), least({last}, s.length))"
        return self._compiler.among(token.test, span)

    def _boundaries(self, anchor: _RequiredToken) -> Iterator[str]:
        for i, part in enumerate(self._parts):
            if isinstance(part, Boundary) and anchor.part is not None:
                low, high = self._between(anchor.part, i)
                if part.end and high < _FARTHEST:
                    yield f"t + {high:.0f} > s.length"
                elif not part.end and low > -_FARTHEST:
                    yield f"t + {low:.0f} <= 1"


def id_array(ids: Sequence[int]) -> str:
    """The distinct ids as an array's text, which is sent much faster than a list."""
    return f"{{{','.join(map(str, sorted(set(ids))))}}}"


def _flattened(pattern: Pattern) -> Iterator[Pattern]:
    match pattern:
        case Series(parts):
            for part in parts:
                yield from _flattened(part)
        case Choice(parts) if all(isinstance(part, Token) for part in parts):
            yield Token(Or(tuple(tests_of(pattern))))
        case _:
            yield pattern


def _first_test(pattern: Pattern) -> Test | None:
    """What the first token of every match passes, if there always is one."""
    match pattern:
        case Token(test):
            return test
        case Repeat(part, least) if least:
            return _first_test(part)
        case Series(parts):
            return _first_test(parts[0])
        case Choice(parts):
            tests = tuple(filter(None, map(_first_test, parts)))
            return Or(tests) if len(tests) == len(parts) else None
    return None


def _related_tests(test: Test) -> Iterator[Test]:
    if isinstance(test, Related):
        yield test.test
        yield from _related_tests(test.test)
    elif isinstance(test, And):
        for part in test.tests:
            yield from _related_tests(part)
