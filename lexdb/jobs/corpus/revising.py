"""A command's changes to a corpus's text: collected, analysed, and stored in one transaction.

Imports, corrections, removals, undos and subsets all say what some segments are to become. Only
the sentences whose text differs are taken out and analysed. The caller holds the corpus's writer
lock.
"""

import hashlib
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from itertools import chain, islice
from typing import Any, Self

from lexdb.analysis.tokens import AnalyzerSpec
from lexdb.formats.records import Segment, Sentence
from lexdb.jobs.corpus.checkpoints import Checkpoints
from lexdb.jobs.corpus.dispatching import Dispatch, resumable
from lexdb.jobs.corpus.reading import SHARD_CHARACTERS, cut_shards
from lexdb.jobs.corpus.shards import Shard
from lexdb.jobs.corpus.storing import Addition
from lexdb.jobs.engine.spooling import Batches
from lexdb.progress import Progress
from lexdb.store import changes, corpora, partitions, runs, sources
from lexdb.store.changes import LogEntry
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus, Side
from lexdb.store.metadata import insert_metadata
from lexdb.store.sentences import StoredSegment, delete_rows
from lexdb.store.sources import StoredSource
from lexdb.store.trees import replace_trees

# The tables whose rows are found by their sentence, and mean nothing without it.
SENTENCE_TABLES = (
    *("links", "multiword_occurrences", "patterns"),
    *("predicates", "trees", "tokens", "sentences"),
)


def next_fingerprint(corpus: Corpus | None, recipe: runs.Recipe) -> str:
    history = (corpus.fingerprint if corpus else "") + recipe.signature
    return hashlib.sha256(history.encode()).hexdigest()[:16]


@dataclass
class _Queue:
    """Sentences to store, which are all either cut at their own spaces or not."""

    whole: list[Iterable[Shard]] = field(default_factory=list)  # new files' shards
    single: Batches[Segment] = field(default_factory=Batches)
    segments: int = 0
    shards: float = 0


