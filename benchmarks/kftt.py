"""The alignment benchmarks' corpus: Kyoto's first part and the gold sentences, as given tokens.

The gold sentences come tokenised. The others are cut by bare MeCab and a regular expression, which
is close to the gold's tokens but does not split inflectional endings off as they do.
"""

import gzip
import re
import tempfile
from pathlib import Path

import MeCab
import unidic_lite

import lexdb

CORPUS = "kftt"
LONGEST = 100  # tokens

_ENGLISH_TOKEN = re.compile(r"'s\b|\d+(?:[.,]\d+)+|\w+(?:-\w+)*|\S")


def training_pairs(data: Path) -> list[tuple[str, str]]:
    tagger = MeCab.Tagger(f'-Owakati -r /dev/null -d "{unidic_lite.DICDIR}"')
    pairs = []
    with gzip.open(data / "kyoto/part-1.tsv.gz", "rt", encoding="utf-8", newline="\n") as rows:
        next(rows)
        for row in rows:
            ja, en, _ = row.lower().split("\t")
            sides = tagger.parse(ja).split(), _ENGLISH_TOKEN.findall(en)
            if all(0 < len(side) <= LONGEST for side in sides):
                pairs.append((" ".join(sides[0]), " ".join(sides[1])))
    return pairs


def import_corpus(db: str, data: Path) -> None:
    """Unless the database has it. The gold sentences are its last source."""
    with lexdb.connect(db) as lexicon, tempfile.TemporaryDirectory() as folder:
        if any(each.corpus == CORPUS for each in lexicon.status()):
            return
        files = [Path(folder, "train.ja"), Path(folder, "train.en")]
        for file, lines in zip(files, zip(*training_pairs(data), strict=True), strict=True):
            file.write_text("\n".join(lines) + "\n", encoding="utf-8")
        files += [data / "kftt-align/dev.ja", data / "kftt-align/dev.en"]
        lexicon.import_corpus(files, corpus=CORPUS, langs="ja,en", tokenized=True)
