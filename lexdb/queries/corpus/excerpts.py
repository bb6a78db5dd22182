"""A few segments in the form that the methods take, with a vocabulary of their own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s
from lexdb.methods.text import Links, Multiwords, Text, Vocabulary
from lexdb.methods.words.classes import Classes
from lexdb.queries.words.units import COUNT, UNIT_OF
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_rows

_AMONG = "corpus_id = %(corpus)s AND segment = ANY(%(segments)b::int[])"


@dataclass(frozen=True)
class Excerpt:
    """Sentence i of each text is of segments[i]. Words are in their usual spellings."""

    segments: Sequence[int]
    texts: list[Text]  # by side
    vocabulary: Vocabulary
    classes: Classes
    ids: Sequence[int]  # each word's in the corpus


def read_excerpt(
    connection: Connection, corpus: Corpus, segments: Sequence[int], multiwords: bool = False
) -> Excerpt:
    """`segments` are distinct and in order. The texts have their `multiwords` only if asked."""
    given = {"corpus": corpus.id, "segments": list(segments)}
    query = f"""
        SELECT string_agg(int4send(segment) || int4send(side) || int4send(position)
                          || int4send(form_id) || int4send(head) || int4send(deprel_id), '')
        FROM {token_rows(_AMONG)} t
    """
    packed = connection.execute(query, given, binary=True, prepare=False).fetchall()[0][0]
    rows = np.frombuffer(packed or b"", ">i4").reshape(-1, 6).astype(np.int32)
    numbers, sides, _, forms, heads, deprels = rows[np.lexsort(rows.T[2::-1])].T
    query = f"""
        SELECT segment, side, word_id, head, whole, positions
        FROM lexdb_store.multiword_occurrences WHERE {_AMONG} ORDER BY segment, head, word_id
    """
    units = connection.execute(query, given, binary=True).fetchall() if multiwords else []
    used, forms = np.unique(forms, return_inverse=True)
    # Units that are counted by their links need no frequencies, which are slow to add up.
    ids, vocabulary, words = _vocabulary(
        connection, corpus, used.tolist(), {row[2] for row in units}, counted=not multiwords
    )
    texts = []
    for number, lang in enumerate(corpus.langs):
        own = sides == number
        offsets = np.append(np.searchsorted(numbers[own], segments), own.sum())
        tokens = (column[own].astype(np.int32) for column in (words[forms], forms, heads, deprels))
        found = _multiwords([row for row in units if row[1] == number], segments, offsets, ids)
        texts.append(replace(Text(lang, 1, offsets, *tokens), multiwords=found))
    return Excerpt(segments, texts, vocabulary, Classes.of(vocabulary, words), ids)


def _vocabulary(
    connection: Connection, corpus: Corpus, forms: list[int], units: set[int], counted: bool
) -> tuple[list[int], Vocabulary, Int32s]:
    """The words' ids in the corpus, the vocabulary, and each form's word in it."""
    given = {"corpus": corpus.id, "forms": forms}
    query = f"""
        SELECT {UNIT_OF.format("f.word_id")}, form, key, xpos, feats FROM lexdb_store.forms f
        WHERE corpus_id = %(corpus)s AND id = ANY(%(forms)b::int[]) ORDER BY id
    """
    of_form, *by_form = zip(*connection.execute(query, given).fetchall(), strict=True)
    ids = sorted(units.union(of_form))
    query = f"""
        SELECT side, lemma, key, upos, reading, lexeme, {COUNT if counted else "count"}
        FROM lexdb_store.words w
        WHERE corpus_id = %(corpus)s AND id = ANY(%(words)b::int[]) ORDER BY id
    """
    rows = connection.execute(query, given | {"words": ids}).fetchall()
    sides, lemmas, keys, upos, readings, lexemes, counts = zip(*rows, strict=True)
    query = "SELECT name FROM lexdb_store.deprels WHERE corpus_id = %(corpus)s ORDER BY id"
    deprels = [name for (name,) in connection.execute(query, given)]
    langs = np.array(corpus.langs)[list(sides)].tolist()
    by_word = langs, lemmas, keys, upos, readings, lexemes, np.array(counts)
    written, form_keys, xpos, feats = by_form
    vocabulary = Vocabulary(*by_word, written, form_keys, xpos, feats, deprels)
    return ids, vocabulary, np.searchsorted(ids, of_form).astype(np.int32)


def _multiwords(
    rows: Sequence[Any], segments: Sequence[int], offsets: Int64s, ids: Sequence[int]
) -> Multiwords:
    if not rows:
        return Multiwords.none()
    numbers, _, units, heads, whole, positions = zip(*rows, strict=True)
    before = offsets[np.searchsorted(segments, numbers)] - 1
    padded = np.array([*zip_longest(*positions, fillvalue=0)]).T
    tokens = np.where(padded > 0, before[:, None] + padded, -1)
    return Multiwords(np.searchsorted(ids, units), tokens, before + heads, np.array(whole))


def read_links(
    connection: Connection, corpus: Corpus, excerpt: Excerpt, source: int, target: int
) -> Links:
    query = f"""
        SELECT string_agg(int4send(segment) || int4send(i - 1) || int4send(j - 1), '')
        FROM lexdb_store.links, unnest(source_positions, target_positions) AS link (i, j)
        WHERE {_AMONG}
          AND source_side = {min(source, target)} AND target_side = {max(source, target)}
    """
    given = {"corpus": corpus.id, "segments": list(excerpt.segments)}
    packed = connection.execute(query, given, binary=True, prepare=False).fetchall()[0][0]
    rows = np.frombuffer(packed or b"", ">i4").reshape(-1, 3).astype(np.int32)
    segments, i, j = rows[np.lexsort(rows.T[::-1])].T
    offsets = np.append(np.searchsorted(segments, excerpt.segments), len(segments))
    return Links(offsets, i, j) if source < target else Links(offsets, j, i)
