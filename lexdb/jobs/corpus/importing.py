"""Importing files, in three passes: read, analyse, store.

Every file is read and checked before any is analysed, so a bad line is reported in seconds. The
passes hand shards on through temporary files, and only the last touches the database, in one
transaction. Until then, checkpoints keep what was analysed. The caller holds the corpus's writer
lock.
"""

import re
import shlex
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace

from lexdb.analysis import analyzer_version, choose_analyzer
from lexdb.errors import UsageError
from lexdb.formats.corpora.parallel import LINE_PARALLEL
from lexdb.formats.io.files import STANDARD_INPUT
from lexdb.formats.io.origins import source_path, working_folder
from lexdb.formats.records import LONGEST_KEY, ReadOptions
from lexdb.jobs.corpus.analyzers import analyzer_parameters, choose_analyzers, with_analyzers
from lexdb.jobs.corpus.layers import model_hints, segmenter_warnings
from lexdb.jobs.corpus.origins import find_versions, overlaps
from lexdb.jobs.corpus.reading import File, Input, overruled, read_files
from lexdb.jobs.corpus.revising import Revision
from lexdb.jobs.corpus.shards import Shard
from lexdb.jobs.corpus.versions import Comparison, apply_version
from lexdb.jobs.engine.reports import ImportReport, SourceReport
from lexdb.jobs.engine.spooling import Spool
from lexdb.jobs.engine.staleness import other_versions
from lexdb.jobs.pairing.checking import check_pairing
from lexdb.jobs.pairing.documents import Pairing
from lexdb.jobs.pairing.translations import (
    Name,
    check_names,
    corpus_translations,
    named_translations,
)
from lexdb.store import runs
from lexdb.store.changes import LogEntry
from lexdb.store.sources import StoredSource, read_sources

_REPLACES_NONE = "no source has its name or most of its segments, so it replaces none, and is added"
_NAMESAKE = "a source of this name has other text, so this is added beside it"


@dataclass(frozen=True)
class ImportOptions:
    read: ReadOptions
    analyzers: Mapping[str, str] = field(default_factory=dict)
    meta: Mapping[str, str] = field(default_factory=dict)
    replace: bool = False
    append: bool = False
    dictionaries: Sequence[Name] = ()  # that help to pair sentences


def given_meta(meta: Mapping[str, object]) -> dict[str, str]:
    """The values of --meta, checked."""
    given = {str(key).strip(): str(value).strip() for key, value in meta.items()}
    given = {"doc" if key.casefold() == "doc" else key: value for key, value in given.items()}
    for key, value in given.items():
        if key.casefold() == "source":
            raise UsageError("--meta cannot set source, which is the file's name; try origin=…")
        if not (key and value and (key + value).replace("\u3000", " ").isprintable()) or re.search(
            "[=<>]|!$", key
        ):
            raise UsageError(f"--meta takes KEY=VALUE in printable text, not {f'{key}={value}'!r}")
        if len(key) > LONGEST_KEY:
            raise UsageError(f"--meta takes a key of at most {LONGEST_KEY} characters")
    return given


