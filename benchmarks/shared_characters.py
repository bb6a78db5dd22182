"""What shared characters do for the alignment of Japanese with Chinese.

    python -m benchmarks.shared_characters --db FOLDER [--corpus ja-zh]

Needs the corpus that `benchmarks.catalogues` builds. There are no gold links for these languages,
so the reference is the whole corpus aligned *without* shared characters. Small parts of it are
then aligned by themselves, with and without, and their links between content words are scored.
"""

import argparse
from dataclasses import replace

import numpy as np

from lexdb.methods.alignment import agreement, linking
from lexdb.methods.alignment.bitext import Bitext, Side
from lexdb.methods.alignment.measures import score_links
from lexdb.methods.alignment.spelling import Spelling, word_types
from lexdb.methods.tags import CONTENT_TAGS
from lexdb.methods.text import Links, join_links, links_between, take_links
from lexdb.store.arrays import read_text, read_vocabulary
from lexdb.store.connection import Database
from lexdb.store.corpora import choose_corpus, list_corpora

LANGS = "ja", "zh"
SIZES = 100, 300, 1000
LONGEST = 200


def align(bitext: Bitext, spelling: Spelling) -> Links:
    bitext = bitext.alignable(LONGEST)[0]
    model = agreement.train(bitext, spelling)
    return join_links([sets[0] for sets in linking.link(bitext, model, agreement.THRESHOLD, map)])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--db", required=True)
    parser.add_argument("--corpus", default="ja-zh")
    arguments = parser.parse_args()
    with Database.locate(arguments.db).connect(False) as connection:
        corpus = choose_corpus(list_corpora(connection), arguments.corpus)
        vocabulary = read_vocabulary(connection, corpus)
        ja, zh = (read_text(connection, corpus, lang, 1, corpus.segments) for lang in LANGS)
    source, target = (word_types(vocabulary, lang) for lang in LANGS)
    whole = Bitext(Side.of(ja, source), Side.of(zh, target))
    spellings = {
        "without": Spelling(replace(source, lang=""), target),
        "with": Spelling(source, target),
    }
    content, reference = vocabulary.tagged(CONTENT_TAGS), align(whole, spellings["without"])
    print(f"{'pairs':>6}  {'characters':10}      P      R    AER")
    for size in (*SIZES, len(whole)):
        chosen = np.random.default_rng(size).permutation(len(whole)) < size
        part = Bitext(whole.source.only(chosen), whole.target.only(chosen))
        gold = take_links(reference, np.where(chosen, np.arange(len(whole)), -1))
        for name, spelling in spellings.items():
            sets = align(part, spelling), gold
            scores = score_links(*(links_between(content, ja, zh, links) for links in sets))
            figures = scores.precision, scores.recall, scores.aer
            print(f"{size:6}  {name:10}" + "".join(f"{100 * value:7.1f}" for value in figures))


if __name__ == "__main__":
    main()
