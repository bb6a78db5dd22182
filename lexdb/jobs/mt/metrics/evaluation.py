"""Systems' outputs with their references, scored by each metric at most once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np

from lexdb.analysis.languages import given_language
from lexdb.errors import UsageError
from lexdb.formats.corpora.sides import Side
from lexdb.formats.gold.outputs import Texts, read_outputs
from lexdb.formats.io.files import shown_name
from lexdb.formats.records import ReadReport
from lexdb.jobs.mt.metrics.results import MetricOptions
from lexdb.jobs.mt.metrics.scorers import Groups, Scorer, make_scorer, thesaurus_groups
from lexdb.methods.arrays import Float64s
from lexdb.progress import Progress

_SAMPLE = 200  # lines


@dataclass(frozen=True)
class Scored:
    statistics: Sequence[Float64s]  # by system
    segments: Float64s  # by system and line
    corpus: Float64s  # by system


class Evaluation:
    def __init__(
        self,
        systems: Texts,
        references: Texts,
        lang: str,
        options: MetricOptions,
        progress: Progress | None = None,
        imported: Callable[[str, str], Groups] | None = None,
    ) -> None:
        """`imported` gives the groups of an imported thesaurus, by its name and a language."""
        if unknown := options.keys() - MetricOptions.__optional_keys__:
            raise UsageError(f"there is no option {min(unknown)!r}")
        self.lang, self.options = given_language(lang), options
        self.progress = progress or Progress()
        report = ReadReport()
        self.systems, self.references = read_outputs(
            systems, references, self.lang, options.get("encoding"), report
        )
        self.size = len(self.systems[0].lines)
        for each in (*self.systems, *self.references):
            report.count(f"empty lines in {each.file}", sum(not x.strip() for x in each.lines))
        self.note_counts(report)
        self._note_other_languages()
        self.synonyms = thesaurus_groups(options.get("thesaurus"), self.lang, imported)
        self._scorers: dict[str, Scorer] = {}
        self._scored: dict[str, Scored] = {}

    @property
    def names(self) -> list[str]:
        return [system.name for system in self.systems]

    def find(self, name: str) -> int | None:
        """A system's index, by its name or else its file's."""
        files = [PurePosixPath(system.file) for system in self.systems]
        for names in (self.names, *zip(*((str(f), f.name, f.stem) for f in files), strict=True)):
            for wanted in name, shown_name(name):
                if names.count(wanted) == 1:
                    return names.index(wanted)
        return None

    def _note_other_languages(self) -> None:
        """The language chooses the tokeniser, and with the wrong one BLEU may be 0."""
        for each in (*self.systems, *self.references):
            if (side := Side(each.file, each.lines[:_SAMPLE])).contradicts(self.lang):
                self.progress.note(
                    f"{each.file} seems to be in {side.guess or 'another script'}, not "
                    f"{self.lang}, so the scores may mean nothing; check the file, "
                    f"or give --lang {side.guess or 'and its code'}"
                )

    def note_counts(self, report: ReadReport) -> None:
        for what, count in report.counts.items():
            self.progress.note(f"{what}: {count:,}")

    def scorer(self, metric: str) -> Scorer:
        if metric not in self._scorers:
            self._scorers[metric] = make_scorer(
                metric, self.lang, len(self.references), self.options, self.synonyms
            )
            if metric == "ter" and self.lang in ("ja", "zh") and not self.options.get("ter_asian"):
                self.progress.note(
                    "sacreBLEU's TER splits at spaces only; for unspaced text add --ter-asian"
                )
        return self._scorers[metric]

    def scored(self, metric: str) -> Scored:
        if metric not in self._scored:
            self._scored[metric] = self.score(metric, [system.lines for system in self.systems])
        return self._scored[metric]

    def score(self, metric: str, outputs: Sequence[Sequence[str]]) -> Scored:
        if not self.references:
            raise UsageError("give at least one reference with --ref")
        scorer = self.scorer(metric)
        references = list(zip(*(each.lines for each in self.references), strict=True))
        statistics = scorer.statistics(outputs, references, self.progress)
        return Scored(
            statistics,
            np.array([scorer.metric.segment_scores(rows) for rows in statistics]),
            scorer.metric.corpus_scores(np.array([rows.sum(axis=0) for rows in statistics])),
        )
