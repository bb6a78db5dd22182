"""From the paths that a user gives to the files in them: folders, archives, pipes and all."""

import io
import os
import re
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, cast

from lexdb.errors import InputError, UsageError
from lexdb.formats.io import streams
from lexdb.formats.io.streams import explained

STANDARD_INPUT = "standard input"  # its name as a file
MAX_NESTING = 4
_PACKED_SUFFIX = re.compile(r"(?:\.(?:gz|bz2|xz))+$", re.IGNORECASE)
# Office documents and EPUBs are zip files too, and their readers need them whole.
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype", "META-INF/container.xml"}
_LITTER = {"__macosx", "desktop.ini", "thumbs.db"}  # what file managers leave in folders


@dataclass(frozen=True)
class InputFile:
    """One file's unpacked bytes, which can be read any number of times."""

    name: str  # as messages show it: `corpus.zip/train.ja.gz`
    open: Callable[[], IO[bytes]]
    given: bool = True  # named by the user, rather than found among others in a folder or archive

    @property
    def path(self) -> PurePosixPath:
        """The name without `.gz` and the like."""
        return PurePosixPath(_PACKED_SUFFIX.sub("", self.name))

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def start(self, size: int = 512) -> bytes:
        with explained(self.name), self.open() as stream:
            return stream.read(size)

    def chunks(self) -> Iterator[bytes]:
        with explained(self.name), self.open() as stream:
            while chunk := stream.read(streams.CHUNK):
                yield chunk


@contextmanager
def open_files(paths: Sequence[str | os.PathLike[str]]) -> Iterator[list[InputFile]]:
    """Every file under the paths, in order. `-` is standard input."""
    names = [os.fspath(path) for path in paths]
    if names.count("-") > 1:
        raise UsageError("standard input (-) can be given only once")
    with ExitStack() as stack:
        files = []
        for name in names:
            found = [file for packed in _at(name, stack) for file in _unpack(packed, stack)]
            if not found:
                raise InputError(f"{printable(name)} holds no files")
            files += [replace(file, given=len(found) == 1) for file in found]
        yield files


def _at(name: str, stack: ExitStack) -> Iterator[InputFile]:
    path, shown = Path(name), shown_name(name)
    with explained(shown):
        if name == "-":
            yield _spooled(STANDARD_INPUT, sys.stdin.buffer, stack)
        elif not name:
            raise InputError("a file name is empty")
        elif path.is_dir():
            yield from _in_folder(path, frozenset())
        elif path.is_file():
            yield InputFile(shown, partial(_open_path, path))
        else:
            yield _spooled(shown, stack.enter_context(path.open("rb")), stack)


def _in_folder(folder: Path, above: frozenset[Path]) -> Iterator[InputFile]:
    if (real := folder.resolve()) in above:
        return
    with explained(shown_name(folder)):
        for path in sorted(folder.iterdir(), key=lambda path: _natural(path.name)):
            if _hidden(path.name):
                continue
            if path.is_dir():
                yield from _in_folder(path, above | {real})
            elif path.is_file() or not path.exists():  # a broken link is a missing file
                yield InputFile(shown_name(path), partial(_open_path, path))


def _open_path(path: Path) -> IO[bytes]:
    return path.open("rb")


def _spooled(name: str, stream: IO[bytes], stack: ExitStack) -> InputFile:
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    return InputFile(name, streams.Spool(stream, copy).open)


def _unpack(
    file: InputFile, stack: ExitStack, depth: int = 0, limit: float = float("inf")
) -> Iterator[InputFile]:
    """The file itself, or what it holds. `limit` keeps nested layers from multiplying."""
    if depth > MAX_NESTING:
        raise InputError(f"{file.name} is packed more than {MAX_NESTING} deep; unpack it first")
    start = file.start()
    if decompress := streams.decompressor(start):
        if depth == 0 and Path(file.name).is_file():
            limit = streams.expansion_limit(Path(file.name).stat().st_size)

        def unpacked() -> streams.Unpacked:
            packed = file.open()
            return streams.Unpacked(file.name, packed, decompress(packed), limit)

        with unpacked() as trial:
            trial.probe()
        content = InputFile(file.name, lambda: io.BufferedReader(unpacked()))
        yield from _unpack(content, stack, depth + 1, limit)
    elif start.startswith((b"PK\3\4", b"PK\5\6")) or start[257:263] in (b"ustar\0", b"ustar "):
        with explained(file.name):
            stream = stack.enter_context(file.open())
            if not stream.seekable():
                stream = _spooled(file.name, stream, stack).open()
            limit = min(limit, streams.expansion_limit(stream.seek(0, io.SEEK_END)))
            stream.seek(0)
            members = list((_in_zip if start[:2] == b"PK" else _in_tar)(file.name, stream))
        total = sum(size for _, size, _ in members)
        is_document = any(name in _DOCUMENT_PARTS for name, _, _ in members)
        if total > limit:
            raise streams.too_expanded(file.name, is_document)
        if is_document:
            yield file
            return
        for name, size, open_member in sorted(members, key=lambda member: _natural(member[0])):
            if not _hidden(name):
                member = InputFile(f"{file.name}/{printable(name)}", open_member)
                yield from _unpack(member, stack, depth + 1, limit * size / max(total, 1))
    else:
        yield file


_Member = tuple[str, int, Callable[[], IO[bytes]]]


def _in_zip(name: str, stream: IO[bytes]) -> Iterator[_Member]:
    def open_member(member: zipfile.ZipInfo) -> IO[bytes]:
        if member.flag_bits & 1:
            raise InputError(f"{name} needs a password; unpack it first")
        try:
            return archive.open(member)
        except (NotImplementedError, ValueError) as error:
            raise InputError(f"{name} cannot be unpacked ({error}); unpack it first") from None

    try:
        archive = zipfile.ZipFile(stream)
    except (NotImplementedError, ValueError) as error:
        raise zipfile.BadZipFile(error) from None
    for member in archive.infolist():
        if not member.filename.endswith("/"):
            yield zip_name(member), member.file_size, partial(open_member, member)


def zip_name(member: zipfile.ZipInfo) -> str:
    # Without the UTF-8 flag, a name is in the code page of whoever packed it.
    if not member.flag_bits & 0x800:
        for encoding in ("utf-8", "cp932"):
            with suppress(UnicodeError):
                return member.filename.encode("cp437").decode(encoding).replace("\\", "/")
    return member.filename


def _in_tar(name: str, stream: IO[bytes]) -> Iterator[_Member]:
    archive = tarfile.TarFile(fileobj=stream)
    for member in archive:
        if member.isfile():
            opener = cast("Callable[[], IO[bytes]]", partial(archive.extractfile, member))
            yield member.name.removeprefix("./"), member.size, opener
    # tarfile takes a cut between two members for the end, which is properly a block of zeros.
    stream.seek(archive.offset)
    if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
        raise EOFError("its end is missing")


def _hidden(name: str) -> bool:
    parts = [part for part in name.split("/") if part not in (".", "..")]
    return any(part.startswith((".", "~$")) or part.lower() in _LITTER for part in parts)


def _natural(name: str) -> list[str]:
    """A sort key that puts part-2 before part-10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def shown_name(path: str | os.PathLike[str]) -> str:
    """A path as an `InputFile` is named: with `/` between its parts on every system."""
    return printable(os.fspath(path).replace(os.sep, "/"))


def printable(name: str) -> str:
    """A name that a terminal can show and a database can store."""
    return re.sub("[\0-\x1f\x7f-\x9f\ud800-\udfff]", "\ufffd", name)
