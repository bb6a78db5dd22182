"""What every analyser takes and gives."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any, NamedTuple, Protocol

ROOT = 0
NO_HEAD = -1
FORMATTING = "formatting"  # the xpos of markup that stands for no word: <b>, the stars of *this*


class Token(NamedTuple):
    """One word of a text, with Universal Dependencies tags and relation names.

    `text[start:stop]` is the word as it was given, and so is `form`. (The parts of a CoNLL-U
    multiword token are the exception: they share its span.)
    """

    form: str
    lemma: str  # what a dictionary would list, in NFKC
    upos: str
    start: int
    stop: int
    head: int = NO_HEAD  # the head's position from 1; ROOT; NO_HEAD if the text has no tree
    deprel: str = ""
    xpos: str = ""
    feats: str = ""  # as in CoNLL-U: `Tense=Past|VerbForm=Fin`
    reading: str = ""  # of the lemma, in hiragana
    lexeme: str = ""  # what the spellings of one word share: 分かる for わかる and 解る


def as_tokens(rows: Iterable[tuple[Any, ...]]) -> Iterator[Token]:
    """From rows that have every field, in a third of the time that `Token` takes."""
    return map(tuple.__new__, repeat(Token), rows)


@dataclass(frozen=True)
class AnalyzerSpec:
    """All that decides how a language is analysed: enough to load the analyser in a worker."""

    lang: str
    name: str  # a key of ANALYZERS
    model: str = ""  # what follows the colon in `spacy:ja_ginza`
    tokenized: bool = False  # keep the given tokens, split on ASCII space only
    masked: bool = True  # make symbols of markup
    # Give the tokens of lexdb's first release, for a corpus that has them: no masking, no word
    # list behind Japanese words, and no correction of English capitals and tags.
    legacy: bool = False

    def __str__(self) -> str:
        return f"{self.name}:{self.model}" if self.model else self.name


class Analyzer(Protocol):
    def analyze(self, texts: Sequence[str]) -> list[list[Token]]:
        """The tokens of each text, whatever other texts come with it.

        A text of several sentences has several roots. One too long to parse still gets all its
        tokens, with NO_HEAD. White space is never a token, unless it is given as one.
        """
        ...
