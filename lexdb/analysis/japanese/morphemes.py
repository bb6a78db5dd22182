"""Run MeCab: a text of any length to its morphemes, with their places in the text."""

import re
from collections.abc import Iterator
from functools import lru_cache

from lexdb.analysis.japanese.dictionary import Entry, mecab_arguments, read_entry, unknown_entry
from lexdb.analysis.japanese.lemmas import as_headword
from lexdb.analysis.japanese.offsets import normalize_with_offsets
from lexdb.errors import AnalyzerError

Morpheme = tuple[Entry, int, int]

# MeCab returns nothing for a huge input, and is quadratic in a run of one kind of character.
_PIECE = 1000
_GOOD_CUTS = (re.compile(r".*[。!?]"), re.compile(r".*[、 ]"), re.compile(r".*[ぁ-ん](?=[一-鿿])"))
# MeCab makes one unknown word of a run of symbols such as `")。`, which would hide a bracket.
_MARKS = r"""()\[\]{}「」『』【】〈〉《》〔〕“”"。、,!?"""
_GLUED_MARKS = re.compile(f"[{_MARKS}]")
_MARK_OR_REST = re.compile(f"[{_MARKS}]|[^{_MARKS}]+")
_OUTPUT = r"""-O "" -F '%m\t%H\n' -U '%m\t%H\n' -E '\n'"""


class Tagger:
    def __init__(self) -> None:
        try:
            import MeCab

            self._mecab = MeCab.Tagger(f"{mecab_arguments()} {_OUTPUT}")
        except (ImportError, RuntimeError) as error:
            raise AnalyzerError(
                "MeCab cannot be started; run "
                "`pip install --force-reinstall mecab-python3 unidic-lite`"
            ) from error

    def morphemes(self, original: str) -> list[Morpheme]:
        """The morphemes in order. They never overlap, and leave out only blanks."""
        normalized = normalize_with_offsets(original)
        text = normalized.text
        found: list[Morpheme] = []
        stop = 0
        for piece in _pieces(text):
            for line in self._mecab.parse(piece).split("\n"):
                if line:
                    entry = _read_line(line)
                    # Spaces vanish from MeCab's output, so the surface has to be looked for.
                    start = text.index(entry.surface, stop)
                    stop = start + len(entry.surface)
                    if entry.origin or not _GLUED_MARKS.search(entry.surface):
                        found.append((entry, start, stop))
                    else:
                        found += _marks(entry.surface, start)
        if normalized.starts is None or normalized.stops is None:
            return found
        return _in_original(found, normalized.starts, normalized.stops)


@lru_cache(maxsize=1 << 16)
def _read_line(line: str) -> Entry:
    surface, _, features = line.partition("\t")
    return as_headword(read_entry(surface, features))


def _marks(surface: str, start: int) -> Iterator[Morpheme]:
    for part in _MARK_OR_REST.finditer(surface):
        yield unknown_entry(part[0], "補助記号-一般"), start + part.start(), start + part.end()


def _pieces(text: str) -> Iterator[str]:
    start = 0
    while len(text) - start > _PIECE:
        limit = start + _PIECE
        cuts = (cut.match(text, start + _PIECE // 4, limit) for cut in _GOOD_CUTS)
        stop = next((match.end() for match in cuts if match), limit)
        yield text[start:stop]
        start = stop
    yield text[start:]


def _in_original(found: list[Morpheme], starts: list[int], stops: list[int]) -> list[Morpheme]:
    placed: list[Morpheme] = []
    for entry, first, last in found:
        start, stop = starts[first], stops[last - 1]
        if placed and start < placed[-1][2]:
            # One character became several morphemes (㍿ is 株式 会社), and cannot be shared.
            before, start, _ = placed.pop()
            entry = unknown_entry(before.surface + entry.surface)
        placed.append((entry, start, stop))
    return placed