def import_corpus(
    revision: Revision,
    paths: Input,
    options: ImportOptions,
    workers: int,
    scheduler: str | None = None,
) -> ImportReport:
    began, connection, corpus = time.perf_counter(), revision.connection, revision.corpus
    for lang, analyzer in options.analyzers.items():
        analyzer_version(choose_analyzer(lang, analyzer))
    tokenized, progress = options.read.tokenized, revision.progress
    check_names(connection, options.dictionaries)

    def translations(langs: tuple[str, str]) -> list[tuple[str, str]]:
        own = corpus_translations(connection, corpus.name, langs) if corpus else []
        return own + named_translations(connection, options.dictionaries, langs)

    pairing = Pairing(translations, progress)
    progress.stage("Reading")
    with closing(Spool[Shard]()) as spool:
        files = read_files(paths, options.read, options.meta, spool, progress, pairing.sources)
        reports = tuple(map(_checked, files, _take_files(revision, files, options)))
        unchanged = ImportReport(
            revision.name,
            reports,
            0,
            {},
            0,
            time.perf_counter() - began,
            warnings=tuple(pairing.warnings),
            left_over=pairing.left_over,
        )
        if not revision.entries:
            return unchanged
        taken = [f for f, r in zip(files, reports, strict=True) if f.size and not r.duplicate_of]
        langs = list(dict.fromkeys(lang for file in taken for lang in file.report.langs))
        if strange := set(options.analyzers) - set(langs):
            raise UsageError(
                f"--analyzer names {', '.join(sorted(strange))}, but the files have "
                f"{', '.join(langs)}; nothing was imported"
            )
        raw = {**{lang: None for file in taken for lang in file.raw_langs}, **revision.raw_langs}
        specs = choose_analyzers(connection, corpus, raw, options.analyzers, tokenized)
        recipe = runs.Recipe(
            "import",
            {**analyzer_parameters(specs, options.analyzers), "tokenized": tokenized},
            {"text": " ".join(file.digest for file in taken)},
            {lang: analyzer_version(spec) for lang, spec in specs.items()},
        )
        warnings = (
            *_changed_versions(revision, recipe.versions),
            *segmenter_warnings(specs.values(), revision.name),
        )
        for warning in warnings:
            progress.note(f"Warning: {warning}")
        unnamed = (spec for lang, spec in specs.items() if lang not in options.analyzers)
        for hint in model_hints(unnamed, revision.name):
            progress.note(hint)
        sides = with_analyzers(corpus, langs, specs)
        addition, reused = revision.commit(recipe, sides, specs, workers, scheduler)
    added, changed, removed = (
        sum(getattr(entry, name) for entry in revision.entries)
        for name in ("added", "changed", "removed")
    )
    tokens, seconds = {lang: addition.tokens[lang] for lang in langs}, time.perf_counter() - began
    found = addition.unparsed, seconds, reused, unchanged.warnings + warnings, changed, removed
    return ImportReport(revision.name, reports, added, tokens, *found, pairing.left_over)


def _checked(file: File, report: SourceReport) -> SourceReport:
    """With a warning if a file that was given as paired is not, or not from some point on."""
    if file.is_aligned or report.duplicate_of or len(report.langs) != 2 or not file.size:
        return report
    langs = report.langs[0], report.langs[1]
    start = check_pairing(file.pairs, file.pair_counts[-1], langs)
    if start is None:
        return report
    has_gaps = report.skipped or "empty rows left out" in report.counts
    unit = "line" if LINE_PARALLEL in report.detected and not has_gaps else "segment"
    ((_, segment),) = file.segments_at([start], {})
    text = next(iter(segment.texts.values()))
    where = f"from {unit} {start + 1} on ({text[:30]!r}), " if start else ""
    note = f"{where}most of its {unit}s do not seem to be paired with their translations"
    cure = "; to have lexdb pair the sentences, import it again with --pair --replace"
    return replace(report, notes=(*report.notes, note + cure * bool(file.raw_langs)))


