"""What the pattern matcher and the decoder take and give.

A key is a token's form with case and width folded. Both methods and the n-gram model see only keys.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Word(NamedTuple):
    """A token of the sentence to translate."""

    key: str
    lemma_key: str
    upos: str
    head: int  # as in Text.heads
    deprel: str
    lexeme_key: str = ""  # shared by the spellings of one word


class Origin(StrEnum):
    phrase = "phrase"  # a pair from the corpus
    literal = "literal"  # the pattern's own words
    unknown = "unknown"  # source tokens with no translation, to be copied or transliterated
    reviewed = "reviewed"  # it holds a translation that a reviewer approved


@dataclass(frozen=True)
class Piece:
    """A run of target tokens, and the source tokens start:stop that it translates."""

    origin: Origin
    text: str  # as written within a sentence, with its inner spaces; "" if unknown
    keys: tuple[str, ...]
    start: int = 0
    stop: int = 0
    score: float = 0.0
    segment: int | None = None  # a sentence pair that has it
    skipped: tuple[int, ...] = ()  # source tokens within start:stop that other pieces translate


@dataclass(frozen=True)
class Pattern:
    source: str  # `X1 is trusted by X2.`
    target: str
    segment: int  # the sentence pair that it came from
    literal_words: int  # of the source


@dataclass(frozen=True)
class Hypothesis:
    """A candidate translation, as pieces in target order. The scores are logarithms to base 2."""

    pieces: tuple[Piece, ...]
    alpha: float  # how well the words of the phrases translate each other
    beta: float  # the same for the pattern's literal words; 0 with no pattern
    gamma: float  # the n-gram model's probability of the whole
    pattern: Pattern | None = None
    features: tuple[float, ...] = ()  # the decoder's, in the order of its weights

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(key for piece in self.pieces for key in piece.keys)
