"""Building a lexicon: pairing and importing files, running jobs, and reanalysing stored text."""

import os
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from lexdb.analysis.languages import given_language
from lexdb.api.base import (
    File,
    checked_name,
    language_codes,
    language_tags,
    listed_files,
    output_target,
)
from lexdb.api.corpus import Corpora, refuse_subset
from lexdb.errors import LexdbError, UsageError
from lexdb.formats.records import ReadOptions
from lexdb.jobs import job_named
from lexdb.jobs.engine.reports import (
    BuildReport,
    ImportReport,
    JobReport,
    Measure,
    ReanalysisPlan,
    ReanalysisReport,
    ResourceReport,
)
from lexdb.jobs.pairing.results import SentencePairs
from lexdb.progress import Progress
from lexdb.queries.alignment.links import LinkReport, language_pair
from lexdb.queries.review.decisions import decisions
from lexdb.queries.rows import Rows, row_limit
from lexdb.store import corpora, locks, resources
from lexdb.store.connection import Connection
from lexdb.store.decisions import attested_words
from lexdb.store.resources import DICTIONARY, THESAURUS

if TYPE_CHECKING:
    from lexdb.jobs.corpus.importing import ImportOptions
    from lexdb.jobs.corpus.reading import Input


class Pairing:
    """Pairing documents. `Build` adds the translations in the database."""

    _progress = Progress()

    def pair(
        self,
        source: File,
        target: File,
        output: File | TextIO | None = None,
        *,
        lines: bool = False,
        langs: str | Sequence[str] = (),
        encoding: str | None = None,
        corpus: str | None = None,
        dictionaries: File | Sequence[File] = (),
        skip_bad: bool = False,
        format: str | None = None,
        limit: int = 0,
        bom: bool = False,
        force: bool = False,
    ) -> SentencePairs:
        """Pair the sentences of two documents, or of the files of two folders.

        As a function of `lexdb`, this needs no database. A `Lexicon` uses its own only if a corpus
        or a dictionary is named.

        Args:
            source: A document, plain text or subtitles, or a folder or archive of them.
            target: Its translation. The files of folders are matched by name, and else by content.
            output: A file to write the pairs to, with their scores and the doubtful ones marked.
                Once it is corrected, `build` imports it.
            lines: Each line is a sentence already; in a format without lines, each paragraph.
            langs: The two languages, such as `ja,en`, where the files do not show them.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.
            corpus: A corpus whose translations help. By default any that was given to `connect`.
            dictionaries: Dictionaries or corpora by name, or dictionary files, whose translations
                help.
            skip_bad: Leave out a folder's files that cannot be read, rather than stop.
            format: For `output`: `tmx`, `tsv`, `csv`, `xlsx` or `json`. By default its suffix.
            limit: At most so many rows; 0 for all.
            bom: Begin CSV or TSV with the byte-order mark that Excel needs to read UTF-8.
            force: Replace the output even if it is an input, an imported file or a marked review
                sheet.

        Returns:
            `SentencePairs`, which are `Rows` of `SentencePair`. A sentence with no partner has a
            row too.

        Example:
            >>> rows = lexdb.pair("examples/kettle.ja.md", "examples/kettle.en.html")
            >>> rows[1].source, rows[1].target
            ('お買い上げいただき、ありがとうございます。', 'Thank you for your purchase.')
        """
        from lexdb.formats.writing.files import writing_to
        from lexdb.jobs.pairing.pairs import PairFile, pair_paths
        from lexdb.jobs.pairing.translations import check_names, named_translations
        from lexdb.queries.exports import imported_files

        options = ReadOptions(language_codes(langs), encoding, skip_bad, lines=lines)
        paths, most, file = [source, target], row_limit(limit), None
        with ExitStack() as stack:
            connection, names = stack.enter_context(self._lending(corpus, _listed(dictionaries)))
            check_names(connection, names)
            if output is not None:
                writing = writing_to(output_target(output), [*paths, *names], force)
                destination = stack.enter_context(writing)
                destination.sources = imported_files(connection) if connection else ()
                file = PairFile(destination, format, bom)
            translations = partial(named_translations, connection, names)
            rows = pair_paths(paths, options, translations, most, self._progress)
            if file:
                file.write(rows, self._progress)
        return rows

    @contextmanager
    def _lending(
        self, corpus: str | None, names: list[File]
    ) -> Iterator[tuple[Connection | None, list[File]]]:
        """The database, if anything in it is named, and all that is to lend translations."""
        if corpus is not None:
            raise UsageError("a corpus is in a database; call `lexdb.connect().pair(…)`")
        yield None, names


