"""The default ranking of expressions, the plain C-value, and word sequences by plain frequency.

    python -m benchmarks.expressions DATA [--edict FILE] [--wordnet FOLDER] [--read N]

The gold sets are Tsutsuji, EDICT's entries tagged `exp`, STREUSLE and WordNet's multiword lemmas.
None is complete, so precision is a lower bound. A checksum of the spelling splits each in two, and
the weights were chosen on the first half. For `held_out`, the average precision on the second half,
the first half's expressions are taken out of the ranking.

`--read N` prints each ranking's first N, and N drawn at random from its first 1,000 and from all.
"""

import random
import re
import zlib
from collections import Counter
from collections.abc import Sequence, Set
from pathlib import Path

import lexdb
from benchmarks.harness import CORPORA, argument_parser, database, machine
from lexdb.formats.gold.expressions import read_expressions
from lexdb.jobs.expressions.evaluation import attested, gold_key, read_ranking, score_ranking

SHOWN = ("gold_in_corpus", "precision@100", "precision@500", "recall", "average_precision")
SENTENCES = """
SELECT array_agg(lower(form) ORDER BY position) AS forms,
       array_agg(lower(lemma) ORDER BY position) AS lemmas
FROM tokens WHERE corpus = %s AND lang = %s GROUP BY segment ORDER BY segment
"""


def by_frequency(lexicon: lexdb.Lexicon, corpus: str, lang: str, size: int) -> list[list[str]]:
    """The commonest sequences of two to six words, each as its forms and as its lemmas."""
    counts: Counter[tuple[str, str]] = Counter()
    for row in lexicon.sql(SENTENCES, [corpus, lang]):
        forms, lemmas = row["forms"], row["lemmas"]
        for start in range(len(forms)):
            for stop in range(start + 1, min(start + 6, len(forms)) + 1):
                if not any(map(str.isalnum, forms[stop - 1])):
                    break
                if stop - start > 1:
                    counts["".join(forms[start:stop]), "".join(lemmas[start:stop])] += 1
    return [[*map(gold_key, spellings)] for spellings, _ in counts.most_common(size)]


def edict_expressions(path: Path) -> list[str]:
    lines = path.read_text("euc_jp", errors="replace").splitlines()
    return [line.split()[0] for line in lines if re.search(r"[(,]exp[,)]", line)]


def wordnet_multiwords(folder: Path) -> list[str]:
    indexes = (folder / f"index.{name}" for name in ("noun", "verb", "adj", "adv"))
    lemmas = (line.partition(" ")[0] for path in indexes for line in path.read_text().splitlines())
    return [lemma.replace("_", " ") for lemma in lemmas if "_" in lemma]


def report(name: str, ranking: str, ranked: Sequence[Sequence[str]], gold: Set[str]) -> None:
    first_half = {key for key in gold if zlib.crc32(key.encode()) % 2 == 0}
    rest = [keys for keys in ranked if next((k for k in keys if k in gold), "") not in first_half]
    values = {row.measure: row.value for row in score_ranking(ranked, gold)}
    held_out = score_ranking(rest, gold - first_half)[-1].value
    print(f"{name:10}{ranking:10}", *(f"{values[n]:17.4g}" for n in SHOWN), f"{held_out:17.4g}")


def print_samples(lexicon: lexdb.Lexicon, lang: str, ranking: str, size: int) -> None:
    found = [row.expression for row in lexicon.expressions(lang=lang, limit=0)]
    chance = random.Random(1)
    print(f"{lang}, {ranking}, first: {' | '.join(found[:size])}")
    for pool in found[:1000], found:
        drawn = chance.sample(pool, min(size, len(pool)))
        print(f"{lang}, {ranking}, drawn from {len(pool)}: {' | '.join(drawn)}")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--corpus", choices=CORPORA, default="tanaka")
    parser.add_argument("--edict", type=Path, default=Path("/usr/share/edict/edict"))
    parser.add_argument("--wordnet", type=Path, default=Path("/usr/share/wordnet"))
    parser.add_argument("--read", type=int, default=0, help="expressions to print from each sample")
    arguments = parser.parse_args()
    data, corpus = arguments.data, arguments.corpus
    golds = {
        "ja": {
            "Tsutsuji": read_expressions(data / "expressions/tsutsuji.txt"),
            "EDICT": edict_expressions(arguments.edict),
        },
        "en": {
            "STREUSLE": read_expressions(data / "expressions/streusle-dev.conllulex.gz"),
            "WordNet": wordnet_multiwords(arguments.wordnet),
        },
    }
    print(machine())
    rankings: dict[str, dict[str, list[list[str]]]] = {lang: {} for lang in golds}
    with database(arguments.db) as db, lexdb.connect(db, corpus) as lexicon:
        lexicon.import_corpus([data / path for path in CORPORA[corpus]])
        for ranking in "c-value", "cohesion":
            print(f"{ranking}: {lexicon.run('expressions', ranking=ranking).seconds:.1f} s")
            with lexicon._reading(corpus) as reading:
                for lang in golds:
                    rankings[lang][ranking] = read_ranking(lexicon._reading_context(*reading), lang)
            for lang in golds if arguments.read else ():
                print_samples(lexicon, lang, ranking, arguments.read)
        print(" " * 20, *(f"{name:>17}" for name in (*SHOWN, "held_out")))
        for lang, own in rankings.items():
            found = {key for ranked in own.values() for keys in ranked for key in keys}
            own["frequency"] = by_frequency(lexicon, corpus, lang, len(own["cohesion"]))
            for name, expressions in golds[lang].items():
                keys = {*map(gold_key, expressions)} - {""}
                with lexicon._reading(corpus) as reading:
                    gold = attested(lexicon._reading_context(*reading), lang, keys) | keys & found
                for ranking, ranked in own.items():
                    report(name, ranking, ranked, gold)


if __name__ == "__main__":
    main()
