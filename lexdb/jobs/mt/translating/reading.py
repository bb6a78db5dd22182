"""Raw text to the words that the methods translate, tokenised as the corpus is."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from lexdb.analysis import load_analyzer
from lexdb.analysis.tokens import NO_HEAD, ROOT, AnalyzerSpec, Token
from lexdb.jobs.corpus.analyzers import corpus_analyzer
from lexdb.jobs.corpus.numbering import index_key
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.methods.mt.detokenising import is_unspaced
from lexdb.methods.mt.hypotheses import Word
from lexdb.queries.words.spacing import known_keys

_LONGEST_SPLIT = 16  # characters of a token that may be cut into the corpus's smaller ones
_SEPARATORS = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029]")
_ADDRESS = re.compile(
    r"(?:https?://|www\.)[!#-;=?-~]*[\w/=#]|(?<![\w.+-])[\w.+-]++@[\w-]++(?:\.[\w-]++)+"
    r"|(?<!\d)\d++(?:[-/.:]\d++){2,}",
    re.ASCII,
)
_CHUNK = re.compile("[^ ]+")

Span = tuple[int, int]


@dataclass(frozen=True)
class Sentence:
    text: str
    tokens: Sequence[Token]
    words: Sequence[Word]


def read_lines(direction: Direction, lang: str, lines: Sequence[str]) -> list[Sentence]:
    """A Sentence for each line. A control character or line separator counts as a space."""
    side = direction.corpus.sides[direction.corpus.side(lang)]
    texts = [one_line(line) for line in lines]
    distinct = [text for text in dict.fromkeys(texts) if text.strip()]
    analyses: list[list[Token]] = []
    if distinct:
        spec = corpus_analyzer(direction.connection, direction.corpus, lang)
        analyses = load_analyzer(spec).analyze(distinct)
        if side.tokenized or side.analyzer is None:
            analyses = _retokenise(direction, spec, distinct, analyses)
    found = {
        text: _with_whole_addresses(text, tokens)
        for text, tokens in zip(distinct, analyses, strict=True)
    }
    return [_sentence(text, found.get(text, [])) for text in texts]


def one_line(text: str) -> str:
    """Of the same length, so that offsets hold."""
    return _SEPARATORS.sub(" ", text)


def _sentence(text: str, tokens: Sequence[Token]) -> Sentence:
    # An unknown form is translated by its lemma, but ``list`` is not the word list.
    lemmas = [(t.form, "") if t.upos == "SYM" else (t.lemma, t.lexeme) for t in tokens]
    words = [
        Word(index_key(t.form), index_key(lemma), t.upos, t.head, t.deprel, index_key(lexeme))
        for t, (lemma, lexeme) in zip(tokens, lemmas, strict=True)
    ]
    return Sentence(text, tokens, words)


def _retokenise(
    direction: Direction,
    spec: AnalyzerSpec,
    texts: Sequence[str],
    analyses: Sequence[Sequence[Token]],
) -> list[list[Token]]:
    """The corpus came with another tool's tokens, so its vocabulary decides where to cut."""
    wanted = {chunk for text in texts for chunk in text.split(" ")}
    wanted.update(part for tokens in analyses for token in tokens for part in _parts(token.form))
    keys = set(map(index_key, wanted))
    known = known_keys(direction.connection, direction.corpus, spec.lang, keys)
    cuts = [list(_spans(*each, known)) for each in zip(texts, analyses, strict=True)]
    spaced = [
        " ".join(text[start:stop].replace(" ", "_") for start, stop in spans)
        for text, spans in zip(texts, cuts, strict=True)
    ]
    again = load_analyzer(replace(spec, tokenized=True)).analyze(spaced)
    return [
        [
            token._replace(form=text[start:stop], start=start, stop=stop)
            for token, (start, stop) in zip(tokens, spans, strict=True)
        ]
        if len(tokens) == len(spans)
        else list(first)
        for text, tokens, spans, first in zip(texts, again, cuts, analyses, strict=True)
    ]


def _parts(form: str) -> Iterator[str]:
    yield form
    if len(form) <= _LONGEST_SPLIT and is_unspaced(form):
        yield from (form[i:j] for j in range(1, len(form) + 1) for i in range(j))


def _spans(text: str, tokens: Sequence[Token], known: Collection[str]) -> Iterator[Span]:
    stops = {token.stop for token in tokens}  # a chunk may end inside a literal: ``a b``
    chunks = (chunk for chunk in _CHUNK.finditer(text) if chunk.end() in stops)
    whole = {chunk.start(): chunk.end() for chunk in chunks if index_key(chunk[0]) in known}
    done = 0
    for token in tokens:
        if token.start in whole:
            yield token.start, (done := whole[token.start])
        elif token.start >= done:
            start = token.start
            for size in _sizes(token.form, known):
                yield start, (start := start + size)


def _sizes(form: str, known: Collection[str]) -> list[int]:
    """The lengths of the fewest known words that make up the form, or else its own."""
    best: dict[int, list[int]] = {0: []}
    if len(form) <= _LONGEST_SPLIT and is_unspaced(form):
        for stop in range(1, len(form) + 1):
            splits = [[*s, stop - i] for i, s in best.items() if index_key(form[i:stop]) in known]
            if splits:
                best[stop] = min(splits, key=len)
    return best.get(len(form), [len(form)])


def _with_whole_addresses(text: str, tokens: list[Token]) -> list[Token]:
    """A URL, mail address, date or telephone number is one token, so that no part is moved.

    The analyser's masking does not cover numbers, and older analysers do not mask at all.
    """
    starts, stops = [token.start for token in tokens], [token.stop for token in tokens]
    joined = set[int]()  # to the token before
    for address in _ADDRESS.finditer(text):
        first = bisect_right(stops, address.start())
        joined.update(range(first + 1, bisect_left(starts, address.end())))
    if not joined:
        return tokens
    edges = [i for i in range(len(tokens) + 1) if i not in joined]
    merged = (_merged(text, tokens, first, stop) for first, stop in pairwise(edges))
    return [t._replace(head=bisect_left(edges, t.head)) if t.head > ROOT else t for t in merged]


def _merged(text: str, tokens: list[Token], first: int, stop: int) -> Token:
    if stop == first + 1:
        return tokens[first]
    start, end = tokens[first].start, tokens[stop - 1].stop
    outward = (t for t in tokens[first:stop] if not first < t.head <= stop)
    top = next(outward, tokens[first]._replace(head=NO_HEAD))
    return Token(text[start:end], text[start:end], "X", start, end, top.head, top.deprel)
