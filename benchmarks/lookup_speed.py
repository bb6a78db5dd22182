"""The time of `lexdb lookup` as a whole process, beside that of importing its libraries.

    python -m benchmarks.lookup_speed DATA [--corpus NAME]... [--db FOLDER]

Each time is a median, with the server running. The words are rare and very common headwords of both
languages, an inflected phrase that needs MeCab, and a reading.
"""

import sys

from benchmarks import harness

BASELINE = [sys.executable, "-c", "import typer, rich.table, sqlalchemy, psycopg"]
WORDS = ["撮る", "する", "take", "the", "食べました", "しゃしん"]
ROUNDS = 11


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--corpus", choices=harness.CORPORA, action="append")
    arguments = parser.parse_args()
    print(harness.machine())
    with harness.database(arguments.db) as db:
        for corpus in arguments.corpus or ["tanaka", "kyoto-1"]:
            harness.build(db, arguments.data, corpus)
            lookups = [[harness.LEXDB, "lookup", word, "-c", corpus, "--db", db] for word in WORDS]
            baseline, *times = harness.median_seconds([BASELINE, *lookups], ROUNDS)
            print(f"{corpus}: importing the libraries takes {1000 * baseline:.0f} ms")
            for word, seconds in zip(WORDS, times, strict=True):
                print(f"  {1000 * seconds:4.0f} ms  {seconds / baseline:.2f} ×  {word}")


if __name__ == "__main__":
    main()
