"""Synonyms on Tanaka by each method, beside gensim's word2vec on the same lemmas.

    python -m benchmarks.synonyms DATA [--wordnet FOLDER] [--db FOLDER]

The words are the content words seen 20 times or more that have a gold synonym which is as
frequent: in SudachiDict's synonyms for Japanese, in WordNet for English. The lists that are scored
hold words of any frequency. A checksum of the spelling splits the words in two: lexdb's settings
were chosen on the `tuning` half.

No run sees the gold. Dice†* has the published threshold of 0.7, which few words reach in a corpus
of this size. It is also run with 0.25, and with the default's own synonym sets as its seed.

word2vec has gensim's defaults (CBOW, five epochs), and is also run as skip-gram. Its lists are
narrowed to content words of the same part of speech, as lexdb's are. Its time is training alone,
for both languages; lexdb's includes reading the database and publishing. Spearman's ρ is over the
scored pairs whose words are headwords seen 20 times or more.
"""

import tempfile
import time
import zlib
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from gensim.models import Word2Vec
from scipy.stats import spearmanr

import lexdb
from benchmarks import harness
from lexdb.analysis.spelling import match_key
from lexdb.formats.gold.similarity import ScoredPair, read_scored_pairs
from lexdb.formats.records import ReadOptions
from lexdb.formats.thesauri import read_thesaurus
from lexdb.jobs.evaluation.synonyms import content_words, rankings, score_pairs
from lexdb.jobs.progress import Progress
from lexdb.jobs.work import Work
from lexdb.methods.synonyms.measures import gold_synonyms, ranking_measures
from lexdb.store.connection import Database
from lexdb.store.corpora import choose_corpus, list_corpora

CORPUS = "tanaka"
MIN_COUNT = 20
TOP = 20
WORKERS = 2
PAIRS = {"ja": ["jwsd-noun.csv", "jwsd-verb.csv"], "en": ["simverb-3500.csv"]}
SEED = "tanaka-sets"
METHODS: dict[str, dict[str, Any]] = {
    "Dice†": {"method": "dice"},
    "Dice†*": {"method": "dice-star"},
    "Dice†* 0.25": {"method": "dice-star", "threshold": 0.25},
    "Dice†* seed": {"method": "dice-star", "thesaurus": SEED},
    "default": {},
}
PEERS = {"word2vec": 0, "skip-gram": 1}


class Gold:
    def __init__(self, work: Work, lang: str, thesaurus: Path, tables: Sequence[Path]) -> None:
        self.lang = lang
        self.words = content_words(work.vocabulary, lang, MIN_COUNT)
        sources = read_thesaurus([thesaurus], ReadOptions())
        groups = (map(match_key, group.words) for source in sources for group in source.records)
        self.synonyms = gold_synonyms(groups, self.words.keys())
        self.pairs: list[ScoredPair] = [
            pair
            for table in tables
            for pair in read_scored_pairs(table, ReadOptions()) or ()
            if pair.word in self.words and pair.other in self.words and pair.word != pair.other
        ]

    def report(self, name: str, lists: Mapping[str, Sequence[str]], spearman: float) -> None:
        def measures(*halves: int) -> Mapping[str, float]:
            words = [word for word in self.synonyms if zlib.crc32(word.encode()) % 2 in halves]
            return ranking_measures([(lists.get(w, []), self.synonyms[w]) for w in words])

        every = measures(0, 1)
        shares = every["accuracy@1"], *(m["accuracy@10"] for m in (every, measures(0), measures(1)))
        length = np.mean([len(lists.get(word, [])) for word in self.synonyms])
        print(
            f"{self.lang} {name:12}{every['map']:8.3f}{every['rkl']:8.1f}"
            + "".join(f"{share:9.1%}" for share in shares)
            + f"{length:8.1f}{spearman:8.3f}"
        )


def word2vec(work: Work, gold: Gold, name: str) -> float:
    """Report on it, and give the seconds that it trained."""
    keys, upos = work.vocabulary.keys, work.vocabulary.upos
    sentences = [
        [keys[word] for word in text.words[a:b].tolist()]
        for text in work.shards(gold.lang)
        for a, b in pairwise(text.offsets)
    ]
    began = time.perf_counter()
    vectors: Any = Word2Vec(sentences, sg=PEERS[name], workers=WORKERS, seed=1).wv
    seconds = time.perf_counter() - began
    content = content_words(work.vocabulary, gold.lang, 1)
    tags = {key: {upos[word] for word in words} for key, words in content.items()}
    lists = {
        word: [
            other
            for other, _ in vectors.most_similar(word, topn=10 * TOP)
            if tags[word] & tags.get(other, set())
        ][:TOP]
        for word in gold.synonyms
    }
    ours = [vectors.similarity(pair.word, pair.other) for pair in gold.pairs]
    gold.report(name, lists, spearmanr(ours, [pair.score for pair in gold.pairs]).statistic)
    return seconds


def import_sets(lexicon: lexdb.Lexicon) -> None:
    """Make a thesaurus of the default method's synonym sets."""
    lexicon.run("synonyms")
    sets = lexicon.sql(
        "SELECT lang, string_agg(word, chr(9)) AS words FROM synonym_sets"
        f" WHERE corpus = '{CORPUS}' GROUP BY lang, set_id ORDER BY set_id"
    )
    with tempfile.TemporaryDirectory() as folder:
        files = {lang: Path(folder, f"{lang}.tsv") for lang in PAIRS}
        for lang, file in files.items():
            file.write_text("".join(f"{s['words']}\n" for s in sets if s["lang"] == lang), "utf-8")
        lexicon.import_thesaurus(list(files.values()), name=SEED, replace=True)


def measure(lexicon: lexdb.Lexicon, work: Work, golds: Sequence[Gold]) -> None:
    for gold in golds:
        print(f"{gold.lang}: {len(gold.synonyms):,} words, {len(gold.pairs):,} scored pairs")
    print(f"{'':15}     MAP     RKL    top-1   top-10   tuning held out  listed       ρ")
    import_sets(lexicon)
    lexicon.run("synonyms", method="dice-star")  # compiles its kernels
    times = {}
    vectors = lexicon.run("vectors", workers=WORKERS).seconds
    for name, options in METHODS.items():
        times[name] = vectors + lexicon.run("synonyms", workers=WORKERS, **options).seconds
        for gold in golds:
            spearman = score_pairs(work, gold.pairs, [gold.lang], MIN_COUNT)["spearman"]
            gold.report(name, rankings(work, gold.lang), spearman)
    for name in PEERS:
        times[name] = sum(word2vec(work, gold, name) for gold in golds)
    print(f"\nSeconds for both languages, with lexdb's vectors ({harness.machine()})")
    for name, seconds in times.items():
        print(f"{name:15}{seconds:8.1f}")


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--wordnet", type=Path, default=Path("/usr/share/wordnet"))
    arguments = parser.parse_args()
    folder = arguments.data / "similarity"
    thesauri = {"ja": folder / "sudachi-synonyms.csv.gz", "en": arguments.wordnet}
    with (
        harness.database(arguments.db) as db,
        lexdb.connect(db, CORPUS) as lexicon,
        Database.locate(db).connect() as connection,
    ):
        lexicon.import_corpus([arguments.data / path for path in harness.CORPORA[CORPUS]])
        work = Work(connection, choose_corpus(list_corpora(connection), CORPUS), 1, Progress())
        golds = [
            Gold(work, lang, thesaurus, [folder / name for name in PAIRS[lang]])
            for lang, thesaurus in thesauri.items()
        ]
        measure(lexicon, work, golds)


if __name__ == "__main__":
    main()
