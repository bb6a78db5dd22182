"""A compiled MeCab dictionary's words, which its file keeps in a double-array trie of bytes.

A node is known by its base. Its children are the units whose check is that base.
"""

import mmap
import struct
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from lexdb.analysis.japanese.mecab.locations import HEADER, read_header

# Left and right context, tag id, cost, the offset of the features, padding.
_TOKEN = struct.Struct("<3HhII")

Row = tuple[int, int, int, str]  # left and right context, cost, features


class Trie:
    def __init__(self, data: bytes | mmap.mmap, path: Path) -> None:
        self._data, self._header = data, read_header(path)
        units = memoryview(data)[HEADER.size : self._header.tokens_start].cast("i")
        self._bases, self._checks = units[::2], units[1::2]
        self.root = self._bases[0]

    def follow(self, node: int, text: str) -> int:
        """The node that the text leads to, or 0 if no word goes on so."""
        for byte in text.encode(self._header.encoding):
            if self._checks[unit := node + byte + 1] != node:
                return 0
            node = self._bases[unit]
        return node

    def rows(self, node: int) -> Iterator[Row]:
        """Those of the words that end at the node."""
        if self._checks[node] != node:
            return
        data, header = self._data, self._header
        first, count = divmod(-self._bases[node] - 1, 256)
        for token in range(first, first + count):
            place = header.tokens_start + token * _TOKEN.size
            left, right, _, cost, offset, _ = _TOKEN.unpack_from(data, place)
            start = header.features_start + offset
            features = data[start : data.find(b"\0", start)]
            yield left, right, cost, features.decode(header.encoding, "replace")

    def words(self) -> Iterator[tuple[str, Row]]:
        children = defaultdict(list)
        for unit, check in enumerate(self._checks):
            if check:
                children[check].append(unit)
        pending = [(self.root, b"")]
        while pending:
            node, key = pending.pop()
            for unit in children.pop(node, ()):
                if unit != node:
                    pending.append((self._bases[unit], key + bytes([unit - node - 1])))
                else:
                    word = key.decode(self._header.encoding, "replace")
                    yield from ((word, row) for row in self.rows(node))
