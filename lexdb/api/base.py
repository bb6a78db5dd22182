"""What all parts of `Lexicon` share: the connection, the choice of a corpus, and arguments."""

import getpass
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Self, TextIO

from lexdb.analysis.languages import given_languages, language_tag
from lexdb.errors import NotFoundError, UsageError
from lexdb.jobs import JOBS
from lexdb.jobs.review import clean_note
from lexdb.memory import memory_errors, memory_limit
from lexdb.methods.kernels import on_compiling
from lexdb.progress import Progress
from lexdb.queries.corpus.conditions import Where, narrowed
from lexdb.store import corpora, locks, runs, schema
from lexdb.store.connection import Connection, Database, server_errors
from lexdb.store.corpora import Corpus
from lexdb.store.runs import published_runs

if TYPE_CHECKING:
    from lexdb.jobs.engine.context import JobContext

File = str | os.PathLike[str]

LONGEST_NAME = 100
# A new database is migrated, and then nearly always built.
_SOON_NEEDED = (
    "lexdb.store.partitions",
    "alembic.command",
    "lexdb.methods.kernels.compiling",
    *(f"lexdb.jobs.{job.module}" for job in JOBS.values() if not job.on_request),
)


class Base:
    """Opening and closing."""

    def __init__(
        self,
        db: File | None = None,
        corpus: str | None = None,
        *,
        progress: Progress | None = None,
    ) -> None:
        self._database = Database.locate(db)
        self._corpus = corpus
        self._progress = progress or Progress()
        self._connection: Connection | None = None
        on_compiling(self._progress.note)  # also for the calls that need no connection

    def __repr__(self) -> str:
        return f"<{type(self).__name__} in {self._database}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self) -> None:
        """Connect now, and create the tables if the database has none."""
        with self._connected(create=True):
            pass

    def close(self) -> None:
        """Close the connection. An embedded server keeps running, for the next look-up."""
        if self._connection:
            self._connection.close()
        self._connection = None
        on_compiling(None)

    @contextmanager
    def _connected(self, create: bool = False) -> Iterator[Connection]:
        """Only a call that may write creates anything, so a mistyped --db leaves no trace."""
        on_compiling(self._progress.note)
        with memory_errors(), server_errors():
            if self._connection is None or self._connection.closed:
                self._connection = self._connect(create)
            try:
                yield self._connection
            except KeyboardInterrupt:
                self.close()  # it may be in the middle of a statement, with locks held
                raise

    def _connect(self, create: bool) -> Connection:
        if create and (server := self._database.server) and not server.exists():
            with _importing_meanwhile(_SOON_NEEDED):
                server.start()
        connection = self._database.connect(create)
        try:
            if not schema.check_revision(connection, self._database):
                if not create:
                    raise NotFoundError(corpora.NO_CORPUS)
                schema.upgrade(self._database)
        except BaseException:
            connection.close()
            raise
        return connection

    @contextmanager
    def _reading(
        self, name: str | None, where: Where = None
    ) -> Iterator[tuple[Connection, Corpus]]:
        with self._connected() as connection:
            name = self._corpus_name(name)
            corpus = corpora.choose_corpus(corpora.list_corpora(connection), name)
            yield connection, narrowed(connection, corpus, where, with_excluded=False)

    @contextmanager
    def _reading_job(
        self, name: str | None, job: str, where: Where = None
    ) -> Iterator[tuple[Connection, Corpus]]:
        """A corpus on which the job has run."""
        with self._reading(name, where) as (connection, corpus):
            if job not in published_runs(connection, corpus.id):
                raise NotFoundError(
                    f"corpus {corpus.name!r} has one language, so it has no {job}"
                    if JOBS[job].parallel and not corpus.pairs
                    else f"corpus {corpus.name!r} has no {job} yet; run `lexdb build`"
                )
            yield connection, corpus

    @contextmanager
    def _writing(self, name: str | None) -> Iterator[tuple[Connection, Corpus]]:
        with (
            self._reading(name) as (connection, corpus),
            locks.writing_corpus(connection, corpus.name, self._progress.note),
            self._reading(corpus.name) as current,  # the writer before us may have changed it
        ):
            runs.end_dead_runs(connection, current[1].id)
            yield current

    @contextmanager
    def _writing_context(
        self, name: str | None, workers: int | None, scheduler: str | None = None
    ) -> Iterator["JobContext"]:
        with self._writing(name) as (connection, corpus):
            from lexdb.jobs.engine.context import JobContext
            from lexdb.jobs.engine.workers import check_cluster, count_workers

            check_cluster(scheduler)
            ctx = JobContext(connection, corpus, count_workers(workers), self._progress, scheduler)
            with closing(ctx):
                yield ctx

    def _reading_context(self, connection: Connection, corpus: Corpus) -> "JobContext":
        """For a job's code that only reads, such as its evaluation: no lock, and one core."""
        from lexdb.jobs.engine.context import JobContext

        return JobContext(connection, corpus, 1, self._progress)

    def _corpus_name(self, name: str | None) -> str | None:
        return self._corpus if name is None else name


@contextmanager
def _importing_meanwhile(modules: Sequence[str]) -> Iterator[None]:
    """As many as there is time for, while this thread waits for another program."""
    ended = threading.Event()

    def import_all() -> None:
        with suppress(Exception):  # whoever needs the module will meet the error again
            for module in modules:
                if not ended.is_set():
                    import_module(module)

    if memory_limit():  # under which a library may end the process as it loads
        yield
        return
    (thread := threading.Thread(target=import_all)).start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def output_target(output: File | TextIO | None) -> Path | TextIO:
    """None and `-` stand for standard output."""
    if output is None or output == "-":
        return sys.stdout
    return Path(output).expanduser() if isinstance(output, str | os.PathLike) else output


def listed_files(files: File | Sequence[File]) -> list[File]:
    paths = [files] if isinstance(files, str | os.PathLike) else list(files)
    if not paths:
        raise UsageError("name at least one file to import")
    return paths


def checked_name(name: str) -> str:
    if not (name.strip() and name.isprintable() and len(name) <= LONGEST_NAME):
        raise UsageError(f"a name takes 1 to {LONGEST_NAME} printable characters")
    return name


def language_codes(langs: str | Sequence[str]) -> tuple[str, ...]:
    """From `ja,en` or `["Japanese", "en-US"]`."""
    return given_languages(language_tags(langs))


def language_tags(langs: str | Sequence[str]) -> tuple[str, ...]:
    """As `language_codes`, with any script and region."""
    names = langs.split(",") if isinstance(langs, str) else langs
    tags = tuple(language_tag(name) for name in names if name.strip())
    given_languages(tags)  # refuses a language named twice
    return tags


def reviewer_name(reviewer: str | None) -> str:
    if name := clean_note(reviewer or os.environ.get("LEXDB_REVIEWER"), "reviewer's name"):
        return name
    try:
        return getpass.getuser()
    except (ImportError, KeyError, OSError):  # the user of a container or service may have no name
        return "unknown"
