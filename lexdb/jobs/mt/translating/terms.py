"""The reviewers' verdicts on terms and translations, as constraints on each sentence."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from lexdb.analysis.citation import expression_key
from lexdb.analysis.spelling import match_key
from lexdb.analysis.terms.matching import Occurrence, TermMatcher, longest_first
from lexdb.jobs.corpus.analyzers import corpus_analyzer
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.inflecting import inflected
from lexdb.jobs.mt.translating.reading import Sentence
from lexdb.methods.mt.constraints import Constraint, Translation
from lexdb.methods.mt.search import WIDEST_WINDOW
from lexdb.methods.tags import FUNCTION_TAGS
from lexdb.queries.review.verdicts import verdicts_on
from lexdb.queries.terms.glossary import term_equivalents, word_equivalents
from lexdb.queries.terms.term_base import APPROVED, TermBase
from lexdb.queries.words.spellings import other_spellings

_Verdicts = tuple[tuple[Translation, ...], tuple[Translation, ...], tuple[Translation, ...]]


class ReviewedTerms:
    def __init__(self, direction: Direction, base: TermBase) -> None:
        self._direction, self._base = direction, base
        self._verdicts: dict[tuple[str, ...], _Verdicts] = {}

    def constraints(self, sentence: Sentence) -> list[Constraint]:
        """Of approved terms that overlap, the longest holds, and nothing inside it is judged."""
        found = self._matcher.occurrences(sentence.text, sentence.tokens)
        found = [each for each in found if _positions(sentence, each)]
        approved = longest_first(each for each in found if self._base.approved(each.term))
        constraints = []
        for spans in dict.fromkeys(each.spans for each in found):
            spellings = longest_first(each for each in found if each.spans == spans)
            first, terms = spellings[0], tuple(each.term for each in spellings)
            holds = any(each.spans == spans for each in approved)
            if holds or not any(first.characters < each.characters for each in approved):
                good, bad, longer = self._translations(terms)
                positions = _positions(sentence, first)
                grammatical = all(sentence.words[n].upos in FUNCTION_TAGS for n in positions)
                if (good := good if holds and not grammatical else ()) or bad:
                    constraints.append(Constraint(first.written, positions, good, bad, longer))
        return sorted(constraints, key=lambda each: each.positions)

    @cached_property
    def _matcher(self) -> TermMatcher:
        own = self._direction
        matcher = TermMatcher(corpus_analyzer(own.connection, own.corpus, own.source))
        matcher.add(self._base.statuses, self._base.nouns)
        return matcher

    def _translations(self, terms: tuple[str, ...]) -> _Verdicts:
        """Of the spellings of one term, the earlier one's verdict holds."""
        if terms not in self._verdicts:
            statuses: dict[str, str] = {}
            for term in terms:
                statuses = self._base.statuses[term] | statuses
            good = [each for each, status in statuses.items() if status == APPROVED]
            bad = {each: [each] for each in statuses if each not in good}
            for each, others in self._other_spellings(terms, list(bad)):
                bad[each] += others
            noun = self._base.nouns.issuperset(terms)
            groups = (
                {each: [each] for each in good},
                bad,
                {each: [each] for each in self._longer(terms, bad) if each not in statuses},
            )
            a, b, c = (inflected(self._direction, group, noun) for group in groups)
            self._verdicts[terms] = a, b, c
        return self._verdicts[terms]

    def _other_spellings(
        self, terms: Sequence[str], rejected: Sequence[str]
    ) -> Iterator[tuple[str, list[str]]]:
        """A verdict on a translation holds for all its spellings, and one on a term does not."""
        connection, corpus = self._direction.connection, self._direction.corpus
        verdicts = verdicts_on(connection, corpus, terms, self._direction.source, "translation")
        keys = {each.other: each.other_key for each in verdicts if each.other in rejected}
        others = other_spellings(connection, corpus, keys.values())
        return ((text, others.get(key, [])) for text, key in keys.items())

    def _longer(self, terms: Sequence[str], rejected: Mapping[str, object]) -> list[str]:
        """The lexicon's translations of which a rejected one is a part."""
        own = self._direction
        given = (
            own.connection,
            own.corpus,
            (own.corpus.side(own.source), own.corpus.side(own.target)),
        )
        entries = (
            *word_equivalents(*given, [*map(match_key, terms)]).values(),
            *term_equivalents(*given, [*map(expression_key, terms)]).values(),
        )
        parts = set(map(expression_key, rejected))
        keys = {e.translation: expression_key(e.translation) for entry in entries for e in entry}
        return [t for t, key in keys.items() if key not in parts and any(p in key for p in parts)]


def _positions(sentence: Sentence, occurrence: Occurrence) -> tuple[int, ...]:
    """Empty if the term is only a part of a token, or too long for one phrase."""
    inside = occurrence.characters
    own = [(n, t) for n, t in enumerate(sentence.tokens) if {t.start, t.stop - 1} <= inside]
    whole = all(
        any(t.start == start for _, t in own) and any(t.stop == stop for _, t in own)
        for start, stop in occurrence.spans
    )
    return tuple(n for n, _ in own) if whole and len(own) <= WIDEST_WINDOW else ()
