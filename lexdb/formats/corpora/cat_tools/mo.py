"""Gettext's compiled catalogues, read as the PO files that they were made from."""

import io
import re
import struct
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import IO

from lexdb.errors import InputError, UsageError
from lexdb.formats.corpora.cat_tools import pivoting, po
from lexdb.formats.io import streams
from lexdb.formats.io.decoding import MARK_ERRORS, named_codec
from lexdb.formats.io.text import MAX_LINE, TextFile
from lexdb.formats.records import CorpusSource

_BYTE_ORDERS = {b"\xde\x12\x04\x95": "<", b"\x95\x04\x12\xde": ">"}
_CHARSET = re.compile(rb"charset=([\w.:-]+)")
_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n", "\r": r"\r"})
_LAST_SEGMENT = 0xFFFFFFFF


def recognizes(text: TextFile) -> bool:
    return text.file.start(4) in _BYTE_ORDERS


def without_compiled(texts: Sequence[TextFile]) -> list[TextFile]:
    """In a folder, x.mo beside x.po would double it."""
    sources = {text.file.path.with_suffix("") for text in texts if text.file.suffix == ".po"}
    return [
        text
        for text in texts
        if text.file.given
        or text.file.suffix not in (".mo", ".gmo")
        or text.file.path.with_suffix("") not in sources
    ]


def group(texts: Sequence[TextFile]) -> list[list[TextFile]]:
    return pivoting.group(texts, _read_catalogue)


def read(texts: Sequence[TextFile]) -> CorpusSource:
    return pivoting.read(texts, _read_catalogue)


def _read_catalogue(text: TextFile) -> CorpusSource:
    source = po.read_catalogue(_Decompiled(text.file, text.options))
    source.report.detected[0] = "MO"
    return source


class _Decompiled(TextFile):
    @cached_property
    def encoding(self) -> str:
        if self.options.encoding:
            return named_codec(self.options.encoding)
        with _opened(self) as catalogue:
            original, header = next(catalogue.messages(), (b"", b""))
        if not original and (found := _CHARSET.search(header)):
            with suppress(UsageError):  # a template says CHARSET
                return named_codec(found[1].decode())
        return "utf-8"

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.name}: {cause}")  # the user's file has no lines

    def chunks(self) -> Iterator[str]:
        with _opened(self) as catalogue:
            for message in catalogue.messages():
                yield _entry(*(part.decode(self.encoding, MARK_ERRORS) for part in message))


def _entry(original: str, translation: str) -> str:
    context, separator, original = original.rpartition("\4")
    singular, has_plural, plural = original.partition("\0")
    fields = [("msgctxt", context)] * bool(separator) + [("msgid", singular)]
    if has_plural:
        fields.append(("msgid_plural", plural))
        fields += [(f"msgstr[{n}]", form) for n, form in enumerate(translation.split("\0"))]
    else:
        fields.append(("msgstr", translation))
    return "".join(f'{key} "{value.translate(_ESCAPES)}"\n' for key, value in fields) + "\n"


@contextmanager
def _opened(text: TextFile) -> Iterator["_Catalogue"]:
    with streams.explained(text.name), text.file.open() as stream:
        if stream.seekable():
            yield _Catalogue(text.name, stream)
        else:
            with tempfile.TemporaryFile() as copy:
                yield _Catalogue(text.name, streams.Spool(stream, copy).open())


class _Catalogue:
    def __init__(self, name: str, stream: IO[bytes]) -> None:
        self._name, self._stream = name, stream
        self._order = _BYTE_ORDERS[stream.read(4)]
        # Any number of messages may point at the same bytes.
        self._allowance = streams.expansion_limit(stream.seek(0, io.SEEK_END))

    def messages(self) -> Iterator[tuple[bytes, bytes]]:
        revision, count, originals, translations = self._numbers(4, 4)
        if revision >> 16 > 1:
            raise InputError(f"{self._name} is in an unknown revision of MO; give its PO file")
        for at in range(0, 8 * count, 8):
            yield self._string(originals + at), self._string(translations + at)
        if revision & 0xFFFF:
            _, macros, count, originals, translations = self._numbers(28, 5)
            for at in range(0, 4 * count, 4):
                yield self._joined(originals + at, macros), self._joined(translations + at, macros)

    def _string(self, at: int) -> bytes:
        size, offset = self._numbers(at, 2)
        return self._bytes(offset, size)

    def _joined(self, at: int, macros: int) -> bytes:
        """A system-dependent string, which is stored in pieces around macros such as <PRIu64>."""
        (at,) = self._numbers(at, 1)
        (offset,) = self._numbers(at, 1)
        string = bytearray()
        while len(string) <= MAX_LINE:
            size, macro = self._numbers(at + 4, 2)
            string += self._bytes(offset, size)
            if macro == _LAST_SEGMENT:
                return bytes(string).removesuffix(b"\0")
            name = self._string(macros + 8 * macro).removesuffix(b"\0")
            string += name if name == b"I" else b"<%b>" % name
            at, offset = at + 8, offset + size
        raise self._too_long()

    def _numbers(self, at: int, count: int) -> tuple[int, ...]:
        return struct.unpack(f"{self._order}{count}I", self._bytes(at, 4 * count))

    def _bytes(self, at: int, size: int) -> bytes:
        self._stream.seek(at)
        data = self._stream.read(min(size, MAX_LINE + 1))
        if len(data) > MAX_LINE:
            raise self._too_long()
        if len(data) < size:
            raise EOFError("a message lies past its end")
        self._allowance -= size
        if self._allowance < 0:
            raise EOFError("its messages overlap")
        return data

    def _too_long(self) -> InputError:
        return InputError(f"{self._name}: a message is longer than the limit of {MAX_LINE:,} bytes")
