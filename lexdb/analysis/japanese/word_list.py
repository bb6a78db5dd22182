"""SudachiDict as a list of words, with their readings, tags and standard spellings."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from lexdb.analysis.japanese.dictionary import hiragana
from lexdb.analysis.spelling import normalize
from lexdb.errors import AnalyzerError
from lexdb.memory import memory_errors

if TYPE_CHECKING:
    from sudachipy import Dictionary, Morpheme

PACKAGE = "sudachidict-core"
LONGEST = 64


@dataclass(frozen=True, slots=True)
class Listing:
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


@lru_cache(maxsize=1 << 16)
def listings(text: str) -> tuple[Listing, ...]:
    """The words with this dictionary form: names last, and otherwise the likeliest first."""
    if not text or len(text) > LONGEST or text.isascii():
        return ()
    found = list(dict.fromkeys(look_up([text])))
    if len({listing.reading for listing in found}) > 1:
        alone = _dictionary().tokenizer().tokenize(text)
        likeliest = hiragana("".join(morpheme.reading_form() for morpheme in alone))
        found.sort(key=lambda listing: listing.reading != likeliest)
    return tuple(sorted(found, key=lambda listing: listing.named))


def look_up(texts: Iterable[str]) -> list[Listing]:
    """As `listings` of each, in no order and without a cache."""
    matches = filter(None, map(_dictionary().lookup, texts))
    return [_listing(found) for match in matches for found in match if _is_cited(found)]


def cut(text: str) -> list[str]:
    """A run of nouns as the longest words of the list, by the list's own costs."""
    return [morpheme.raw_surface() for morpheme in _dictionary().tokenizer().tokenize(text)]


def _is_cited(morpheme: "Morpheme") -> bool:
    *_, conjugation, inflection = morpheme.part_of_speech()
    return inflection in ("*", "終止形-一般") and not conjugation.startswith("文語")


def _listing(morpheme: "Morpheme") -> Listing:
    levels = [level for level in morpheme.part_of_speech()[:4] if level != "*"]
    reading = hiragana(morpheme.reading_form())
    return Listing("-".join(levels), levels[0], reading, normalize(morpheme.normalized_form()))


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
