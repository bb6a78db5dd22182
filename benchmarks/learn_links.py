"""Learn the weights that link Japanese and English words, and cross-validate them.

    python -m benchmarks.learn_links DATA [--db FOLDER] [-o lexdb/formats/alignment/ja-en.tsv]

One set of weights is learned from several versions of KFTT's 653 gold sentences, so that it holds
for given tokens and for lexdb's own (see `benchmarks.kftt`), for large and small corpora, and for
text without trees. The five folds are blocks of successive sentences, and a sentence is held out in
all its versions at once. Figures are in per cent.

The features and constants were chosen on the first 431 sentences. The last 222, which are three
other articles, are scored apart as `unseen`.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import harness, kftt
from lexdb.formats.alignment.weights import weight_lines
from lexdb.jobs.alignment.learning import agreement_links, annotated_parts, examples_of
from lexdb.methods.alignment import agreement
from lexdb.methods.alignment.bitext import Bitext, Side
from lexdb.methods.alignment.features import Indicators
from lexdb.methods.alignment.learning import Example, cross_validate, learn
from lexdb.methods.alignment.measures import score_links
from lexdb.methods.alignment.spelling import Spelling, word_types
from lexdb.methods.text import Links, cut_links

TUNING = 431
CREDIT = """Weights that link Japanese and English words, by `python -m benchmarks.learn_links`.
Learned from the gold links of Graham Neubig's Kyoto Free Translation Task, whose text is from
NICT's Japanese-English Bilingual Corpus of Wikipedia's Kyoto Articles (CC BY-SA 3.0)."""


def without_trees(side: Side) -> Side:
    return replace(side, heads=np.zeros_like(side.heads), deprels=np.zeros_like(side.deprels))


def versions(db: str, data: Path) -> Iterator[tuple[str, Example, Links]]:
    """Each with its name, and its links by agreement."""
    for corpus, name in (kftt.CORPUS, "tokenised"), (kftt.RAW_CORPUS, "untokenised"):
        with kftt.opened(db, corpus) as ctx:
            gold, size = kftt.gold_links(ctx, data), ctx.corpus.segments
            annotated = np.arange(size) > size - len(gold.offsets)
            ((bitext, model),) = annotated_parts(ctx, kftt.LANGS, annotated)
            spelling = Spelling(*(word_types(ctx.vocabulary, lang) for lang in kftt.LANGS))
            indicators = Indicators.of(ctx.vocabulary, kftt.LANGS)
        parts = {
            f"{name}, {size:,} pairs": (bitext, model),
            "  the gold's pairs alone": (bitext, agreement.train(bitext, spelling)),
        }
        if corpus == kftt.RAW_CORPUS:
            flat = Bitext(without_trees(bitext.source), without_trees(bitext.target))
            parts["  without trees"] = flat, model
        for label, part in parts.items():
            (example,) = examples_of([part], indicators, gold, gold)
            yield label, example, agreement_links([part])


def figures(links: Links, gold: Links) -> str:
    whole = score_links(links, gold)
    unseen = score_links(*(cut_links(x, TUNING, len(gold.offsets) - 1) for x in (links, gold)))
    shares = whole.precision, whole.recall, whole.aer, unseen.aer
    return "".join(f"{100 * share:8.1f}" for share in shares)


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("-o", "--output", type=Path, help="write the weights, and score nothing")
    arguments = parser.parse_args()
    with harness.database(arguments.db) as db:
        kftt.import_corpus(db, arguments.data)
        kftt.import_raw_corpus(db, arguments.data)
        names, examples, baselines = zip(*versions(db, arguments.data), strict=True)
    fit = partial(learn, examples, versions=len(examples))
    if arguments.output:
        arguments.output.write_text("".join(weight_lines(fit(), [CREDIT])), encoding="utf-8")
        return
    print(f"{'':28}{'agreement':>32}{'learned':>32}")
    print(" " * 28 + "       P       R     AER  unseen" * 2)
    learned = cross_validate(examples, fit, agreement.THRESHOLD)
    for name, example, *sets in zip(names, examples, baselines, learned, strict=True):
        print(f"{name:28}" + "".join(figures(links, example.sure) for links in sets))


if __name__ == "__main__":
    main()
