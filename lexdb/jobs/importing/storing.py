"""The last pass of an import: analysed shards into the tables, in one transaction."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from lexdb.formats.records import ArgumentRow
from lexdb.jobs.importing.analysing import AnalysedShard, AnalysedSide
from lexdb.jobs.importing.numbering import Numbering
from lexdb.jobs.importing.reading import Source
from lexdb.jobs.spool import Spool
from lexdb.methods.examples import example_quality
from lexdb.methods.text import Offsets
from lexdb.store import corpora, partitions, runs
from lexdb.store.bulk import Columns
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus, Side


@dataclass(frozen=True)
class _Block:
    """One language of a shard, with the corpus's ids in its tokens."""

    side: int
    segments: Offsets
    text: AnalysedSide


class Addition:
    """The text that one import adds to a corpus, which may be new."""

    def __init__(
        self, connection: Connection, name: str, corpus: Corpus | None, sides: Sequence[Side]
    ) -> None:
        self.tokens: Counter[str] = Counter()
        self.unparsed = 0
        self._connection, self._name, self._corpus, self._sides = connection, name, corpus, sides
        self._sentences: Counter[str] = Counter()
        self._segments = corpus.segments if corpus else 0
        self._numbering = Numbering(connection, corpus)
        self._has_trees = False
        self._blocks: Spool[_Block] = Spool()

    def add(self, shard: AnalysedShard) -> None:
        langs = [side.lang for side in self._sides]
        for text in shard.sides:
            side, tokens = langs.index(text.lang), text.tokens
            counts = np.bincount(tokens["form"], minlength=len(text.forms))
            tokens["form"] = self._numbering.number_forms(side, text.forms, counts)[tokens["form"]]
            tokens["deprel"] = self._numbering.number_deprels(text.deprels)[tokens["deprel"]]
            segments = self._segments + 1 + np.array(text.indices)
            self._blocks.append(_Block(side, segments, replace(text, forms=[], deprels=[])))
            self._sentences[text.lang] += len(segments)
            self.tokens[text.lang] += len(tokens)
            self.unparsed += text.unparsed
            self._has_trees |= bool(text.trees)
        self._segments += shard.segments

    def publish(self, sources: Sequence[Source], recipe: runs.Recipe, started: datetime) -> None:
        connection, corpus, numbering = self._connection, self._corpus, self._numbering
        sides = [
            replace(
                side,
                sentences=side.sentences + self._sentences[side.lang],
                tokens=side.tokens + self.tokens[side.lang],
            )
            for side in self._sides
        ]
        history = (corpus.fingerprint if corpus else "") + recipe.signature
        fingerprint = hashlib.sha256(history.encode()).hexdigest()[:16]
        vocabulary = {"words": [numbering.word_rows()], "forms": [numbering.form_rows()]}
        additions = {
            "deprels": iter([numbering.new_deprel_rows()]),
            "sentences": self._sentence_rows(sides),
            "tokens": self._token_rows(),
        }
        if self._has_trees:
            additions |= {"trees": self._tree_rows(), "predicates": self._predicate_rows()}
        with connection.transaction():
            id = corpora.save_corpus(connection, self._name, self._segments, fingerprint, sides)
            first = corpus.segments + 1 if corpus else 1
            for source in sources:
                corpora.add_source(
                    connection, id, source.name, source.digest, first, source.segments
                )
                first += source.segments
            if corpus is None:
                partitions.create(connection, id, {**vocabulary, **additions})
            else:
                for table, batches in vocabulary.items():
                    partitions.merge(connection, id, table, batches)
                for table, rows in additions.items():
                    partitions.append(connection, id, table, rows)
            run_id = runs.start_run(connection, id, recipe, started)
            runs.end_run(connection, run_id, "done", self.tokens.total())
        partitions.analyze(connection, ["corpora", "sides", *vocabulary, *additions])

    def close(self) -> None:
        self._blocks.close()

    def _sentence_rows(self, sides: Sequence[Side]) -> Iterator[Columns]:
        word_of, counts = self._numbering.word_of_form(), self._numbering.word_counts()
        tags = np.array([upos for _, _, upos in self._numbering.words], np.str_)
        clutter, names = np.isin(tags, ["PUNCT", "SYM", "NUM"]), tags == "PROPN"
        for block in self._blocks:
            text, total = block.text, sides[block.side].tokens
            words = word_of[text.tokens["form"]]
            yield {
                "segment": block.segments,
                "side": np.full(len(block.segments), block.side),
                "length": np.diff(text.offsets),
                "quality": example_quality(
                    text.texts, text.offsets, counts[words], total, clutter[words], names[words]
                ),
                "doc": text.docs,
                "text": text.texts,
                "conllu": text.conllu,
            }

    def _tree_rows(self) -> Iterator[Columns]:
        for block in self._blocks:
            if trees := block.text.trees:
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
                for index, (_, arguments) in block.text.trees.items()
                for number, row in enumerate(arguments, 1)
            ]
            if rows:
                yield dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))

    def _token_rows(self) -> Iterator[Columns]:
        word_of = self._numbering.word_of_form()
        for block in self._blocks:
            tokens, offsets = block.text.tokens, block.text.offsets
            lengths = np.diff(offsets)
            yield {
                "segment": np.repeat(block.segments, lengths),
                "side": np.full(len(tokens), block.side),
                "position": np.arange(1, len(tokens) + 1) - np.repeat(offsets[:-1], lengths),
                "word_id": word_of[tokens["form"]],
                "form_id": tokens["form"],
                "deprel_id": tokens["deprel"],
                **{name: tokens[name] for name in ("head", "start", "stop")},
            }
