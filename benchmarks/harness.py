"""What the benchmarks share: their arguments, a database, and timing a whole process."""

import argparse
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import lexdb

LEXDB = str(Path(sys.executable).with_name("lexdb"))

# The corpora that several benchmarks use, as paths within the data folder.
CORPORA = {
    "tanaka": ["tanaka/train.tsv.gz"],
    "kyoto-1": ["kyoto/part-1.tsv.gz"],
    "docs": ["python-docs.tsv.gz"],
    "tmx": ["formats/omegat-website.tmx"],
    "kyoto": [f"kyoto/part-{part}.tsv.gz" for part in range(1, 6)],
}


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, help="the folder of corpora and gold sets")
    parser.add_argument("--db", help="a database to use and keep; by default a temporary one")
    return parser


@contextmanager
def database(db: str | None) -> Iterator[str]:
    if db:
        yield db
        return
    with tempfile.TemporaryDirectory() as folder:
        try:
            yield folder
        finally:
            lexdb.Lexicon(folder).stop()


def build(db: str, data: Path, corpus: str) -> None:
    """Whatever of the corpus is missing or stale."""
    with lexdb.connect(db, corpus) as lexicon:
        lexicon.build([data / path for path in CORPORA[corpus]])


def seconds(command: Sequence[object]) -> float:
    began = time.perf_counter()
    subprocess.run([str(part) for part in command], check=True, capture_output=True)
    return time.perf_counter() - began


def median_seconds(commands: Sequence[Sequence[object]], rounds: int) -> list[float]:
    """The commands take turns, so that a slow moment on the machine touches them all."""
    times = [[seconds(command) for command in commands] for _ in range(rounds + 1)][1:]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def machine() -> str:
    return f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
