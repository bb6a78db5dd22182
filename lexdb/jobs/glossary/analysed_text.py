"""A source text's tokens, its noun phrases, and the runs of tokens that an entry may spell."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from lexdb.analysis import load_analyzer
from lexdb.analysis.spelling import match_key
from lexdb.analysis.tokens import Token
from lexdb.jobs.corpus.analyzers import corpus_analyzer
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.glossary.source_text import SourceText
from lexdb.jobs.senses.sentences import Sentences, encode
from lexdb.methods.languages import UNSPACED_LANGS
from lexdb.methods.phrases.writing import Spellings
from lexdb.methods.tags import MAJOR_TAGS, NOUN_TAGS
from lexdb.methods.terms.candidates import MAX_LENGTH
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.occurrences import Occurrences, find_noun_phrases
from lexdb.methods.terms.word_classes import CONNECTIVES, WordClass
from lexdb.methods.text import Vocabulary

Span = tuple[int, ...]  # tokens, ascending; a multiword unit may have gaps


@dataclass(frozen=True)
class AnalysedText:
    source: SourceText
    tokens: list[Token]
    given: Sentences
    vocabulary: Vocabulary  # that of `given`, with guessed tags if the analyser gives none

    @classmethod
    def of(cls, ctx: JobContext, source: SourceText) -> "AnalysedText":
        analyzer = load_analyzer(corpus_analyzer(ctx.connection, ctx.corpus, source.lang))
        sentences = analyzer.analyze(list(source.sentences))
        tokens = [token for sentence in sentences for token in sentence]
        given = encode(ctx, sentences, source.lang)
        vocabulary = given.vocabulary
        if source.lang in ctx.untagged_langs:
            guessed = ctx.with_guessed_tags(ctx.units.vocabulary).upos
            vocabulary = replace(vocabulary, upos=[*guessed, *vocabulary.upos[len(guessed) :]])
        return cls(source, tokens, given, vocabulary)

    @cached_property
    def form_table(self) -> FormTable:
        text, counts = self.given.text, np.bincount(self.given.text.forms)
        words = np.zeros(len(counts), np.int32)
        words[text.forms] = text.words
        return FormTable.of(self.vocabulary, words, counts)

    @cached_property
    def classes(self) -> list[int]:
        """Each token's WordClass."""
        return list(self.form_table.classes[self.given.text.forms].tolist())

    @cached_property
    def phrases(self) -> Occurrences:
        text, spellings = self.given.text, Spellings.of(self.given.vocabulary)
        variants = spellings.side(text, np.array(self._spaced, np.bool_)).variants
        return find_noun_phrases(self.form_table, (text, variants))

    @cached_property
    def phrase_spans(self) -> list[Span]:
        """Row for row with `phrases`."""
        phrases = self.phrases
        starts = self.given.text.offsets[phrases.segments - 1] + phrases.positions - 1
        return [tuple(range(a, a + size)) for a, size in zip(starts, phrases.sizes, strict=True)]

    @cached_property
    def nested(self) -> dict[Span, bool]:
        """For each noun phrase, whether it is part of a longer compound or name."""
        return dict(zip(self.phrase_spans, self.phrases.nested.tolist(), strict=True))

    def is_content(self, token: int) -> bool:
        """A word that an analyser without tags left as X is one, unless its class is closed."""
        own, word_class = self.tokens[token], self.classes[token]
        if word_class in (WordClass.MARKUP, WordClass.PUNCTUATION, WordClass.NUMBER):
            return False
        if own.upos == "X" and not own.xpos:
            tag = self.vocabulary.upos[self.given.text.words[token]]
            return tag in (*MAJOR_TAGS, "X") and word_class not in CONNECTIVES
        return own.upos in MAJOR_TAGS or word_class == WordClass.NOUN

    def is_bound(self, token: int) -> bool:
        """An affix or a dependent word, or one character of a compound or a date."""
        form, xpos = self.tokens[token].form, self.tokens[token].xpos
        if xpos.startswith(("連体詞", "接頭", "NNB")) or "接尾" in xpos:
            return True
        if "非自立" in xpos and "非自立可能" not in xpos:
            return True
        is_noun = self.tokens[token].upos in NOUN_TAGS
        return len(form) == 1 and is_noun and self.nested.get((token,), True)

    def is_date(self, span: Span) -> bool:
        """A number with a unit of time, such as 11月."""
        ends_in_unit = self.form_table.date_unit[self.given.text.forms[span[-1]]]
        return bool(ends_in_unit) and self.classes[span[0]] == WordClass.NUMBER

    def runs(self) -> Iterator[Span]:
        """The runs of tokens within a sentence that hold a content word."""
        content = [self.is_content(token) for token in range(len(self.tokens))]
        for first, end in pairwise(self.given.text.offsets.tolist()):
            for start in range(first, end):
                for stop in range(start + 1, min(start + MAX_LENGTH, end) + 1):
                    if any(content[start:stop]):
                        yield tuple(range(start, stop))

    def keys(self, span: Span) -> list[str]:
        """A run as it stands, with its first or last word uninflected, and in usual spellings."""
        forms, lemmas, usual = (spelling[span[0] : span[-1] + 1] for spelling in self._spellings)
        variants = forms, [*forms[:-1], lemmas[-1]], [lemmas[0], *forms[1:]], usual
        return list(dict.fromkeys("".join(variant).strip() for variant in variants))

    def word_keys(self, span: Span) -> list[tuple[str, str]]:
        """The keys of each token's form and lemma."""
        forms, lemmas, _ = self._spellings
        return [(forms[token].strip(), lemmas[token].strip()) for token in span]

    def marks(self, span: Span) -> list[tuple[int, int]]:
        """Where the span's runs of tokens stand in the text."""
        offsets, marks = self._offsets[self.given.text.sentence_of[span[0]]], []
        for run in np.split(np.array(span), np.flatnonzero(np.diff(span) > 1) + 1):
            start, last = self.tokens[run[0]].start, self.tokens[run[-1]].stop - 1
            if start in offsets and last in offsets:
                marks.append((offsets[start], offsets[last] + 1))
        return marks

    @cached_property
    def _offsets(self) -> list[dict[int, int]]:
        return self.source.offsets()

    @cached_property
    def _spaced(self) -> list[bool]:
        return [False, *(a.stop < b.start for a, b in pairwise(self.tokens))]

    @cached_property
    def _spellings(self) -> list[list[str]]:
        """Each token's form, lemma and usual spelling, as keys, with the space before it."""
        given, has_spaces = self.given, self.source.lang not in UNSPACED_LANGS
        spellings = (
            [match_key(token.form) for token in self.tokens],
            [match_key(token.lemma) for token in self.tokens],
            [given.vocabulary.keys[word] for word in given.known[given.text.words]],
        )
        spaces = [" " * (spaced and has_spaces) for spaced in self._spaced]
        return [[a + b for a, b in zip(spaces, keys, strict=True)] for keys in spellings]
