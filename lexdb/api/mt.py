"""Machine translation: translating, post-editing, scoring, and transliterating names.

Scoring and transliterating are also plain functions, which need no database.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO, Unpack

from lexdb.analysis.languages import given_language, guess_language
from lexdb.api.base import Base, File, checked_name, listed_files
from lexdb.errors import InputError, LexdbError, NotFoundError, UsageError
from lexdb.jobs.engine.reports import BuildReport, Measure
from lexdb.jobs.mt.metrics.results import Consensus, Correlation, MetricOptions, SystemScore
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.readiness import (
    NEEDS,
    check_trained,
    choose_languages,
    is_post_editor,
)
from lexdb.jobs.mt.translating.results import (
    METHODS,
    EditedLine,
    Options,
    PostEditingReport,
    TranslatedLine,
    TuningReport,
)
from lexdb.methods.kernels import on_compiling
from lexdb.progress import Progress
from lexdb.queries.mt.memory import has_pair
from lexdb.queries.names.names import Transliteration
from lexdb.queries.rows import Rows
from lexdb.store import corpora, locks, resources
from lexdb.store.mt import post_editors

if TYPE_CHECKING:  # a look-up need not load the readers
    from lexdb.formats.gold.judgements import Human, Judgement
    from lexdb.formats.gold.outputs import Texts
    from lexdb.jobs.mt.metrics.evaluation import Evaluation

Metrics = str | Sequence[str] | None

BATCH_LINES = 1000
MAX_COST, MATCHES = 3, 5  # the defaults of transliteration
_HOW_TO_TRAIN = "`lexdb mt post-edit --drafts FILE --corrections FILE -c NAME`"


class Scoring:
    """Scoring translations. `MachineTranslation` adds storing the scores."""

    _progress = Progress()

    def score_translations(
        self,
        systems: "Texts",
        references: "Texts",
        lang: str,
        metrics: Metrics = None,
        *,
        segments: bool = False,
        bootstrap: int = 1000,
        seed: int = 12345,
        baseline: str | None = None,
        **options: Unpack[MetricOptions],
    ) -> Rows[Any]:
        """Score translations against references, with confidence intervals and a paired test.

        As a function of `lexdb`, this needs no database. A `Lexicon` that was given a corpus's name
        also stores the outputs and scores under that name.

        Args:
            systems: The systems' outputs, a segment a line: a file or a folder, a list of files or
                of lists of lines, or a mapping from each system's name to either.
            references: One or more reference translations, in the same forms as `systems`.
            lang: The translations' language, such as `en`.
            metrics: Any of `bleu`, `chrf`, `ter`, `impact`, `rouge-l`, `wer`, `nist`, `ribes` and
                `meteor`, as a list or with commas. By default all.
            segments: Give a score for each line, not for each system.
            bootstrap: The number of bootstrap samples for the 95% intervals and the test; 0 for
                neither.
            seed: The seed of the samples.
            baseline: The system that the others are tested against. By default the first.
            alpha: IMPACT's weight of reordered words, by default 0.1.
            beta: IMPACT's reward for long chunks, by default 1.2.
            thesaurus: METEOR's synonyms: a file or a folder, or, for a `Lexicon` that was given a
                corpus's name, an imported thesaurus.
            tokenize: `13a`, `intl`, `char`, `none`, `ja-mecab` or `zh`. By default `ja-mecab` for
                Japanese, `zh` for Chinese, else `13a`. chrF and TER do not use it.
            lowercase: Ignore case in every metric.
            ter_asian: Let TER split Japanese and Chinese text, and punctuation.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.

        Returns:
            Rows of `SystemScore`, one for each system and metric; with `segments`, rows of
            `SegmentScore`.

        Example:
            >>> systems = {"mine": ["He took a photo of the bridge."]}
            >>> references = [["He took a photo of the bridge."]]
            >>> row = lexdb.score_translations(systems, references, "en", "chrf", bootstrap=0)[0]
            >>> row.system, row.metric, round(row.score)
            ('mine', 'chrf', 100)
        """
        from lexdb.jobs.mt.metrics.scorers import metric_names
        from lexdb.jobs.mt.metrics.scores import segment_scores, system_scores

        names = metric_names(metrics)
        evaluation = self._evaluation(systems, references, lang, options)
        scores = system_scores(evaluation, names, bootstrap, seed, baseline)
        self._store(evaluation, scores)
        return segment_scores(evaluation, names) if segments else scores

    def correlate_metrics(
        self,
        systems: "Texts",
        references: "Texts",
        lang: str,
        human: "Human",
        metrics: Metrics = None,
        *,
        plot: File | None = None,
        columns: str | Sequence[str | int] = (),
        **options: Unpack[MetricOptions],
    ) -> Rows[Correlation]:
        """Measure how well each metric agrees with human scores.

        As a function of `lexdb`, this needs no database. A `Lexicon` that was given a corpus's name
        also stores the outputs, scores and judgements under that name.

        Args:
            systems: The systems' outputs, a segment a line: a file or a folder, a list of files or
                of lists of lines, or a mapping from each system's name to either.
            references: One or more reference translations, in the same forms as `systems`.
            lang: The translations' language, such as `en`.
            human: A table, or tuples, of system, line (from 1) and score.
            metrics: Any of `bleu`, `chrf`, `ter`, `impact`, `rouge-l`, `wer`, `nist`, `ribes` and
                `meteor`, as a list or with commas. By default all.
            plot: An SVG file in which to plot each system's scores against its mean human score.
            columns: The table's columns of system, line and score, by label or by number from 1: in
                that order, or just some, as in `["score=fluency"]`.
            alpha: IMPACT's weight of reordered words, by default 0.1.
            beta: IMPACT's reward for long chunks, by default 1.2.
            thesaurus: METEOR's synonyms: a file or a folder, or, for a `Lexicon` that was given a
                corpus's name, an imported thesaurus.
            tokenize: `13a`, `intl`, `char`, `none`, `ja-mecab` or `zh`. By default `ja-mecab` for
                Japanese, `zh` for Chinese, else `13a`. chrF and TER do not use it.
            lowercase: Ignore case in every metric.
            ter_asian: Let TER split Japanese and Chinese text, and punctuation.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.

        Returns:
            Rows of `Correlation`, for each metric and level.
        """
        from lexdb.jobs.mt.metrics.correlations import correlations, human_scores, judgements_of
        from lexdb.jobs.mt.metrics.scorers import metric_names
        from lexdb.jobs.mt.metrics.scores import system_scores

        names = metric_names(metrics)
        evaluation = self._evaluation(systems, references, lang, options)
        judgements = judgements_of(evaluation, human, columns)
        rows = correlations(evaluation, names, human_scores(evaluation, judgements), plot)
        self._store(evaluation, system_scores(evaluation, names), judgements)
        return rows

    def consensus(
        self,
        systems: "Texts",
        lang: str,
        metric: str = "impact",
        *,
        references: "Texts" = (),
        **options: Unpack[MetricOptions],
    ) -> Consensus:
        """Choose, for each segment, the line that the other systems agree with most.

        As a function of `lexdb`, this needs no database. A `Lexicon` that was given a corpus's name
        also stores the outputs and any scores under that name.

        Args:
            systems: The systems' outputs, a segment a line: a file or a folder, a list of files or
                of lists of lines, or a mapping from each system's name to either.
            lang: The translations' language, such as `en`.
            metric: The one metric that measures agreement, any of those of `score_translations`.
            references: Reference translations, in the same forms as `systems`. They take no part in
                the choice; with them, the result has scores too.
            alpha: IMPACT's weight of reordered words, by default 0.1.
            beta: IMPACT's reward for long chunks, by default 1.2.
            thesaurus: METEOR's synonyms: a file or a folder, or, for a `Lexicon` that was given a
                corpus's name, an imported thesaurus.
            tokenize: `13a`, `intl`, `char`, `none`, `ja-mecab` or `zh`. By default `ja-mecab` for
                Japanese, `zh` for Chinese, else `13a`. chrF and TER do not use it.
            lowercase: Ignore case in every metric.
            ter_asian: Let TER split Japanese and Chinese text, and punctuation.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.

        Returns:
            A `Consensus`.
        """
        from lexdb.jobs.mt.metrics.consensus import consensus
        from lexdb.jobs.mt.metrics.scorers import metric_names
        from lexdb.jobs.mt.metrics.scores import system_scores

        names = metric_names(metric)
        if len(names) > 1:
            raise UsageError("a consensus is chosen by one metric; give --metric just one")
        evaluation = self._evaluation(systems, references, lang, options)
        found = consensus(evaluation, names[0])
        self._store(evaluation, system_scores(evaluation, names) if found.scores else ())
        return found

    def _evaluation(
        self, systems: "Texts", references: "Texts", lang: str, options: MetricOptions
    ) -> "Evaluation":
        from lexdb.jobs.mt.metrics.evaluation import Evaluation

        return Evaluation(systems, references, lang, options, self._progress)

    def _store(
        self,
        evaluation: "Evaluation",
        scores: Sequence[SystemScore],
        judgements: Sequence["Judgement"] = (),
    ) -> None:
        pass


_without_database = Scoring()
score_translations = _without_database.score_translations
correlate_metrics = _without_database.correlate_metrics
consensus = _without_database.consensus


class MachineTranslation(Base, Scoring):
    """Machine translation and names."""

    def train_translation(
        self,
        source: str | None = None,
        target: str | None = None,
        *,
        corpus: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> BuildReport:
        """Run the jobs that translation needs and that are stale. They serve every direction.

        Args:
            source: A language to translate from. It is only checked against the corpus.
            target: A language to translate into. It is only checked against the corpus.
            corpus: The corpus. By default the one given to `connect`, or the only one.
            workers: The number of cores to use, by default all (at most 16). It changes no result.
            scheduler: The address of a Dask cluster to take the heavy steps, such as
                `tcp://head:8786`.

        Returns:
            A `BuildReport`.
        """
        with self._writing_context(corpus, workers, scheduler) as ctx:
            from lexdb.jobs.engine.runner import refresh_jobs

            choose_languages(ctx.corpus, *_any_direction(ctx.corpus.langs, source, target))
            emptied = not all(side.sentences for side in ctx.corpus.sides)
            if not (emptied or has_pair(ctx.connection, ctx.corpus)):
                raise LexdbError(
                    f"no segment of corpus {ctx.corpus.name!r} has two languages; import the "
                    "sentences and their translations together, in one command"
                )
            return BuildReport(ctx.corpus.name, None, tuple(refresh_jobs(ctx, NEEDS["auto"])))

    def translate(
        self,
        text: str | Iterable[str],
        source: str | None = None,
        target: str | None = None,
        *,
        method: str = "auto",
        explain: bool = False,
        tries: int | None = None,
        beam: int | None = None,
        terms: bool = True,
        transliteration: bool = True,
        corpus: str | None = None,
        workers: int | None = None,
    ) -> Rows[TranslatedLine]:
        """Translate text with what `train_translation` learned from the corpus.

        Args:
            text: One line, or several. A line may have several sentences.
            source: The language to translate from. By default it follows from `target`, or is
                inferred from the text.
            target: The language to translate into. In a corpus of two, `source` implies it.
            method: `auto` takes a good sentence pattern, or else the phrase-based decoder.
                `phrases` is the decoder alone. `patterns` and `patterns-weighted` use patterns
                alone, and abstain where none fits.
            explain: Fill each row's `sentences` with the pattern, phrases and scores that were
                used.
            tries: The number of patterns to try for a sentence, by default 50.
            beam: The number of hypotheses that the decoder keeps at each step, by default 50.
            terms: Obey the review: use accepted and added translations, and no rejected one.
            transliteration: Write a name that the corpus lacks in katakana, or in Latin letters.
            corpus: The corpus. By default the one given to `connect`, or the only one.
            workers: The number of cores to use, by default all (at most 16). It changes no result.

        Returns:
            Rows of `TranslatedLine`, one for each line.

        Example:
            >>> report = lexicon.train_translation()
            >>> "写真" in lexicon.translate("I took a picture.")[0].translation
            True
        """
        lines = _given_lines(text)
        options = _checked(Options(method, tries, beam, terms, transliteration))
        with self._direction(corpus, source, target, lines or [""], workers) as direction:
            found = self._translated(direction, lines, len(lines), options, explain)
            return Rows.of(TranslatedLine, found)

    def translate_file(
        self,
        file: File,
        source: str | None = None,
        target: str | None = None,
        *,
        method: str = "auto",
        explain: bool = False,
        tries: int | None = None,
        beam: int | None = None,
        terms: bool = True,
        transliteration: bool = True,
        encoding: str | None = None,
        corpus: str | None = None,
        workers: int | None = None,
    ) -> Iterator[TranslatedLine]:
        """Translate each line of a file, a batch at a time.

        Args:
            file: A file with a segment a line; `-` is standard input.
            source: The language to translate from. By default it follows from `target`, or is
                inferred from the text.
            target: The language to translate into. In a corpus of two, `source` implies it.
            method: `auto`, `phrases`, `patterns` or `patterns-weighted`, as in `translate`.
            explain: Fill each row's `sentences` with the pattern, phrases and scores that were
                used.
            tries: The number of patterns to try for a sentence, by default 50.
            beam: The number of hypotheses that the decoder keeps at each step, by default 50.
            terms: Obey the review: use accepted and added translations, and no rejected one.
            transliteration: Write a name that the corpus lacks in katakana, or in Latin letters.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.
            corpus: The corpus. By default the one given to `connect`, or the only one.
            workers: The number of cores to use, by default all (at most 16). It changes no result.

        Returns:
            An iterator of `TranslatedLine`, one for each line. Nothing is read until it is used.
        """
        from lexdb.formats.io.lines import open_lines

        options = _checked(Options(method, tries, beam, terms, transliteration))
        with (
            open_lines(file, source, encoding) as lines,
            self._direction(corpus, source, target, lines.head or [""], workers) as direction,
        ):
            yield from self._translated(direction, lines.stream, lines.count, options, explain)

    def tune_translation(
        self,
        files: File | Sequence[File],
        source: str | None = None,
        target: str | None = None,
        *,
        rounds: int | None = None,
        seed: int = 0,
        encoding: str | None = None,
        corpus: str | None = None,
        workers: int | None = None,
    ) -> TuningReport:
        """Fit and store the decoder's weights for one direction, by minimum error rate training.

        Args:
            files: Sentence pairs that are not in the corpus, in any format that `import_corpus`
                reads.
            source: The language to translate from. In a corpus of two, `target` implies it.
            target: The language to translate into. In a corpus of two, `source` implies it.
            rounds: The most rounds of translating and refitting, by default 6.
            seed: The seed of the random restarts.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.
            corpus: The corpus. By default the one given to `connect`, or the only one.
            workers: The number of cores to use, by default all (at most 16). It changes no result.

        Returns:
            A `TuningReport`.
        """
        paths = listed_files(files)
        with (
            self._writing(corpus) as (_, found),
            self._direction(found.name, source, target, (), workers) as direction,
        ):
            check_trained(direction, "phrases", self._progress)
            from lexdb.jobs.mt.translating.tuning import tune_on_files

            options = {"seed": seed} | ({} if rounds is None else {"rounds": rounds})
            return tune_on_files(direction, paths, encoding, self._progress, **options)

    def reset_tuning(
        self, source: str | None = None, target: str | None = None, *, corpus: str | None = None
    ) -> None:
        """Go back to the decoder's default weights for one direction.

        Args:
            source: The language to translate from. In a corpus of two, `target` implies it.
            target: The language to translate into. In a corpus of two, `source` implies it.
            corpus: The corpus. By default the one given to `connect`, or the only one.
        """
        from lexdb.store.mt.decoder import delete_weights

        with (
            self._writing(corpus) as (_, found),
            self._direction(found.name, source, target, (), 1) as direction,
        ):
            delete_weights(direction.connection, found, direction.source, direction.target)

    def learn_post_editing(
        self,
        drafts: File | Sequence[str],
        corrections: File | Sequence[str],
        lang: str | None = None,
        *,
        encoding: str | None = None,
        corpus: str | None = None,
        workers: int | None = None,
    ) -> PostEditingReport:
        """Train a post-editor on MT output and its corrections. A later call adds to its training.

        Args:
            drafts: The MT output: a file with a segment a line, or a list of lines.
            corrections: The same lines, corrected. A pair with an empty side is left out.
            lang: The language of both. By default the post-editor's, or it is inferred.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.
            corpus: The post-editor's name, under which it is stored as a corpus. By default the
                name given to `connect`.
            workers: The number of cores to use, by default all (at most 16). It changes no result.

        Returns:
            A `PostEditingReport`.
        """
        from lexdb.formats.io.lines import read_corrections
        from lexdb.jobs.engine.workers import count_workers

        name = self._corpus_name(corpus)
        if name is None:
            raise UsageError("give the post-editor a name, with -c NAME")
        name, cores, lang = (
            checked_name(name),
            count_workers(workers),
            lang and given_language(lang),
        )
        output, corrected = read_corrections(drafts, corrections, encoding)
        stripped = zip(map(str.strip, output.lines), map(str.strip, corrected.lines), strict=True)
        pairs = [pair for pair in stripped if all(pair)]
        if not pairs:
            raise InputError(f"{output.file} and {corrected.file} have no line with text in both")
        with (
            self._connected(create=True) as connection,
            locks.writing_corpus(connection, name, self._progress.note),
        ):
            from lexdb.jobs.mt.post_editing.learning import Learner

            earlier = corpora.find_corpus(connection, name)
            if resources.find_resource(connection, name) or (
                earlier and not is_post_editor(earlier)
            ):
                raise LexdbError(f"{name!r} is taken; give the post-editor a name of its own")
            if earlier and lang not in (None, earlier.langs[1]):
                raise UsageError(f"{name!r} corrects {earlier.langs[1]}, not {lang}")
            lang = earlier.langs[1] if earlier else lang or guess_language(corrected.lines)
            if not lang:
                raise UsageError(f"give the language of {corrected.file}, with --lang LANG")
            return Learner(connection, name, lang, cores, self._progress).learn(pairs, output.file)

    def post_edit(
        self, text: str | Iterable[str], *, corpus: str | None = None, workers: int | None = None
    ) -> Rows[EditedLine]:
        """Correct MT output with a trained post-editor. What is not corrected stays as it was.

        Args:
            text: One line of MT output, or several.
            corpus: The post-editor's name. By default the name given to `connect`, or the only
                post-editor.
            workers: The number of cores to use, by default all (at most 16). It changes no result.

        Returns:
            Rows of `EditedLine`, one for each line.
        """
        lines = _given_lines(text)
        return Rows.of(EditedLine, self._edited(corpus, lines, len(lines), workers))

    def post_edit_file(
        self,
        file: File,
        *,
        encoding: str | None = None,
        corpus: str | None = None,
        workers: int | None = None,
    ) -> Iterator[EditedLine]:
        """Correct each line of a file of MT output, a batch at a time.

        Args:
            file: A file with a segment a line; `-` is standard input.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.
            corpus: The post-editor's name. By default the name given to `connect`, or the only
                post-editor.
            workers: The number of cores to use, by default all (at most 16). It changes no result.

        Returns:
            An iterator of `EditedLine`, one for each line. Nothing is read until it is used.
        """
        from lexdb.formats.io.lines import open_lines

        with open_lines(file, None, encoding) as lines:
            yield from self._edited(corpus, lines.stream, lines.count, workers)

    def transliterate(
        self,
        names: str | Sequence[str] | None = None,
        *,
        input: File | None = None,
        candidates: File | Iterable[str] | None = None,
        dictionary: str | None = None,
        corpus: str | None = None,
        grammar: File | None = None,
        max_cost: int = MAX_COST,
        ranking: str = "weight",
        encoding: str | None = None,
        limit: int = MATCHES,
    ) -> Rows[Transliteration]:
        """Find a name's katakana, or its Latin spelling, in a list, a dictionary or a corpus.

        Give at most one of `candidates`, `dictionary` and `corpus`.

        Args:
            names: One name or several. A Latin name is sought in katakana, and the reverse.
            input: A file of further names, one a line; `-` is standard input.
            candidates: The spellings to search: a file (a spelling a line, a table or a
                dictionary), or the spellings themselves.
            dictionary: The name of an imported dictionary to search.
            corpus: The corpus whose words and names to search. By default the one given to
                `connect`, or the only one.
            grammar: A file of transliteration rules, in place of the default ones.
            max_cost: The most characters of a match that no rule covers.
            ranking: `weight` puts the likeliest match first. `cost` gives only the matches of least
                cost.
            encoding: The encoding of the input, such as `cp932`. By default it is detected.
            limit: The most matches for each name; 0 for all.

        Returns:
            Rows of `Transliteration`, each name's best first. A name with nothing within `max_cost`
            has one row, whose `match` is None.
        """
        from lexdb.jobs.names import finding, lists

        if sum(source is not None for source in (candidates, dictionary, corpus)) > 1:
            raise UsageError("give one list: --candidates, --dictionary or --corpus")
        _check_standard_input(input, candidates, grammar)
        searcher = finding.Searcher.of(grammar, max_cost, ranking)
        sought = finding.given_names(names, input, encoding)
        if candidates is not None:
            with lists.given_list(candidates, encoding, self._progress) as listed:
                return finding.find(sought, listed, searcher, limit)
        if dictionary is not None:
            with self._connected() as connection:
                listed = lists.dictionary_list(connection, dictionary, self._progress)
                return finding.find(sought, listed, searcher, limit)
        with self._reading(corpus) as (connection, found):
            listed = lists.corpus_list(connection, found, self._progress)
            return finding.find(sought, listed, searcher, limit)

    @contextmanager
    def _direction(
        self,
        name: str | None,
        source: str | None,
        target: str | None,
        sample: Sequence[str],
        workers: int | None,
    ) -> Iterator[Direction]:
        from lexdb.jobs.engine.workers import count_workers

        with self._reading(name) as (connection, corpus):
            langs = choose_languages(corpus, source, target, sample)
            yield Direction(connection, corpus, *langs, count_workers(workers), self._progress)

    def _translated(
        self,
        direction: Direction,
        lines: Iterable[str],
        count: int,
        options: Options,
        explain: bool,
    ) -> Iterator[TranslatedLine]:
        check_trained(direction, options.method, self._progress)
        from lexdb.jobs.mt.translating.translator import Translator

        translator = Translator(direction, options)
        for first, batch in self._batches("Translating", lines, count):
            yield from translator.translate(batch, first, explain)

    def _edited(
        self, name: str | None, lines: Iterable[str], count: int, workers: int | None
    ) -> Iterator[EditedLine]:
        from lexdb.jobs.engine.workers import count_workers

        name = self._corpus_name(name)
        with self._connected() as connection:
            editors = [each for each in corpora.list_corpora(connection) if is_post_editor(each)]
            if not any(name in (None, each.name) for each in editors):
                what = "no post-editor" + ("" if name is None else f" {name!r}")
                raise NotFoundError(f"there is {what}; teach one with {_HOW_TO_TRAIN}")
            corpus = corpora.choose_corpus(editors, name)
            output_lang, lang = corpus.langs[:2]
            direction = Direction(connection, corpus, output_lang, lang, count_workers(workers))
            check_trained(direction, "phrases", self._progress)
            from lexdb.jobs.mt.post_editing.editor import Editor

            editor, min_support = Editor(direction), post_editors.read_support(connection, corpus)
            for first, batch in self._batches("Post-editing", lines, count):
                for number, proposals in enumerate(editor.propose(batch), first):
                    yield editor.apply(proposals, min_support, number)

    def _batches(
        self, stage: str, lines: Iterable[str], count: int
    ) -> Iterator[tuple[int, list[str]]]:
        """Batches of lines, each with its first line's number. A single one shows no progress."""
        stream, long = iter(lines), count > BATCH_LINES
        if long:
            self._progress.stage(stage, count)
        for first in range(1, count + 1, BATCH_LINES):
            yield first, (batch := list(islice(stream, BATCH_LINES)))
            if long:
                self._progress.advance(len(batch))

    def _evaluation(
        self, systems: "Texts", references: "Texts", lang: str, options: MetricOptions
    ) -> "Evaluation":
        from lexdb.jobs.mt.metrics.evaluation import Evaluation

        if self._corpus is not None and not (self._corpus.strip() and self._corpus.isprintable()):
            raise UsageError(f"{self._corpus!r} is no name; give -c some printable text")
        imported = None if self._corpus is None else self._thesaurus_groups
        return Evaluation(systems, references, lang, options, self._progress, imported)

    def _thesaurus_groups(self, name: str, lang: str) -> list[list[str]]:
        with self._connected() as connection:
            return resources.read_groups(connection, name, lang)

    def _store(
        self,
        evaluation: "Evaluation",
        scores: Sequence[SystemScore],
        judgements: Sequence["Judgement"] = (),
    ) -> None:
        from lexdb.jobs.mt.metrics.storing import store

        if self._corpus is not None:
            with self._connected(create=True) as connection:
                store(connection, self._corpus, evaluation, scores, judgements)


