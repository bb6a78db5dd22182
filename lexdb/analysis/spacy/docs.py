"""What a model takes and gives, whether spaCy runs it or lexdb does."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from lexdb.analysis.english.lemmas import EnglishWords

T = TypeVar("T", bound=Sized)


@dataclass(slots=True)
class Doc:
    """The tokens of a text, a list for each column."""

    forms: Sequence[str]
    spaces: Sequence[bool]  # whether one follows
    norms: Sequence[str] = ()  # where the tokeniser gives its own: `not` for n't
    original: Any = None  # what spaCy's tokeniser made, which may hold more than the tokens
    tags: Sequence[str] = ()
    heads: Sequence[int] = ()  # from 0, and TOP for a root; empty if the model has no parser
    relations: Sequence[str] = ()
    # The lemma, part of speech and features, from a model that has no `words`.
    descriptions: Sequence[tuple[str, str, str]] = ()


class Model(Protocol):
    lang: str
    is_clearnlp: bool
    cuts_by_rules: bool  # with spaCy's own kind of tokeniser
    words: EnglishWords | None

    def tokenize(self, text: str) -> Doc:
        """The text has single spaces between its words, and no other white space."""
        ...

    def annotate(self, docs: Sequence[Doc], parse: bool = True) -> None:
        """Fill in the other columns. Unless `parse`, only the tags are needed."""
        ...

    def is_outgrown(self) -> bool:
        """Whether it has kept so much that it should be loaded afresh."""
        ...


def batches(texts: Iterable[T], tokens: int) -> Iterator[list[T]]:
    batch, size = [], 0
    for text in texts:
        batch.append(text)
        size += len(text)
        if size >= tokens:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
