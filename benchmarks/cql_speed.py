"""The time to the first page of `lexdb concordance` for two-token CQL queries, as a whole process.

    python -m benchmarks.cql_speed DATA [--corpus NAME] [--db FOLDER] [--rounds N]

Each time is a median, with the server running, beside that of importing the libraries. A corpus
that the database lacks is imported first. A query with less than a page of matches has to check
every occurrence of its rarer token, so the last, with two common words, is the hard case.
"""

import json
import statistics
import subprocess
import sys
import time

import lexdb
from benchmarks import harness

BASELINE = [sys.executable, "-c", "import typer, rich.table, psycopg, lark"]
QUERIES = [
    ("rare", '[lemma="photograph"] [upos="ADP"]'),
    ("rare, second", '[upos="ADJ"] [lemma="pagoda"]'),
    ("common", '"of" "the"'),
    ("common, Japanese", '"を" [lemma="行う"]'),
    ("prefix", '[word="re.*ed"] "by"'),
    ("suffix", '[word=".*ing"] [lemma="temple"]'),
    ("suffix, Japanese", '[lemma=".*寺"] "の"'),
    ("tags only", '[upos="ADJ"] [upos="NOUN"]'),
    ("tag expressions", '[tag="JJ.*"] [tag="NN.*"]'),
    ("gap", '[lemma="take"] []{0,3} [upos="NOUN"]'),
    ("dependency", '[lemma="build" & dependent(deprel="obj" & lemma="castle")] []'),
    ("no match", '[lemma="temple"] [lemma="giraffe"]'),
    ("few matches", '[lemma="emperor"] [lemma="eat"] within <s/>'),
    ("no match, common", '"was" "were"'),
]


def first_page(command: list[str]) -> tuple[float, int]:
    """The seconds and the number of lines."""
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=False, text=True)
    if not done.stdout:
        raise SystemExit(done.stderr)
    return time.perf_counter() - began, len(json.loads(done.stdout))


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--corpus", choices=harness.CORPORA, default="kyoto")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    corpus, rounds = arguments.corpus, arguments.rounds
    print(harness.machine())
    with harness.database(arguments.db) as db:
        with lexdb.connect(db, corpus) as lexicon:
            if not lexicon.sql("SELECT FROM lexdb.sentences WHERE corpus = %s LIMIT 1", [corpus]):
                lexicon.import_corpus([arguments.data / path for path in harness.CORPORA[corpus]])
        [baseline] = harness.median_seconds([BASELINE], rounds)
        print(f"{corpus}: importing the libraries takes {1000 * baseline:.0f} ms")
        for kind, query in QUERIES:
            command = [harness.LEXDB, "concordance", query, "-c", corpus, "--db", db]
            runs = [first_page([*command, "--format", "json"]) for _ in range(rounds + 1)][1:]
            seconds = statistics.median(seconds for seconds, _ in runs)
            print(f"  {1000 * seconds:5.0f} ms  {runs[0][1]:2} lines  {kind:20} {query}")


if __name__ == "__main__":
    main()
