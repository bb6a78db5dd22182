"""What each option of `run align` does to precision, recall and AER, in per cent.

The corpus is Kyoto's first part with the 653 gold sentences of KFTT's development set, whose links
are all sure. One training serves all the ways to combine its two directions. No row uses
the learned weights, which have seen this gold: `benchmarks.learn_links` scores those.
"""

from collections.abc import Iterator
from pathlib import Path

import lexdb
from benchmarks import harness, kftt
from benchmarks.kftt import LANGS
from lexdb.jobs.alignment import AGREEMENT, Options, aligned_blocks, combine_directions, constraints
from lexdb.jobs.engine.context import JobContext
from lexdb.methods.alignment.measures import score_links
from lexdb.methods.alignment.symmetrization import METHODS
from lexdb.methods.text import Links, cut_links, join_links, links_between
from lexdb.store.arrays import read_text

DICTIONARY = "edict"


def variants(ctx: JobContext) -> Iterator[tuple[str, Links]]:
    content = ctx.vocabulary.tagged(Options().tags)

    def train(options: Options, *methods: str) -> dict[str, Links]:
        blocks = list(aligned_blocks(ctx, options, LANGS, directions=bool(methods)))
        return {
            m: join_links([combine_directions(b, m) for b in blocks])
            for m in (options.method, *methods)
        }

    links = train(Options(), *METHODS)
    usual = links.pop(AGREEMENT)
    yield "--combine agreement", usual
    yield from ((f"--combine {method}", each) for method, each in links.items())
    yield "--expressions", constraints.link_expressions(ctx, LANGS, usual, content)
    yield f"--dictionary {DICTIONARY}", train(Options(dictionary=DICTIONARY))[AGREEMENT]

    options = Options(content_words=True)
    links = train(options, AGREEMENT, "intersection", "grow-diag-final-and")
    usual = links.pop(options.method)
    yield "--content-words", usual
    yield from ((f"  --combine {method}", each) for method, each in links.items())
    yield "  --chunking", constraints.link_chunks(ctx, LANGS, usual, content)


def report(ctx: JobContext, gold: Links) -> None:
    stop, size = ctx.corpus.segments, len(gold.offsets) - 1
    source, target = (
        read_text(ctx.connection, ctx.corpus, lang, stop - size + 1, size) for lang in LANGS
    )
    content = ctx.vocabulary.tagged(Options().tags)
    print(f"{'':34}{'all words':>21}{'content words':>21}\n{'':34}" + "      P      R    AER" * 2)
    for name, links in variants(ctx):
        sets = cut_links(links, stop - size, stop), gold
        narrowed = (links_between(content, source, target, each) for each in sets)
        scores = score_links(*sets), score_links(*narrowed)
        figures = (value for s in scores for value in (s.precision, s.recall, s.aer))
        print(f"{name:34}" + "".join(f"{100 * value:7.1f}" for value in figures), flush=True)


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--edict", type=Path, default="/usr/share/edict/edict", help="EDICT")
    parser.add_argument("--small", action="store_true", help="train on the gold sentences alone")
    arguments = parser.parse_args()
    folder = arguments.data / "kftt-align"
    name = "kftt-gold" if arguments.small else kftt.CORPUS
    with harness.database(arguments.db) as db:
        with lexdb.connect(db) as lexicon:
            lexicon.import_dictionary(arguments.edict, name=DICTIONARY)
            if arguments.small:
                files = [folder / f"dev.{lang}" for lang in LANGS]
                lexicon.import_corpus(files, corpus=name, langs=LANGS, tokenized=True)
            else:
                kftt.import_corpus(db, arguments.data)
        with kftt.opened(db, name) as ctx:
            report(ctx, kftt.gold_links(ctx, arguments.data))


if __name__ == "__main__":
    main()
