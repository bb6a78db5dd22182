"""A document that is a zip file of parts, as those of Office, OpenDocument and EPUB are.

No DTD or entity is fetched or expanded. Names are matched without their namespaces, which differ
between the versions of each format.
"""

import io
import posixpath
import shutil
import tempfile
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import cast
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from lexdb.errors import InputError
from lexdb.formats.io.files import InputFile, printable, zip_name
from lexdb.formats.io.streams import explained
from lexdb.formats.io.xml import MAX_DEPTH

# A part is parsed whole, and each tag or attribute takes up to 200 bytes.
MAX_MARKUP = 6_000_000
MAX_PART = 256 << 20  # bytes


def too_large(name: str, limit: int, unit: str) -> InputError:
    return InputError(f"{name} has more than the limit of {limit:,} {unit}; split the document")


def too_deep(name: str, limit: int) -> InputError:
    return InputError(f"{name}: elements are nested deeper than the limit of {limit:,}")


class Package:
    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        self.name, self._archive = name, archive
        self._members = {_key(zip_name(member)): member for member in archive.infolist()}

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._members

    def damaged(self, cause: str) -> InputError:
        return InputError(f"{self.name} is damaged ({printable(cause)}); save or copy it again")

    def file(self, part: str) -> InputFile:
        if not (member := self._members.get(_key(part))):
            raise self.damaged(f"{part} is missing")
        if member.flag_bits & 0x41:
            raise InputError(f"{self.name} needs a password; save a copy without one")
        # The formats allow no other method, and zipfile unpacks the others without a limit.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self.damaged(f"{part} is packed in an unknown way")
        name = f"{self.name}/{printable(part)}"
        if member.file_size > MAX_PART:
            raise too_large(name, MAX_PART, "bytes")
        return InputFile(name, partial(self._archive.open, member))

    def xml(self, part: str) -> Element:
        from lxml import etree  # type: ignore[import-untyped]

        file, markup = self.file(part), 0
        for chunk in file.chunks():
            markup += chunk.count(b"<") + chunk.count(b'="') + chunk.count(b"='")
        if markup > MAX_MARKUP:
            raise too_large(file.name, MAX_MARKUP, "tags and attributes")
        parser = etree.XMLParser(
            resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
        )
        try:
            for index, chunk in enumerate(file.chunks()):
                parser.feed(chunk if index else chunk.lstrip())
            root = parser.close()
        except etree.XMLSyntaxError as error:
            if "depth" in error.msg:
                raise too_deep(file.name, MAX_DEPTH) from None
            raise self.damaged(f"{part} is not well-formed XML") from None
        if (dtd := root.getroottree().docinfo.internalDTD) is not None and dtd.entities():
            raise InputError(f"{file.name} declares entities; lexdb expands none")
        if root.xpath(f"boolean({'/'.join('*' * MAX_DEPTH)})"):
            raise too_deep(file.name, MAX_DEPTH)
        etree.strip_elements(root, etree.Entity, with_tail=False)
        return cast("Element", root)


@contextmanager
def open_package(file: InputFile) -> Iterator[Package]:
    """`open_files` has already held its unpacked size to the limit."""
    with explained(file.name), tempfile.TemporaryFile() as copy:
        with file.open() as stream:  # a packed file cannot seek
            shutil.copyfileobj(stream, copy)
        try:
            yield Package(file.name, zipfile.ZipFile(copy))
        except (NotImplementedError, UnicodeDecodeError) as error:
            raise zipfile.BadZipFile(error) from None
        except RecursionError:
            raise too_deep(file.name, MAX_DEPTH) from None


def unpacked_sizes(file: InputFile) -> Iterator[int]:
    """Bytes that add up to a file's size, or to that of its parts if it is a package.

    They come as the file is read, so that a caller with a limit can stop early.
    """
    if not file.start().startswith(b"PK\3\4"):
        yield from map(len, file.chunks())
        return
    copy = io.BytesIO()  # a packed file cannot seek
    yield from map(copy.write, file.chunks())
    packed = copy.tell()
    with explained(file.name), zipfile.ZipFile(copy) as archive:
        yield sum(part.file_size for part in archive.infolist()) - packed


def resolve(part: str, link: str) -> str:
    """The part that a link in another part leads to."""
    path = posixpath.join("/", posixpath.dirname(part), unquote(link.partition("#")[0]))
    return posixpath.normpath(path).lstrip("/")


def tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def attribute(element: Element | None, name: str) -> str:
    """Empty if the element or its attribute is missing."""
    for key, value in () if element is None else element.items():
        if key.rpartition("}")[2] == name:
            return value
    return ""


def child(element: Element | None, *path: str) -> Element | None:
    for name in path:
        if element is not None:
            element = next((each for each in element if tag(each) == name), None)
    return element


def descendants(element: Element, name: str) -> Iterator[Element]:
    return element.iter(f"{{*}}{name}")


def _key(part: str) -> str:
    """Links and the names of members often differ in case and in escaping."""
    return unicodedata.normalize("NFC", unquote(part).replace("\\", "/").lstrip("/")).lower()
