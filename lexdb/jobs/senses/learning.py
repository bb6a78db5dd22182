"""Learn a language's model, with no more than a shard or a range of words in memory."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.shuffling import transpose
from lexdb.jobs.engine.spooling import Spool
from lexdb.jobs.senses import storing
from lexdb.methods.arrays import Float32s, Int64s, join_fields, offsets_of
from lexdb.methods.senses import matrix
from lexdb.methods.senses.candidates import Candidates
from lexdb.methods.senses.contexts import MOST_RELATIONS, Extractor
from lexdb.methods.senses.instances import Instances, rank_instances
from lexdb.methods.senses.kana import unite_kana
from lexdb.methods.senses.matrix import Cells
from lexdb.methods.senses.model import Model, Weights
from lexdb.methods.senses.training import (
    RangeCounts,
    Ranked,
    Sample,
    count_shard,
    join_parts,
    shards_of,
    unite_relations,
)
from lexdb.methods.senses.weights import Margins, fit_weights, margins
from lexdb.methods.text import Vocabulary
from lexdb.store.bulk import Columns


@dataclass(frozen=True)
class Learned:
    candidates: Candidates
    examples: Int64s  # a segment for each candidate
    profiles: csr_array  # the counts of each candidate with each argument
    weights: Weights


@dataclass(frozen=True)
class Learner:
    """The rows of the two large tables wait on disk, a range of words to a batch."""

    ctx: JobContext
    similar: csr_array
    method: str
    quality: Float32s  # of each segment as an example
    scores: Spool[Cells] = field(default_factory=Spool)
    counts: Spool[Columns] = field(default_factory=Spool)

    def learn(
        self,
        lang: str,
        extractor: Extractor,
        edges: Int64s,
        instances: Iterable[Sequence[Instances]],
        min_count: int,
    ) -> Learned | None:
        """None if no word has two translations.

        `instances` come by range of words and then by shard. `edges` are those of the ranges.
        """
        ctx, vocabulary = self.ctx, self.ctx.units.vocabulary
        candidates, examples, relations, samples = [], [], [], []

        def ranked() -> Iterator[list[Ranked]]:
            step = partial(_rank, vocabulary, self.quality, min_count)
            for found, segments, by_shard in ctx.spread(step, instances):
                candidates.append(found)
                examples.append(segments)
                yield by_shard

        by_shard = transpose(ranked())
        joined = join_fields(candidates)
        if not len(joined.words):
            for _ in by_shard:  # to its end, where it closes its file
                pass
            return None

        def counted() -> Iterator[list[RangeCounts]]:
            shards = shards_of(ctx.unit_shards(lang), by_shard, int(joined.counts.sum()))
            for shard in ctx.spread(partial(count_shard, extractor, edges), shards):
                relations.append(shard.relations)
                samples.append(shard.sample)
                yield shard.parts

        ctx.progress.stage(f"Counting the contexts of {lang} words")
        by_range = transpose(counted())
        # Each language leaves the later ones their share of the numbers.
        most = MOST_RELATIONS * (ctx.corpus.side(lang) + 1) // len(ctx.corpus.langs)
        numbers = unite_relations(extractor.relations, relations, most)
        sample, types = Sample.join(samples, numbers), extractor.relations.types
        tasks = (
            (found, parts, *sample.between(*edges[n : n + 2]))
            for n, (parts, found) in enumerate(zip(by_range, candidates, strict=True))
            if len(found.words)
        )
        score = partial(
            _score, self.method, self.similar, types, vocabulary.counts, numbers, min_count
        )
        ctx.progress.stage("Scoring senses", sum(len(found.words) > 0 for found in candidates))
        profiles, leads = [], []
        for cells, rows, profile, own in ctx.spread(score, tasks):
            self.scores.append(cells)
            self.counts.append(rows)
            profiles.append(profile)
            leads.append(own)
            ctx.progress.advance(1)
        weights = fit_weights(leads, len(sample.words))
        return Learned(joined, np.concatenate(examples), matrix.join_profiles(profiles), weights)

    def close(self) -> None:
        self.scores.close()
        self.counts.close()


def _rank(
    vocabulary: Vocabulary, quality: Float32s, min_count: int, shards: Sequence[Instances]
) -> tuple[Candidates, Int64s, list[Ranked]]:
    """A range's candidates, their examples, and each shard's instances of them."""
    found = Instances.join(shards)
    united = unite_kana(found.word, found.translation, found.argument, vocabulary)
    candidates, examples, ranks = rank_instances(
        found._replace(translation=united), quality, min_count
    )
    ends = offsets_of(np.array([len(shard.word) for shard in shards]))[1:-1]
    by_shard = zip(shards, np.split(ranks.astype(np.int32), ends), strict=True)
    return candidates, examples, [(shard.token[own >= 0], own[own >= 0]) for shard, own in by_shard]


def _score(
    method: str,
    similar: csr_array,
    types: Int64s,
    frequencies: Int64s,
    numbers: Sequence[Int64s],
    min_count: int,
    task: tuple[Candidates, Sequence[RangeCounts], Int64s, Sample],
) -> tuple[Cells, Columns, csr_array, Margins]:
    candidates, parts, sampled, sample = task
    counts = join_parts(parts, numbers, len(frequencies))
    model = Model(candidates, counts, types, similar, frequencies)
    cells = matrix.sum_cells(model) if method == "sum" else matrix.argument_cells(model)
    leads = margins(model, sampled, sample, min_count)
    return cells, storing.count_rows(model), matrix.profiles(model), leads
