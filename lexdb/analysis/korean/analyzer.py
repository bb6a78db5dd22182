"""Running Kiwi, and placing its words in the text as it was given."""

import re
import warnings
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache

from kiwipiepy import Kiwi, Match

from lexdb.analysis.korean.normalizing import normalized
from lexdb.analysis.korean.words import Morpheme, Word, head_word, join_morphemes
from lexdb.analysis.spelling import normalize
from lexdb.analysis.tokens import Token

# Kiwi's time grows faster than the length of a text, and its lengths have 16 bits.
_CHUNK = re.compile(r"(?s).{1,1000}\Z|.{1,1000}[.?!] |.{1,1000} |.{1,1000}")
_MATCHED = Match.URL | Match.EMAIL | Match.SERIAL | Match.EMOJI
# After Latin letters or a bracket, Kiwi may take a particle for a noun: 은 is also "silver".
_PARTICLE_OF_FOREIGN_WORD = re.compile(
    r"(?<=[A-Za-z\d)\]>”’])(?:[은는이가을를와과의에로]|보다)(?= |\Z)"
)
_SPACE = re.compile(r"\s")
_UNSPACED = re.compile(r"\S+")
_GIVEN_TOKEN = re.compile("[^ ]+")


class KoreanAnalyzer:
    def __init__(self, tokenized: bool) -> None:
        self._tokenized = tokenized

    def analyze(self, texts: Sequence[str]) -> list[list[Token]]:
        tokens = _given_tokens if self._tokenized else _tokens
        return [tokens(text, _words(text)) for text in texts]


@cache
def _kiwi() -> Kiwi:
    with warnings.catch_warnings():
        # It warns that 0 now means what is wanted here: no threads.
        warnings.simplefilter("ignore", DeprecationWarning)
        # The other dictionaries hold names of several words, and corrections of spelling.
        return Kiwi(num_workers=0, load_multi_dict=False, load_typo_dict=False)


def _words(given: str) -> list[Word]:
    text, starts, stops = normalized(given)
    morphemes: list[Morpheme] = []
    for form, tag, first, end in _morphemes(text):
        if first < len(text):
            start = starts[first]
            stop = stops[end - 1] if first < end else start
            if _SPACE.search(given, start, stop):
                morphemes += _verbatim(given, start, stop, "NNG")
            else:
                morphemes.append(Morpheme(form, tag, start, stop))
    return join_morphemes(morphemes)


def _morphemes(text: str) -> Iterator[Morpheme]:
    """They cover all of the text but its spaces."""
    done = 0
    for chunk in _CHUNK.finditer(text):
        for found in _kiwi().tokenize(chunk[0], match_options=_MATCHED):
            start = chunk.start() + found.start
            stop = min(start + found.len, chunk.end())
            yield from _verbatim(text, done, start, "SW")
            # After the hyphen Kiwi says whether a verb is regular.
            form, tag = found.form or text[start:stop], found.tag.partition("-")[0]
            particle = _PARTICLE_OF_FOREIGN_WORD.match(text, start)
            if particle and particle[0] == form and tag[0] != "J":
                tag = "JX"
            if tag in ("SL", "SN") and form.find(".") == len(form) - 1 > 0:
                yield Morpheme(form[:-1], tag, start, stop - 1)
                yield Morpheme(".", "SF", stop - 1, stop)
            else:
                yield Morpheme(form, tag, start, stop)
            done = max(done, stop)
    yield from _verbatim(text, done, len(text), "SW")


def _verbatim(text: str, start: int, stop: int, tag: str) -> Iterator[Morpheme]:
    for found in _UNSPACED.finditer(text, start, stop):
        yield Morpheme(found[0], tag, *found.span())


def _token(text: str, word: Word, start: int, stop: int) -> Token:
    return Token(
        text[start:stop], word.lemma, word.upos, start, stop, xpos=word.xpos, feats=word.feats
    )


def _tokens(text: str, words: list[Word]) -> list[Token]:
    return [_token(text, word, word.start, word.stop) for word in words]


def _given_tokens(text: str, words: list[Word]) -> list[Token]:
    starts = [word.start for word in words]
    tokens = []
    for found in _GIVEN_TOKEN.finditer(text):
        start, stop = found.span()
        if inside := words[bisect_left(starts, start) : bisect_left(starts, stop)]:
            tokens.append(_token(text, head_word(inside), start, stop))
        else:
            tokens.append(Token(found[0], normalize(found[0]), "SYM", start, stop))
    return tokens
