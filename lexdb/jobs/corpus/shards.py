"""The segments that an import handles at a time, a list for each column.

They are written to disk and read again, and an object for each would take ten times as long.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from lexdb.analysis.tokens import Token
from lexdb.formats.records import Segment, Sentence


class Sentences(NamedTuple):
    """One language of a shard."""

    indices: list[int]  # of their segments in the shard
    texts: list[str]
    annotated: dict[int, Sentence]  # those that are more than a text, by their place among these

    def inputs(self) -> list[str | Sequence[Token]]:
        """The texts, or the tokens of those that came with their own analysis."""
        inputs: list[str | Sequence[Token]] = list(self.texts)
        for place, sentence in self.annotated.items():
            if sentence.tokens is not None:
                inputs[place] = sentence.tokens
        return inputs


@dataclass(frozen=True)
class Shard:
    sides: dict[str, Sentences]
    docs: list[str | None]
    metas: list[Mapping[str, str]]
    numbers: list[int]

    @classmethod
    def of(cls, segments: Sequence[Segment], langs: Iterable[str] = ()) -> Self:
        """Its languages come in the order of `langs`, and then in that of the text."""
        sides = {lang: Sentences([], [], {}) for lang in langs}
        for index, segment in enumerate(segments):
            for lang, sentence in segment.sentences.items():
                side = sides.get(lang) or sides.setdefault(lang, Sentences([], [], {}))
                if sentence.tokens is not None or sentence.conllu or sentence.ssg:
                    side.annotated[len(side.texts)] = sentence
                side.indices.append(index)
                side.texts.append(sentence.text)
        return cls(
            {lang: side for lang, side in sides.items() if side.texts},
            [segment.doc for segment in segments],
            [segment.meta for segment in segments],
            [segment.number for segment in segments],
        )

    def __len__(self) -> int:
        return len(self.numbers)

    def segments(self) -> list[Segment]:
        sentences: list[dict[str, Sentence]] = [{} for _ in self.numbers]
        for lang, side in self.sides.items():
            for place, (index, text) in enumerate(zip(side.indices, side.texts, strict=True)):
                sentences[index][lang] = side.annotated.get(place) or Sentence(text)
        return list(map(Segment, sentences, self.docs, self.metas, self.numbers))
