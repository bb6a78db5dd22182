"""Entries drawn at random, for someone to read.

    python -m benchmarks.entries DATA --seed N [--each N] [--db FOLDER]

From each of four corpora, nouns, verbs, adjectives and adverbs are drawn in turn from both
languages and from five bands of frequency. Each is printed as `lexdb lookup` gives it, a section
a line and without its examples.
"""

import random
from collections.abc import Iterator
from itertools import chain, groupby, islice, pairwise, product, zip_longest

import lexdb
from benchmarks import harness

CORPORA = ("tanaka", "kyoto-1", "docs", "tmx")
BANDS = (3, 10, 30, 100, 300, 10**9)  # occurrences


def draw(lexicon: lexdb.Lexicon, corpus: str, seed: int, count: int) -> Iterator[lexdb.Entry]:
    rows = lexicon.sql(
        "SELECT lang, word, upos, count FROM units WHERE corpus = %s AND count >= %s"
        " AND upos IN ('NOUN', 'VERB', 'ADJ', 'ADV') ORDER BY lang, word, upos",
        [corpus, BANDS[0]],
    )
    pools = [
        [row for row in rows if row["lang"] == lang and least <= row["count"] < most]
        for (least, most), lang in product(pairwise(BANDS), ("ja", "en"))
    ]
    chance = random.Random(f"{corpus} {seed}")
    chance.shuffle(pools)
    turns = zip_longest(*(chance.sample(pool, min(len(pool), count)) for pool in pools))
    for row in islice(filter(None, chain.from_iterable(turns)), count):
        yield lexicon.lookup(row["word"], lang=row["lang"], pos=row["upos"])[0]


def sections(entry: lexdb.Entry) -> dict[str, list[str]]:
    return {
        "spellings": [row.spelling for row in entry.spellings],
        "translations": [f"{row.translation} {row.count}" for row in entry.translations],
        "senses": ["/".join(sense.translations[:3]) for sense in entry.senses],
        "collocations": [
            f"{relation} {'/'.join(row.collocate for row in rows)}"
            for relation, rows in groupby(entry.collocations, lambda row: row.relation)
        ],
        "expressions": [row.expression for row in entry.expressions],
        "synonyms": [row.synonym for row in entry.synonyms],
        "related": [row.related for row in entry.related],
    }


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--each", type=int, default=25, help="entries from each corpus")
    arguments = parser.parse_args()
    with harness.database(arguments.db) as db:
        for corpus in CORPORA:
            harness.build(db, arguments.data, corpus)
            with lexdb.connect(db, corpus) as lexicon:
                for entry in draw(lexicon, corpus, arguments.seed, arguments.each):
                    print(f"{corpus}: {entry.word} {entry.reading} {entry.upos} {entry.count}")
                    for name, items in sections(entry).items():
                        if items:
                            print(f"  {name}: {', '.join(items)}")


if __name__ == "__main__":
    main()
