"""A corpus, read from one of its languages into another."""

from dataclasses import dataclass, field

from lexdb.progress import Progress
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus


@dataclass(frozen=True)
class Direction:
    connection: Connection
    corpus: Corpus
    source: str
    target: str
    workers: int
    progress: Progress = field(default_factory=Progress)
