"""A corpus's rows as NumPy arrays.

The server packs each column into one `bytea`, which is some twenty times as fast as fetching rows.
Aggregates see rows in no promised order, so the keys come along and are sorted here.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from psycopg import sql

from lexdb.methods.text import Links, Mask, Text, Vocabulary
from lexdb.store.bulk import NUMBER_TYPES, Labels
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus
from lexdb.store.partitions import partition_name
from lexdb.store.tables import table_named

_SEND = {">i2": "int2send", ">i4": "int4send", ">i8": "int8send", ">f4": "float4send"}


def read_vocabulary(connection: Connection, corpus: Corpus) -> Vocabulary:
    side, lemmas, keys, upos, readings, lexemes, counts = read_lists(
        connection, corpus, "words", "side lemma key upos reading lexeme count"
    )
    forms, form_keys, xpos, feats = read_lists(connection, corpus, "forms", "form key xpos feats")
    (deprels,) = read_lists(connection, corpus, "deprels", "name")
    langs = corpus.langs
    return Vocabulary(
        langs=[langs[number] for number in side],
        lemmas=lemmas,
        keys=keys,
        upos=upos,
        readings=readings,
        lexemes=lexemes,
        counts=np.array(counts, np.int64),
        forms=forms,
        form_keys=form_keys,
        xpos=xpos,
        feats=feats,
        deprels=deprels,
    )


def read_lists(connection: Connection, corpus: Corpus, table: str, names: str) -> list[list[Any]]:
    """Columns of a table whose ids count from 0, each as a list indexed by id."""
    columns = [sql.SQL("json_agg({})").format(sql.Identifier(name)) for name in names.split()]
    query = sql.SQL("SELECT {} FROM (SELECT * FROM {} ORDER BY id) ordered").format(
        sql.SQL(", ").join(columns), partition_name(table, corpus.id)
    )
    return [column or [] for column in connection.execute(query).fetchall()[0]]


def read_text(connection: Connection, corpus: Corpus, lang: str, first: int, count: int) -> Text:
    """One language's tokens in `count` segments from `first`."""
    source = _tokens(corpus, lang, first, count)
    names = ["segment", "position", "word_id", "form_id", "head", "deprel_id"]
    columns = [(sql.Identifier(name), ">i4") for name in names]
    segments, _, *tokens = _sorted(_packed(connection, columns, source), keys=2)
    return Text(lang, first, _offsets(segments, first, count), *tokens)


def read_spaces(connection: Connection, corpus: Corpus, text: Text) -> Mask:
    """For each token, whether white space parts it from the one before."""
    source = _tokens(corpus, text.lang, text.first_segment, len(text))
    columns = [(sql.Identifier(name), ">i4") for name in ("segment", "position", "start", "stop")]
    _, positions, starts, stops = _sorted(_packed(connection, columns, source), keys=2)
    # The parts of a multiword token share one span, and do not spell it when they are joined.
    spaced: Mask = (starts != np.roll(stops, 1)) & (positions > 1)
    return spaced


def read_links(connection: Connection, corpus: Corpus, source: Text, target: Text) -> Links:
    """The links between two Texts over the same segments, whichever language comes first."""
    sides = corpus.side(source.lang), corpus.side(target.lang)
    first, count = source.first_segment, len(source)
    rows = sql.SQL(
        "{}, unnest(source_positions, target_positions) AS link (i, j)"
        " WHERE source_side = {} AND target_side = {} AND segment BETWEEN {} AND {}"
    ).format(partition_name("links", corpus.id), *sorted(sides), first, first + count - 1)
    names = ["segment", "i", "j"] if sides[0] < sides[1] else ["segment", "j", "i"]
    columns = [(sql.Identifier(name), ">i4") for name in names]
    segments, i, j = _sorted(_packed(connection, columns, rows), keys=3)
    return Links(_offsets(segments, first, count), i - 1, j - 1)


def read_columns(
    connection: Connection, corpus: Corpus, table: str, names: Sequence[str]
) -> dict[str, Any]:
    """Columns in the order of the table's key: numbers as arrays, text as Labels."""
    declared, partition = table_named(table), partition_name(table, corpus.id)
    key = [column.name for column in declared.primary_key if column.name != "corpus_id"]
    wanted = list(dict.fromkeys([*key, *names]))
    labels: dict[str, list[str]] = {}
    columns: list[tuple[sql.Composable, str]] = []
    for name in wanted:
        column = sql.Identifier(name)
        if kind := NUMBER_TYPES.get(type(declared.c[name].type)):
            columns.append((column, kind))
            continue
        distinct = sql.SQL("SELECT ARRAY(SELECT DISTINCT {} FROM {})").format(column, partition)
        labels[name] = sorted(fetch_value(connection, distinct))
        codes = sql.SQL("jsonb_object({}::text[], {}::text[])").format(
            labels[name], [str(code) for code in range(len(labels[name]))]
        )
        columns.append((sql.SQL("((SELECT {}) ->> {})::int").format(codes, column), ">i4"))
    arrays = dict(
        zip(wanted, _sorted(_packed(connection, columns, partition), len(key)), strict=True)
    )
    return {n: Labels(arrays[n], labels[n]) if n in labels else arrays[n] for n in names}


def _tokens(corpus: Corpus, lang: str, first: int, count: int) -> sql.Composable:
    return sql.SQL("{} WHERE side = {} AND segment BETWEEN {} AND {}").format(
        partition_name("tokens", corpus.id), corpus.side(lang), first, first + count - 1
    )


def _packed(
    connection: Connection, columns: Sequence[tuple[sql.Composable, str]], source: sql.Composable
) -> list[NDArray[Any]]:
    packs = sql.SQL(", ").join(
        sql.SQL("string_agg({}({}), '')").format(sql.Identifier(_SEND[kind]), column)
        for column, kind in columns
    )
    query = sql.SQL("SELECT {} FROM {}").format(packs, source)
    row = connection.execute(query, binary=True).fetchall()[0]
    return [
        np.frombuffer(data or b"", kind).astype(kind[1:])
        for data, (_, kind) in zip(row, columns, strict=True)
    ]


def _sorted(columns: list[NDArray[Any]], keys: int) -> list[NDArray[Any]]:
    """Rows in the order of the first `keys` columns. Mostly they already are."""
    tied = np.ones(max(len(columns[0]) - 1, 0), np.bool_)
    for key in columns[:keys]:
        if (tied & (key[1:] < key[:-1])).any():
            order = np.lexsort(columns[:keys][::-1])
            return [column[order] for column in columns]
        tied &= key[1:] == key[:-1]
    return columns


def _offsets(segments: NDArray[Any], first: int, count: int) -> NDArray[np.int64]:
    return np.searchsorted(segments, np.arange(first, first + count + 1)).astype(np.int64)
