"""Translation on the Tanaka Corpus, in both directions, against its own translation memory.

The weights are tuned on dev, so with --split dev the tuned figures flatter.

A content word counts as dropped if the reference has one of its translations in the corpus's
dictionary, and the output has none. Names are Wikidata's, written without a list.
"""

import csv
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psycopg
from rapidfuzz import fuzz, process, utils

import lexdb
from benchmarks.harness import CORPORA, LEXDB, argument_parser, database, machine, seconds
from lexdb.analysis import choose_analyzer, load_analyzer
from lexdb.formats.corpora.sources import read_corpus
from lexdb.formats.names.grammar import default_grammar
from lexdb.formats.records import ReadOptions
from lexdb.methods.names.generation import Generator
from lexdb.methods.names.spelling import spell
from lexdb.methods.tags import MAJOR_TAGS

NAME = "tanaka"
DIRECTIONS = (("en", "ja"), ("ja", "en"))
NAMES = 300

_SIZES = """
    SELECT parent.relname, pg_total_relation_size(i.inhrelid)
    FROM pg_inherits i JOIN pg_class parent ON parent.oid = i.inhparent AND parent.relkind = 'p'
    JOIN pg_class part ON part.oid = i.inhrelid JOIN lexdb_store.corpora c ON c.name = %s
    WHERE part.reltuples > 0
      AND pg_get_expr(part.relpartbound, part.oid) = format('FOR VALUES IN (%%s)', c.id)
    ORDER BY 2 DESC
"""


def read_sides(path: Path, lines: int | None = None) -> dict[str, list[str]]:
    files = read_corpus([path], ReadOptions())
    pairs = [s.sentences for file in files for s in file.segments if len(s.sentences) == 2]
    return {lang: [pair[lang].text for pair in pairs[:lines]] for lang in ("ja", "en")}


def trained(lexicon: lexdb.Lexicon, data: Path) -> lexdb.BuildReport:
    lexicon.import_corpus([data / path for path in CORPORA[NAME]], corpus=NAME)
    report = lexicon.train_translation(corpus=NAME)
    if not lexicon.sql("SELECT 1 FROM translations WHERE corpus = %s LIMIT 1", [NAME]):
        lexicon.run("dictionary", corpus=NAME)
    return report


def nearest(lines: Sequence[str], memory: Sequence[str], lang: str) -> list[int]:
    """By edit similarity: of words in English, of characters in Japanese."""

    def units(line: str) -> Sequence[str]:
        return utils.default_process(line).split() if lang == "en" else line

    queries, choices = [*map(units, lines)], [*map(units, memory)]
    scores = process.cdist(queries, choices, scorer=fuzz.ratio, dtype=np.float32, workers=-1)
    return list(scores.argmax(axis=1))


def report(systems: dict[str, list[str]], references: list[str], lang: str, against: str) -> None:
    for row in lexdb.score_translations(systems, [references], lang, "bleu", baseline=against):
        p = "" if row.system == against else f"  p = {row.p_value:.3f} against {against}"
        print(f"  {row.system:<22}BLEU {row.score:5.2f}{p}")


def dropped_words(
    lexicon: lexdb.Lexicon, sides: dict[str, list[str]], source: str, target: str, output: list[str]
) -> tuple[list[tuple[int, str]], int]:
    """The dropped words with their lines, and how many words the references translate."""
    query = """
        SELECT lower(word), array_agg(lower(translation)) FROM translations
        WHERE corpus = %s AND lang = %s AND upos = ANY(%s) AND translation_upos = ANY(%s)
          AND NOT tentative GROUP BY 1
    """
    tags = list(MAJOR_TAGS)
    dictionary = dict(lexicon.sql(query, [NAME, source, tags, tags]).tuples())
    sources, references, outputs = (
        load_analyzer(choose_analyzer(lang)).analyze(lines)
        for lang, lines in ((source, sides[source]), (target, sides[target]), (target, output))
    )
    dropped, total = [], 0
    for line, (tokens, *translations) in enumerate(zip(sources, references, outputs, strict=True)):
        wanted, given = (
            {key.lower() for t in each for key in (t.form, t.lemma, t.lexeme)}
            for each in translations
        )
        for token in tokens:
            own = dictionary.get(token.lemma.lower(), ()) if token.upos in MAJOR_TAGS else ()
            if not wanted.isdisjoint(own):
                total += 1
                dropped += [(line, token.form)] * given.isdisjoint(own)
    return dropped, total


