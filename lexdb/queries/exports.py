"""Whole corpora and views, streamed from one snapshot in a stable order."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count, groupby
from operator import itemgetter
from typing import Any, Literal, NamedTuple

from psycopg import postgres, sql

from lexdb.errors import NotFoundError
from lexdb.formats.io.origins import Origin
from lexdb.queries.corpus.conditions import DOC, SOURCE, metadata_keys
from lexdb.queries.corpus.windows import segments_condition
from lexdb.queries.rows import check_segment
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_rows
from lexdb.store.unpacked import PHRASE_PAIRS, PHRASES

_BATCH = 2000
_SEPARATORS = "[ \t\n\r\v\f\x1c-\x1e\x85\u2028\u2029]"

# A view is sorted by its first column, these, its measure (best first), and all the others.
_KEYS = ("segment", "source_lang", "target_lang", "lang", "set_id", "position", "source_position")
_LATER_KEYS = (
    "target_position",
    "clause",
    "argument_position",
    "dependent_position",
    "first_segment",
    "started",
    "id",
    "word",
    "upos",
)
_MEASURES = ("score", "weight", "count")
# Whatever the database's locale. The order of jsonb follows it too.
_BY_CODE_POINT = {
    postgres.types["text"].array_oid: ' COLLATE "C"',
    **{postgres.types[name].oid: '::text COLLATE "C"' for name in ("text", "json", "jsonb")},
}

_OF_SENTENCE = f"""
    FROM {token_rows("segment = x.segment AND side = x.side")} t
    JOIN lexdb_store.forms f ON f.corpus_id = %(corpus)s AND f.id = t.form_id {{}}
"""
_DETAILS = {
    "text": "NULL",
    "forms": f"SELECT json_agg(f.form ORDER BY t.position) {_OF_SENTENCE.format('')}",
    "tokens": """
        SELECT json_agg(json_build_array(f.form, w.lemma, w.upos, t.start, t.stop, t.head, d.name,
                                         f.xpos, f.feats) ORDER BY t.position)
    """
    + _OF_SENTENCE.format("""
        JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = t.word_id
        JOIN lexdb_store.deprels d ON d.corpus_id = %(corpus)s AND d.id = t.deprel_id
    """),
}
_SSG = """
    SELECT ssg FROM lexdb_store.trees t
    WHERE t.corpus_id = %(corpus)s AND t.segment = x.segment AND t.side = x.side
"""
_METADATA = """
    SELECT json_object_agg(key, value ORDER BY key COLLATE "C") FROM lexdb_store.metadata m
    WHERE m.corpus_id = {} AND m.segment = {}
"""


class StoredSentence(NamedTuple):
    doc: str | None
    text: str
    conllu: str | None
    detail: list[Any] | None  # its forms, or the fields of its tokens
    ssg: str | None  # with the tokens, its imported tree
    meta: dict[str, str] | None = None  # its segment's, if that was asked for


class Snapshot:
    def __init__(self, connection: Connection, cursors: ExitStack) -> None:
        self.connection, self._cursors, self._numbers = connection, cursors, count()

    def stream(self, query: Any, parameters: Any = None) -> Iterator[Any]:
        cursor = self._cursors.enter_context(self.connection.cursor(f"export{next(self._numbers)}"))
        cursor.itersize = _BATCH
        return iter(cursor.execute(query, parameters))


@contextmanager
def snapshot(connection: Connection, views: Sequence[str]) -> Iterator[Snapshot]:
    """`views` are those whose tables will be read."""
    with connection.transaction(), ExitStack() as cursors:
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        # A table that a job swapped in after the snapshot would look empty, so lock first.
        names = sql.SQL(", ").join(sql.Identifier("lexdb", view) for view in views)
        connection.execute(sql.SQL("LOCK {} IN ACCESS SHARE MODE").format(names))
        connection.execute("SET LOCAL cursor_tuple_fraction = 1")
        yield Snapshot(connection, cursors)


def imported_files(connection: Connection) -> list[Origin]:
    """Those of every corpus, dictionary and thesaurus."""
    rows = connection.execute(
        """
        SELECT 'corpus', c.name, s.name, s.folder, s.imported
        FROM lexdb_store.sources s JOIN lexdb_store.corpora c ON c.id = s.corpus_id
        UNION ALL
        SELECT kind, name, unnest(sources), unnest(folders), imported FROM lexdb_store.resources
        """
    )
    return [Origin(f"{kind} {owner!r}", *source) for kind, owner, *source in rows]


def segments(
    source: Snapshot,
    corpus: Corpus,
    langs: Sequence[str],
    detail: Literal["text", "forms", "tokens"] = "text",
    with_metadata: bool = False,
) -> Iterator[tuple[int, list[StoredSentence | None]]]:
    """Every segment's number, with its sentence, if any, in each of the languages."""
    sides = [corpus.side(lang) for lang in langs]
    with_metadata = with_metadata and bool(own_keys(source, [corpus]))
    rows = source.stream(
        f"""
        SELECT n, x.side, x.doc, x.text, x.conllu, ({_DETAILS[detail]}),
               ({_SSG if detail == "tokens" else "NULL"}),
               ({_METADATA.format(corpus.id, "n") if with_metadata else "NULL"})
        FROM {_numbers(corpus)}
        LEFT JOIN lexdb_store.sentences x
               ON x.corpus_id = %(corpus)s AND x.segment = n AND x.side = ANY(%(sides)s)
        ORDER BY n
        """,
        {"corpus": corpus.id, "sides": sides},
    )
    for number, group in groupby(rows, itemgetter(0)):
        found = {row[1]: StoredSentence(*row[2:]) for row in group}
        yield number, [found.get(side) for side in sides]


