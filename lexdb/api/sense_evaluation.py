"""How often the chosen translation is the right one."""

import os
from collections.abc import Sequence

from lexdb.analysis.languages import given_language
from lexdb.api.batch import language_codes
from lexdb.api.finding import Finding
from lexdb.errors import UsageError
from lexdb.formats.records import ReadOptions
from lexdb.jobs.reports import Measure
from lexdb.queries.choices import choose_method
from lexdb.queries.rows import Rows


class SenseEvaluation(Finding):
    def evaluate_senses(
        self,
        gold: str | os.PathLike[str],
        *,
        corpus: str | None = None,
        lang: str | None = None,
        pos: str | None = None,
        method: str | None = None,
        langs: str | Sequence[str] = (),
        encoding: str | None = None,
    ) -> Rows[Measure]:
        """Score `choose` against the translations that held-out sentence pairs use.

        `lang` is the language to translate from, by default each. `langs` names the file's
        languages where it does not show them.
        """
        from lexdb.jobs.evaluation.sense_cases import TAGS
        from lexdb.jobs.evaluation.senses import evaluate
        from lexdb.jobs.work import Work

        tag, code = pos.upper() if pos else None, given_language(lang) if lang else None
        if tag not in (None, *TAGS):
            raise UsageError(f"--pos takes one of {', '.join(TAGS)}, not {pos!r}")
        options = ReadOptions(language_codes(langs), encoding)
        with self._results(corpus, "senses") as (connection, found):
            work = Work(connection, found, 1, self._progress)
            method = choose_method(connection, found, method)
            return Rows.of(Measure, evaluate(work, gold, options, code, tag, method))
