"""Where the terms of a list stand in texts.

matcher = TermMatcher(choose_analyzer("en"), ["shut down", "line", "cat"])
(found,) = matcher.find(["Shut the lines down by category."])
[(each.term, each.spans) for each in longest_first(found)]
# [('shut down', ((0, 4), (15, 19))), ('line', ((9, 14),))]
"""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.fuzz import ratio

from lexdb.analysis import load_analyzer
from lexdb.analysis.spelling import match_key
from lexdb.analysis.terms import compounds
from lexdb.analysis.terms.keys import HYPHENS, Keys, Word, fold, without_stand_ins
from lexdb.analysis.tokens import NO_HEAD, AnalyzerSpec, Token
from lexdb.methods.languages import COMPOUNDING_LANGS

LONGEST_TERM = 200  # characters; a longer entry is a definition
LONGEST_GAP = 8  # tokens, where a tree links the two sides
SHORT_GAP = 3  # where none does

_FUNCTION_TAGS = ("ADP", "AUX", "CCONJ", "DET", "PART", "PRON", "SCONJ")
_PREFIX = re.compile(
    rf"(?<!\w)(?:[^\W\d]|anti|co|de|ex|inter|multi|non|post|pre|re|semi|sub|un)[{HYPHENS}]\Z",
    re.IGNORECASE,
)
_LONGEST_PREFIX = 6

Span = tuple[int, int]


class Occurrence(NamedTuple):
    term: str
    spans: tuple[Span, ...]  # more than one where the term has a gap
    written: str  # as the text has it, with … for a gap

    @property
    def characters(self) -> frozenset[int]:
        return frozenset(at for span in self.spans for at in range(*span))

    @property
    def likeness(self) -> tuple[float, float]:
        """Tells which of two spellings of one word the text has."""
        folded = match_key(self.term), match_key(self.written)
        return ratio(*folded), ratio(self.term, self.written)


class _Term(NamedTuple):
    text: str
    words: int
    is_noun: bool  # or ends in one
    is_phrase: bool  # it may have a gap, as a compound noun may not


def longest_first(occurrences: Iterable[Occurrence]) -> list[Occurrence]:
    """Those that no longer one overlaps, in the text's order.

    Terms with the very same words all stay, the one nearest in spelling first.
    """
    taken: set[int] = set()
    kept: dict[tuple[Span, ...], list[Occurrence]] = {}
    for each in sorted(occurrences, key=lambda each: (-len(each.characters), each.spans)):
        if each.spans in kept or taken.isdisjoint(each.characters):
            kept.setdefault(each.spans, []).append(each)
            taken |= each.characters
    return [
        each
        for spans in sorted(kept)
        for each in sorted(kept[spans], key=lambda each: each.likeness, reverse=True)
    ]


