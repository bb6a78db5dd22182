"""Reading a corpus a window of segments at a time, without its gaps or what --where leaves out."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate

from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus, Part

_BITS_SET = bytes(byte.bit_count() for byte in range(256))
_SPARSE = 4  # a part with less than one segment in so many is fetched through the index


@dataclass(frozen=True)
class Window:
    """A range of numbers. Its two counts may be estimates."""

    first: int
    last: int
    stored: float  # how many segments it has
    wanted: float  # how many of them --where lets through


def windows(connection: Connection, corpus: Corpus, sizes: Iterable[int]) -> Iterator[Window]:
    """In order, each with about as many wanted segments as the next of `sizes` says."""
    if corpus.part is not None:
        yield from _windows_of_part(corpus, corpus.part, sizes)
        return
    # Where gaps are many, the segments may all lie close together.
    query = """SELECT segment FROM lexdb_store.sentences WHERE corpus_id = %s AND segment >= %s
               ORDER BY segment OFFSET %s LIMIT 1"""
    first = 1
    for size in sizes:
        if first > corpus.segments or not corpus.size:
            return
        last = min(first + size - 1, corpus.segments)
        if size >= corpus.size:
            last = corpus.segments
        elif corpus.gaps > corpus.size:
            rows = size * len(corpus.sides) - 1
            last = fetch_value(connection, query, [corpus.id, first, rows]) or corpus.segments
        stored = min(size, corpus.size, last + 1 - first)
        yield Window(first, last, stored, stored)
        first = last + 1


def _windows_of_part(corpus: Corpus, part: Part, sizes: Iterable[int]) -> Iterator[Window]:
    through = list(accumulate(part.bits.translate(_BITS_SET)))  # segments, to each byte's end
    done = 0
    for size in sizes:
        if done == through[-1]:
            return
        start = bisect_right(through, done)
        end = bisect_left(through, min(done + size, through[-1]))
        wanted, done = through[end] - done, through[end]
        stored = min(8 * (end + 1 - start), corpus.size)
        yield Window(8 * start, 8 * end + 7, max(stored, 1), max(min(wanted, stored), 1))


def segments_condition(corpus: Corpus, window: Window | None = None) -> str:
    """As `corpus.within("segment")`, for a scan by segment: a sparse part is listed outright."""
    if corpus.part is None:
        return "true"
    window = window or Window(0, corpus.segments, corpus.size, len(corpus.part))
    if _SPARSE * window.wanted >= window.stored:
        return corpus.within("segment")
    start = window.first >> 3
    numbers = (
        str(8 * index + bit)
        for index, byte in enumerate(corpus.part.bits[start : (window.last >> 3) + 1], start)
        if byte
        for bit in range(8)
        if byte >> bit & 1
    )
    return f"segment = ANY('{{{','.join(numbers)}}}'::int[])"
