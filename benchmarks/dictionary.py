"""The Tanaka dictionary against EDICT, beside one made from eflomal's links.

    python -m benchmarks.dictionary DATA [--edict FILE] [--db FOLDER]

The words are the 2,000 commonest Japanese nouns, verbs, adjectives and adverbs that EDICT lists
as a headword or a reading. A verb in する that it lacks is looked up without する, which is how
EDICT lists 勉強する. A word's best translation is right by

    word    if it is a word of one of the glosses: "take" for "to take (a photo)", but also
            "look" for "to look after". Articles, "to", "of" and "be" never count this way;
    strict  if it is a whole gloss.

Both rules ignore case, notes in brackets and a leading "to" or article. A word with no
translation is wrong. EDICT has no part in training.

eflomal aligns the same tokens, as the same case-folded lemmas, with its default settings, and its
two directions are intersected. It samples at random, so its figures vary a little. Its links are
scored twice: by plain p(e|j) · p(j|e), and with lexdb's weighing of links.
"""

import re
import tempfile
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

import eflomal
import numpy as np
import pandas as pd

from benchmarks import harness
from lexdb.jobs.progress import Progress
from lexdb.jobs.work import Work
from lexdb.methods import dictionary
from lexdb.methods.text import Links, Text, Vocabulary, number_strings
from lexdb.store.arrays import read_text
from lexdb.store.connection import Database
from lexdb.store.corpora import choose_corpus, list_corpora

CORPUS = "tanaka"
WORDS = 2000
CONTENT_TAGS = ("NOUN", "VERB", "ADJ", "ADV")
FILLERS = {"a", "an", "the", "to", "of", "be"}

Glosses = Mapping[str, set[str]]


def read_edict(path: Path) -> Glosses:
    glosses: dict[str, set[str]] = defaultdict(set)
    for line in path.read_text("euc_jp", errors="replace").splitlines()[1:]:
        head, _, body = line.partition(" /")
        while (bare := re.sub(r"\([^()]*\)|\{[^{}]*\}", "", body)) != body:
            body = bare
        senses = (" ".join(gloss.lower().split()) for gloss in body.split("/"))
        found = {re.sub(r"^(to|an?|the) ", "", sense) for sense in senses if sense}
        for spelling in head.split():
            glosses[spelling.strip("[]")] |= found
    return dict(glosses)


def common_words(vocabulary: Vocabulary, edict: Glosses) -> dict[int, set[str]]:
    """Word ids with their glosses. A lemma with several tags stands once, under its commonest."""
    chosen: dict[str, tuple[int, set[str]]] = {}
    for word in np.argsort(-vocabulary.counts, kind="stable").tolist():
        lemma = vocabulary.lemmas[word]
        glosses = edict.get(lemma) or edict.get(lemma.removesuffix("する"))
        if glosses and vocabulary.langs[word] == "ja" and vocabulary.upos[word] in CONTENT_TAGS:
            chosen.setdefault(lemma, (word, glosses))
    return dict(list(chosen.values())[:WORDS])


def eflomal_links(source: Text, target: Text, vocabulary: Vocabulary) -> Links:
    keys, _ = number_strings(vocabulary.keys)

    def lines(text: Text) -> list[str]:
        return [" ".join(map(str, keys[text.words[a:b]])) for a, b in pairwise(text.offsets)]

    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "forward"), Path(folder, "backward")
        eflomal.Aligner().align(lines(source), lines(target), *map(str, files))
        forward, backward = (file.read_text().splitlines() for file in files)
    shared = [set(a.split()) & set(b.split()) for a, b in zip(forward, backward, strict=True)]
    cells = [link.split("-") for links in shared for link in sorted(links)]
    i, j = np.array(cells, np.int32).T
    return Links(np.cumsum([0, *map(len, shared)]), i, j)


def plain_scores(source: Text, target: Text, links: Links, vocabulary: Vocabulary) -> pd.DataFrame:
    """p(e|j) · p(j|e) from the bare counts of links between lemmas, punctuation aside."""
    keys, _ = number_strings(vocabulary.keys)
    sentence = np.repeat(np.arange(len(source)), np.diff(links.offsets))
    word = source.words[source.offsets[sentence] + links.source]
    other = target.words[target.offsets[sentence] + links.target]
    frame = pd.DataFrame({"word": word, "translation": other, "key": keys[other]})
    rows: pd.DataFrame = (
        frame[dictionary.WordClasses.of(vocabulary).lexical[other]]
        .groupby(["word", "key"], as_index=False)
        .agg(translation=("translation", "first"), count=("translation", "size"))
    )
    totals = [rows.groupby(column)["count"].transform("sum") for column in ("word", "key")]
    return rows.assign(score=rows["count"] ** 2 / totals[0] / totals[1])


def weighed_scores(source: Text, target: Text, links: Links, words: Vocabulary) -> pd.DataFrame:
    counts = dictionary.count_links(source, target, links, dictionary.WordClasses.of(words))
    return pd.DataFrame(vars(dictionary.translations(counts, words)))


def judge(rows: pd.DataFrame, vocabulary: Vocabulary, gold: dict[int, set[str]]) -> pd.DataFrame:
    """For each test word, its best translation and whether each rule accepts it."""
    ranked = rows.sort_values(["score", "count", "translation"], ascending=False)
    best = ranked.drop_duplicates("word").set_index("word")["translation"].to_dict()
    verdicts = []
    for word, glosses in gold.items():
        answer = vocabulary.keys[best[word]] if word in best else ""
        parts = {part for gloss in glosses for part in re.findall(r"[\w']+", gloss)} - FILLERS
        strict = answer in glosses
        verdicts.append((vocabulary.lemmas[word], answer, strict or answer in parts, strict))
    return pd.DataFrame(verdicts, columns=["lemma", "answer", "word", "strict"])


def measure(db: str, edict: Glosses) -> None:
    with Database.locate(db).connect() as connection:
        corpus = choose_corpus(list_corpora(connection), CORPUS)
        work = Work(connection, corpus, 1, Progress())
        vocabulary = work.vocabulary
        ja, en = (read_text(connection, corpus, lang, 1, corpus.segments) for lang in ("ja", "en"))
        stored = work.columns("translations", "word_id", "translation_id", "count", "score")
    gold, peer = common_words(vocabulary, edict), eflomal_links(ja, en, vocabulary)
    systems = {
        "lexdb": pd.DataFrame(stored).rename(columns=lambda name: name.removesuffix("_id")),
        "eflomal": plain_scores(ja, en, peer, vocabulary),
        "eflomal, links weighed": weighed_scores(ja, en, peer, vocabulary),
    }
    print(f"{f'{len(gold):,} words':24}{'word':>8}{'strict':>8}")
    for name, rows in systems.items():
        verdicts = judge(rows, vocabulary, gold)
        print(f"{name:24}{verdicts['word'].mean():8.1%}{verdicts['strict'].mean():8.1%}")


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--edict", type=Path, default=Path("/usr/share/edict/edict"))
    arguments = parser.parse_args()
    edict = read_edict(arguments.edict)
    with harness.database(arguments.db) as db:
        harness.build(db, arguments.data, CORPUS)
        measure(db, edict)


if __name__ == "__main__":
    main()
