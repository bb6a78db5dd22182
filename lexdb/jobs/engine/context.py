"""What a job is given, and what it gives back.

A job is a module with a frozen dataclass `Options`, whose fields become its command-line options,
and `run(ctx, options) -> Tables`. The runner publishes the tables in one transaction.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property, partial
from itertools import chain, islice, pairwise
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from lexdb.jobs.engine import tagging
from lexdb.jobs.engine.caching import Memo, Shared
from lexdb.jobs.engine.workers import map_in_threads
from lexdb.methods.arrays import Int32s, Mask
from lexdb.methods.collocations.grammar import Grammar, grammar_of
from lexdb.methods.text import Links, Multiwords, Text, Vocabulary
from lexdb.methods.words.classes import Classes
from lexdb.progress import Progress
from lexdb.store import arrays, resources
from lexdb.store.bulk import Columns
from lexdb.store.changes import was_corrected
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.units import Units, in_units, read_parts, read_units

if TYPE_CHECKING:
    from lexdb.jobs.engine.workers.cluster import Cluster
    from lexdb.jobs.engine.workers.processes import Processes

T = TypeVar("T")
R = TypeVar("R")

# Table name to batches of rows. A batch maps every column but corpus_id to an array or a list.
Tables = Mapping[str, Iterable[Columns]]

SHARD_SEGMENTS = 25_000  # at most
# A process takes a second or two to start, which a corpus of fewer tokens does not repay.
PROCESS_TOKENS = 3_000_000
BUILD_PROCESS_TOKENS = 1_000_000  # where the processes serve several jobs
_TEXT_TABLES = "forms", "sentences"  # which no job changes


def option(
    default: T, help: str, *, choices: Sequence[str] = (), least: float = 0, most: float = 1e9
) -> T:
    """A field of a job's Options. The runner checks a value against the choices or the range."""
    limits = {"choices": tuple(choices), "least": least, "most": most}
    return field(default=default, metadata={"help": help, **limits})