pair = Pairing().pair


def _listed(names: File | Sequence[File]) -> list[File]:
    return listed_files(names) if names else []


class Build(Corpora, Pairing):
    """Building a lexicon."""

    def build(
        self,
        files: File | Sequence[File] = (),
        *,
        corpus: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        **import_options: Any,
    ) -> BuildReport:
        """Import files as `import_corpus` does, then run every job that is stale.

        Args:
            files: Corpus files, documents, archives or folders; `-` is standard input. With none,
                only the jobs are run.
            corpus: The corpus, which is created if need be. By default the one given to `connect`,
                or the only one.
            workers: The number of cores to use, by default all (at most 16). It changes no result.
            scheduler: The address of a Dask cluster to take the heavy steps, such as
                `tcp://head:8786`.
            langs: The languages in order, such as `ja,en`, where the files do not show them. A
                region, as in `zh-TW`, chooses among a translation memory's variants.
            analyzers: The analyser of each language, such as `{"en": "plain"}`: `mecab`,
                `mecab:DICTIONARY[,USER.dic]`, `spacy`, `spacy:MODEL` or `plain`.
            tokenized: Keep the text's own tokens, split on ASCII spaces.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.
            skip_bad: Leave malformed records out and list them in the report, rather than stop.
            unconfirmed: Also take the translations that a CAT tool's file marks as drafts or
                otherwise unconfirmed.
            relabel: The languages that the files' labels really stand for, such as
                `{"en": "ja", "ja": "en"}`.
            columns: A table's columns of text, by label or by number from 1:
                `["source", "target"]`, or with their languages, `["ja=2", "en=4"]`.
            meta: Metadata for every segment of the files, such as `{"client": "acme"}`.
            replace: Take each file as a new version of the source that has its name, or most of
                its segments. By default it takes both.
            append: Add each file beside any source of its name.
            pair: Pair the files' sentences, rather than take their lines or rows as paired.
                Documents are paired without it.
            dictionaries: Dictionaries or corpora by name, or dictionary files, whose translations
                help to pair sentences. The corpus's own always do.

        Returns:
            A `BuildReport`.

        Example:
            >>> report = lexicon.build("examples/everyday.tsv", corpus="everyday")
            >>> report.corpus, report.jobs[0].job
            ('everyday', 'pairs')
        """
        imported = None
        if files:
            imported = self.import_corpus(
                files, corpus=corpus, workers=workers, scheduler=scheduler, **import_options
            )
            corpus = imported.corpus
        else:
            self._follow_parent(corpus)
        with self._writing_context(corpus, workers, scheduler) as ctx:
            from lexdb.jobs.engine.runner import run_stale

            return BuildReport(ctx.corpus.name, imported, tuple(run_stale(ctx)))

    def import_corpus(
        self,
        files: File | Sequence[File],
        *,
        corpus: str | None = None,
        langs: str | Sequence[str] = (),
        analyzers: Mapping[str, str] | None = None,
        tokenized: bool = False,
        encoding: str | None = None,
        skip_bad: bool = False,
        unconfirmed: bool = False,
        relabel: str | Mapping[str, str] = "",
        columns: str | Sequence[str | int] = (),
        meta: Mapping[str, object] | None = None,
        replace: bool = False,
        append: bool = False,
        pair: bool = False,
        dictionaries: File | Sequence[File] = (),
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> ImportReport:
        """Analyse the text of files and add it to a corpus: all of it, or none. No job is run.

        A file with a source's name and mostly its segments is a new version, and replaces it. Only
        what differs is analysed, and segments keep their numbers, edits and exclusions.

        Args:
            files: Corpus files, documents, archives or folders; `-` is standard input.
            corpus: The corpus, which is created if need be. By default the one given to `connect`,
                or the only one.
            langs: The languages in order, such as `ja,en`, where the files do not show them. A
                region, as in `zh-TW`, chooses among a translation memory's variants.
            analyzers: The analyser of each language, such as `{"en": "plain"}`: `mecab`,
                `mecab:DICTIONARY[,USER.dic]`, `spacy`, `spacy:MODEL` or `plain`.
            tokenized: Keep the text's own tokens, split on ASCII spaces.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.
            skip_bad: Leave malformed records out and list them in the report, rather than stop.
            unconfirmed: Also take the translations that a CAT tool's file marks as drafts or
                otherwise unconfirmed.
            relabel: The languages that the files' labels really stand for, such as
                `{"en": "ja", "ja": "en"}`.
            columns: A table's columns of text, by label or by number from 1:
                `["source", "target"]`, or with their languages, `["ja=2", "en=4"]`.
            meta: Metadata for every segment of the files, such as `{"client": "acme"}`.
            replace: Take each file as a new version of the source that has its name, or most of
                its segments. By default it takes both.
            append: Add each file beside any source of its name.
            pair: Pair the files' sentences, rather than take their lines or rows as paired.
                Documents are paired without it.
            dictionaries: Dictionaries or corpora by name, or dictionary files, whose translations
                help to pair sentences. The corpus's own always do.
            workers: The number of cores to use, by default all (at most 16). It changes no result.
            scheduler: The address of a Dask cluster to take the heavy steps, such as
                `tcp://head:8786`.

        Returns:
            An `ImportReport`.

        Raises:
            InputError: A file is missing, malformed or ambiguous. Nothing was imported.
        """
        from lexdb.formats.corpora.relabelling import parse_relabel
        from lexdb.formats.tabular.named_columns import given_columns
        from lexdb.jobs.corpus.importing import ImportOptions, given_meta

        if replace and append:
            raise UsageError("give either --replace or --append, not both")
        paths = listed_files(files)
        read = ReadOptions(
            language_tags(langs),
            encoding,
            skip_bad,
            tokenized,
            unconfirmed=unconfirmed,
            relabel=parse_relabel(relabel),
            columns=given_columns(columns),
            pair=pair,
        )
        asked = {given_language(lang): name for lang, name in (analyzers or {}).items()}
        lent = _listed(dictionaries)
        options = ImportOptions(read, asked, given_meta(meta or {}), replace, append, lent)
        return self._import(paths, corpus, options, workers, scheduler)

    def run(
        self,
        job: str,
        *,
        corpus: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        **options: Any,
    ) -> JobReport:
        """Run one job with its own options, even if it is current. `build` then keeps the options.

        Any stale job whose rows it reads is run first.

        Args:
            job: The job's name, such as `align` or `collocations`. `lexdb run --help` lists them.
            corpus: The corpus. By default the one given to `connect`, or the only one.
            workers: The number of cores to use, by default all (at most 16). It changes no result.
            scheduler: The address of a Dask cluster to take the heavy steps, such as
                `tcp://head:8786`.
            **options: The job's options, which `lexdb run JOB --help` explains.
                `--min-count 3` is `min_count=3` here, `--no-chunks` is `chunks=False`, and
                `--with NAME` is `with_corpus=NAME`.

        Returns:
            A `JobReport`.
        """
        wanted = job_named(job)
        options = {k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in options.items()}
        self._follow_parent(corpus)
        with self._writing_context(corpus, workers, scheduler) as ctx:
            from lexdb.jobs.engine.runner import run_job

            return run_job(ctx, wanted, options)

    def import_dictionary(
        self,
        files: File | Sequence[File],
        *,
        name: str | None = None,
        langs: str | Sequence[str] = (),
        input_format: str | None = None,
        encoding: str | None = None,
        skip_bad: bool = False,
        replace: bool = False,
        columns: str | Sequence[str | int] = (),
        append: bool = False,
    ) -> ResourceReport:
        """Import a bilingual dictionary: all of it, or none.

        A file with a source's name and mostly its entries is a new version, and replaces it.

        Args:
            files: EDICT, JMdict, TBX or tables of two columns, as files, archives or folders; `-`
                is standard input.
            name: The dictionary's name. By default the first file's, up to its first dot.
            langs: The languages in order, such as `ja,en`, where the files do not show them.
            input_format: `edict`, `jmdict`, `tbx` or `table`. By default it is detected.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.
            skip_bad: Leave malformed records out and list them in the report, rather than stop.
            replace: Replace all that the name already has, whichever files it came from.
            columns: A table's columns by label or by number from 1, the headwords first:
                `["Term", "Translation"]`, or `["ja=2", "en=4", "note=5"]`.
            append: Add each file beside any source of its name.

        Returns:
            A `ResourceReport`.

        Example:
            >>> report = lexicon.import_dictionary("examples/glossary.tsv")
            >>> report.name, report.kind
            ('glossary', 'dictionary')
        """
        from lexdb.formats.tabular.named_columns import given_columns

        named = given_columns(columns)
        options = ReadOptions(
            language_tags(langs), encoding, skip_bad, columns=named, forbidden=True
        )
        return self._import_resource(
            DICTIONARY, files, name, options, input_format, replace, append
        )

    def import_thesaurus(
        self,
        files: File | Sequence[File],
        *,
        name: str | None = None,
        langs: str | Sequence[str] = (),
        input_format: str | None = None,
        encoding: str | None = None,
        skip_bad: bool = False,
        replace: bool = False,
        append: bool = False,
    ) -> ResourceReport:
        """Import a wordnet or a list of synonym groups: all of it, or none.

        A file with a source's name and mostly its groups is a new version, and replaces it.

        Args:
            files: Files, archives or folders; `-` is standard input.
            name: The thesaurus's name. By default the first file's, up to its first dot.
            langs: The words' language, where the files do not show it.
            input_format: `wordnet`, `lmf`, `sudachi`, `cilin` or `lines` (a group a line). By
                default it is detected.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.
            skip_bad: Leave malformed records out and list them in the report, rather than stop.
            replace: Replace all that the name already has, whichever files it came from.
            append: Add each file beside any source of its name.

        Returns:
            A `ResourceReport`.
        """
        options = ReadOptions(language_codes(langs), encoding, skip_bad)
        return self._import_resource(THESAURUS, files, name, options, input_format, replace, append)

    def import_links(
        self,
        file: File,
        *,
        corpus: str | None = None,
        langs: str | Sequence[str] = (),
        one_based: bool = False,
        encoding: str | None = None,
    ) -> LinkReport:
        """Use another aligner's word links: all of them, or none.

        `build` keeps them, aligns only the pairs that were added or changed since, and redoes the
        jobs that read links. `run("align")` replaces them.

        Args:
            file: A line of `i-j` links for each segment, made from the tokens that
                `export("text", tokenized=True)` writes, with or without lines for removed and
                excluded segments; `-` is standard input.
            corpus: The corpus. By default the one given to `connect`, or the only one.
            langs: The languages of i and j, such as `ja,en`. By default the corpus's two, in its
                order.
            one_based: The file counts token positions from 1, not from 0.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.

        Returns:
            A `LinkReport`.
        """
        from lexdb.jobs.alignment.links import import_links

        with self._writing_context(corpus, 1) as ctx:
            pair = language_pair(ctx.corpus, language_codes(langs))
            return import_links(ctx, file, pair, ReadOptions(encoding=encoding), one_based)

    def learn_links(
        self,
        gold: File,
        output: File | TextIO,
        *,
        corpus: str | None = None,
        langs: str | Sequence[str] = (),
        first_segment: int | None = None,
        one_based: bool = False,
        encoding: str | None = None,
        workers: int | None = None,
        force: bool = False,
    ) -> Rows[Measure]:
        """Learn from gold links which words to link, and write the weights. No link is changed.

        `run("align", weights=output)` then uses them, on any corpus of the same two languages.

        Args:
            gold: A line for each segment, of sure links (`i-j`) and possible ones (`i?j` or `ipj`).
                An empty line is left out.
            output: A path or an open text stream, for the weights.
            corpus: The corpus that has the gold's sentences. By default the one given to
                `connect`, or the only one.
            langs: The languages of i and j, such as `ja,en`. By default the corpus's two, in its
                order.
            first_segment: The segment of the gold's first line. By default the gold covers the
                corpus, or the imported file that has as many lines.
            one_based: The file counts token positions from 1, not from 0.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.
            workers: The number of cores to use, by default all (at most 16). It changes no result.
            force: Replace the output even if it is an input, an imported file or a marked review
                sheet.

        Returns:
            Rows of `Measure`, from 0 to 1: the cross-validated `precision`, `recall` and `aer`;
            `default_aer` and `agreement_aer`, which the same pairs have without these weights; and
            the counts of `segments` and `sure_links`.

        Example:
            >>> rows = lexicon.learn_links("examples/everyday.links", "links.tsv", first_segment=1)
            >>> rows[2].measure
            'aer'
        """
        from lexdb.formats.alignment.weights import weight_lines
        from lexdb.formats.corpora.pharaoh import read_link_file
        from lexdb.formats.writing.files import writing_to
        from lexdb.jobs.alignment.learning import learn_links
        from lexdb.jobs.engine.context import JobContext
        from lexdb.jobs.engine.workers import count_workers
        from lexdb.queries.exports import imported_files

        with (
            self._reading(corpus) as (connection, found),
            closing(JobContext(connection, found, count_workers(workers), self._progress)) as ctx,
            writing_to(output_target(output), [gold], force) as destination,
        ):
            pair = language_pair(found, language_codes(langs))
            file = read_link_file(gold, ReadOptions(encoding=encoding), one_based)
            destination.sources = imported_files(connection)
            stream = destination.text()  # refused now, rather than after the training
            weights, measures = learn_links(ctx, file, pair, first_segment)
            scores = ", ".join(f"{each.measure} {each.value:g}" for each in measures)
            stream.writelines(weight_lines(weights, [f"Cross-validated: {scores}"]))
        return Rows.of(Measure, measures)

    def plan_reanalysis(
        self, *, corpus: str | None = None, analyzers: Mapping[str, str] | None = None
    ) -> ReanalysisPlan:
        """Say what `reanalyze` would do, and what it could not keep. Nothing is changed.

        Args:
            corpus: The corpus. By default the one given to `connect`, or the only one.
            analyzers: Another analyser for some languages, named as in `import_corpus`.

        Returns:
            A `ReanalysisPlan`.
        """
        from lexdb.jobs.corpus.planning import plan_reanalysis

        asked = {given_language(lang): name for lang, name in (analyzers or {}).items()}
        with self._reading(corpus) as (connection, found):
            refuse_subset(connection, found)
            return plan_reanalysis(connection, found, asked)

    def reanalyze(
        self,
        *,
        corpus: str | None = None,
        analyzers: Mapping[str, str] | None = None,
        build: bool = True,
        accept_losses: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> ReanalysisReport:
        """Analyse the stored text again, in each language whose analyser has changed.

        Segment numbers and review decisions stay. Every job's rows are removed, and are made again
        with the options that the job last had.

        Args:
            corpus: The corpus. By default the one given to `connect`, or the only one.
            analyzers: Another analyser for some languages, named as in `import_corpus`.
            build: Run the jobs again at once. If false, that is left to the next `build`.
            accept_losses: Go on even if the plan has `losses`, such as imported links.
            workers: The number of cores to use, by default all (at most 16). It changes no result.
            scheduler: The address of a Dask cluster to take the heavy steps, such as
                `tcp://head:8786`.

        Returns:
            A `ReanalysisReport`. Its `unmatched` lists the decisions on words that the corpus no
            longer has.
        """
        from lexdb.jobs.corpus.reanalysing import reanalyze_corpus
        from lexdb.jobs.engine.workers import check_cluster, count_workers

        cores = count_workers(workers)
        with self._writing(corpus) as (connection, found):
            plan = self.plan_reanalysis(corpus=found.name, analyzers=analyzers)
            if not plan.analyzers:
                return ReanalysisReport(plan)
            if plan.losses and not accept_losses:
                raise LexdbError(
                    f"{' '.join(plan.losses)} Nothing was changed; to go on, add --yes "
                    "(in Python, accept_losses=True)"
                )
            check_cluster(scheduler)
            before = attested_words(connection, found, with_results=build)
            asked = map(given_language, analyzers or ())
            report = reanalyze_corpus(
                connection,
                found,
                plan,
                asked,
                workers=cores,
                progress=self._progress,
                scheduler=scheduler,
            )
            jobs = self._rebuild(found.name, workers, scheduler) if build else ()
            gone = {id for id, _ in before - attested_words(connection, found, with_results=build)}
            standing = decisions(connection, found, standing=True) if gone else ()
            return replace(report, jobs=jobs, unmatched=tuple(d for d in standing if d.id in gone))

    @contextmanager
    def _lending(
        self, corpus: str | None, names: list[File]
    ) -> Iterator[tuple[Connection | None, list[File]]]:
        from lexdb.jobs.pairing.translations import is_file

        if self._corpus_name(corpus) is not None:
            with self._reading(corpus) as (connection, found):
                yield connection, [found.name, *names]
        elif all(map(is_file, names)):
            yield None, names
        else:
            with self._connected() as connection:
                yield connection, names

    def _import(
        self,
        paths: "Input",
        corpus: str | None,
        options: "ImportOptions",
        workers: int | None,
        scheduler: str | None = None,
    ) -> ImportReport:
        from lexdb.jobs.corpus.importing import import_corpus
        from lexdb.jobs.engine.workers import check_cluster, count_workers

        check_cluster(scheduler)  # before the files are read, which may take long
        name, cores = self._name_for_import(corpus), count_workers(workers)
        with (
            self._connected(create=True) as connection,
            locks.writing_corpus(connection, name, self._progress.note),
        ):
            if taken := resources.find_resource(connection, name):
                raise LexdbError(f"{name!r} is a {taken.kind}; give the corpus another name")
            with self._revision(connection, name, None) as revision:
                return import_corpus(revision, paths, options, cores, scheduler)

    def _name_for_import(self, name: str | None) -> str:
        name = self._corpus_name(name)
        if name is None:
            with self._connected(create=True) as connection:
                existing = corpora.list_corpora(connection)
            if not existing:
                raise UsageError("give the new corpus a name, with -c NAME")
            return corpora.choose_corpus(existing, None).name
        return checked_name(name)

    def _import_resource(
        self,
        kind: str,
        files: File | Sequence[File],
        name: str | None,
        options: ReadOptions,
        input_format: str | None,
        replace: bool,
        append: bool,
    ) -> ResourceReport:
        from lexdb.formats.dictionaries import read_dictionary
        from lexdb.formats.thesauri import read_thesaurus
        from lexdb.jobs.resources import import_resource

        if replace and append:
            raise UsageError("give either --replace or --append, not both")
        paths = listed_files(files)
        if name is None and os.fspath(paths[0]) == "-":
            raise UsageError(f"give the {kind} a name, with --name NAME")
        name = checked_name(Path(paths[0]).absolute().name.split(".")[0] if name is None else name)
        read = read_dictionary if kind == DICTIONARY else read_thesaurus
        with (
            self._connected(create=True) as connection,
            locks.writing_corpus(connection, name, self._progress.note),
        ):
            if corpora.find_corpus(connection, name):
                raise LexdbError(f"{name!r} is a corpus; give the {kind} another --name")
            sources = read(paths, options, input_format)
            return import_resource(
                connection, kind, name, sources, self._progress, replace=replace, append=append
            )

    def _rebuild(
        self, name: str, workers: int | None, scheduler: str | None
    ) -> tuple[JobReport, ...]:
        try:
            return self.build(corpus=name, workers=workers, scheduler=scheduler).jobs
        except BaseException:
            self._progress.note(
                f"The new analysis is stored: `lexdb build -c {shlex.quote(name)}` runs the jobs "
                "that are left."
            )
            raise
