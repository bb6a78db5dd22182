"""Synonyms without translations, on each side of all Kyoto, beside word2vec and fastText.

    python -m benchmarks.monolingual_synonyms DATA [--vectors FOLDER] [--tuning] [--langs ja en]

The jobs `units`, `vectors` and `synonyms` run on one language as if it were the whole corpus.

A checksum splits the groups of a thesaurus in two: SudachiDict's for Japanese, WordNet's for
English. One half is the seed, and the other the gold. A pair that the seed has, or whose words have
a synonym in common there, can be read off the seed: it counts neither in the gold nor in any list,
with a seed or without. Nor do two spellings of a word. `--tuning` swaps the halves; lexdb's
constants were chosen so.

The words that are scored are seen 20 times or more, and so are their gold synonyms. A list has 20
words at most. `apart` is the top-ten figure for the gold pairs that share no Han character and no
four letters in a row. `antonyms` counts the words seen 20 times whose first synonym WordNet has as
their antonym.

word2vec and fastText have gensim's defaults and one thread. They learn from the lemmas of the same
units, and their lists are narrowed to the same words: content words of one part of speech that are
frequent enough to have a context vector. `--vectors` keeps what they have learnt.
"""

import re
import tempfile
import time
import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

import lexdb
from benchmarks import harness
from benchmarks.one_side import OneSide
from benchmarks.synonyms import MIN_COUNT, TOP, read_antonyms
from lexdb.analysis.spelling import match_key
from lexdb.formats.records import ReadOptions
from lexdb.formats.thesauri import read_thesaurus
from lexdb.jobs import synonyms, vectors
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.synonyms.evaluation import (
    content_words,
    gold_synonyms,
    ranking_measures,
    rankings,
    usual_keys,
)
from lexdb.progress import Progress
from lexdb.store.connection import Database
from lexdb.store.corpora import choose_corpus, list_corpora

SEED = "seed"
METHODS: dict[str, dict[str, Any]] = {
    "default": {},
    "default, seed": {"thesaurus": SEED},
    "Dice†": {"method": "dice"},
    "Dice†*": {"method": "dice-star"},
    "Dice†*, seed": {"method": "dice-star", "thesaurus": SEED},
}
PEERS: dict[str, tuple[str, dict[str, int]]] = {
    "word2vec": ("Word2Vec", {}),
    "skip-gram": ("Word2Vec", {"sg": 1}),
    "fastText": ("FastText", {}),
}
_PIECES = re.compile("(?=([\u3400-\u9fff]|[^\u3400-\u9fff]{4}))")


class Gold:
    """One half of a thesaurus, and the other half as `seed`."""

    def __init__(self, side: OneSide, thesaurus: Path, tuning: bool) -> None:
        (lang,), vocabulary = side.corpus.langs, side.units.vocabulary
        halves: tuple[list[list[str]], list[list[str]]] = [], []
        for source in read_thesaurus([thesaurus], ReadOptions()):
            for group in source.records:
                halves[zlib.crc32(group.code.encode()) % 2].append([*map(match_key, group.words)])
        self.seed, usual = halves[tuning], usual_keys(side, lang)
        seed, gold = ([[usual.get(k, k) for k in group] for group in half] for half in halves)
        if tuning:
            seed, gold = gold, seed
        self._seeded = gold_synonyms(seed, {key for group in seed for key in group})
        self.words = content_words(vocabulary, lang, MIN_COUNT)
        self._readings = {
            key: {vocabulary.readings[word] for word in words} - {""}
            for key, words in content_words(vocabulary, lang, 1).items()
        }
        every = {w: self.others(w, g) for w, g in gold_synonyms(gold, self.words.keys()).items()}
        self.synonyms = {word: set(others) for word, others in every.items() if others}
        self.antonyms = read_antonyms(thesaurus) if lang == "en" else set()

    def others(self, word: str, listed: Iterable[str]) -> list[str]:
        """Those that are no spelling of the word, and cannot be read off the seed."""
        known, readings = {word, *self._seeded.get(word, ())}, self._readings[word]
        return [
            other
            for other in listed
            if known.isdisjoint({other, *self._seeded.get(other, ())})
            and readings.isdisjoint(self._readings[other])
        ]

    def cases(self, found: Mapping[str, Sequence[str]]) -> list[tuple[list[str], set[str]]]:
        return [(self.others(w, found.get(w, ()))[:TOP], g) for w, g in self.synonyms.items()]

    def report(self, name: str, found: Mapping[str, Sequence[str]], seconds: float) -> None:
        cases = self.cases(found)
        every = ranking_measures(cases)
        apart = ranking_measures(
            [
                (listed, unlike)
                for word, (listed, right) in zip(self.synonyms, cases, strict=True)
                if (unlike := {other for other in right if not _pieces(word) & _pieces(other)})
            ]
        )
        opposed = sum((w, found[w][0]) in self.antonyms for w in self.words if found.get(w))
        print(
            f"{name:18}{every['map']:8.3f}{every['accuracy@1']:8.1%}{every['accuracy@10']:8.1%}"
            f"{apart['accuracy@10']:8.1%}{opposed if self.antonyms else '':>10}{seconds:9.0f}",
            flush=True,
        )


