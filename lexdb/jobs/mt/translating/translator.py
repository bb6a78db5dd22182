"""Lines in, lines out: split into sentences, analyse, translate, detokenise and explain."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from lexdb.formats.documents.sentences import split_sentences
from lexdb.jobs.mt.translating.decoding import decode, load_phrase_model, note_outdated_weights
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.explaining import Answer, explained
from lexdb.jobs.mt.translating.language_model import load_language_model
from lexdb.jobs.mt.translating.matching import TRIES, match
from lexdb.jobs.mt.translating.names import Names
from lexdb.jobs.mt.translating.readiness import NEEDS
from lexdb.jobs.mt.translating.reading import one_line, read_lines
from lexdb.jobs.mt.translating.results import Explanation, Options, TranslatedLine
from lexdb.jobs.mt.translating.terms import ReviewedTerms
from lexdb.jobs.mt.translating.writing import has_no_spaces
from lexdb.methods.mt.constraints import Constraint
from lexdb.methods.mt.decoder import BEAM
from lexdb.methods.mt.hypotheses import Hypothesis, Word
from lexdb.methods.mt.mbr import VOTERS, choose, is_exact_match
from lexdb.queries.terms.term_base import read_term_base
from lexdb.queries.words.spacing import known_keys


class _Input(NamedTuple):
    words: Sequence[Word]
    constraints: Sequence[Constraint]


class Translator:
    def __init__(self, direction: Direction, options: Options) -> None:
        self._direction, self._method = direction, options.method
        self._tries, self._beam = options.tries or TRIES, options.beam or BEAM
        self._model = load_language_model(direction.connection, direction.corpus, direction.target)
        self._names = Names(direction) if options.transliteration else None
        self._terms = _reviewed_terms(direction) if options.terms else None
        self._phrases = None
        if "decoder" in NEEDS[options.method]:
            note_outdated_weights(direction)
            # Once for all batches: a cache that cannot be written would have each train anew.
            self._phrases = load_phrase_model(direction)

    def translate(self, lines: Sequence[str], first: int, explain: bool) -> list[TranslatedLine]:
        """`first` is the number of the first line."""
        direction, terms = self._direction, self._terms
        parts = [split_sentences(one_line(line), has_no_spaces(direction.source)) for line in lines]
        distinct = list(dict.fromkeys(part for line in parts for part in line))
        sentences = [s for s in read_lines(direction, direction.source, distinct) if s.words]
        inputs = [_Input(s.words, terms.constraints(s) if terms else ()) for s in sentences]
        found = zip(sentences, inputs, self._hypotheses(inputs), strict=True)
        answers = [
            Answer(sentence, best, given.constraints) for sentence, given, best in found if best
        ]
        results: dict[str, Explanation | None] = {sentence.text: None for sentence in sentences}
        results |= {e.source: e for e in explained(direction, answers, self._names, explain)}
        return [
            self._line(number, line, [results[part] for part in own if part in results], explain)
            for number, (line, own) in enumerate(zip(lines, parts, strict=True), first)
        ]

    def _hypotheses(self, inputs: Sequence[_Input]) -> Sequence[Hypothesis | None]:
        """Each sentence's best. A pattern's is refused if it drops what can only be copied."""
        if self._method == "phrases" or not inputs:
            return [hypotheses[0] for hypotheses in self._decoded(inputs)]
        found: Sequence[Hypothesis | None]
        if self._method == "auto":
            found = self._combined(inputs)
        else:
            found = [next(iter(hypotheses), None) for hypotheses in self._matched(inputs)]
        lossy = self._lossy(inputs, found)
        others = self._decoded([inputs[i] for i in lossy]) if self._method == "auto" else []
        replacements = dict(zip_longest(lossy, (hypotheses[0] for hypotheses in others)))
        return [replacements.get(i, hypothesis) for i, hypothesis in enumerate(found)]

    def _combined(self, inputs: Sequence[_Input]) -> list[Hypothesis]:
        """The method `auto`: a hypothesis for each sentence, chosen from those of both methods."""
        matched = self._matched(inputs, VOTERS)
        unsettled = [
            _Input((), ()) if hypotheses and is_exact_match(hypotheses[0], each.words) else each
            for hypotheses, each in zip(matched, inputs, strict=True)
        ]
        found = zip(matched, self._decoded(unsettled, VOTERS), inputs, strict=True)
        return [choose(patterned, decoded, each.words) for patterned, decoded, each in found]

    def _matched(self, inputs: Sequence[_Input], best: int = 1) -> list[list[Hypothesis]]:
        return match(
            self._direction,
            self._model,
            [each.words for each in inputs],
            tries=self._tries,
            best=best,
            published=self._method == "patterns",
            constraints=[each.constraints for each in inputs],
        )

    def _decoded(self, inputs: Sequence[_Input], best: int = 1) -> list[list[Hypothesis]]:
        if not inputs:
            return []
        words, constraints = zip(*inputs, strict=True)
        given = self._direction, self._model, words
        return decode(
            *given, best=best, beam=self._beam, constraints=constraints, phrases=self._phrases
        )

    def _lossy(self, inputs: Sequence[_Input], found: Sequence[Hypothesis | None]) -> list[int]:
        """Where a pattern's hypothesis drops a name, number or symbol that the corpus lacks."""
        absent = {
            i: _copied_keys(inputs[i]).difference(hypothesis.keys)
            for i, hypothesis in enumerate(found)
            if hypothesis and hypothesis.pattern
        }
        direction, dropped = self._direction, set().union(*absent.values())
        known = known_keys(direction.connection, direction.corpus, direction.source, dropped)
        return [i for i, keys in absent.items() if keys - known]

    def _line(
        self, number: int, line: str, parts: Sequence[Explanation | None], explain: bool
    ) -> TranslatedLine:
        """If the method abstains on one sentence, it does on the line: half would pass for all."""
        done = [part for part in parts if part]
        if None in parts:
            return TranslatedLine(number, line, "", "abstained", ())
        methods = {part.method for part in done} or {"empty"}
        text = "".join(self._spaced([part.translation for part in done]))
        method = methods.pop() if len(methods) == 1 else "mixed"
        return TranslatedLine(number, line, text, method, tuple(done) if explain else ())

    def _spaced(self, texts: Sequence[str]) -> Iterator[str]:
        yield from texts[:1]
        for before, text in pairwise(texts):
            touching = has_no_spaces(self._direction.target) and not before[-1:].isascii()
            yield text if touching else f" {text}"


def _reviewed_terms(direction: Direction) -> ReviewedTerms | None:
    langs = direction.source, direction.target
    base = read_term_base(direction.connection, None, direction.corpus, langs)
    return ReviewedTerms(direction, base) if base.statuses else None


def _copied_keys(given: _Input) -> set[str]:
    approved = {n for each in given.constraints if each.approved for n in each.positions}
    return {
        word.key
        for position, word in enumerate(given.words)
        if word.upos in ("PROPN", "SYM") or re.search(r"[\d/@]", word.key)
        if position not in approved
    }
