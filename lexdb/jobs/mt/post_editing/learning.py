"""Learning from corrections: train on most lines, tune on some, test on the rest, keep them all."""

import math
import zlib
from collections.abc import Sequence
from contextlib import closing
from functools import cache

from sacrebleu import CHRF

from lexdb.formats.records import CorpusSource, ReadOptions, ReadReport, Segment, Sentence
from lexdb.jobs.corpus.importing import ImportOptions, import_corpus
from lexdb.jobs.corpus.revising import Revision
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.reports import JobReport
from lexdb.jobs.engine.runner import refresh_jobs
from lexdb.jobs.mt.post_editing.editor import Editor
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.readiness import DRAFT_SUFFIX, NEEDS
from lexdb.jobs.mt.translating.results import PostEditingReport
from lexdb.jobs.mt.translating.tuning import Pair, bleu_for, tune_on_pairs
from lexdb.progress import Progress
from lexdb.queries.mt.memory import known_texts
from lexdb.store import corpora
from lexdb.store.connection import Connection
from lexdb.store.mt import post_editors
from lexdb.store.mt.post_editors import REWRITING

HELD_OUT = 10  # one line in so many is for tuning, and as many again for the test
MOST_HELD_OUT = 500
FEWEST_HELD_OUT = 10
FEWEST_FOR_WEIGHTS = 100  # on fewer lines, the decoder's weights would fit only noise
ROUNDS = 3
# The thresholds of support that tuning tries. With the last, nothing is ever changed.
SUPPORTS = (post_editors.LEAST_SUPPORT, 1.7, 2.0, 2.5, 3.0, 4.0, 6.0, 10.0, math.inf)
# The lead that it takes to begin rewriting, or to stop. Weights flatter it on their own lines.
LEAD, FITTED_LEAD = 1.5, 3.0


class Learner:
    """The caller holds the writer lock of the name."""

    def __init__(
        self, connection: Connection, name: str, lang: str, workers: int, progress: Progress
    ) -> None:
        self._connection, self._name, self._lang = connection, name, lang
        self._workers, self._progress = workers, progress
        self._bleu = bleu_for(lang)

    def learn(self, pairs: Sequence[Pair], origin: str) -> PostEditingReport:
        learned, *parts = _split(pairs)
        earlier = corpora.find_corpus(self._connection, self._name)
        outputs = {output for part in parts for output, _ in part}
        seen = known_texts(self._connection, earlier, earlier.langs[0], outputs) if earlier else ()
        tuning, test = ([pair for pair in part if pair[0] not in seen] for part in parts)
        direction, jobs = self._train(learned, origin)
        changed = 0
        measured: Sequence[float | None] = [None] * 4
        if min(len(tuning), len(test)) >= FEWEST_HELD_OUT:
            editor = Editor(direction)
            least = self._tune(editor, tuning)
            self._progress.stage("Testing")
            before, corrections = map(list, zip(*test, strict=True))
            after = [editor.apply(each, least).text for each in editor.propose(before)]
            changed = sum(map(str.__ne__, before, after))
            measured = [
                metric.corpus_score(lines, [corrections]).score
                for metric in (self._bleu, CHRF())
                for lines in (before, after)
            ]
        else:
            tuning = test = []
        if held := [*parts[0], *parts[1]]:
            _, jobs = self._train(held, f"{origin} (held out)")
        bleu, new_bleu, chrf, new_chrf = measured
        sizes = len(pairs), len(tuning), len(test), changed
        return PostEditingReport(self._name, *sizes, bleu, new_bleu, chrf, new_chrf, tuple(jobs))

    def _train(self, pairs: Sequence[Pair], origin: str) -> tuple[Direction, list[JobReport]]:
        langs = self._lang + DRAFT_SUFFIX, self._lang
        segments = (Segment(dict(zip(langs, map(Sentence, pair), strict=True))) for pair in pairs)
        source = CorpusSource(origin, langs, segments, ReadReport())
        # No tree is needed, and the two sides must be cut alike.
        analyzers = dict.fromkeys(langs, "mecab" if self._lang == "ja" else "plain")
        options = ImportOptions(ReadOptions(), analyzers, append=True)
        known = corpora.find_corpus(self._connection, self._name)
        with Revision(self._connection, self._name, known, "lexdb", self._progress) as revision:
            import_corpus(revision, source, options, self._workers)
        corpus = corpora.choose_corpus(corpora.list_corpora(self._connection), self._name)
        with closing(JobContext(self._connection, corpus, self._workers, self._progress)) as ctx:
            jobs = refresh_jobs(ctx, NEEDS["phrases"])
        return Direction(self._connection, corpus, *langs, self._workers), jobs

    def _tune(self, editor: Editor, pairs: Sequence[Pair]) -> float:
        """The decoder's weights, then the least support, and whether to rewrite instead."""
        if fitted := len(pairs) >= FEWEST_FOR_WEIGHTS:
            tune_on_pairs(editor.direction, editor.model, pairs, self._progress, rounds=ROUNDS)
        outputs, corrections = map(list, zip(*pairs, strict=True))
        proposals, chrf = editor.propose(outputs), CHRF(references=[corrections])
        edited = {
            least: [editor.apply(each, least).text for each in proposals]
            for least in (*SUPPORTS, REWRITING)
        }

        @cache
        def quality(least: float) -> float:
            bleu = self._bleu.corpus_score(edited[least], [corrections])
            return float(bleu.score + chrf.corpus_score(edited[least], None).score)

        least, rival = max(SUPPORTS, key=quality), REWRITING
        if post_editors.read_support(self._connection, editor.direction.corpus) == REWRITING:
            least, rival = rival, least
        lead = self._lead(edited[rival], edited[least], corrections)
        if quality(rival) > quality(least) and lead >= (FITTED_LEAD if fitted else LEAD):
            least = rival
        if least == REWRITING:
            self._progress.note("Whole lines will be rewritten, which beat single changes.")
        post_editors.save_support(self._connection, editor.direction.corpus, least)
        return least

    def _lead(self, lines: list[str], others: list[str], corrections: list[str]) -> float:
        """The z of a paired randomisation test on each line's BLEU: Σ gain / √(Σ gain²)."""
        bleu = bleu_for(self._lang)
        bleu.effective_order = True
        gains = [
            bleu.sentence_score(line, [right]).score - bleu.sentence_score(other, [right]).score
            for line, other, right in zip(lines, others, corrections, strict=True)
        ]
        return sum(gains) / (math.hypot(*gains) or 1)


def _split(pairs: Sequence[Pair]) -> tuple[list[Pair], list[Pair], list[Pair]]:
    """By a hash of the MT output, so that a repeated line is never on both sides of the test."""
    outputs = sorted({output for output, _ in pairs}, key=lambda d: (zlib.crc32(d.encode()), d))
    size = min(len(outputs) // HELD_OUT, MOST_HELD_OUT)
    held = outputs[: 2 * size] if size >= FEWEST_HELD_OUT else []
    part_of = {output: 1 + number % 2 for number, output in enumerate(held)}
    parts: tuple[list[Pair], list[Pair], list[Pair]] = [], [], []
    for pair in pairs:
        parts[part_of.get(pair[0], 0)].append(pair)
    return parts
