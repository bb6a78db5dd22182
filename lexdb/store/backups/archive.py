"""A backup's file: a ZIP archive of a manifest and each table's rows, in COPY's text format."""

import json
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from lexdb.errors import InputError, LexdbError, UsageError, VersionError
from lexdb.formats.writing.files import writing_to
from lexdb.store import schema

MANIFEST = "lexdb-backup.json"
LARGEST_MANIFEST = 100_000_000  # bytes
BLOCK = 1 << 20

_DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, OSError, RuntimeError),  # from the archive
    *(AttributeError, KeyError, TypeError, ValueError, OverflowError),  # from the manifest
)


@dataclass(frozen=True)
class Reference:
    """A foreign key between two partitions of one corpus."""

    columns: list[str]
    target: str
    target_columns: list[str]


@dataclass(frozen=True)
class Part:
    """The rows of a table, or of one corpus's partition of it."""

    table: str
    corpus_id: int | None
    columns: list[str]
    rows: int
    counters: dict[str, int]  # the last value of each identity column
    references: list[Reference]

    @property
    def name(self) -> str:
        return self.table if self.corpus_id is None else f"{self.table}_{self.corpus_id}"

    @property
    def member(self) -> str:
        return f"{self.name}.tsv"


@dataclass(frozen=True)
class Manifest:
    format: str
    created: datetime
    corpora: list[str]
    left_out: list[str]
    parts: list[Part]


@contextmanager
def creating(path: Path) -> Iterator[ZipFile]:
    """The file appears once it is whole and on the disk. It replaces only another backup."""
    if path.suffix.lower() in (".gz", ".bz2", ".xz"):
        raise UsageError(f"a backup is a ZIP archive; end its name in .zip, not {path.suffix}")
    if path.exists() and not _replaceable(path):
        raise LexdbError(f"{path} exists and is not a lexdb backup; choose another name")
    with (
        writing_to(path, force=True) as destination,
        ZipFile(destination.binary(), "w", ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        yield archive


def write_manifest(archive: ZipFile, manifest: Manifest) -> None:
    archive.writestr(MANIFEST, json.dumps(asdict(manifest), default=datetime.isoformat, indent=1))


@contextmanager
def opening(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """A backup that this lexdb can restore, read through once to test its checksums."""
    with ExitStack() as stack:
        try:
            file = stack.enter_context(path.open("rb"))
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from error
        foreign = InputError(f"{path} is not a backup from `lexdb db backup`; nothing was changed")
        try:
            if file.read(2) != b"PK":
                raise foreign
            archive = stack.enter_context(ZipFile(file))
            if MANIFEST not in archive.namelist():
                raise foreign
            with archive.open(MANIFEST) as member:
                fields = json.loads(member.read(LARGEST_MANIFEST))
            if schema.is_newer(fields["format"]):
                raise VersionError(
                    f"{path} was made by a newer lexdb (format {fields['format']}; this one knows "
                    f"up to {schema.REVISION}); install a newer lexdb to restore it"
                )
            manifest = _manifest(fields)
            for part in manifest.parts:
                if sum(block.count(b"\n") for block in blocks(archive, part)) != part.rows:
                    raise ValueError(f"{part.member} should have {part.rows:,} rows")
        except _DAMAGE as error:
            raise damaged(path) from error
        yield archive, manifest


def blocks(archive: ZipFile, part: Part) -> Iterator[bytes]:
    with archive.open(part.member) as member:
        while block := member.read(BLOCK):
            yield block


def damaged(path: Path, reason: str = "") -> InputError:
    return InputError(
        f"{path} is damaged or cut short{reason and f' ({reason})'}; nothing was changed. "
        "Copy it again, or restore another backup"
    )


def _replaceable(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except _DAMAGE:
        return path.stat().st_size == 0


def _manifest(fields: Any) -> Manifest:
    def names(values: Any) -> list[str]:
        return [str(value) for value in values]

    if fields["format"] != f"{max(1, int(fields['format'])):04}":
        raise ValueError("no such format")
    parts = [
        Part(
            str(part["table"]),
            None if part["corpus_id"] is None else int(part["corpus_id"]),
            names(part["columns"]),
            int(part["rows"]),
            {column: int(value) for column, value in part["counters"].items()},
            [
                Reference(names(key["columns"]), str(key["target"]), names(key["target_columns"]))
                for key in part["references"]
            ],
        )
        for part in fields["parts"]
    ]
    created = datetime.fromisoformat(fields["created"])
    return Manifest(
        fields["format"], created, names(fields["corpora"]), names(fields["left_out"]), parts
    )
