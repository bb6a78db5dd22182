"""What imports and jobs tell their caller when they end."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class SourceReport:
    """One file of an import, or one set of line-parallel files."""

    name: str
    langs: tuple[str, ...]
    segments: int
    detected: tuple[str, ...]  # format, encoding, columns
    counts: Mapping[str, int]  # what was dropped or looked odd, and how often
    skipped: tuple[str, ...]  # the bad records left out under `skip_bad`
    duplicate_of: str | None  # set if the corpus had this text already, and none was taken


@dataclass(frozen=True)
class ImportReport:
    corpus: str
    sources: tuple[SourceReport, ...]
    segments: int  # added
    tokens: Mapping[str, int]  # added, by language
    unparsed: int  # sentences stored without a tree, being too long to parse
    seconds: float


@dataclass(frozen=True)
class JobReport:
    job: str
    ran: bool  # false if its rows were current
    rows: int
    seconds: float


@dataclass(frozen=True)
class BuildReport:
    corpus: str
    imported: ImportReport | None
    jobs: tuple[JobReport, ...]
