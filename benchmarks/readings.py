"""Readings of kanji compounds against EDICT, beside those of an earlier release.

    python -m benchmarks.readings DATA --release FOLDER [--every N] [--errors]

FOLDER holds an installed copy of the release (`pip install --no-deps --target FOLDER`).

A compound is a common noun or adjective of two or more kanji and nothing else, which EDICT has and
the text has at least --min-count times. Its reading is its commonest in the text, and is right if
EDICT gives it. Both analysers are scored on the release's compounds; one that the present analyser
finds only inside longer words is analysed alone. The last column scores the present analyser on
its own compounds.
"""

import argparse
import gzip
import json
import os
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from lexdb.analysis import choose_analyzer, load_analyzer
from lexdb.analysis.japanese.dictionary import hiragana

TEXTS = {
    "tanaka": "tanaka/train.tsv.gz",
    "python-docs": "python-docs.tsv.gz",
    "kyoto-1": "kyoto/part-1.tsv.gz",
}
COMPOUND = re.compile(r"[一-鿿][一-鿿々]+")
# Run in a process of its own, since two copies of lexdb cannot share one.
COUNT_READINGS = """
import collections, json, sys
from lexdb.analysis import choose_analyzer, load_analyzer
analyzer = load_analyzer(choose_analyzer("ja"))
words = collections.defaultdict(collections.Counter)
for text in json.load(sys.stdin):
    for token in analyzer.analyze([text])[0]:
        if token.upos in ("NOUN", "ADJ"):
            words[token.lemma][token.reading] += 1
json.dump(words, sys.stdout)
"""


def read_edict(path: Path) -> dict[str, set[str]]:
    readings = defaultdict(set)
    for word, reading in re.findall(r"^(\S+) \[(\S+)\]", path.read_text("euc_jp"), re.MULTILINE):
        if COMPOUND.fullmatch(word):
            readings[word].add(hiragana(reading))
    return readings


def read_texts(path: Path) -> list[str]:
    with gzip.open(path, "rt", encoding="utf-8", newline="\n") as file:
        column = next(file).rstrip("\n").split("\t").index("ja")
        return [line.rstrip("\n").split("\t")[column] for line in file]


def count_readings(texts: Sequence[str], folder: Path) -> dict[str, dict[str, int]]:
    """By the copy of lexdb in this folder."""
    done = subprocess.run(
        [sys.executable, "-P", "-c", COUNT_READINGS],
        input=json.dumps(texts),
        env=os.environ | {"PYTHONPATH": str(folder.resolve())},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    counts: dict[str, dict[str, int]] = json.loads(done.stdout)
    return counts


def reading(word: str, counts: Mapping[str, Mapping[str, int]]) -> str:
    if word in counts:
        return max(counts[word], key=counts[word].__getitem__)
    tokens = load_analyzer(choose_analyzer("ja")).analyze([word])[0]
    return "".join(token.reading for token in tokens)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, help="the folder of corpora")
    parser.add_argument("--release", type=Path, required=True, metavar="FOLDER")
    parser.add_argument("--edict", type=Path, default=Path("/usr/share/edict/edict"))
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take each Nth text")
    parser.add_argument("--min-count", type=int, default=1)
    parser.add_argument("--errors", action="store_true", help="list the misread words on stderr")
    arguments = parser.parse_args()
    gold = read_edict(arguments.edict)
    print("| Text | Release's compounds | Release | lexdb | lexdb's compounds | lexdb |")
    print("|---|---|---|---|---|---|")
    for name, path in TEXTS.items():
        texts = read_texts(arguments.data / path)[:: arguments.every]
        old = count_readings(texts, arguments.release)
        new = count_readings(texts, Path(__file__).parents[1])
        cells = [name]
        for listed, systems in ((old, (old, new)), (new, (new,))):
            words = [
                word
                for word, counts in listed.items()
                if word in gold and sum(counts.values()) >= arguments.min_count
            ]
            cells.append(f"{len(words):,}")
            for counts in systems:
                wrong = [word for word in words if reading(word, counts) not in gold[word]]
                cells.append(f"{1 - len(wrong) / len(words):.1%}")
            if arguments.errors and listed is old:
                print(*(f"{word}:{reading(word, new)}" for word in wrong), file=sys.stderr)
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