class Revision:
    def __init__(
        self,
        connection: Connection,
        name: str,
        corpus: Corpus | None,
        reviewer: str,
        progress: Progress,
    ) -> None:
        self.connection, self.name, self.corpus, self.progress = connection, name, corpus, progress
        self.entries: list[LogEntry] = []
        self.is_committed = False
        self.last = corpus.segments if corpus else 0  # the highest number given so far
        self.raw_langs: dict[str, None] = {}  # of the sentences that need an analyser
        self._reviewer, self._started = reviewer, datetime.now(UTC)
        self._size = corpus.size if corpus else 0
        self._sources: dict[int, StoredSource | None] = {}
        self._queues: dict[bool, _Queue] = {}
        self._gone: defaultdict[str, array[int]] = defaultdict(lambda: array("i"))  # by language
        self._cleared: defaultdict[str, list[int]] = defaultdict(list)  # by table
        self._docs: list[tuple[str | None, int]] = []
        self._files = ExitStack()
        self._earlier: Batches[StoredSegment] = self._batches()
        self._corrections: Batches[StoredSegment] = self._batches()
        self._described: Batches[Segment] = self._batches()  # those whose metadata is to store
        self._trees: Batches[Segment] = self._batches()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._files.close()

    def begin(self, entry: LogEntry) -> LogEntry:
        """What follows is logged and counted under this entry."""
        self.entries.append(entry)
        return entry

    def set_source(self, id: int, source: StoredSource | None) -> None:
        self._sources[id] = source

    def add_file(self, shards: Iterable[Shard], size: int, count: int, tokenized: bool) -> range:
        """`size` new segments in `count` shards, which are read later. Gives their numbers."""
        numbers = range(self.last + 1, self.last + 1 + size)

        def numbered() -> Iterator[Shard]:
            unused = iter(numbers)
            for shard in shards:
                shard = replace(shard, numbers=list(islice(unused, len(shard))))
                details = zip(shard.docs, shard.metas, shard.numbers, strict=True)
                self._described.extend(
                    Segment({}, doc, meta, n) for doc, meta, n in details if meta
                )
                yield shard

        queue = self._queue(tokenized)
        queue.whole.append(numbered())
        queue.segments += size
        queue.shards += count
        self.entries[-1].segments += numbers
        self.entries[-1].added += size
        self.last, self._size = self.last + size, self._size + size
        return numbers

    def put(
        self,
        old: StoredSegment | None,
        new: StoredSegment | None,
        tokenized: bool = False,
        again: bool = False,
    ) -> bool:
        """Make one segment into another of its number, and say whether they differ.

        With `again`, its sentences are stored anew even where their text is the same.
        """
        before, after = (_sentences(each) for each in (old, new))
        kept = {
            lang
            for lang in before.keys() & after.keys()
            if _content(before[lang]) == _content(after[lang]) and not again
        }
        gone, fresh = before.keys() - kept, {k: s for k, s in after.items() if k not in kept}
        if not (gone or fresh) and _details(old) == _details(new):
            return False
        either = new or old
        assert either
        number, entry = either.segment.number, self.entries[-1]
        self.last, self._size = max(self.last, number), self._size + bool(after) - bool(before)
        entry.segments.append(number)
        entry.added += bool(after and not before)
        entry.removed += bool(before and not after)
        entry.changed += bool(before and after and (gone or fresh))
        for lang in gone:
            self._gone[lang].append(number)
        if old and entry.action not in ("undo", "subset"):  # these cannot be taken back
            self._earlier.append(old)
        if old and old.is_corrected:
            self._cleared["corrections"].append(number)
        if (old.segment.meta if old else {}) != (new.segment.meta if new else {}):
            self._cleared["metadata"].append(number)
            self._described.extend([replace(new.segment, sentences={})] if new else [])
        if new and new.is_corrected:
            self._corrections.append(new)
        if new and fresh:
            self._enqueue(replace(new.segment, sentences=fresh), tokenized)
        if old and new and kept:
            if old.segment.doc != new.segment.doc:
                self._docs.append((new.segment.doc, number))
            if trees := {k: after[k] for k in kept if _tree(before[k]) != _tree(after[k])}:
                self._trees.append(replace(new.segment, sentences=trees))
        return True

    def commit(
        self,
        recipe: runs.Recipe,
        sides: Sequence[Side],
        specs: Mapping[str, AnalyzerSpec],
        workers: int,
        scheduler: str | None = None,
        also: Callable[[int], None] = lambda corpus_id: None,
    ) -> tuple[Addition, int]:
        """Gives what was added, and how many segments' analysis an interrupted import had kept.

        `also` is called within the transaction.
        """
        checkpoints, reused = Checkpoints(self.connection, self.name), 0
        checkpoints.remove_abandoned()
        with (
            closing(Addition(self.connection, self.corpus, sides)) as addition,
            resumable(checkpoints, self.progress, recipe.job),
        ):
            for lang, numbers in self._gone.items():
                addition.discount(lang, numbers)
            for tokenized, queue in self._queues.items():
                self.progress.stage("Analysing", queue.segments)
                used = {lang: replace(spec, tokenized=tokenized) for lang, spec in specs.items()}
                dispatch = Dispatch(used, recipe.versions, addition, checkpoints, self.progress)
                shards = chain(*queue.whole, map(Shard.of, cut_shards(queue.single)))
                dispatch.run(shards, min(workers, max(round(queue.shards), 1)), scheduler)
                reused += dispatch.reused
                addition.repeats.forget()
            self.progress.stage("Storing")
            with self.connection.transaction():
                corpus_id, tables = self._store(addition, recipe)
                also(corpus_id)
            self.is_committed = True
            if 10 * sum(len(entry.segments) for entry in self.entries) > self._size:
                partitions.analyze(self.connection, ["corpora", "sides", "metadata", *tables])
        return addition, reused

    def _store(self, addition: Addition, recipe: runs.Recipe) -> tuple[int, list[str]]:
        connection, corpus, sides = self.connection, self.corpus, addition.sides
        same = corpus is not None and not (self._gone or self._queues)  # as far as jobs can tell
        fingerprint = corpus.fingerprint if corpus and same else next_fingerprint(corpus, recipe)
        gaps = self.last - self._size
        id = corpora.save_corpus(connection, self.name, self.last, gaps, fingerprint, sides)
        run_id = runs.start_run(connection, id, recipe, self._started) if not same else 0
        vocabulary, additions = addition.vocabulary_rows(), addition.text_rows(run_id)
        if corpus is None:
            partitions.create(connection, id, {**vocabulary, **additions})
        else:
            self._update(corpus)
            for table, batches in vocabulary.items():
                partitions.merge(connection, id, table, batches)
            for table, rows in additions.items():
                partitions.append(connection, id, table, rows)
        insert_metadata(connection, id, self._described)
        changes.insert_corrections(connection, id, self._corrections)
        sources.delete_sources(connection, id, self._sources)
        for source in filter(None, self._sources.values()):
            sources.insert_source(connection, id, source)
        number = changes.log(connection, id, self.entries, self._reviewer)
        changes.keep_earlier(connection, id, number, self._earlier)
        runs.end_run(connection, run_id, "done", addition.tokens.total())
        return id, [*vocabulary, *additions]

    def _update(self, corpus: Corpus) -> None:
        for lang, numbers in self._gone.items():
            for table in SENTENCE_TABLES:
                delete_rows(self.connection, corpus, table, numbers, corpus.side(lang))
        for table, cleared in self._cleared.items():
            delete_rows(self.connection, corpus, table, cleared)
        with self.connection.cursor() as cursor:
            update = "UPDATE lexdb_store.sentences SET doc = %s WHERE segment = %s AND corpus_id = "
            cursor.executemany(f"{update}{corpus.id}", self._docs)
        for segments in self._trees.batches():
            replace_trees(self.connection, corpus, segments)

    def _enqueue(self, segment: Segment, tokenized: bool) -> None:
        queue = self._queue(tokenized)
        queue.single.append(segment)
        queue.segments += 1
        for lang, sentence in segment.sentences.items():
            queue.shards += len(sentence.text) / SHARD_CHARACTERS
            if sentence.tokens is None:
                self.raw_langs[lang] = None

    def _queue(self, tokenized: bool) -> _Queue:
        if tokenized not in self._queues:
            self._queues[tokenized] = _Queue(single=self._batches())
        return self._queues[tokenized]

    def _batches(self) -> Batches[Any]:
        return self._files.enter_context(closing(Batches()))


def _sentences(stored: StoredSegment | None) -> Mapping[str, Sentence]:
    """Those that have rows in the tables."""
    return {} if stored is None or stored.excluded else stored.segment.sentences


def _content(sentence: Sentence) -> tuple[str, str | None]:
    return sentence.text, sentence.conllu


def _tree(sentence: Sentence) -> tuple[object, ...]:
    return sentence.ssg, *sentence.arguments


def _details(stored: StoredSegment | None) -> object:
    if stored is None:
        return None
    sentences = {k: (_content(s), _tree(s)) for k, s in stored.segment.sentences.items()}
    joined = [(s.texts, s.doc, s.meta) for s in stored.joined_before + stored.joined_after]
    corrections = stored.originals, stored.excluded, joined, stored.ties
    return sentences, stored.segment.doc, stored.segment.meta, corrections
