"""Learn the weights of `lexdb.methods.tagging.function_words`.

    python -m benchmarks.learn_function_words [--db FOLDER]

Aligns the German, French, Spanish and Russian catalogues of the package postgresql-15 with their
English. A word is labelled a function word if fewer than half of its tokens are linked to English
content words. Prints each language's precision and recall under the weights of the other three,
and then the weights of all four. A word counts as the root of its frequency.
"""

import argparse
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import precision_recall_fscore_support

import lexdb
from benchmarks import harness
from benchmarks.catalogues import catalogues
from lexdb.methods.arrays import Float64s, Mask
from lexdb.methods.tagging.function_words import WEIGHTS, describe
from lexdb.methods.tagging.projection import count_votes
from lexdb.methods.tags import CONTENT_TAGS
from lexdb.store.arrays import read_links, read_text, read_vocabulary
from lexdb.store.connection import Database
from lexdb.store.corpora import choose_corpus, list_corpora

LANGS = ("de", "fr", "es", "ru")


class Examples(NamedTuple):
    features: Float64s
    labels: Mask
    weights: Float64s


def examples(db: str, lang: str) -> Examples:
    with lexdb.connect(db, lang) as lexicon:
        if not lexicon.sql("SELECT 1 FROM corpora WHERE corpus = %s", [lang]):
            lexicon.import_corpus(catalogues([lang]), workers=1)
            lexicon.run("align", workers=1)
    with Database.locate(db).connect() as connection:
        corpus = choose_corpus(list_corpora(connection), lang)
        vocabulary = read_vocabulary(connection, corpus)
        text, english = (
            read_text(connection, corpus, side, 1, corpus.segments) for side in (lang, "en")
        )
        links = read_links(connection, corpus, text, english)
    words, features = describe(vocabulary, [text])
    votes = count_votes(vocabulary, text, english, links)[words, : len(CONTENT_TAGS)]
    counts = vocabulary.counts[words]
    return Examples(features, votes.sum(axis=1) < counts / 2, np.sqrt(counts))


def fit(parts: Iterable[Examples]) -> LogisticRegression:
    features, labels, weights = map(np.concatenate, zip(*parts, strict=True))
    return LogisticRegression(solver="newton-cholesky").fit(features, labels, weights)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--db", help="a database to use and keep; by default a temporary one")
    with harness.database(parser.parse_args().db) as db:
        by_lang = {lang: examples(db, lang) for lang in LANGS}
    for lang, own in by_lang.items():
        model = fit(other for other in by_lang.values() if other is not own)
        precision, recall, *_ = precision_recall_fscore_support(
            own.labels, model.predict(own.features), average="binary", sample_weight=own.weights
        )
        print(f"{lang}: precision {precision:.2f}, recall {recall:.2f}")
    model = fit(by_lang.values())
    for name, weight in zip([*WEIGHTS, "BIAS"], [*model.coef_[0], *model.intercept_], strict=True):
        print(f"{name}: {weight:.2f}")


if __name__ == "__main__":
    main()
