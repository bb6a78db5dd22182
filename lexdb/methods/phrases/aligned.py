"""A linked corpus as phrase extraction needs it, put together shard by shard."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, offsets_of
from lexdb.methods.phrases import chunking
from lexdb.methods.tags import CONTENT_TAGS
from lexdb.methods.text import Links, Text, Vocabulary


class Side(NamedTuple):
    """Sentence s has the tokens offsets[s]:offsets[s + 1]."""

    offsets: Int64s
    types: Int32s  # by token; phrases with the same types are one phrase
    variants: Int32s  # what may differ within a type, such as case and tag


class Aligned(NamedTuple):
    """Sentence pairs. Tokens are named by their index in the whole side."""

    source: Side
    target: Side
    link_starts: Int64s  # source token i is linked to linked[link_starts[i]:link_starts[i + 1]]
    linked: Int32s
    chunks: Int32s  # rows of (source start, source stop, target start, target stop), in order

    @classmethod
    def of(
        cls, source: Side, target: Side, links: Links, chunks: Int32s | None = None
    ) -> "Aligned":
        sizes = np.diff(links.offsets)
        i = np.repeat(source.offsets[:-1], sizes) + links.source
        j = np.repeat(target.offsets[:-1], sizes) + links.target
        starts = offsets_of(np.bincount(i, minlength=len(source.types)))
        linked = (np.sort(i << 32 | j) & 0xFFFFFFFF).astype(np.int32)
        chunks = np.empty((0, 4), np.int32) if chunks is None else chunks
        return cls(source, target, starts, linked, chunks)

    @classmethod
    def join(cls, shards: Sequence["Aligned"]) -> "Aligned":
        linked, chunks, i, j = [], [], 0, 0
        for shard in shards:
            linked.append(shard.linked + j)
            chunks.append(shard.chunks + np.array([i, i, j, j], np.int32))
            i, j = i + len(shard.source.types), j + len(shard.target.types)
        return cls(
            _join([shard.source for shard in shards]),
            _join([shard.target for shard in shards]),
            offsets_of(np.concatenate([np.diff(shard.link_starts) for shard in shards])),
            np.concatenate(linked),
            np.concatenate(chunks),
        )


def chunk_pairs(source: Text, target: Text, links: Links, vocabulary: Vocabulary) -> Int32s:
    """The chunks whose content words are linked, as rows for `Aligned.chunks`.

    Adjacent chunks that are linked to the same words go together, as the parts of a compound do.
    """
    content = vocabulary.tagged(CONTENT_TAGS)
    i, j = chunking.content_links(source, target, links, content)
    source_chunks = chunking.chunk_text(source, i, content, vocabulary)
    target_chunks = chunking.chunk_text(target, j, content, vocabulary)
    # Each link joins chunk s to chunk t, and lies in the block s_start:s_stop by t_start:t_stop.
    s, t = source_chunks[i], target_chunks[j]
    (s_start, s_stop), (t_start, t_stop) = _linked_range(t, s), _linked_range(s, t)
    area = (s_stop - s_start) * (t_stop - t_start)
    # A block is taken once, at its first link, if links fill it and none leaves it.
    taken = (s == s_start) & (t == t_start)
    for chunks, start, stop in (s, s_start, s_stop), (t, t_start, t_stop):
        links_before = offsets_of(np.bincount(chunks))
        taken &= links_before[stop] - links_before[start] == area
    sources = offsets_of(np.bincount(source_chunks))[np.stack([s_start, s_stop], axis=1)[taken]]
    targets = offsets_of(np.bincount(target_chunks))[np.stack([t_start, t_stop], axis=1)[taken]]
    rows = np.hstack([sources, targets])
    return rows[np.argsort(rows[:, 0], kind="stable")].astype(np.int32)


def _linked_range(chunks: Int32s, others: Int32s) -> tuple[Int32s, Int32s]:
    """For each link, the range of the other side's chunks to which its chunk is linked."""
    size = chunks.max(initial=0) + 1
    first, last = np.full(size, np.iinfo(np.int32).max, np.int32), np.zeros(size, np.int32)
    np.minimum.at(first, chunks, others)
    np.maximum.at(last, chunks, others)
    return first[chunks], last[chunks] + 1


def _join(sides: Sequence[Side]) -> Side:
    return Side(
        offsets_of(np.concatenate([np.diff(side.offsets) for side in sides])),
        np.concatenate([side.types for side in sides]),
        np.concatenate([side.variants for side in sides]),
    )