def transliterate(
    names: str | Sequence[str] | None = None,
    *,
    candidates: File | Iterable[str],
    input: File | None = None,
    grammar: File | None = None,
    max_cost: int = MAX_COST,
    ranking: str = "weight",
    encoding: str | None = None,
    limit: int = MATCHES,
) -> Rows[Transliteration]:
    """Find a name's katakana, or its Latin spelling, in a list of those that exist.

    Args:
        names: One name or several. A Latin name is sought in katakana, and the reverse.
        candidates: The spellings to search: a file (a spelling a line, a table or a dictionary), or
            the spellings themselves.
        input: A file of further names, one a line; `-` is standard input.
        grammar: A file of transliteration rules, in place of the default ones.
        max_cost: The most characters of a match that no rule covers.
        ranking: `weight` puts the likeliest match first. `cost` gives only the matches of least
            cost.
        encoding: The encoding of the input, such as `cp932`. By default it is detected.
        limit: The most matches for each name; 0 for all.

    Returns:
        Rows of `Transliteration`, each name's best first. A name with nothing within `max_cost` has
        one row, whose `match` is None.

    Example:
        >>> lexdb.transliterate("Edward", candidates=["アンナ", "エドワード"])[0].match
        'エドワード'
    """
    from lexdb.jobs.names import finding, lists

    _check_standard_input(input, candidates, grammar)
    searcher = finding.Searcher.of(grammar, max_cost, ranking)
    sought = finding.given_names(names, input, encoding)
    with lists.given_list(candidates, encoding, Progress()) as listed:
        return finding.find(sought, listed, searcher, limit)


