"""Term pairs, as extraction gives them and grouping takes them."""

from collections.abc import Sequence
from dataclasses import dataclass

from lexdb.methods.text import Floats, Ints


@dataclass(frozen=True)
class TermPairs:
    """The term pairs of two languages, best first. Each sequence is indexed by pair."""

    source_lang: str
    target_lang: str
    sources: Sequence[str]  # citation forms; one term is always spelt the same
    targets: Sequence[str]
    source_lemmas: Sequence[tuple[str, ...]]  # the words' keys, as in Vocabulary.keys
    target_lemmas: Sequence[tuple[str, ...]]
    counts: Ints
    scores: Floats
    forward: Floats  # p(target | source)
    backward: Floats

    def __len__(self) -> int:
        return len(self.sources)