class TermMatcher:
    """Finds whole words only, and none in markup or placeholders.

    A `loose` one is for translations that are expected in the text. It also goes by stems, and
    finds a term that is a constituent of a compound.
    """

    def __init__(self, spec: AnalyzerSpec, terms: Iterable[str] = (), loose: bool = False) -> None:
        self._lang, self._loose = spec.lang, loose
        self._analyzer, self._keys = load_analyzer(spec), Keys(spec, loose)
        self._terms: dict[str, list[_Term]] = {}
        self._sorted: list[str] = []
        self._added: set[str] = set()
        self.add(terms)

    def add(self, terms: Iterable[str], nouns: Collection[str] = ()) -> None:
        """`nouns` are the terms that are known to be no verbs: book is then not found in booked."""
        new = [t for t in dict.fromkeys(terms) if t not in self._added and len(t) <= LONGEST_TERM]
        self._added.update(new)
        spellings = [
            (term, spelling)
            for term in new
            for spelling in dict.fromkeys([term, without_stand_ins(term, self._lang)])
            if any(map(str.isalnum, spelling)) or (self._loose and fold(spelling))
        ]
        with_stand_ins = {term for term, spelling in spellings if spelling != term}
        analysed = self.analyze([spelling for _, spelling in spellings])
        for (term, _), tokens in zip(spellings, analysed, strict=True):
            words = sum(bool(fold(token.form)) for token in tokens)
            is_noun = term in nouns or (words > 1 and tokens[-1].upos in ("NOUN", "PROPN"))
            is_phrase = not is_noun or tokens[0].upos == "VERB" or term in with_stand_ins
            for key in self._keys.of_term(tokens):
                self._terms.setdefault(key, []).append(_Term(term, words, is_noun, is_phrase))
        if new:
            self._sorted = sorted(self._terms)

    def analyze(self, texts: Sequence[str]) -> list[list[Token]]:
        return self._analyzer.analyze(texts) if texts else []

    def find(self, texts: Sequence[str]) -> list[list[Occurrence]]:
        return list(map(self.occurrences, texts, self.analyze(texts)))

    def occurrences(self, text: str, tokens: Sequence[Token]) -> list[Occurrence]:
        """All of them, also those that overlap."""
        words = sorted(self._keys.words(tokens), key=lambda word: word.start)
        starts = [word.start for word in words]
        found = [
            (term.text, _spans(path, gap))
            for word in words
            for key, path, gap in self._paths(words, starts, "", (), 0, word)
            for term in self._terms[key]
            if self._fits(term, path, gap, text, tokens)
        ]
        if self._loose and self._lang in COMPOUNDING_LANGS:
            found += (each for word in words for each in self._constituents(text, word))
        if self._lang == "de":
            found += self._separated(words, tokens)
        return [
            Occurrence(term, spans, " … ".join(text[start:stop] for start, stop in spans))
            for term, spans in sorted(set(found))
        ]

    def _continues(self, prefix: str) -> bool:
        """Whether a longer key begins so."""
        at = bisect_left(self._sorted, prefix + "\0")
        return at < len(self._sorted) and self._sorted[at].startswith(prefix)

    def _paths(
        self,
        words: Sequence[Word],
        starts: Sequence[int],
        prefix: str,
        before: tuple[Word, ...],
        gap: int,
        word: Word,
    ) -> Iterator[tuple[str, tuple[Word, ...], int]]:
        """Each key that runs on through `word`, with its words, and how many precede any gap."""
        path = (*before, word)
        for key in (prefix + own for own in word.keys):
            if key in self._terms:
                yield key, path, gap
            if not self._continues(key):
                continue
            first = bisect_left(starts, word.stop)
            for index in range(first, len(words)):
                after = words[index]
                if after.start == starts[first]:
                    yield from self._paths(words, starts, key, path, gap, after)
                elif (
                    gap
                    or after.position - word.position > LONGEST_GAP + 1
                    or words[index - 1].token.form in ".!?;:。"
                ):
                    break
                else:
                    yield from self._paths(words, starts, key, path, len(path), after)

    def _fits(
        self, term: _Term, path: Sequence[Word], gap: int, text: str, tokens: Sequence[Token]
    ) -> bool:
        start, last = path[0].start, path[-1].token
        written = text[start : path[-1].stop]
        may_part = term.is_phrase and len(path) <= term.words
        if gap and not (may_part and self._bridges(path, gap, tokens)):
            return False
        if len(path) > term.words and not _is_one_word(path, written):
            return False
        if self._loose or written == term.text:
            return self._loose or not _has_prefix(text, start)
        if term.text.isupper() and last.upos in _FUNCTION_TAGS:  # IT is not it
            return False
        is_verb = self._lang != "ja" and last.upos == "VERB" and fold(last.lemma) != fold(last.form)
        if is_verb and (term.is_noun or len(path) > term.words):
            return fold(written) == fold(term.text)
        return not _has_prefix(text, start)

    def _bridges(self, path: Sequence[Word], gap: int, tokens: Sequence[Token]) -> bool:
        """Whether a predicate on one side of the gap governs a word on the other."""
        before, after = path[:gap], path[gap:]
        if before[-1].position == after[0].position:  # the parts of one word
            return False
        between = tokens[before[-1].position : after[0].position - 1]
        is_short = len(between) <= SHORT_GAP and all(each.upos != "PUNCT" for each in between)
        if after[0].token.head == NO_HEAD:
            is_spaced = before[-1].stop < tokens[before[-1].position].start
            return self._loose and is_short and is_spaced
        if self._lang == "ja":
            return before[-1].token.upos == "ADP" and _governs(after, before, ("VERB", "ADJ"))
        # A parser may take the verb of a short command for a noun.
        rest = tokens[after[-1].position : after[-1].position + 1]
        is_stranded = after[0].token.upos in ("ADP", "ADV") and all(t.upos == "PUNCT" for t in rest)
        has_verb = any(each.upos == "VERB" for each in between)
        return _governs(before, after, ("VERB",)) or (is_short and is_stranded and not has_verb)

    def _constituents(self, text: str, word: Word) -> Iterator[tuple[str, tuple[Span, ...]]]:
        written = text[word.start : word.stop]
        if word.token.upos == "SYM" or len(written) > compounds.LONGEST_COMPOUND:
            return
        letters = [(at, each) for at, own in enumerate(written, word.start) for each in fold(own)]
        folded = "".join(letter for _, letter in letters)
        for start in range(len(folded)):
            for stop in range(start + compounds.LEAST_PART, len(folded) + 1):
                key = folded[start:stop]
                if key in self._terms and compounds.is_constituent(folded, start, stop, self._lang):
                    span = letters[start][0], letters[stop - 1][0] + 1
                    yield from ((term.text, (span,)) for term in self._terms[key])
                if not self._continues(key):
                    break

    def _separated(
        self, words: Sequence[Word], tokens: Sequence[Token]
    ) -> Iterator[tuple[str, tuple[Span, ...]]]:
        keys = {(word.start, word.stop): word.keys for word in words}
        for verb, particle in compounds.separable_verbs(tokens):
            spans = (verb.start, verb.stop), (particle.start, particle.stop)
            for key in keys.get(spans[0], ()):
                yield from ((term.text, spans) for term in self._terms.get(particle.form + key, ()))


def _spans(path: Sequence[Word], gap: int) -> tuple[Span, ...]:
    return tuple((part[0].start, part[-1].stop) for part in (path[:gap], path[gap:]) if part)


def _governs(heads: Sequence[Word], dependents: Sequence[Word], tags: Sequence[str]) -> bool:
    positions = {word.position for word in heads if word.token.upos in tags}
    return any(word.token.head in positions for word in dependents)


def _has_prefix(text: str, start: int) -> bool:
    """The mail of e-mail and the blocking of non-blocking lie inside another word."""
    return bool(_PREFIX.search(text, max(0, start - _LONGEST_PREFIX), start))


def _is_one_word(path: Sequence[Word], written: str) -> bool:
    """Whether a term may join these words: file name is filename, but a part is not apart."""
    if any(hyphen in written for hyphen in HYPHENS):
        return True
    tokens = [word.token for word in path]
    if any(each.upos in _FUNCTION_TAGS and each.deprel != "compound:prt" for each in tokens):
        return False
    spaced = (one for one, other in pairwise(path) if one.stop < other.start)
    return all(one.stop - one.start > 2 or not one.token.form.isascii() for one in spaced)