def evaluate_names(
    gold: File,
    *,
    candidates: File | Iterable[str],
    to: str | None = None,
    grammar: File | None = None,
    max_cost: int = MAX_COST,
    ranking: str = "weight",
    encoding: str | None = None,
    progress: Progress | None = None,
) -> Rows[Measure]:
    """Score transliteration against known pairs of names.

    Args:
        gold: A table of Latin names and their katakana.
        candidates: The spellings to search: a file (a spelling a line, a table or a dictionary), or
            the spellings themselves.
        to: The script to search for, `katakana` or `latin`. By default katakana, unless the
            candidates have none.
        grammar: A file of transliteration rules, in place of the default ones.
        max_cost: The most characters of a match that no rule covers.
        ranking: `weight` puts the likeliest match first. `cost` gives only the matches of least
            cost.
        encoding: The encoding of the input, such as `cp932`. By default it is detected.
        progress: A `Progress` to be told of stages and warnings. By default nothing is shown.

    Returns:
        Rows of `Measure`. The last, `left_out`, counts the gold's rows that lack either script.
    """
    from lexdb.jobs.names import finding, lists
    from lexdb.jobs.names.evaluation import evaluate

    _check_standard_input(gold, candidates, grammar)
    searcher = finding.Searcher.of(grammar, max_cost, ranking)
    on_compiling(progress.note if progress else None)
    pairs, left_out = _read_pairs(gold, encoding, progress)
    with lists.given_list(candidates, encoding, progress or Progress()) as listed:
        measures = evaluate(pairs, listed, searcher, to)
    return Rows.of(Measure, [*measures, Measure("left_out", left_out)])


