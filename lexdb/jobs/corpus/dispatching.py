"""The second pass of an import: each shard's new sentences, from a checkpoint or a worker."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import astuple, dataclass, field
from functools import partial

from lexdb.analysis.tokens import AnalyzerSpec
from lexdb.jobs.corpus.analysing import Analysis, Request, analyze_request
from lexdb.jobs.corpus.checkpoints import Checkpoints
from lexdb.jobs.corpus.repeats import Mark
from lexdb.jobs.corpus.shards import Shard
from lexdb.jobs.corpus.storing import Addition
from lexdb.jobs.engine.workers import spread
from lexdb.progress import Progress


@dataclass
class _Shard:
    segments: Shard
    marks: dict[str, list[Mark]] = field(default_factory=dict)
    key: str | None = None  # None if it has nothing to analyse
    kept: dict[str, Analysis] | None = None


@dataclass
class Dispatch:
    specs: Mapping[str, AnalyzerSpec]
    versions: Mapping[str, str]
    addition: Addition
    checkpoints: Checkpoints
    progress: Progress
    reused: int = 0  # segments
    _warned: bool = False

    def run(self, shards: Iterable[Shard], workers: int, scheduler: str | None) -> None:
        waiting: deque[_Shard] = deque()

        def requests() -> Iterator[Request]:
            for segments in shards:
                waiting.append(shard := _Shard(segments))
                yield self._request(shard)

        step = partial(analyze_request, self.specs)
        specs = self.specs.values()
        with closing(spread(step, requests(), workers, scheduler, analyzers=specs)) as results:
            for analyses in results:
                shard = waiting.popleft()
                if shard.kept is not None:
                    self.reused += len(shard.segments)
                elif shard.key:
                    self._keep(shard.key, analyses)
                self.addition.add(shard.segments, shard.marks, shard.kept or analyses)
                self.progress.advance(len(shard.segments))

    def _request(self, shard: _Shard) -> Request:
        """Empty for a shard that was kept, which so holds its place in the queue."""
        request: Request = {}
        # In the order of `Addition.add`, since the languages share the slots of the repeats.
        for lang, side in sorted(shard.segments.sides.items()):
            inputs = side.inputs()
            marks = shard.marks[lang] = [self.addition.repeats.mark(lang, one) for one in inputs]
            request[lang] = [one for one, mark in zip(inputs, marks, strict=True) if mark.is_new]
        if raw := [lang for lang, new in request.items() if any(isinstance(s, str) for s in new)]:
            analyzers = {lang: (astuple(self.specs[lang]), self.versions[lang]) for lang in raw}
            shard.key = self.checkpoints.key(analyzers, request)
            shard.kept = self.checkpoints.load(shard.key)
        return request if shard.kept is None else {}

    def _keep(self, key: str, analyses: dict[str, Analysis]) -> None:
        try:
            self.checkpoints.save(key, analyses)
        except OSError as error:
            if not self._warned:
                self.progress.note(
                    f"Cannot write to {self.checkpoints.folder} ({error.strerror}), so this import "
                    "could not be resumed from here; LEXDB_CACHE names another folder."
                )
            self._warned = True


@contextmanager
def resumable(checkpoints: Checkpoints, progress: Progress, work: str) -> Iterator[None]:
    try:
        yield
    except BaseException:
        if checkpoints.held:
            progress.note(f"The analysis so far is kept: the same command resumes this {work}.")
        raise
    checkpoints.release()
