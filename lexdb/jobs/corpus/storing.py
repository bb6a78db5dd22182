"""The last pass of an import: analysed shards as the rows of the tables."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from lexdb.analysis import WITHOUT_TREES
from lexdb.analysis.tokens import NO_HEAD
from lexdb.formats.records import ArgumentRow
from lexdb.jobs.corpus.analysing import Analysis
from lexdb.jobs.corpus.numbering import Numbering
from lexdb.jobs.corpus.repeats import Mark, Repeats
from lexdb.jobs.corpus.shards import Shard
from lexdb.jobs.engine.spooling import Spool
from lexdb.methods.arrays import Int64s
from lexdb.methods.words.examples import example_quality
from lexdb.store.bulk import Columns, Ragged
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus, Side
from lexdb.store.sentences import SEGMENTS_AT_ONCE, Span, count_forms


@dataclass(frozen=True)
class _Block:
    """One language of a shard."""

    shard: list[int]  # its segments, in any language
    side: int
    segments: Int64s
    texts: list[str]
    docs: list[str | None]
    conllu: list[str | None]
    trees: dict[int, tuple[str, Sequence[ArgumentRow]]]  # by the sentence's place in the block
    offsets: Int64s
    offset: int  # of its tokens, which have the corpus's ids


class Addition:
    """The sentences that one command adds to a corpus, which may be new."""

    def __init__(
        self, connection: Connection, corpus: Corpus | None, sides: Sequence[Side]
    ) -> None:
        self.tokens: Counter[str] = Counter()
        self.unparsed = 0
        self.repeats = Repeats()
        self._connection, self._corpus, self._sides = connection, corpus, sides
        self._sentences: Counter[str] = Counter()
        self._fewer_tokens: Counter[str] = Counter()
        self._numbering = Numbering(connection, corpus)
        self._has_trees = False
        self._blocks: Spool[_Block] = Spool()

    def discount(self, lang: str, numbers: Sequence[int]) -> None:
        """The language's sentences in these segments are about to be taken out."""
        assert self._corpus
        side = self._corpus.side(lang)
        for first in range(0, len(numbers), 10 * SEGMENTS_AT_ONCE):
            batch = numbers[first : first + 10 * SEGMENTS_AT_ONCE]
            counts = count_forms(self._connection, self._corpus, side, batch)
            self._numbering.discount(counts)
            self._fewer_tokens[lang] += sum(count for *_, count in counts)
        self._sentences[lang] -= len(numbers)

    def add(
        self,
        shard: Shard,
        marks: Mapping[str, Sequence[Mark]],
        analyses: Mapping[str, Analysis],
    ) -> None:
        """`analyses` has only the sentences that are marked as new."""
        langs = [side.lang for side in self._sides]
        for lang in sorted(analyses):
            side, new, numbering = langs.index(lang), analyses[lang], self._numbering
            new.tokens["form"] = numbering.number_forms(side, new.forms)[new.tokens["form"]]
            new.tokens["deprel"] = numbering.number_deprels(new.deprels)[new.tokens["deprel"]]
            offset, lengths = self.repeats.complete(marks[lang], new.lengths, new.tokens)
            indices, texts, annotated = shard.sides[lang]
            block = _Block(
                shard.numbers,
                side,
                np.array(shard.numbers)[indices],
                texts,
                [shard.docs[index] for index in indices],
                [annotated[n].conllu if n in annotated else None for n in range(len(texts))],
                {n: (s.ssg, s.arguments) for n, s in annotated.items() if s.ssg},
                np.cumsum([0, *lengths]),
                offset,
            )
            self._blocks.append(block)
            tokens = self._tokens(block)
            numbering.count(tokens["form"])
            self._sentences[lang] += len(texts)
            self.tokens[lang] += len(tokens)
            self._has_trees |= bool(block.trees)
            if str(self._sides[side].analyzer).partition(":")[0] not in WITHOUT_TREES:
                bare = np.repeat(np.arange(len(lengths)), lengths)[tokens["head"] == NO_HEAD]
                given = {n for n, sentence in annotated.items() if sentence.tokens is not None}
                self.unparsed += len(set(bare.tolist()) - given)

    @property
    def sides(self) -> tuple[Side, ...]:
        """With the added text counted."""
        return tuple(
            replace(
                side,
                sentences=side.sentences + self._sentences[side.lang],
                tokens=side.tokens + self.tokens[side.lang] - self._fewer_tokens[side.lang],
            )
            for side in self._sides
        )

    def vocabulary_rows(self) -> dict[str, Iterable[Columns]]:
        """The words that were met, and all their forms."""
        return {"words": [self._numbering.word_rows()], "forms": self._numbering.form_rows()}

    def text_rows(self, run_id: int = 0) -> dict[str, Iterable[Columns]]:
        """Only those that are added."""
        rows: dict[str, Iterable[Columns]] = {
            "deprels": [self._numbering.new_deprel_rows()],
            "sentences": self._sentence_rows(self.sides, run_id),
            "tokens": self._token_rows(),
        }
        if self._has_trees:
            rows |= {"trees": self._tree_rows(), "predicates": self._predicate_rows()}
        return rows

    def spans(self) -> Iterator[tuple[list[int], dict[tuple[int, int], list[Span]]]]:
        """Each shard's segments, and the spans of their tokens by segment and side."""
        for shard, blocks in groupby(self._blocks, attrgetter("shard")):
            found: dict[tuple[int, int], list[Span]] = {}
            for block in blocks:
                spans = self._tokens(block)[["start", "stop"]].tolist()
                bounds = zip(block.segments.tolist(), pairwise(block.offsets), strict=True)
                found |= {(segment, block.side): spans[a:b] for segment, (a, b) in bounds}
            yield shard, found

    def close(self) -> None:
        self._blocks.close()
        self.repeats.close()

    def _tokens(self, block: _Block) -> NDArray[np.void]:
        return self.repeats.tokens(block.offset, int(block.offsets[-1]))

    def _sentence_rows(self, sides: Sequence[Side], run_id: int) -> Iterator[Columns]:
        word_of, counts = self._numbering.word_of_form(), self._numbering.word_counts()
        tags, known = self._numbering.word_tags(), self._corpus.segments if self._corpus else 0
        clutter, names = np.isin(tags, ["PUNCT", "SYM", "NUM"]), tags == "PROPN"
        for block in self._blocks:
            words, total = word_of[self._tokens(block)["form"]], sides[block.side].tokens
            yield {
                "segment": block.segments,
                "side": np.full(len(block.segments), block.side),
                "length": np.diff(block.offsets),
                "quality": example_quality(
                    block.texts, block.offsets, counts[words], total, clutter[words], names[words]
                ),
                "doc": block.docs,
                "text": block.texts,
                "conllu": block.conllu,
                "revised": np.where(block.segments <= known, run_id, 0),
            }

    def _tree_rows(self) -> Iterator[Columns]:
        for block in self._blocks:
            if trees := block.trees:
                yield {
                    "segment": block.segments[list(trees)],
                    "side": np.full(len(trees), block.side),
                    "ssg": [ssg for ssg, _ in trees.values()],
                }

    def _predicate_rows(self) -> Iterator[Columns]:
        names = ("segment", "side", "number", *ArgumentRow._fields)
        for block in self._blocks:
            rows = [
                (block.segments[index], block.side, number, *row)
                for index, (_, arguments) in block.trees.items()
                for number, row in enumerate(arguments, 1)
            ]
            if rows:
                yield dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))

    def _token_rows(self) -> Iterator[Columns]:
        word_of = self._numbering.word_of_form()
        for block in self._blocks:
            tokens, offsets = self._tokens(block), block.offsets
            arrays = {
                "word_ids": word_of[tokens["form"]],
                "form_ids": tokens["form"],
                "deprel_ids": tokens["deprel"],
                **{f"{name}s": tokens[name] for name in ("head", "start", "stop")},
            }
            yield {
                "segment": block.segments,
                "side": np.full(len(block.segments), block.side),
                "length": np.diff(offsets),
                **{name: Ragged(offsets, values) for name, values in arrays.items()},
            }
