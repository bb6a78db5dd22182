"""Administration: what the database holds, removing things from it, its server and backups."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from lexdb.api.base import Base, File
from lexdb.errors import LexdbError, NotFoundError
from lexdb.jobs.corpus.layers import AnalysisStatus, analysis_status
from lexdb.jobs.engine.staleness import JobStatus, job_statuses, outdated_langs
from lexdb.queries.corpus.history import Run, runs
from lexdb.queries.rows import Rows
from lexdb.store import corpora, locks, resources, schema
from lexdb.store.connection import Connection, server_errors
from lexdb.store.corpora import Corpus
from lexdb.store.decisions import count_decisions, deciding
from lexdb.store.embedded import EmbeddedServer
from lexdb.store.mt import evaluations

if TYPE_CHECKING:
    from lexdb.store.backups.archive import Manifest


@dataclass(frozen=True)
class CorpusStatus:
    """A corpus's size, and the state of its jobs.

    Attributes:
        corpus: Its name.
        langs: Its languages, in order.
        segments: The number of segments.
        tokens: The number of tokens in each language.
        analyzers: Each language's analyser; None where the text came with its own analysis.
        stale: The jobs that `build` would run.
        jobs: The state of each job.
        decisions: The number of review decisions, without those that were undone.
        reanalyze: The languages that were analysed by other versions than today's.
        analysis: What each language's analysis can and cannot give.
    """

    corpus: str
    langs: tuple[str, ...]
    segments: int
    tokens: dict[str, int]
    analyzers: dict[str, str | None]
    stale: tuple[str, ...]
    jobs: Rows[JobStatus]
    decisions: int = 0
    reanalyze: tuple[str, ...] = ()
    analysis: tuple[AnalysisStatus, ...] = ()


@dataclass(frozen=True)
class ResourceStatus:
    """An imported dictionary or thesaurus.

    Attributes:
        name: Its name.
        kind: `dictionary` or `thesaurus`.
        langs: Its languages.
        entries: The number of a dictionary's entries, or of a thesaurus's groups.
        imported: When it was imported.
    """

    name: str
    kind: str
    langs: tuple[str, ...]
    entries: int
    imported: datetime


@dataclass(frozen=True)
class EvaluationStatus:
    """The MT systems that are stored under one name.

    Attributes:
        name: The name that they were stored under.
        systems: The systems' names.
        judgements: The number of human scores stored with them.
        stored: When they were stored.
    """

    name: str
    systems: tuple[str, ...]
    judgements: int
    stored: datetime


@dataclass(frozen=True)
class BackupReport:
    """What a backup holds.

    Attributes:
        file: The backup's path.
        format: The format of the database that it was made from.
        created: When it was made.
        corpora: The names of its corpora.
        rows: The number of rows in all its tables.
        left_out: Users' own tables and views, which no backup holds.
    """

    file: Path
    format: str
    created: datetime
    corpora: tuple[str, ...]
    rows: int
    left_out: tuple[str, ...]


class Admin(Base):
    """Administration."""

    def status(self, corpus: str | None = None) -> Rows[CorpusStatus]:
        """Describe the corpora, and the state of their jobs.

        Args:
            corpus: Only this corpus. By default the one given to `connect`, or else all.

        Returns:
            Rows of `CorpusStatus`.

        Example:
            >>> lexicon.status("everyday")[0].langs
            ('ja', 'en')
        """
        name = self._corpus_name(corpus)
        with self._connected(create=name is None) as connection:
            found = corpora.list_corpora(connection)
            if name is not None:
                found = [corpora.choose_corpus(found, name)]
            return Rows.of(CorpusStatus, (_status(connection, each) for each in found))

    def runs(self, *, corpus: str | None = None, limit: int = 20, offset: int = 0) -> Rows[Run]:
        """List the corpus's imports and runs of jobs.

        Args:
            corpus: The corpus. By default the one given to `connect`, or the only one.
            limit: The most rows to return, and so the most that `to_pandas()` holds; 0 for all.
            offset: The number of rows to skip first.

        Returns:
            Rows of `Run`, the latest first.
        """
        with self._reading(corpus) as (connection, found):
            return runs(connection, found, limit, offset)

    def resources(self) -> Rows[ResourceStatus]:
        """List the imported dictionaries and thesauri.

        Returns:
            Rows of `ResourceStatus`.
        """
        with self._connected() as connection:
            found = resources.list_resources(connection)
        return Rows.of(
            ResourceStatus,
            (ResourceStatus(r.name, r.kind, tuple(r.langs), r.entries, r.imported) for r in found),
        )

    def evaluations(self) -> Rows[EvaluationStatus]:
        """List the names under which the outputs and scores of MT systems are stored.

        Returns:
            Rows of `EvaluationStatus`.
        """
        with self._connected() as connection:
            found = evaluations.list_evaluations(connection)
        rows = (EvaluationStatus(name, tuple(systems), *rest) for name, systems, *rest in found)
        return Rows.of(EvaluationStatus, rows)

    def has_unfinished_import(self, corpus: str) -> bool:
        """Say whether an interrupted import has kept analyses to resume from.

        Args:
            corpus: The corpus that was being imported into. It need not exist yet.

        Returns:
            True if the same import would resume.
        """
        from lexdb.jobs.corpus.checkpoints import Checkpoints

        with self._connected() as connection:
            return Checkpoints(connection, corpus).exist()

    def drop(self, corpus: str) -> int:
        """Remove a corpus, with all that was made from it and its review decisions.

        An MT evaluation stored under the name goes too, whether or not there is such a corpus, and
        so does what an interrupted import has kept.

        Args:
            corpus: The name to remove.

        Returns:
            The number of review decisions that were lost.
        """
        from lexdb.jobs.corpus.checkpoints import Checkpoints
        from lexdb.store import partitions

        with (
            self._connected() as connection,
            locks.writing_corpus(connection, corpus, self._progress.note),
        ):
            is_corpus = corpora.find_corpus(connection, corpus)
            checkpoints = Checkpoints(connection, corpus)
            was_begun = checkpoints.exist()
            checkpoints.discard()
            if not is_corpus and (evaluations.delete_evaluation(connection, corpus) or was_begun):
                return 0
        with self._writing(corpus) as (connection, found), deciding(connection, found):
            lost = count_decisions(connection, found)
            partitions.drop(connection, found.id, self._progress.note)
            corpora.delete_corpus(connection, found)
            evaluations.delete_evaluation(connection, found.name)
        return lost

    def drop_resource(self, name: str) -> None:
        """Remove an imported dictionary or thesaurus.

        Args:
            name: Its name, as `resources` gives it.
        """
        with (
            self._connected() as connection,
            locks.writing_corpus(connection, name, self._progress.note),
        ):
            found = resources.find_resource(connection, name)
            if found is None:
                raise NotFoundError(f"there is no dictionary or thesaurus {name!r}")
            resources.delete_resource(connection, found)

    def drop_evaluation(self, name: str) -> None:
        """Remove the MT systems stored under a name. A corpus of that name stays.

        Args:
            name: The name, as `evaluations` gives it.
        """
        with (
            self._connected() as connection,
            locks.writing_corpus(connection, name, self._progress.note),
        ):
            if not evaluations.delete_evaluation(connection, name):
                raise NotFoundError(f"no systems are stored under {name!r}")

    def url(self) -> str:
        """Give the database's address, starting the embedded server if need be.

        Returns:
            A `postgresql://` URL for psql, SQLAlchemy and other clients.
        """
        return self._database.start()

    def start(self, port: int | None = None) -> str:
        """Start the embedded server.

        Args:
            port: A port on which to listen on loopback too, with a password. By default it has only
                a Unix socket.

        Returns:
            The server's URL.
        """
        url = self._embedded().start(port)
        self.close()
        self.open()
        return url

    def stop(self) -> bool:
        """Stop the embedded server.

        Returns:
            Whether it was running.
        """
        self.close()
        return self._embedded().stop()

    def upgrade(self) -> tuple[str | None, str]:
        """Migrate the database to this version's format.

        Returns:
            The format before (None for a new database) and the format after.
        """
        with server_errors():
            before = schema.upgrade(self._database)
        self._renew_verdicts()
        return before, schema.REVISION

    def backup(self, file: File) -> BackupReport:
        """Write all of lexdb's data to one file, as it is at one moment. Other work may go on.

        Args:
            file: The zip file to write.

        Returns:
            A `BackupReport`.
        """
        from lexdb.store.backups.archive import creating
        from lexdb.store.backups.saving import save

        path = Path(file).expanduser()
        with server_errors(), creating(path) as archive:
            manifest = save(self._database, archive, self._progress)
        return _backup_report(path, manifest)

    def restore(self, file: File, *, replace: bool = False) -> BackupReport:
        """Make the database what a backup holds, in this version's format, or change nothing.

        Args:
            file: A file that `backup` wrote.
            replace: Replace all that the database holds. Without this, one that holds data is
                refused.

        Returns:
            A `BackupReport`.
        """
        from lexdb.store.backups.restoring import restore

        path = Path(file).expanduser()
        with server_errors():
            manifest = restore(self._database, path, replace, self._progress)
        self._renew_verdicts()
        return _backup_report(path, manifest)

    def _embedded(self) -> EmbeddedServer:
        if self._database.server is None:
            raise LexdbError(f"{self._database} is not lexdb's own server, to start or stop")
        return self._database.server

    def _renew_verdicts(self) -> None:
        """Match decisions to words again, since citation forms may differ between versions."""
        from lexdb.queries.review.citation import renew_verdicts

        with server_errors(), self._database.connect() as connection:
            for corpus in corpora.list_corpora(connection):
                renew_verdicts(connection, corpus)


def _status(connection: Connection, corpus: Corpus) -> CorpusStatus:
    jobs = job_statuses(connection, corpus, with_parent=True).values()
    return CorpusStatus(
        corpus.name,
        corpus.langs,
        corpus.size,
        {side.lang: side.tokens for side in corpus.sides},
        {side.lang: side.analyzer for side in corpus.sides},
        tuple(job.job for job in jobs if job.state != "current"),
        Rows.of(JobStatus, jobs),
        count_decisions(connection, corpus),
        outdated_langs(connection, corpus),
        tuple(analysis_status(connection, corpus, side) for side in corpus.sides),
    )


def _backup_report(path: Path, manifest: "Manifest") -> BackupReport:
    return BackupReport(
        path,
        manifest.format,
        manifest.created,
        tuple(manifest.corpora),
        sum(part.rows for part in manifest.parts),
        tuple(manifest.left_out),
    )
