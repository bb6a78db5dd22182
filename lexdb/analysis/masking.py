"""Keeping markup from an analyser, and putting it back among the tokens as symbols.

given     Call *any* :func:`open` with <b>%d</b> files
masked    Call  any       X       with     5     files
"""

import html
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field

from lexdb.analysis.markup import Kind, Span, code_in, find_markup
from lexdb.analysis.spelling import normalize
from lexdb.analysis.tokens import FORMATTING, NO_HEAD, ROOT, Analyzer, Token

# One character each, which no tokeniser can split, between spaces that keep it from its neighbours.
_STAND_INS = {
    Kind.NOUN: " X ",
    Kind.NUMBER: " 5 ",
    Kind.FORMATTING: " ",
    Kind.ACCELERATOR: "",
}


@dataclass
class _Masked:
    """`text[i]` comes from the given text's `starts[i]:stops[i]`."""

    text: str = ""
    starts: list[int] = field(default_factory=list)
    stops: list[int] = field(default_factory=list)


class MaskingAnalyzer:
    """Any analyser, with markup as SYM. Given tokens are only tagged anew."""

    def __init__(self, analyzer: Analyzer, tokenized: bool) -> None:
        self.analyzer = analyzer
        self._tokenized = tokenized

    def analyze(self, texts: Sequence[str]) -> list[list[Token]]:
        marked = {i: spans for i, text in enumerate(texts) if (spans := find_markup(text))}
        if self._tokenized:
            results = self.analyzer.analyze(texts)
            for i, spans in marked.items():
                results[i] = _tag_given(results[i], spans)
            return results
        masked = {i: _mask(texts[i], spans) for i, spans in marked.items()}
        results = self.analyzer.analyze(
            [masked[i].text if i in masked else text for i, text in enumerate(texts)]
        )
        for i, spans in marked.items():
            tokens = _unmask(texts[i], results[i], masked[i], spans)
            results[i] = _insert_hidden(texts[i], tokens, spans)
        return results


def _symbol(form: str, start: int, head: int, deprel: str, formats: bool = False) -> Token:
    lemma, xpos = (form, FORMATTING) if formats else (code_in(form), "")
    return Token(form, normalize(lemma), "SYM", start, start + len(form), head, deprel, xpos)


def _tag_given(tokens: list[Token], spans: list[Span]) -> list[Token]:
    """A given token is a symbol if it has markup, and no letter or digit besides."""
    covered = {i: span.kind for span in spans for i in range(span.start, span.stop)}

    def tagged(token: Token) -> Token:
        kinds = [covered.get(i) for i in range(token.start, token.stop)]
        prose = (c for c, kind in zip(token.form, kinds, strict=True) if kind is None)
        if not any(kinds) or any(map(str.isalnum, prose)):
            return token
        formats = set(kinds) == {Kind.FORMATTING}
        return _symbol(token.form, token.start, token.head, token.deprel, formats)

    return list(map(tagged, tokens))


def _mask(text: str, spans: list[Span]) -> _Masked:
    masked, parts, done = _Masked(), [], 0

    def copy(start: int, stop: int) -> None:
        parts.append(text[start:stop])
        masked.starts += range(start, stop)
        masked.stops += range(start + 1, stop + 1)

    def put(stand_in: str, start: int, stop: int) -> None:
        parts.append(stand_in)
        masked.starts += [start] * len(stand_in)
        masked.stops += [stop] * len(stand_in)

    for start, stop, kind in spans:
        # A hyphen beside markup would otherwise stick to the word on its other side.
        parts_words = kind not in (Kind.ENTITY, Kind.ACCELERATOR)
        if parts_words and done < start and text[start - 1] == "-":
            copy(done, start - 1)
            put(" " * text[start - 2 : start - 1].isalnum(), start - 1, start - 1)
            done = start - 1
        copy(done, start)
        put(
            html.unescape(text[start:stop]) if kind is Kind.ENTITY else _STAND_INS[kind],
            start,
            stop,
        )
        done = stop
        if parts_words and text[stop : stop + 1] == "-" and _is_prose_at(text, stop, spans):
            put("- ", stop, stop + 1)
            done += 1
    copy(done, len(text))
    masked.text = "".join(parts)
    if not masked.text.strip():
        # With nothing else to be the root, the first piece of markup is.
        masked = _Masked("X", [spans[0].start], [spans[0].stop])
    return masked


def _is_prose_at(text: str, at: int, spans: list[Span]) -> bool:
    """Whether a letter follows the character at `at`, and that character starts no markup."""
    following = bisect_left(spans, (at,))
    starts_markup = following < len(spans) and spans[following].start == at
    return text[at + 1 : at + 2].isalpha() and not starts_markup


def _unmask(text: str, tokens: list[Token], masked: _Masked, spans: list[Span]) -> list[Token]:
    whole = {span[:2] for span in spans}
    nouns = [span.start for span in spans if span.kind in (Kind.NOUN, Kind.NUMBER)]
    placed = []
    for token in tokens:
        start, stop = masked.starts[token.start], masked.stops[token.stop - 1]
        if (start, stop) in whole or bisect_left(nouns, start) < bisect_left(nouns, stop):
            placed.append(_symbol(text[start:stop], start, token.head, token.deprel))
        else:
            placed.append(Token(text[start:stop], token.lemma, token.upos, start, stop, *token[5:]))
    return placed


def _insert_hidden(text: str, tokens: list[Token], spans: list[Span]) -> list[Token]:
    """Markup that is in no token becomes punctuation of the word that it touches."""
    starts = [token.start for token in tokens]
    hidden = []
    for start, stop, _ in spans:
        after = bisect_right(starts, start)
        if after and tokens[after - 1].stop >= stop:
            continue
        opens = after < len(tokens) and (not after or tokens[after - 1].stop < start)
        head = _head_near(tokens, after if opens else after - 1)
        deprel = "" if head == NO_HEAD else "punct"
        hidden.append(_symbol(text[start:stop], start, head, deprel, formats=True))
    if not hidden:
        return tokens
    merged = sorted(tokens + hidden, key=lambda token: token.start)
    position = {token.start: n for n, token in enumerate(merged, 1)}
    heads = {NO_HEAD: NO_HEAD, ROOT: ROOT} | {n: position[at] for n, at in enumerate(starts, 1)}
    return [Token(*token[:5], heads[token.head], *token[6:]) for token in merged]


def _head_near(tokens: list[Token], index: int) -> int:
    if not tokens or tokens[index].head == NO_HEAD:
        return NO_HEAD
    # In UD, punctuation and function words have no dependents.
    is_leaf = tokens[index].deprel in ("punct", "case", "mark", "det", "aux", "cop", "cc", "fixed")
    return tokens[index].head if is_leaf else index + 1