def _numbers(corpus: Corpus) -> str:
    """SQL for the numbers n of the segments that are there, and that --where lets through."""
    if corpus.part is None and not corpus.gaps:
        return f"generate_series(1, {corpus.segments}) n"
    return f"""(SELECT DISTINCT segment FROM lexdb_store.sentences
                WHERE corpus_id = {corpus.id} AND {segments_condition(corpus)}) numbers (n)"""


def own_keys(source: Snapshot, corpora: Sequence[Corpus]) -> list[str]:
    """The keys of the corpora's metadata, without `doc` and `source`."""
    keys = {key for corpus in corpora for key in metadata_keys(source.connection, corpus)}
    return sorted(keys - {DOC, SOURCE})


def has_docs(source: Snapshot, corpus: Corpus) -> bool:
    return DOC in metadata_keys(source.connection, corpus)


def one_segment(
    connection: Connection, corpus: Corpus, langs: Sequence[str], number: int
) -> dict[str, StoredSentence]:
    """Its sentences with their tokens, by language."""
    sides = [corpus.side(lang) for lang in langs]
    check_segment(corpus, number)
    rows = connection.execute(
        f"""
        SELECT x.side, x.doc, x.text, x.conllu, ({_DETAILS["tokens"]}), ({_SSG})
        FROM lexdb_store.sentences x
        WHERE x.corpus_id = %(corpus)s AND x.segment = %(segment)s AND x.side = ANY(%(sides)s)
          AND x.length > 0
        ORDER BY x.side
        """,
        {"corpus": corpus.id, "segment": number, "sides": sides},
    ).fetchall()
    if not rows:
        raise NotFoundError(f"segment {number} has no words in {' or '.join(langs)}")
    return {corpus.langs[row[0]]: StoredSentence(*row[1:]) for row in rows}


def has_links(source: Snapshot, corpus: Corpus) -> bool:
    query = "SELECT EXISTS (SELECT FROM lexdb_store.links WHERE corpus_id = %s)"
    return bool(fetch_value(source.connection, query, [corpus.id]))


def links(
    source: Snapshot, corpus: Corpus, langs: Sequence[str]
) -> Iterator[tuple[int, Sequence[list[int]]]]:
    """Every segment's number, with the linked positions in the one language and in the other."""
    sides = [corpus.side(lang) for lang in langs]
    rows = source.stream(
        f"""
        SELECT n, coalesce(source_positions, '{{}}'), coalesce(target_positions, '{{}}')
        FROM {_numbers(corpus)}
        LEFT JOIN lexdb_store.links
               ON corpus_id = %s AND segment = n AND source_side = %s AND target_side = %s
        ORDER BY n
        """,
        [corpus.id, *sorted(sides)],
    )
    return ((number, ends if sides[0] < sides[1] else ends[::-1]) for number, *ends in rows)


