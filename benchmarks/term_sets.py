"""Synonymous term pairs with and without labels, beside the "one side is identical" baseline.

    python -m benchmarks.term_sets DATA [--db FOLDER] [--corpus docs|kyoto-1|tanaka]...

A case is a centre and one of its candidates, as the terms job draws them. Gold is SudachiDict's
synonym groups, so a case counts only where both pairs were seen six times or more (the limit in the
AAMT/Japio report), their Japanese terms differ, and Sudachi lists both terms. It is positive if the
two share a group, and otherwise negative. Nothing is sampled or balanced. The gold says nothing of
the English sides, and calls two synonyms negative if Sudachi keeps them in different groups.

Cases are split into ten parts by their two Japanese terms, whichever is the centre's. With labels,
the job's own training has nine parts, and the ten test parts are pooled. Labels may still join two
terms through a third. For "new terms", no label names the Japanese term of a test case's centre.
"Best cut" is the threshold with the highest precision at a recall of 30%, chosen on the test parts:
a bound, and no setting of the job.

Features and constants were chosen on all of Tanaka, and on the cases of half of the centres' terms.
A case is held out if none of those has its two terms, in either order.

No run reads the synonym groups. Spellings and readings come from SudachiDict's word list, which has
the same makers, so the last rows leave out the cases whose Japanese terms are variants.
"""

import time
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from sklearn.metrics import precision_recall_curve, precision_recall_fscore_support

import lexdb
from benchmarks import harness
from lexdb.analysis.spelling import match_key
from lexdb.formats.records import ReadOptions
from lexdb.formats.thesauri import read_thesaurus
from lexdb.jobs import terms as job
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.terms import sets
from lexdb.methods.arrays import Float64s, Int64s, Mask
from lexdb.methods.terms.ranking import TermPairs
from lexdb.methods.terms.sets.candidates import Candidates, centre_order, find_candidates
from lexdb.methods.terms.sets.classifier import SETTINGS
from lexdb.methods.terms.sets.features import features
from lexdb.methods.terms.sets.grouping import synonym_sets
from lexdb.methods.terms.sets.labels import Labels
from lexdb.methods.terms.sets.table import Table
from lexdb.methods.terms.sets.training import term_pairs, train
from lexdb.methods.terms.sets.weak_labels import Groups, thesaurus_entries

FOLDS = 10
MIN_COUNT = 6
RECALL = 0.3


def gold_cases(table: Table, rows: Candidates, groups: Groups) -> Labels:
    japanese = table.sides[0]
    listed, together = thesaurus_entries(japanese, rows, groups)
    listed &= japanese.term[rows.centres] != japanese.term[rows.members]
    listed &= np.minimum(table.counts[rows.centres], table.counts[rows.members]) >= MIN_COUNT
    return Labels(rows, together)[listed]


def ten_fold(
    table: Table, rows: Candidates, gold: Labels, parts: Int64s, setting: str, new_terms: bool
) -> Float64s:
    terms = table.sides[0].stems[np.stack([gold.rows.centres, gold.rows.members])].astype(np.int64)
    distances = np.zeros(len(gold))
    for part in np.unique(parts):
        test = parts == part
        left_out = test.copy()
        if new_terms:
            left_out |= np.isin(terms, terms[0, test]).any(axis=0)
        judge = train(table, rows, setting, given=gold[~left_out])
        distances[test] = judge.distances(gold.rows[test])
    return distances


def best_cut(gold: Mask, distances: Float64s) -> Mask:
    precision, recall, thresholds = precision_recall_curve(gold, distances)
    return np.asarray(distances >= thresholds[np.argmax((precision * (recall >= RECALL))[:-1])])


def systems(
    table: Table, rows: Candidates, gold: Labels, parts: Int64s
) -> Iterator[tuple[str, Mask]]:
    cases = gold.rows
    identical = [side.term[cases.centres] == side.term[cases.members] for side in table.sides]
    yield "one side is identical", identical[0] | identical[1]
    for setting in SETTINGS:
        yield f"no labels, {setting}", train(table, rows, setting).distances(cases) > 0
    distances = ten_fold(table, rows, gold, parts, "precision", False)
    yield "labels, precision", distances > 0
    yield "  best cut", best_cut(gold.synonymous, distances)
    yield "  new terms", ten_fold(table, rows, gold, parts, "precision", True) > 0
    yield "labels, f", ten_fold(table, rows, gold, parts, "f", False) > 0


def scores(gold: Mask, answers: Mask) -> str:
    found = precision_recall_fscore_support(gold, answers, average="binary", zero_division=0)
    return " /".join(f"{100 * score:6.1f}" for score in found[:3])


def report(name: str, table: Table, groups: Groups) -> None:
    rows = find_candidates(table, centre_order(table))
    gold = gold_cases(table, rows, groups)
    centres = table.sides[0].strings[gold.rows.centres]
    seen = np.array([zlib.crc32(term.encode()) % FOLDS < FOLDS // 2 for term in centres])
    pairs = term_pairs(table, gold.rows)
    parts, held_out = pairs % FOLDS, ~np.isin(pairs, pairs[seen])
    began = time.perf_counter()
    synonym_sets(table, "precision")
    print(f"\n{name}: {len(table):,} pairs grouped in {time.perf_counter() - began:.1f} s")
    print(f"{len(gold):,} cases, {gold.synonymous.sum():,} positive; {held_out.sum():,} held out")

    def show(system: str, answers: Mask, kept: Mask | bool = True) -> None:
        subsets = held_out & kept, np.ones(len(gold), bool) & kept
        print(f"{system:24}", *(scores(gold.synonymous[k], answers[k]) for k in subsets), sep="   ")

    print(f"{'precision / recall / F':24}{'held out':>25}{'all':>25}")
    answers = dict(systems(table, rows, gold, parts))
    for system in answers:
        show(system, answers[system])
    variants = features(table, gold.rows)["source_variants"] > 0
    print(f"without the {variants.sum()} cases of variants")
    for system in list(answers)[:2]:
        show(system, answers[system], ~variants)


def sudachi_groups(data: Path) -> Groups:
    sources = read_thesaurus([data / "similarity/sudachi-synonyms.csv.gz"], ReadOptions())
    return [list(map(match_key, each.words)) for source in sources for each in source.records]


def run_terms(lexicon: lexdb.Lexicon) -> Table:
    """The pairs as the job hands them to grouping, since their lemmas are not stored."""
    tables = []

    def grouping(ctx: JobContext, pairs: TermPairs, **options: Any) -> Any:
        tables.append(sets.table_of(ctx, pairs))
        return sets.group_pairs(ctx, pairs, **options)

    with mock.patch.object(job, "group_pairs", grouping):
        lexicon.run("terms")
    return tables[-1]


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--corpus", action="append", choices=harness.CORPORA)
    arguments = parser.parse_args()
    groups = sudachi_groups(arguments.data)
    print(harness.machine())
    with harness.database(arguments.db) as db:
        for name in arguments.corpus or ("docs", "kyoto-1"):
            with lexdb.connect(db, name) as lexicon:
                files = [arguments.data / path for path in harness.CORPORA[name]]
                lexicon.import_corpus(files, langs="ja,en")
                report(name, run_terms(lexicon), groups)


if __name__ == "__main__":
    main()
