"""The alignment benchmarks' corpora: some of Kyoto's first part, and then the gold sentences.

`kftt` has given tokens. The gold sentences come tokenised. The others are cut by bare MeCab and a
regular expression, which is close to the gold's tokens but does not split inflectional endings off.

`kftt-raw` is untokenised. It has the gold sentences as they stand in the Kyoto corpus, and lexdb
cuts them. Two of its tokens have a gold link if they share characters with two linked gold tokens.
"""

import gzip
import re
import tempfile
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice, pairwise, product
from pathlib import Path

import MeCab
import numpy as np
import unidic_lite

import lexdb
from benchmarks import harness
from lexdb.formats.corpora.pharaoh import read_link_file
from lexdb.formats.records import ReadOptions
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.workers import count_workers
from lexdb.methods.text import Links
from lexdb.store.arrays import read_text
from lexdb.store.connection import Database
from lexdb.store.corpora import choose_corpus, list_corpora

CORPUS, RAW_CORPUS = "kftt", "kftt-raw"
LANGS = "ja", "en"
LONGEST = 100  # tokens
RAW_PAIRS = 20_000

Pairs = Sequence[tuple[str, str]]
Cells = list[list[tuple[int, int]]]  # by sentence pair

_ENGLISH_TOKEN = re.compile(r"'s\b|\d+(?:[.,]\d+)+|\w+(?:-\w+)*|\S")


def _kyoto(data: Path, corpus: str) -> Iterator[tuple[str, str]]:
    for path in harness.CORPORA[corpus]:
        with gzip.open(data / path, "rt", encoding="utf-8", newline="\n") as rows:
            for row in islice(rows, 1, None):
                ja, en, _ = row.split("\t")
                yield ja, en


def training_pairs(data: Path) -> list[tuple[str, str]]:
    tagger = MeCab.Tagger(f'-Owakati -r /dev/null -d "{unidic_lite.DICDIR}"')
    pairs = []
    for ja, en in _kyoto(data, "kyoto-1"):
        sides = tagger.parse(ja.lower()).split(), _ENGLISH_TOKEN.findall(en.lower())
        if all(0 < len(side) <= LONGEST for side in sides):
            pairs.append((" ".join(sides[0]), " ".join(sides[1])))
    return pairs


def gold_pairs(data: Path) -> list[tuple[str, str]]:
    ja, en = ((data / f"kftt-align/dev.{lang}").read_text("utf-8") for lang in LANGS)
    return list(zip(ja.split("\n")[:-1], en.split("\n")[:-1], strict=True))


def _characters(text: str) -> str:
    """What tokenising has left as it was."""
    return "".join(unicodedata.normalize("NFKD", text).lower().split())


def _untokenised(data: Path) -> list[tuple[str, str]]:
    wanted = [(_characters(ja), _characters(en)) for ja, en in gold_pairs(data)]
    japanese = {ja for ja, _ in wanted}
    found = {
        (key, _characters(en)): (ja, en)
        for ja, en in _kyoto(data, "kyoto")
        if (key := _characters(ja)) in japanese
    }
    return [found[pair] for pair in wanted]


def import_corpus(db: str, data: Path) -> None:
    _import(db, CORPUS, lambda: (training_pairs(data), gold_pairs(data)))


def import_raw_corpus(db: str, data: Path) -> None:
    training = islice(_kyoto(data, "kyoto-1"), RAW_PAIRS)
    _import(db, RAW_CORPUS, lambda: (list(training), _untokenised(data)))


def _import(db: str, corpus: str, sources: Callable[[], tuple[Pairs, Pairs]]) -> None:
    """Unless the database has it. The gold sentences are its last source."""
    with lexdb.connect(db) as lexicon, tempfile.TemporaryDirectory() as folder:
        if any(each.corpus == corpus for each in lexicon.status()):
            return
        files = []
        for name, pairs in zip(("train", "dev"), sources(), strict=True):
            for lang, lines in zip(LANGS, zip(*pairs, strict=True), strict=True):
                files.append(Path(folder, f"{name}.{lang}"))
                files[-1].write_text("\n".join(lines) + "\n", encoding="utf-8")
        lexicon.import_corpus(files, corpus=corpus, langs=LANGS, tokenized=corpus == CORPUS)


@contextmanager
def opened(db: str, corpus: str) -> Iterator[JobContext]:
    with Database.locate(db).connect(False) as connection:
        found = choose_corpus(list_corpora(connection), corpus)
        ctx = JobContext(connection, found, count_workers(None), lexdb.Progress())
        yield ctx
        ctx.close()


def as_links(cells: Cells) -> Links:
    i, j = np.array([cell for line in cells for cell in line], np.int32).reshape(-1, 2).T
    return Links(np.cumsum([0, *map(len, cells)]), i, j)


def as_cells(links: Links) -> Cells:
    cells = list(zip(links.source.tolist(), links.target.tolist(), strict=True))
    return [cells[a:b] for a, b in pairwise(links.offsets)]


def gold_links(ctx: JobContext, data: Path) -> Links:
    """Over the tokens of the corpus's last segments."""
    gold = as_cells(read_link_file(data / "kftt-align/dev.links", ReadOptions()).links)
    if ctx.corpus.name != RAW_CORPUS:
        return as_links(gold)
    first, sides = ctx.corpus.segments - len(gold) + 1, []
    for lang, lines in zip(LANGS, zip(*gold_pairs(data), strict=True), strict=True):
        text = read_text(ctx.connection, ctx.corpus, lang, first, len(gold))
        forms = [ctx.vocabulary.forms[form] for form in text.forms]
        own = (forms[a:b] for a, b in pairwise(text.offsets))
        given = ([*filter(None, line.split(" "))] for line in lines)
        sides.append(list(map(_overlaps, given, own)))
    return as_links(
        [
            sorted({cell for i, j in links for cell in product(ja[i], en[j])})
            for links, ja, en in zip(gold, *sides, strict=True)
        ]
    )


def _overlaps(given: Sequence[str], own: Iterable[str]) -> list[set[int]]:
    """For each given token, those of lexdb's that it shares a character with."""
    owners = [position for position, form in enumerate(own) for _ in _characters(form)]
    offsets = np.cumsum([0, *(len(_characters(token)) for token in given)])
    if offsets[-1] != len(owners):
        raise ValueError(f"lexdb's tokens do not spell {' '.join(given)!r}")
    return [set(owners[a:b]) for a, b in pairwise(offsets)]
