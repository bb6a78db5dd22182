"""How often each method chooses the translation that a held-out sentence pair really uses.

Every tenth pair of Tanaka is held out. The parallel methods learn from the rest. The comparable
ones get the English of the first half of that rest and the Japanese of the second, so they see no
pair. Corpora, a dictionary `edict` and a thesaurus `wordnet` that --db already has are reused.

A case is a word or multiword unit with just one of its candidate translations in the other
sentence. The candidates are first those of the parallel corpus's dictionary, the same for all
methods; then EDICT's, which is all that `evaluate senses` has for comparable corpora. Where a
method finds no evidence it gives its most frequent translation: that counts in accuracy, and not in
coverage or precision. `comparable, no context` is that method's prior alone.
"""

import gzip
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import permutations
from pathlib import Path

import lexdb
from benchmarks import harness
from lexdb.formats.corpora.sources import read_corpus
from lexdb.formats.records import ReadOptions
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.senses.evaluation import Outcome, analyse, cases_of, directions, judge, measures
from lexdb.jobs.senses.evaluation_cases import TAGS
from lexdb.progress import Progress
from lexdb.store.connection import Database
from lexdb.store.corpora import choose_corpus, list_corpora

PARALLEL = "senses-parallel"
HALVES = {"en": "senses-en", "ja": "senses-ja"}

# By the source of the candidates, the language and the method.
Results = dict[tuple[str, str, str], list[Outcome]]


def prepare(lexicon: lexdb.Lexicon, data: Path, folder: Path, comparable: bool) -> Path:
    """Import what the database lacks, and give the file of held-out pairs."""
    text = gzip.decompress((data / harness.CORPORA["tanaka"][0]).read_bytes()).decode()
    header, *pairs = text.rstrip("\n").split("\n")
    rest = [pair for segment, pair in enumerate(pairs, 1) if segment % 10]
    middle = len(rest) // 2

    def write(name: str, lines: list[str]) -> Path:
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return folder / name

    def side(lang: str, lines: list[str]) -> Path:
        column = header.split("\t").index(lang)
        return write(f"half.{lang}", [line.split("\t")[column] for line in lines])

    present = {row["corpus"] for row in lexicon.sql("SELECT DISTINCT corpus FROM runs")}
    for lang, half in ("en", rest[:middle]), ("ja", rest[middle:]):
        if comparable and HALVES[lang] not in present:
            lexicon.import_corpus(side(lang, half), corpus=HALVES[lang], langs=lang)
    if PARALLEL not in present:
        lexicon.import_corpus(write("rest.tsv", [header, *rest]), corpus=PARALLEL)
    return write("held-out.tsv", [header, *pairs[9::10]])


def measure(db: str, held_out: Path, comparable: bool) -> Results:
    segments = [s for source in read_corpus([held_out], ReadOptions()) for s in source.segments]
    results: Results = {}
    with lexdb.connect(db) as lexicon, Database.locate(db).connect(False) as connection:

        def context_of(name: str) -> JobContext:
            return JobContext(
                connection, choose_corpus(list_corpora(connection), name), 1, Progress()
            )

        lexicon.run("senses", corpus=PARALLEL)
        parallel = context_of(PARALLEL)
        text = {lang: analyse(parallel, lang, segments) for lang in HALVES}
        sides = {"en": (text["en"], text["ja"]), "ja": (text["ja"], text["en"])}
        cases = {}
        for direction in directions(parallel, None):
            lang = direction.lang
            cases["links", lang] = cases_of(parallel, direction, *sides[lang])
            for method in "sum", "arguments":
                results["links", lang, method] = judge(
                    parallel, direction, text[lang], cases["links", lang], method
                )
        for method in ("comparable", "comparable-published") if comparable else ():
            for lang, other_lang in permutations(HALVES):
                lexicon.run(
                    "senses",
                    corpus=HALVES[lang],
                    method=method,
                    with_corpus=HALVES[other_lang],
                    dictionary="edict",
                    thesaurus="wordnet",
                )
                half = context_of(HALVES[lang])
                (across,) = directions(half, lang)
                if ("EDICT", lang) not in cases:
                    cases["EDICT", lang] = cases_of(half, across, *sides[lang])
                for source in "EDICT", "links":
                    judged = partial(judge, half, across, text[lang], cases[source, lang])
                    if method == "comparable":
                        results[source, lang, "comparable, no context"] = judged(None)
                    results[source, lang, method] = judged(method)
    return results


def print_table(results: Results, tags: Sequence[str]) -> None:
    print(
        "\n| Candidates | From | Tag | Words | Cases | Method | Accuracy | Coverage | Precision "
        "| Errors removed |\n" + "|---" * 10 + "|"
    )
    blocks: defaultdict[tuple[str, str, str], dict[str, list[Outcome]]] = defaultdict(dict)
    for (source, lang, method), outcomes in results.items():
        for tag in tags:
            if method == "comparable-published" and tag != "VERB":
                continue  # it is a method for verbs
            some = [outcome for outcome in outcomes if outcome.case.upos == tag]
            blocks[source, lang, tag]["most frequent"] = [
                replace(o, right=o.case.gold.matches(o.case.commonest), answered=True) for o in some
            ]
            blocks[source, lang, tag][method] = some
    for block in sorted(blocks, key=lambda block: (block[0] != "links", block)):
        for method, outcomes in blocks[block].items():
            found = {row.measure: row.value for row in measures(outcomes)}
            sizes = [f"{found[name]:,}" for name in ("words", "cases")]
            names = "accuracy", "coverage", "precision", "errors_removed"
            print(
                "|", " | ".join([*block, *sizes, method, *(f"{found[n]:.1%}" for n in names)]), "|"
            )


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--edict", type=Path, default=Path("/usr/share/edict/edict"))
    parser.add_argument("--wordnet", type=Path, default=Path("/usr/share/wordnet"))
    parser.add_argument("--parallel", action="store_true", help="only the parallel methods")
    arguments = parser.parse_args()
    comparable = not arguments.parallel
    with harness.database(arguments.db) as db, tempfile.TemporaryDirectory() as folder:
        with lexdb.connect(db) as lexicon:
            held_out = prepare(lexicon, arguments.data, Path(folder), comparable)
            present = {resource.name for resource in lexicon.resources()}
            if comparable and "edict" not in present:
                lexicon.import_dictionary(arguments.edict, name="edict")
            if comparable and "wordnet" not in present:
                lexicon.import_thesaurus(arguments.wordnet, name="wordnet")
        results = measure(db, held_out, comparable)
    print_table(results, TAGS[:1])
    print_table(results, TAGS[1:])


if __name__ == "__main__":
    main()