def _pieces(key: str) -> set[str]:
    return set(_PIECES.findall(key))


def train(side: OneSide, name: str, file: Path) -> None:
    from gensim import models

    keys, sentences = np.array(side.vocabulary.keys, object), []
    for text in side.unit_shards(side.corpus.langs[0]):
        heads = np.flatnonzero(text.unit_head_of == np.arange(len(text.words)))
        units = keys[text.units[heads]].tolist()
        sentences += [units[a:b] for a, b in pairwise(np.searchsorted(heads, text.offsets))]
    model, settings = PEERS[name]
    began = time.process_time()
    learnt = getattr(models, model)(sentences, workers=1, seed=1, **settings).wv
    seconds = time.process_time() - began
    np.savez(file, keys=learnt.index_to_key, vectors=learnt.get_normed_vectors(), seconds=seconds)


def peer_lists(side: OneSide, gold: Gold, file: Path) -> dict[str, list[str]]:
    vocabulary, saved = side.units.vocabulary, np.load(file)
    rows, learnt = {key: n for n, key in enumerate(saved["keys"].tolist())}, saved["vectors"]
    has_vector = set(np.unique(side.columns("context_vectors", "word_id")["word_id"]).tolist())
    by_tag = defaultdict(list)
    for key, words in content_words(vocabulary, side.corpus.langs[0], 1).items():
        for word in has_vector.intersection(words) if key in rows else ():
            by_tag[vocabulary.upos[word]].append(key)
    scored: dict[str, dict[str, float]] = defaultdict(dict)
    for keys in by_tag.values():
        own = learnt[[rows[key] for key in keys]]
        for start in range(0, len(keys), 1000):
            cosines = own[start : start + 1000] @ own.T
            best = np.argpartition(-cosines, min(2 * TOP, len(keys) - 1))[:, : 2 * TOP]
            for key, row, nearest in zip(keys[start:], cosines, best.tolist(), strict=False):
                scored[key] |= {keys[n]: row[n] for n in nearest if keys[n] != key}
    return {w: sorted(scored[w], key=scored[w].__getitem__, reverse=True)[:TOP] for w in gold.words}


def measure(side: OneSide, gold: Gold, names: Iterable[str], folder: Path) -> None:
    (lang,) = side.corpus.langs
    side.thesauri[SEED] = gold.seed
    print(f"\n{lang}: {len(gold.synonyms):,} words; {len(gold.seed):,} groups in the seed")
    print(f"{'':18}     MAP   top-1  top-10   apart  antonyms  CPU (s)")
    for name in names:
        if name in METHODS:
            began = time.process_time()
            side.keep(synonyms.run(side, synonyms.Options(**METHODS[name])))
            gold.report(name, rankings(side, lang), time.process_time() - began)
        else:
            file = folder / f"{side.corpus.fingerprint}-{lang}-{name}.npz"
            if not file.exists():
                train(side, name, file)
            gold.report(name, peer_lists(side, gold, file), float(np.load(file)["seconds"]))


def main() -> None:
    parser, names = harness.argument_parser(__doc__), [*METHODS, *PEERS]
    parser.add_argument("--corpus", help="a corpus that --db has, in place of importing Kyoto")
    parser.add_argument("--vectors", type=Path, help="a folder in which to keep the peers' vectors")
    parser.add_argument("--tuning", action="store_true", help="swap the seed and the gold")
    parser.add_argument("--langs", nargs="+", choices=("ja", "en"), default=("ja", "en"))
    parser.add_argument("--only", nargs="+", choices=names, default=names, help="rows to measure")
    parser.add_argument("--wordnet", type=Path, default=Path("/usr/share/wordnet"))
    arguments = parser.parse_args()
    thesauri = {
        "ja": arguments.data / "similarity/sudachi-synonyms.csv.gz",
        "en": arguments.wordnet,
    }
    with harness.database(arguments.db) as db, tempfile.TemporaryDirectory() as scratch:
        folder, name = arguments.vectors or Path(scratch), arguments.corpus or "kyoto"
        folder.mkdir(parents=True, exist_ok=True)
        if not arguments.corpus:
            with lexdb.connect(db, name) as lexicon:
                lexicon.import_corpus([arguments.data / path for path in harness.CORPORA[name]])
        with Database.locate(db).connect() as connection:
            corpus = choose_corpus(list_corpora(connection), name)
            whole = JobContext(connection, corpus, 1, Progress())
            for lang in arguments.langs:
                side = OneSide(whole, lang)
                side.keep(vectors.run(side, vectors.Options()))
                measure(side, Gold(side, thesauri[lang], arguments.tuning), arguments.only, folder)


if __name__ == "__main__":
    main()
