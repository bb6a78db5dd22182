"""The steps of the analysis in order, from a text to its tokens."""

from collections.abc import Sequence
from itertools import count, pairwise

from lexdb.analysis.japanese.dictionary import Morpheme
from lexdb.analysis.japanese.function_words import tag_in_context
from lexdb.analysis.japanese.given_tokens import ENDING, fit_to_tokens
from lexdb.analysis.japanese.headwords import build_headwords
from lexdb.analysis.japanese.lexemes import lexeme_of
from lexdb.analysis.japanese.mecab.locations import locate
from lexdb.analysis.japanese.morphemes import Tagger
from lexdb.analysis.japanese.parsing.sentences import parse
from lexdb.analysis.japanese.words import Word, plain_tags
from lexdb.analysis.tokens import NO_HEAD, ROOT, Token, as_tokens


class MecabAnalyzer:
    def __init__(self, model: str, tokenized: bool, legacy: bool = False) -> None:
        self._model, self._tokenized, self._legacy = model, tokenized, legacy
        self._changed: list[int] = []
        self._refresh()

    def _refresh(self) -> None:
        """An analyser lasts as long as its process, and a user's word list may be edited."""
        dictionaries = locate(self._model)
        changed = [path.stat().st_mtime_ns for path in dictionaries.files]
        if changed != self._changed:
            self._tagger, self._changed = Tagger(dictionaries), changed

    def analyze(self, texts: Sequence[str]) -> list[list[Token]]:
        if self._model:
            self._refresh()
        # Step by step, so that each step's tables and code stay in the processor's caches.
        if self._tokenized:
            found = [fit_to_tokens(text, self._tagger) for text in texts]
        else:
            found = list(map(self._tagger.morphemes, texts))
            found = [build_headwords(morphemes, listed=not self._legacy) for morphemes in found]
        return list(map(self._tokens, texts, map(_parsed, found)))

    def _tokens(self, text: str, words: list[Word]) -> list[Token]:
        positions = dict(zip(words, count(1)))
        rows = [
            (
                text[word.start : word.stop],
                (entry := word.entry).base,
                word.upos,
                word.start,
                word.stop,
                positions[word.head] if word.head else ROOT if word.deprel else NO_HEAD,
                word.deprel,
                entry.tag,
                word.feats,
                entry.base_reading,
                entry.lexeme if self._legacy else entry.shared_lexeme or lexeme_of(entry),
            )
            for word in words
        ]
        return list(as_tokens(rows))


def _parsed(found: list[Morpheme]) -> list[Word]:
    words = []
    for entry, start, stop in found:
        upos, role, feats = entry.plain_tags or plain_tags(entry)
        words.append(Word(entry, start, stop, upos, role, feats))
    stems = [word for word in words if word.entry.pos != ENDING]
    tag_in_context(stems)
    parse(stems)
    if len(stems) < len(words):
        _attach_endings(words)
    return words


def _attach_endings(words: list[Word]) -> None:
    for before, word in pairwise(words):
        if word.entry.pos != ENDING:
            continue
        word.upos = "AUX" if before.upos in ("VERB", "ADJ") else before.upos
        if not before.deprel:
            continue
        if before.head and (before.deprel == "fixed" or before.entry.pos == ENDING):
            word.attach(before.head, before.deprel)
        else:
            word.attach(before, "fixed" if before.role else "aux")