def export_grammar(output: File | TextIO, *, force: bool = False) -> None:
    """Write the default transliteration rules, to edit and to give as `grammar`.

    Args:
        output: A path or an open text stream.
        force: Replace the output even if it is an input, an imported file or a marked review sheet.
    """
    from lexdb.formats.names.grammar import DEFAULT_PATH

    _write_grammar([DEFAULT_PATH.read_text("utf-8")], output, force, DEFAULT_PATH)


def learn_grammar(
    pairs: File,
    output: File | TextIO,
    *,
    encoding: str | None = None,
    progress: Progress | None = None,
    force: bool = False,
) -> int:
    """Learn transliteration rules and their weights from pairs of names, and write them.

    Args:
        pairs: A table of Latin names and their katakana.
        output: A path or an open text stream.
        encoding: The encoding of the input, such as `cp932`. By default it is detected.
        progress: A `Progress` to be told of stages and warnings. By default nothing is shown.
        force: Replace the output even if it is an input, an imported file or a marked review sheet.

    Returns:
        The number of rules, without the variants that a rule has for a particular context.
    """
    from lexdb.formats.io.origins import same_file
    from lexdb.formats.names.grammar import grammar_lines
    from lexdb.methods.names import learn

    if isinstance(output, str | os.PathLike) and not force and same_file(Path(pairs), Path(output)):
        raise UsageError(f"the grammar would replace {pairs}; name another file, or give --force")
    on_compiling(progress.note if progress else None)
    read, _ = _read_pairs(pairs, encoding, progress)
    grammar = learn(read)
    lines = grammar_lines(grammar, [f"Learned from {len(read):,} pairs of names."])
    _write_grammar(lines, output, force, pairs)
    return sum(not rule.after for rule in grammar.rules)


