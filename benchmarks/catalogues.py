"""Entries and terms of Debian's message catalogues, for someone to read.

    python -m benchmarks.catalogues --seed N [--corpus NAME …] [--db FOLDER]

Builds the catalogues of the package postgresql-15 for Chinese, Korean, German and French against
English, and for Japanese against Chinese. Of each it prints the top terms, and entries drawn at
random from the words of both languages that are seen ten times: content words, or all words where
there are no tags. A corpus that the database has already is not built again.
"""

import argparse
import random
import subprocess
from pathlib import Path

import lexdb
from benchmarks import entries, harness

LOCALES = {
    "zh": ["zh_CN"],
    "ko": ["ko"],
    "de": ["de"],
    "fr": ["fr"],
    "ja-zh": ["ja", "zh_CN"],
}
LEAST_COUNT = 10


def catalogues(locales: list[str]) -> list[Path]:
    """Those that all the locales have."""
    listed = subprocess.check_output(["dpkg", "-L", "postgresql-15"], text=True).splitlines()
    found = [
        {path.name: path for path in map(Path, listed) if path.match(f"{locale}/LC_MESSAGES/*.mo")}
        for locale in locales
    ]
    return [own[name] for own in found for name in own if all(name in each for each in found)]


def print_entries(lexicon: lexdb.Lexicon, corpus: str, seed: int, count: int) -> None:
    rows = lexicon.sql(
        "SELECT lang, word, upos FROM units WHERE corpus = %s AND count >= %s"
        " AND upos IN ('NOUN', 'PROPN', 'VERB', 'ADJ', 'ADV', 'X') ORDER BY lang, word, upos",
        [corpus, LEAST_COUNT],
    )
    for row in random.Random(f"{corpus} {seed}").sample(list(rows), count):
        entry = lexicon.lookup(row["word"], lang=row["lang"], pos=row["upos"])[0]
        print(f"{corpus}: {entry.word} {entry.lang} {entry.upos} {entry.count}")
        for name, items in entries.sections(entry).items():
            if items:
                print(f"  {name}: {', '.join(items)}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--db", help="a database to use and keep; by default a temporary one")
    parser.add_argument("--corpus", action="append", help=f"by default {', '.join(LOCALES)}")
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--entries", type=int, default=40)
    parser.add_argument("--terms", type=int, default=50)
    arguments = parser.parse_args()
    with harness.database(arguments.db) as db:
        for corpus in arguments.corpus or LOCALES:
            with lexdb.connect(db, corpus) as lexicon:
                if not lexicon.sql("SELECT 1 FROM corpora WHERE corpus = %s", [corpus]):
                    files = catalogues(LOCALES[corpus])
                    lexicon.build(files, langs=corpus.split("-") if "-" in corpus else ())
                print_entries(lexicon, corpus, arguments.seed, arguments.entries)
                for term in lexicon.terms(limit=arguments.terms) if arguments.terms else ():
                    print(f"{corpus} term: {term.source} = {term.target} {term.count}")


if __name__ == "__main__":
    main()
