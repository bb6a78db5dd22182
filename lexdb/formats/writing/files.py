"""Where an export goes. Its files appear whole and together, or not at all."""

import bz2
import gzip
import io
import lzma
import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, TextIO

from lexdb.errors import LexdbError, UsageError
from lexdb.formats.io.origins import Origin
from lexdb.formats.writing.overwriting import check_replaceable

_PACKERS: dict[str, Callable[[IO[bytes]], Any]] = {
    # With no name or time in it, the same export gives the same bytes.
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": lambda file: bz2.BZ2File(file, "wb"),
    ".xz": lambda file: lzma.LZMAFile(file, "wb"),  # noqa: SIM115
}


class Destination:
    """A path or an open text stream. Nothing is created until it is asked for."""

    def __init__(
        self, output: Path | TextIO, stack: ExitStack, inputs: Sequence[object], force: bool
    ) -> None:
        self.sources: Sequence[Origin] = ()  # of the database, for a command that has one
        self._inputs, self._force = inputs, force
        self.files: list[Path] = []
        self.drafts: dict[Path, Path] = {}  # with the files that they will replace
        self._output, self._stack = output, stack

    @property
    def suffix(self) -> str:
        """Without `.gz` and the like."""
        return _unpacked(self._output).suffix.lower() if isinstance(self._output, Path) else ""

    def text(self) -> TextIO:
        return self._text(self._output) if isinstance(self._output, Path) else self._output

    def texts(self, langs: Sequence[str], suffix: str) -> list[TextIO]:
        """One file a language: x gives x.ja, and x.conllu, if that is `suffix`, x.ja.conllu."""
        if len(langs) == 1:
            return [self.text()]
        path = self._output
        if not isinstance(path, Path):
            raise UsageError(
                f"each language ({', '.join(langs)}) needs a file; name them with -o, or choose "
                "one with --lang"
            )
        _refuse_folder(path)
        stem = _unpacked(path).stem if self.suffix == suffix else _unpacked(path).name
        ending = path.name.removeprefix(stem)
        return [self._text(path.with_name(f"{stem}.{lang}{ending}")) for lang in langs]

    def binary(self) -> IO[bytes]:
        if isinstance(self._output, Path):
            return self.open_file(self._output)
        if self._output.isatty() or not hasattr(self._output, "buffer"):
            raise UsageError("this format is not text; name a file with -o")
        return self._output.buffer

    def _text(self, path: Path) -> TextIO:
        return self._stack.enter_context(
            io.TextIOWrapper(self.open_file(path), "utf-8", newline="")
        )

    def open_file(self, path: Path) -> IO[bytes]:
        _refuse_folder(path)
        file: IO[bytes]
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            file = self._stack.enter_context(path.open("wb"))
        else:
            target = Path(os.path.realpath(path))
            if target.exists() and not os.access(target, os.W_OK):
                raise LexdbError(f"{path} is read-only; name another file with -o")
            if not self._force:
                check_replaceable(path, self._inputs, self.sources)
            draft = target.with_name(f".lexdb-{secrets.token_hex(6)}.part")
            file = self._stack.enter_context(_created(draft))
            self.drafts[draft] = target
            if target.exists():
                shutil.copymode(target, draft)
        self.files.append(path)
        pack = _PACKERS.get(path.suffix.lower())
        return self._stack.enter_context(pack(file)) if pack else file


@contextmanager
def writing_to(
    output: Path | TextIO, inputs: Sequence[object] = (), force: bool = False
) -> Iterator[Destination]:
    """Unless forced, it replaces none of the command's `inputs`, no source and no marked sheet."""
    stack = ExitStack()
    destination = Destination(output, stack, inputs, force)
    try:
        with stack:
            yield destination
        for draft, target in destination.drafts.items():
            draft.replace(target)
    except OSError as error:
        if not isinstance(output, Path) or isinstance(error, BrokenPipeError):
            raise
        raise LexdbError(f"cannot write {output}: {error.strerror or error}") from error
    finally:
        for draft in destination.drafts:
            draft.unlink(missing_ok=True)


@contextmanager
def _created(path: Path) -> Iterator[IO[bytes]]:
    """A new file, which is on the disk after the block, even if a wrapper has closed it."""
    # Windows syncs a file only through a descriptor that may write.
    with path.open("xb", buffering=0) as kept:
        with os.fdopen(kept.fileno(), "wb", closefd=False) as file:
            yield file
        os.fsync(kept.fileno())


def _unpacked(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() in _PACKERS else path


def _refuse_folder(path: Path) -> None:
    if path.is_dir():
        raise UsageError(f"{path} is a folder; give -o the name of a file")
