"""The encoding that a file states in its own first lines, as XML and PO files do."""

import re
from dataclasses import replace

from lexdb.formats.text import TextFile

_SAMPLE = 1 << 16


def as_declared(text: TextFile, declaration: re.Pattern[bytes]) -> TextFile:
    """Editors convert a file and leave its declaration, so the bytes must bear that out."""
    start = text.file.start(_SAMPLE)
    found = declaration.search(start)
    if text.options.encoding or not found:
        return text
    if len(start) == _SAMPLE:
        start = start.rpartition(b"\n")[0]  # the sample may end within a character
    name = found[1].decode()
    if _decodes(start, "utf-8") or name.lower().startswith("utf") or not _decodes(start, name):
        return text
    return TextFile(text.file, replace(text.options, encoding=name))


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (LookupError, ValueError):
        return False
    return True
