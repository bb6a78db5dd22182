"""SudachiDict as a list of words, with their readings, tags and standard spellings."""

import threading
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from lexdb.analysis.japanese.dictionary import CACHED_ENTRIES, hiragana
from lexdb.analysis.spelling import normalize
from lexdb.errors import AnalyzerError
from lexdb.memory import memory_errors

if TYPE_CHECKING:
    from sudachipy import Dictionary, Tokenizer

PACKAGE = "sudachidict-core"
LONGEST = 64

_thread = threading.local()


class Listing(NamedTuple):
    tag: str  # in UniDic's terms, which SudachiDict shares
    pos: str
    reading: str
    standard: str  # the normalised spelling: サーバー for サーバ

    @property
    def named(self) -> bool:
        return "固有名詞" in self.tag


def is_listed(text: str) -> bool:
    """Whether this is the dictionary form of a word in the list."""
    return bool(listings(normalize(text)))


def listed_reading(text: str) -> str:
    """The likeliest reading of a dictionary form, in hiragana; "" if the list has no such word."""
    found = listings(normalize(text))
    return found[0].reading if found else ""


@lru_cache(CACHED_ENTRIES)
def listings(text: str) -> tuple[Listing, ...]:
    """The words with this dictionary form: names last, and otherwise the likeliest first."""
    if not text or len(text) > LONGEST or text.isascii():
        return ()
    found = list(dict.fromkeys(look_up([text])))
    if len(found) < 2:
        return tuple(found)
    if len({listing.reading for listing in found}) > 1:
        alone = _tokenizer().tokenize(text)
        likeliest = hiragana("".join(morpheme.reading_form() for morpheme in alone))
        found.sort(key=lambda listing: listing.reading != likeliest)
    return tuple(sorted(found, key=lambda listing: listing.named))


def look_up(texts: Iterable[str]) -> list[Listing]:
    """As `listings` of each, in no order and without a cache."""
    matches = filter(None, map(_dictionary().lookup, texts))
    return [
        Listing(*grammar, hiragana(found.reading_form()), normalize(found.normalized_form()))
        for match in matches
        for found in match
        if (grammar := _grammar(found.part_of_speech()))
    ]


def cut(text: str) -> list[str]:
    """A run of nouns as the longest words of the list, by the list's own costs."""
    return [morpheme.raw_surface() for morpheme in _tokenizer().tokenize(text)]


@cache
def _grammar(columns: tuple[str, ...]) -> tuple[str, str] | None:
    """The tag and the part of speech, if they are those of a dictionary form."""
    *levels, conjugation, inflection = columns
    if inflection not in ("*", "終止形-一般") or conjugation.startswith("文語"):
        return None
    return "-".join(level for level in levels if level != "*"), levels[0]


def _tokenizer() -> "Tokenizer":
    """Threads cannot share one."""
    if not hasattr(_thread, "tokenizer"):
        _thread.tokenizer = _dictionary().tokenizer()
    tokenizer: Tokenizer = _thread.tokenizer
    return tokenizer


@cache
def _dictionary() -> "Dictionary":
    try:
        with memory_errors():
            from sudachipy import Dictionary

            return Dictionary(dict="core")
    except MemoryError:
        raise
    # SudachiPy reports a missing or damaged file with errors of several unrelated classes.
    except Exception as error:
        raise AnalyzerError(
            "the Japanese word list cannot be loaded; run "
            f"`pip install --force-reinstall sudachipy {PACKAGE}`"
        ) from error
