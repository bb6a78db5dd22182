"""Walking the corpus in growing windows of segments, so that a first page stops early."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf

from lexdb.queries.concordance.cql.compiling import FEW_WORDS, Branch, Compiler, id_array
from lexdb.queries.concordance.cql.deadline import Deadline
from lexdb.queries.concordance.cql.matching import Sentence, TokenSpan, apply_strategy
from lexdb.queries.concordance.cql.patterns import ANY, Choice, Pattern, Query, tests_of
from lexdb.queries.concordance.passages import Match
from lexdb.queries.corpus.windows import Window, segments_condition, windows
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_arrays

Found = dict[tuple[int, int], list[TokenSpan]]  # by segment and side

# Candidate tokens in the first window, and at most in a later one.
FIRST_WINDOW, LARGEST_WINDOW = 500, 100_000
# What finding a word and fetching a token through the index cost, in tokens of a scan.
_WORD_COST, _TOKEN_COST = 100, 25
_MOST_WORDS = 5000  # that are looked up


class Search:
    """One pattern, in some of the corpus's languages."""

    def __init__(
        self, deadline: Deadline, corpus: Corpus, pattern: Pattern, sides: Sequence[int]
    ) -> None:
        self._deadline, self._corpus, self._pattern = deadline, corpus, pattern
        self._compiler = compiler = Compiler(deadline, corpus)
        self._tests = [test for test in tests_of(pattern) if test != ANY]
        passing = "".join(f", {compiler.positions(test)}" for test in self._tests)
        sentence = token_arrays("segment = found.segment AND side = found.side")
        self._description = f"SELECT s.length{passing} FROM {sentence} s OFFSET 0"
        parts = pattern.parts if isinstance(pattern, Choice) else [pattern]
        branches = [
            (branch := Branch(compiler, part), self._sides(branch, sides)) for part in parts
        ]
        self._branches = [(branch, possible) for branch, possible in branches if possible]
        self._costs = {branch: self._cost_by_words(branch) for branch, _ in self._branches}
        self._tokens = sum(side.tokens for side in corpus.sides)
        self.candidates = sum(min(b.rarity.count, self._tokens) for b, _ in self._branches)

    def _sides(self, branch: Branch, sides: Sequence[int]) -> list[int]:
        """Those that have every word that the branch needs."""
        possible = set(sides)
        for rarity in branch.required:
            if rarity.words is not None and len(rarity.words) <= _MOST_WORDS:
                rows = self._deadline.rows(
                    "SELECT DISTINCT side FROM lexdb_store.words"
                    " WHERE corpus_id = %s AND id = ANY(%s::int[])",
                    [self._corpus.id, id_array(rarity.words)],
                )
                possible &= {side for (side,) in rows}
        return sorted(possible)

    def _cost_by_words(self, branch: Branch) -> float:
        """Of reading all the sentences of the anchor's words. A few are left to the planner."""
        words = branch.rarity.words
        if words is None or not FEW_WORDS < len(words) <= _MOST_WORDS:
            return inf
        [(tokens,)] = self._deadline.rows(
            "SELECT sum(count)::float8 FROM lexdb_store.words"
            " WHERE corpus_id = %s AND id = ANY(%s::int[])",
            [self._corpus.id, id_array(words)],
        )
        return float(_WORD_COST * len(words) + _TOKEN_COST * tokens)

    def find(self, window: Window, only: Sequence[int] | None, longest: bool = False) -> Found:
        """The matches in a window of segments, or in `only` some of them."""
        found: Found = defaultdict(list)
        corpus = self._corpus
        scanned = self._tokens * (window.wanted if only is None else len(only)) / corpus.size
        for branch, sides in self._branches:
            indexed = self._costs[branch] < scanned
            segment = "segment + 0" if indexed else "segment"  # which no index serves
            segments = f"{segment} BETWEEN %(first)s AND %(last)s"
            if only is not None:
                segments += f" AND {segment} = ANY(%(only)s::int[])"
            elif indexed:
                segments += f" AND {corpus.within('segment')}"
            else:
                segments += f" AND {segments_condition(corpus, window)}"
            query = branch.sql(segments, indexed)
            parameters = self._compiler.parameters | {
                "first": window.first,
                "last": window.last,
                "only": id_array(only or ()),
                "sides": sides,
            }
            if branch.exact:
                for segment, side, first, last in self._deadline.rows(query, parameters):
                    found[segment, side].append((first, last))
                continue
            query = (
                f"SELECT * FROM (SELECT DISTINCT * FROM ({query}) anchors) found,"
                f" LATERAL ({self._description}) sentence"
            )
            for segment, side, length, *passed in self._deadline.rows(query, parameters):
                if spans := self._spans(length, passed, longest):
                    found[segment, side] += spans
        return found

    def _spans(self, length: int, passed: list[list[int]], longest: bool) -> list[TokenSpan]:
        masks = {
            test: sum(1 << (position - 1) for position in positions or ())
            for test, positions in zip(self._tests, passed, strict=True)
        }
        masks[ANY] = (1 << length) - 1
        return list(Sentence(length, masks, self._deadline.check).spans(self._pattern, longest))


def matches(
    deadline: Deadline, corpus: Corpus, query: Query, sides: Sequence[int]
) -> Iterator[Match]:
    """The matches in corpus order. The rarest pattern, in either language, is sought first."""
    search = Search(deadline, corpus, query.pattern, sides)
    filters = []
    for aligned in query.aligned:
        others = [corpus.side(aligned.lang)] if aligned.lang else range(len(corpus.sides))
        filters.append((Search(deadline, corpus, aligned.pattern, others), aligned.wanted))
    rarest = min([search, *(s for s, wanted in filters if wanted)], key=lambda s: s.candidates)
    for window in windows(deadline.renew(), corpus, _sizes(corpus.size, rarest.candidates)):
        only = None if rarest is search else [segment for segment, _ in rarest.find(window, None)]
        found = search.find(window, only, query.strategy == "longest")
        for other, wanted in filters:
            there = other.find(window, [segment for segment, _ in found]) if found else {}
            translated = {(n, s) for n, side in there for s in sides if s != side}
            found = {key: found[key] for key in found if (key in translated) == wanted}
        for segment, side in sorted(found):
            for first, last in apply_strategy(found[segment, side], query.strategy):
                yield segment, side, first, last


def _sizes(segments: int, candidates: float) -> Iterator[int]:
    """Of the windows, in segments."""
    size = FIRST_WINDOW
    while candidates and segments:
        yield int(size * segments / candidates) + 1
        size = min(3 * size, LARGEST_WINDOW)