def _take_files(
    revision: Revision, files: Sequence[File], options: ImportOptions
) -> Iterator[SourceReport]:
    """Each file as a new source, as a new version of one, or not at all."""
    connection, corpus = revision.connection, revision.corpus
    sources = read_sources(connection, corpus) if corpus else []
    seen = {source.digest: source.name for source in sources}
    versions: dict[File, Comparison] = {}
    notes: dict[File, str] = {}
    if corpus and not options.append:
        with_text = [file for file in files if file.size]
        versions = find_versions(connection, corpus, sources, with_text, options.replace)
        for file, replaced in versions.items():  # a copy of its old text is no longer a duplicate
            if file.digest != replaced.source.digest:
                del seen[replaced.source.digest]
        new = [f for f in with_text if f not in versions and f.digest not in seen]
        paths = {source_path(s.folder or working_folder(), s.name) for s in sources}
        notes = dict.fromkeys(new, _REPLACES_NONE) if options.replace else {}
        for file in new:
            if file.name != STANDARD_INPUT and source_path(working_folder(), file.name) in paths:
                notes.setdefault(file, _NAMESAKE)
        for file, source, shared in overlaps(connection, corpus, sources, new):
            notes[file] = _overlap(file, source, shared)
    for file in files:
        version = versions.get(file)
        if not file.size:
            yield file.report
        elif version and _keeps_its_pairs(version, options):
            yield replace(file.report, duplicate_of=version.source.name)
        elif version and (file.digest not in seen or file.digest == version.source.digest):
            yield _take_version(revision, version, options)
        elif file.digest in seen:
            yield replace(file.report, duplicate_of=seen[file.digest])
        else:
            own = file.report.notes
            if note := notes.get(file):
                remove = f"lexdb corpus remove {revision.last + 1} -c {shlex.quote(revision.name)}"
                how = f". If it is a new version, run `{remove}`, and import it with --replace"
                own = (*own, note + how * (not options.replace))
            _take_new(revision, file, options.read.tokenized)
            yield replace(file.report, notes=own, added=file.size)
        seen.setdefault(file.digest, file.name)


def _keeps_its_pairs(version: Comparison, options: ImportOptions) -> bool:
    """What a corpus lends changes, and would pair the same documents a little otherwise."""
    file, old = version.file, version.source
    same = file.digest == old.digest and overruled(old.meta, file.meta) == old.meta
    return file.is_aligned and same and not options.replace


def _take_new(revision: Revision, file: File, tokenized: bool) -> None:
    id = revision.last + 1
    revision.begin(LogEntry("import", file.name, source_id=id))
    numbers = revision.add_file(file.shards({}), file.size, len(file.rows), tokenized)
    stored = file.name, working_folder(), file.digest, numbers, tokenized, file.meta
    revision.set_source(id, StoredSource(id, *stored))


def _take_version(revision: Revision, version: Comparison, options: ImportOptions) -> SourceReport:
    assert revision.corpus
    file, old = version.file, version.source
    same_text = file.digest == old.digest
    tokenized = old.tokenized if same_text and not options.replace else options.read.tokenized
    entry = revision.begin(LogEntry("replace", file.name, source_id=old.id, earlier_source=old))
    numbers, conflicts = apply_version(revision, revision.corpus, version, tokenized)
    if same_text and not entry.segments and not (options.replace and file.name != old.name):
        revision.entries.pop()
        return replace(file.report, duplicate_of=old.name)
    entry.note = "; ".join(conflicts)
    stored = (
        file.name,
        working_folder(),
        file.digest,
        numbers,
        tokenized,
        overruled(old.meta, file.meta),
    )
    revision.set_source(old.id, StoredSource(old.id, *stored))
    counts = dict(file.report.counts)
    if others := len(entry.segments) - entry.added - entry.changed - entry.removed:
        what = "trees or metadata" if file.has_trees else "metadata"
        counts[f"segments with the same text and other {what}"] = others
    return replace(
        file.report,
        counts=counts,
        replaces=old.name,
        added=entry.added,
        changed=entry.changed,
        removed=entry.removed,
        conflicts=tuple(conflicts),
    )


def _overlap(file: File, source: StoredSource, shared: int) -> str:
    about = "about " * (file.size > len(file.sample))
    return (
        f"it overlaps {source.name}: {about}{shared:,} of its {file.size:,} segments are there "
        "already, and now count twice"
    )


def _changed_versions(revision: Revision, versions: Mapping[str, str]) -> Iterator[str]:
    if revision.corpus is None:
        return
    earlier = runs.import_versions(revision.connection, revision.corpus.id)
    for lang, version in versions.items():
        if others := other_versions(earlier, lang, version):
            yield (
                f"the corpus's earlier {lang} text was analysed with {' and with '.join(others)}, "
                f"and this is with {version}. A word may now get another lemma; "
                f"`lexdb corpus reanalyze -c {shlex.quote(revision.name)}` analyses it all alike."
            )