def view_rows(
    source: Snapshot,
    view: str,
    corpus: Corpus | None,
    langs: Sequence[str],
    accepted: bool = False,
    keys: Sequence[str] = (),
) -> Iterator[Sequence[Any]]:
    """All rows, or those of one corpus or its part, or of some languages.

    Each row ends in its segment's values for the metadata `keys`.
    """
    table = sql.SQL(" FROM {} v").format(sql.Identifier("lexdb", view))
    empty = sql.SQL("SELECT *") + table + sql.SQL(" LIMIT 0")
    described = source.connection.execute(empty).description or []
    types = {column.name: column.type_code for column in described}
    first = [name for name in (described[0].name, *_KEYS, *_LATER_KEYS) if name in types]
    order = [
        sql.SQL("v.{}{}{}").format(
            sql.Identifier(name),
            sql.SQL(_BY_CODE_POINT.get(types[name], "")),
            sql.SQL(" DESC NULLS LAST" if name in _MEASURES else ""),
        )
        for name in dict.fromkeys([*first, *(m for m in _MEASURES if m in types), *types])
    ]
    filters = ["true"] + ["corpus = %(corpus)s"] * (corpus is not None)
    filters += ["lang = ANY(%(langs)s)"] * bool(langs)
    filters += ["review <> ''"] * accepted
    filters += [segments_condition(corpus)] if corpus else []
    owner = corpus.id if corpus else "(SELECT id FROM lexdb_store.corpora WHERE name = v.corpus)"
    metadata = f", ({_METADATA.format(owner, 'v.segment')})" if keys else ""
    query = sql.SQL(f"SELECT v.*{metadata}") + table
    query += sql.SQL(" WHERE {} ORDER BY {}").format(
        sql.SQL(" AND ".join(filters)), sql.SQL(", ").join(order)
    )
    rows = source.stream(query, {"corpus": corpus and corpus.name, "langs": list(langs)})
    return ((*row[:-1], *map((row[-1] or {}).get, keys)) for row in rows) if keys else rows


def phrase_table(
    snapshot: Snapshot, corpus: Corpus, source: int, target: int, escapes: Mapping[str, str]
) -> Iterator[Any]:
    """Rows of `source ||| target ||| `, four scores, links and three counts, in Moses' order.

    The server escapes the tokens, since the rows are sorted by the bytes that will be written.
    """
    form = sql.SQL("regexp_replace(form, {}, '_', 'g')").format(_SEPARATORS)
    for character, escape in escapes.items():
        form = sql.SQL("replace({}, {}, {})").format(form, character, escape)
    step = 1 if source < target else -1
    ours, theirs = ("source_id", "target_id")[::step]
    back, forth = ("backward", "forward")[::step]
    query = sql.SQL(f"""
        WITH escaped AS MATERIALIZED (
            SELECT id, {{form}} AS form FROM lexdb_store.forms WHERE corpus_id = {{corpus}}
        ), written AS MATERIALIZED (
            SELECT p.id, p.total, string_agg(f.form, ' ' ORDER BY n) AS text
            FROM {PHRASES} p, unnest(p.form_ids) WITH ORDINALITY AS t (id, n), escaped f
            WHERE p.corpus_id = {{corpus}} AND f.id = t.id GROUP BY p.id, p.total
        )
        SELECT (a.text || ' ||| ' || b.text || ' ||| ') COLLATE "C",
               (x.count::float8 / b.total)::real, lexical_{back},
               (x.count::float8 / a.total)::real, lexical_{forth}, links,
               ARRAY[b.total, a.total, x.count]
        FROM {PHRASE_PAIRS} x, written a, written b
        WHERE x.corpus_id = {{corpus}} AND a.id = x.{ours} AND b.id = x.{theirs}
          AND (x.source_side, x.target_side) = ({{first}}, {{second}})
        ORDER BY 1
    """)
    first, second = sorted((source, target))
    return snapshot.stream(query.format(form=form, corpus=corpus.id, first=first, second=second))