def names(path: Path) -> None:
    with path.open(encoding="utf-8") as file:
        pairs = list(csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]
    pairs, write = pairs[:: len(pairs) // NAMES][:NAMES], Generator(default_grammar()).write
    shares = np.mean(
        [
            (
                write(latin) == kana,
                (write(kana) or "").lower() == latin,
                spell(kana, "katakana").replace(":", "").lower() == latin,
            )
            for latin, kana in pairs
        ],
        axis=0,
    )
    print("names right: {:.1%} in katakana, {:.1%} in Latin ({:.1%} by Hepburn)".format(*shares))


def compare(
    lexicon: lexdb.Lexicon, sides: dict[str, list[str]], source: str, target: str, patterns: bool
) -> None:
    lines, references = sides[source], sides[target]

    def translated(method: str) -> list[str]:
        return [row.translation for row in lexicon.translate(lines, source, method=method)]

    default, decoder = translated("auto"), translated("phrases")
    report({"default": default, "decoder": decoder}, references, target, "decoder")
    print(f"  the default leaves {default.count('')} lines empty")
    dropped, total = dropped_words(lexicon, sides, source, target, default)
    print(f"  the default drops {len(dropped)} of {total} content words")
    for method in ("patterns", "patterns-weighted") if patterns else ():
        covered = [
            row for row in zip(translated(method), decoder, references, strict=True) if row[0]
        ]
        print(f"  {method} cover {len(covered)} lines, {len(covered) / len(lines):.1%}; on those:")
        if covered:
            own, decoded, answers = map(list, zip(*covered, strict=True))
            report({method: own, "decoder": decoded}, answers, target, "decoder")


def speed(db: str, lines: Sequence[str], source: str) -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, "input.txt")
        for given in (lines, lines[:1]):
            path.write_text("\n".join(given) + "\n", encoding="utf-8")
            command = [LEXDB, "mt", "translate", "-c", NAME, "--from", source, "--db", db]
            taken = seconds([*command, "--input", path])
            print(f"  whole command, {len(given)} lines: {taken:.1f} s, {len(given) / taken:.1f}/s")


def sizes(lexicon: lexdb.Lexicon) -> None:
    with psycopg.connect(lexicon.url()) as connection:
        parts = connection.execute(_SIZES, [NAME]).fetchall()
    for table, size in [*parts, ("all", sum(size for _, size in parts))]:
        print(f"  {table:<22}{size / 1e6:8.1f} MB")
    for view in ("word_patterns", "phrase_patterns"):
        query = f"SELECT count(*), sum(patterns::numeric) FROM {view} WHERE corpus = '{NAME}'"
        ((rows, patterns),) = lexicon.sql(query).tuples()
        print(f"  {view}: {rows:,} rows stand for {patterns or 0:,.0f} patterns")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--split", choices=("dev", "test"), default="dev")
    parser.add_argument("--lines", type=int, help="only so many, for a trial")
    parser.add_argument("--rounds", type=int, help="of tuning")
    parser.add_argument("--untuned", action="store_true", help="no tuning and no timing")
    arguments = parser.parse_args()
    folder = arguments.data / NAME
    sides = read_sides(folder / f"{arguments.split}.tsv", arguments.lines)
    memory = read_sides(folder / "train.tsv.gz")
    print(f"{machine()}; {arguments.split}, {len(sides['en'])} lines")
    with database(arguments.db) as db, lexdb.connect(db, NAME) as lexicon:
        for job in trained(lexicon, arguments.data).jobs:
            print(f"  {job.job:<22}{f'{job.seconds:8.1f} s' if job.ran else 'was current'}")
        sizes(lexicon)
        for source, target in DIRECTIONS:
            print(f"{source} to {target}, default weights")
            found = [memory[target][i] for i in nearest(sides[source], memory[source], source)]
            report({"nearest sentence": found}, sides[target], target, "nearest sentence")
            lexicon.reset_tuning(source)
            compare(lexicon, sides, source, target, patterns=True)
            if arguments.untuned:
                continue
            began = time.perf_counter()
            lexicon.tune_translation(folder / "dev.tsv", source, rounds=arguments.rounds)
            print(f"{source} to {target}, tuned on dev in {time.perf_counter() - began:.0f} s")
            compare(lexicon, sides, source, target, patterns=False)
            speed(db, sides[source], source)
    names(arguments.data / "names" / "test.tsv")


if __name__ == "__main__":
    main()