def _given_lines(text: str | Iterable[str]) -> list[str]:
    """The lines without their line ends, which those of an open file still have."""
    lines = [text] if isinstance(text, str) else list(text)
    for number, line in enumerate(lines, 1):
        if not isinstance(line, str) or line.encode(errors="replace").decode() != line:
            raise UsageError(f"line {number} is not text: {line!r:.60}; give strings, in UTF-8")
    return [line.rstrip("\r\n") for line in lines]


def _any_direction(
    langs: Sequence[str], source: str | None, target: str | None
) -> tuple[str | None, str | None]:
    """Training needs no direction, so the languages that are given are only checked."""
    named = [given_language(lang) for lang in (source, target) if lang]
    rest = (lang for lang in langs if lang not in named)
    return source or next(rest, None), target or next(rest, None)


def _checked(options: Options) -> Options:
    if options.method not in METHODS:
        raise UsageError(f"--method takes one of {', '.join(METHODS)}, not {options.method!r}")
    for flag, value, most in ("--tries", options.tries, 10**6), ("--beam", options.beam, 10**4):
        if value is not None and not 1 <= value <= most:
            raise UsageError(f"{flag} takes 1 to {most:,}, not {value}")
    return options


def _check_standard_input(*files: object) -> None:
    if sum(isinstance(file, str) and file == "-" for file in files) > 1:
        raise UsageError("standard input (-) can be given only once")


def _read_pairs(
    path: File, encoding: str | None, progress: Progress | None
) -> tuple[list[tuple[str, str]], int]:
    from lexdb.formats.names.lists import read_pairs
    from lexdb.formats.records import ReadReport

    report = ReadReport()
    pairs = read_pairs(path, encoding, report)
    if progress and report.skipped:
        progress.note(
            f"Rows left out for lack of a Latin name or of katakana: {len(report.skipped):,}, "
            f"the first at {report.skipped[0]}"
        )
    return pairs, len(report.skipped)


def _write_grammar(lines: Iterable[str], output: File | TextIO, force: bool, read: File) -> None:
    from lexdb.formats.writing.files import writing_to

    target = Path(output) if isinstance(output, str | os.PathLike) else output
    with writing_to(target, [read], force) as destination:
        destination.text().writelines(lines)