@dataclass
class JobContext:
    """One job's access to its corpus. The contexts of a command's jobs have the same `shared`.

    So has one that a job makes for another corpus, and every key there has the corpus's id.
    """

    connection: Connection
    corpus: Corpus
    workers: int
    progress: Progress
    scheduler: str | None = None
    shared: Shared = field(default_factory=Shared)

    @cached_property
    def pool(self) -> "Processes | Cluster":
        """The workers of every step until `close`. No process starts before it has a shard."""
        return self.shared.opened("pool", self._new_pool)

    def _new_pool(self) -> "Processes | Cluster":
        if self.scheduler is None:
            from lexdb.jobs.engine.workers.processes import Processes

            return Processes(self.workers)
        from lexdb.jobs.engine.workers.cluster import Cluster

        return Cluster(self.scheduler)

    def close(self) -> None:
        self.shared.close()

    @cached_property
    def _derived(self) -> Memo:
        """The same to the job's end, even if another job publishes words meanwhile."""
        return self.shared.derived

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """A value that stays in memory for later jobs, until links or words are published."""
        return self._derived.get((self.corpus.id, key), make)

    def forget_derived(self, vocabulary: Vocabulary) -> None:
        """For when links or words have been published. Later jobs get this vocabulary."""
        self.shared.derived = Memo({(self.corpus.id, "vocabulary"): vocabulary})

    def _read(self, memo: Memo, read: Callable[[], T], *key: Hashable) -> T:
        return self.shared.spooled(memo, (self.corpus.id, key), read)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        read = partial(arrays.read_vocabulary, self.connection, self.corpus)
        return self.once("vocabulary", read)

    @cached_property
    def untagged_langs(self) -> frozenset[str]:
        key = self.corpus.id, "untagged"
        return self.shared.lasting.get(key, lambda: tagging.untagged_langs(self.vocabulary))

    def with_guessed_tags(self, vocabulary: Vocabulary) -> Vocabulary:
        """The vocabulary of the words or the units, with guesses for the untagged languages.

        They come from the published links and the words' distribution, and are never stored.
        A word that stays X is a content word of unknown class, or a multiword unit.
        """
        if not self.untagged_langs:
            return vocabulary
        return replace(vocabulary, upos=self.once("guessed tags", self._guess_tags))

    def _guess_tags(self) -> list[str]:
        untagged, shards = self.untagged_langs, list(shard_ranges(self.corpus))
        return tagging.guess_tags(self.connection, self.corpus, self.vocabulary, untagged, shards)

    def grammar(self, lang: str) -> Grammar:
        """That of the language's units, from their tags or the guesses."""
        vocabulary = self.with_guessed_tags(self.units.vocabulary)
        make = partial(grammar_of, vocabulary, lang, guessed=lang in self.untagged_langs)
        return self.once(("grammar", lang), make)

    @cached_property
    def word_order(self) -> Int32s:
        """The words that have tokens, in the order of their first ones, by which ties are broken.

        That is the order of their ids until the text is changed. Ids then tell of its history.
        """
        return self.shared.lasting.get((self.corpus.id, "word order"), self._find_word_order)

    def _find_word_order(self) -> Int32s:
        connection, corpus = self.connection, self.corpus
        if (
            was_corrected(connection, corpus, datetime.fromtimestamp(0, UTC))
            or arrays.read_revisions(connection, corpus, corpus.langs).any()
        ):
            return arrays.read_word_order(connection, corpus)
        return np.flatnonzero(self.vocabulary.counts).astype(np.int32)

    def shards(self, lang: str) -> Iterator[Text]:
        """One language, in ranges of segments that do not depend on the number of workers."""
        for first, count in shard_ranges(self.corpus):
            read = partial(arrays.read_text, self.connection, self.corpus, lang, first, count)
            yield self._read(self.shared.lasting, read, "tokens", lang, first, count)

    def spaces(self, text: Text) -> Mask:
        """For each token of a shard, whether white space parts it from the one before."""
        read = partial(arrays.read_spaces, self.connection, self.corpus, text)
        return self._read(self.shared.lasting, read, "spaces", *_extent(text))

    @cached_property
    def units(self) -> Units:
        """What the job `units` has published."""
        return self.once("units", lambda: read_units(self.connection, self.corpus, self.vocabulary))

    def unit_parts(self) -> dict[int, list[int]]:
        """The words of each multiword unit."""
        return read_parts(self.connection, self.corpus)

    @cached_property
    def classes(self) -> Classes:
        """The word classes of the units."""
        return self.once("classes", self._find_classes)

    def _find_classes(self) -> Classes:
        words = self.columns("forms", "word_id")["word_id"]
        return Classes.of(self.with_guessed_tags(self.vocabulary), self.units.of_word[words])

    def unit_shards(self, lang: str) -> Iterator[Text]:
        """As `shards`, with each word in its usual spelling, and with the multiword units."""

        def read(text: Text) -> Multiwords:
            return in_units(self.connection, self.corpus, text, self.units).multiwords

        for text in self.shards(lang):
            found = self._read(self._derived, partial(read, text), "multiwords", *_extent(text))
            yield replace(text, words=self.units.of_word[text.words], multiwords=found)

    def links(self, source: Text, target: Text) -> Links:
        """The published links between two shards that cover the same segments."""
        read = partial(arrays.read_links, self.connection, self.corpus, source, target)
        return self._read(self._derived, read, "links", target.lang, *_extent(source))

    def columns(self, table: str, *names: str) -> dict[str, Any]:
        """Columns of the corpus's rows in a table that an earlier job filled, in key order."""
        read = partial(arrays.read_columns, self.connection, self.corpus, table, names)
        if table in _TEXT_TABLES:
            return self._read(self.shared.lasting, read, table, *names)
        return read()

    def groups(self, thesaurus: str, lang: str) -> list[list[str]]:
        """The groups of synonyms in an imported thesaurus, each as its words' keys."""
        return resources.read_groups(self.connection, thesaurus, lang)

    def map(self, step: Callable[[T], R], shards: Iterable[T]) -> Iterator[R]:
        """Apply a pure function to each shard on threads. Results come in order."""
        return map_in_threads(step, self.shared.until_stopped(shards), self.workers)

    def spread(self, step: Callable[[T], R], shards: Iterable[T]) -> Iterator[R]:
        """As `map`, but on other processes or a cluster, so everything must be picklable."""
        if self.scheduler is not None:
            return self.pool.spread(step, shards)
        tokens = sum(side.tokens for side in self.corpus.sides)
        least = BUILD_PROCESS_TOKENS if self.shared.jobs > 1 else PROCESS_TOKENS
        if self.workers == 1 or tokens < least:
            return self.map(step, shards)
        shards = iter(shards)
        first = list(islice(shards, 2))
        run = self.pool.spread if len(first) > 1 else self.map
        return run(step, chain(iter(first), shards))


def shard_ranges(corpus: Corpus) -> Iterator[tuple[int, int]]:
    """Each shard's first segment and size. Gaps count, and even an empty corpus has a shard."""
    shards = max(-(-corpus.segments // SHARD_SEGMENTS), 1)
    for start, stop in pairwise(corpus.segments * n // shards for n in range(shards + 1)):
        yield start + 1, stop - start


def _extent(text: Text) -> tuple[str, int, int]:
    return text.lang, text.first_segment, len(text)


def other_side(side: int) -> int:
    """Each language of a corpus is translated by its first other one."""
    return 0 if side else 1


def links_by_side(ctx: JobContext, texts: Sequence[Text]) -> list[Links]:
    """From each side's shard to that of its other side, in no order within a pair.

    A corpus of one language has none.
    """
    back = [ctx.links(text, texts[0]) for text in texts[1:]]
    return [Links(back[0].offsets, back[0].target, back[0].source), *back] if back else []
