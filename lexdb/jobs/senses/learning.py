"""Learn a language's model, with no more than a shard or a range of words in memory."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial

from scipy.sparse import csr_array

from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.spooling import Spool
from lexdb.jobs.senses import storing
from lexdb.methods.senses import matrix
from lexdb.methods.senses.contexts import Extractor
from lexdb.methods.senses.instances import RankedInstances, word_ranges
from lexdb.methods.senses.matrix import Cells
from lexdb.methods.senses.model import Model, Weights
from lexdb.methods.senses.training import RangeCounts, Sample, count_shard, join_parts, shards_of
from lexdb.methods.senses.weights import Margins, fit_weights, margins
from lexdb.methods.text import Text
from lexdb.store.bulk import Columns


@dataclass(frozen=True)
class Learner:
    """The rows of the two large tables wait on disk, a range of words to a batch."""

    ctx: JobContext
    similar: csr_array
    method: str
    scores: Spool[Cells] = field(default_factory=Spool)
    counts: Spool[Columns] = field(default_factory=Spool)

    def learn(
        self, extractor: Extractor, instances: RankedInstances, texts: Iterable[Text]
    ) -> tuple[Weights, csr_array]:
        """The weights, and the counts of each candidate with each argument."""
        ctx, edges = self.ctx, word_ranges(instances.words)
        ranges = len(edges) - 1
        with closing(Spool[RangeCounts]()) as parts:
            ctx.progress.stage("Counting their contexts")
            numbers, sampled = [], []
            step = partial(count_shard, extractor, edges)
            for shard in ctx.spread(step, shards_of(instances, texts)):
                numbers.append(extractor.relations.number(shard.relations))
                sampled.append(shard.sample)
                while shard.parts:
                    parts.append(shard.parts.pop(0))
            sample = Sample.of(instances, zip(sampled, numbers, strict=True))
            types, frequencies = extractor.relations.types, ctx.units.vocabulary.counts

            def score(
                task: tuple[int, list[RangeCounts]],
            ) -> tuple[Cells, Columns, csr_array, Margins]:
                first, stop = edges[task[0] : task[0] + 2]
                counts = join_parts(task[1], numbers, extractor.size)
                candidates = instances.candidates.between(first, stop)
                model = Model(candidates, counts, types, self.similar, frequencies)
                cells = matrix.sum_cells if self.method == "sum" else matrix.argument_cells
                found = margins(model, *sample.between(first, stop), instances.min_count)
                return cells(model), storing.count_rows(model), matrix.profiles(model), found

            ctx.progress.stage("Scoring senses", ranges)
            tasks = ((n, [parts[i] for i in range(n, len(parts), ranges)]) for n in range(ranges))
            profiles, examples = [], []
            for cells, rows, profile, found in ctx.map(score, tasks):
                self.scores.append(cells)
                self.counts.append(rows)
                profiles.append(profile)
                examples.append(found)
                ctx.progress.advance(1)
        return fit_weights(examples, len(sample.words)), matrix.join_profiles(profiles)

    def close(self) -> None:
        self.scores.close()
        self.counts.close()
