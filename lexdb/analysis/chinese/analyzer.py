"""Chinese text to tokens: `plain` finds all but the Chinese words, and jieba those."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate

from lexdb.analysis.chinese import function_words as closed
from lexdb.analysis.chinese import tags, words
from lexdb.analysis.plain import PlainAnalyzer
from lexdb.analysis.spelling import INVISIBLE, normalize
from lexdb.analysis.tokens import Token
from lexdb.methods.characters import HAN_RUN

_FOREIGN, _NUMBER, _SIGN = "eng", "m", "x"  # jieba's tags
_QUOTES = frozenset("\"'“”‘’「」『』《》")


class JiebaAnalyzer:
    def __init__(self, tokenized: bool) -> None:
        self._tokenized = tokenized
        self._plain = PlainAnalyzer("zh", tokenized)

    def analyze(self, texts: Sequence[str]) -> list[list[Token]]:
        pieces = self._plain.analyze(texts)
        return [_tagged(self._words(*pair)) for pair in zip(texts, pieces, strict=True)]

    def _words(self, text: str, pieces: Sequence[Token]) -> list[Token]:
        tokens: list[Token] = []
        run: list[Token] = []
        for piece in pieces:
            character = "" if self._tokenized else _character(piece.form)
            if run and (not character or text[run[-1].stop : piece.start].strip(INVISIBLE)):
                tokens += _cut(text, run)
                run = []
            if character:
                run.append(piece._replace(lemma=character))
            elif HAN_RUN.search(lemma := normalize(piece.form)):
                tokens.append(_chinese(piece.form, lemma, piece.start))
            else:
                tokens.append(_other(piece, lemma))
        tokens += _cut(text, run)
        return tokens if self._tokenized else _join_numbers(text, tokens)


@lru_cache(words.CACHED_WORDS)
def _character(form: str) -> str:
    """The Chinese character that a token of `plain` is, without a variation selector, or ""."""
    first = normalize(form[0])
    is_one = len(first) == 1 and not any(map(str.isalnum, form[1:]))
    return first if is_one and HAN_RUN.match(first) else ""


def _cut(text: str, run: Sequence[Token]) -> Iterator[Token]:
    """jieba's dictionary is Simplified, so it is given a converted copy of the characters."""
    written = "".join(character.lemma for character in run)
    found = words.cut(words.dictionary_spelling(written)) if run else []
    start = 0
    for stop in accumulate(map(len, found)):
        begin, end = run[start].start, run[stop - 1].stop
        yield _chinese(text[begin:end], written[start:stop], begin)
        start = stop


def _chinese(form: str, lemma: str, start: int) -> Token:
    lexeme = _lexeme(lemma)
    upos = tags.usual_tag(lexeme)
    feats = "Polarity=Neg" if lexeme in closed.NEGATIVES else ""
    return Token(form, lemma, upos, start, start + len(form), feats=feats, lexeme=lexeme)


@lru_cache(words.CACHED_WORDS)
def _lexeme(lemma: str) -> str:
    return HAN_RUN.sub(lambda run: words.dictionary_spelling(run[0]), lemma)


def _other(piece: Token, lemma: str) -> Token:
    """A word in another script is a noun, and with a capital a name."""
    if piece.upos in ("PUNCT", "SYM", "NUM"):
        return piece._replace(xpos=_NUMBER if piece.upos == "NUM" else _SIGN)
    upos = "NOUN" if lemma == lemma.lower() else "PROPN"
    return Token(piece.form, lemma, upos, piece.start, piece.stop, xpos=_FOREIGN)


def _join_numbers(text: str, tokens: Sequence[Token]) -> list[Token]:
    """Digits and Chinese numerals that touch are one number: 第18, 20万."""
    joined: list[Token] = []
    for token in tokens:
        last = joined[-1] if joined else None
        if last and last.stop == token.start and last.upos == token.upos == "NUM":
            lemma = last.lemma + token.lemma
            if last.lemma == "第" or (not last.lexeme and token.lexeme[:1] in ("万", "亿")):
                form = text[last.start : token.stop]
                joined[-1] = Token(form, lemma, "NUM", last.start, token.stop, xpos=_NUMBER)
                continue
        joined.append(token)
    return joined


def _tagged(tokens: list[Token]) -> list[Token]:
    """Each Chinese word with the tags that it has in this sentence."""
    # Quotation marks would hide a word's neighbours.
    indexes = [at for at, token in enumerate(tokens) if token.lemma not in _QUOTES]
    found = tags.in_context(
        [tokens[at].lexeme or tokens[at].lemma for at in indexes],
        ["X" if tokens[at].xpos == _FOREIGN else tokens[at].upos for at in indexes],
    )
    for at, upos in zip(indexes, found, strict=True):
        if lexeme := tokens[at].lexeme:
            tokens[at] = tokens[at]._replace(upos=upos, xpos=tags.pku_tag(lexeme, upos))
    return tokens
