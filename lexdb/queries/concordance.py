"""Every occurrence of a word or phrase, in its sentence."""

from collections.abc import Sequence
from dataclasses import dataclass

from psycopg import sql

from lexdb.queries.passages import Hit, Passage, Span, passages
from lexdb.queries.phrases import Slot, Step, cut_phrase
from lexdb.queries.rows import Rows, row_limit
from lexdb.queries.words import clean_query, find_headword
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus


@dataclass(frozen=True)
class Line:
    segment: int
    left: str
    match: str
    right: str
    translation: str | None
    translation_marks: tuple[Span, ...]  # the words linked to the match, as character offsets
    lang: str
    doc: str | None


def concordance(
    connection: Connection, corpus: Corpus, query: str, lang: str | None, limit: int
) -> Rows[Line]:
    """In corpus order. A headword matches all its forms, and an inflected form only itself."""
    text = clean_query(query)
    sides = [corpus.side(lang)] if lang else range(len(corpus.sides))
    cuts = [cut for side in sides for cut in cut_phrase(connection, corpus, text, side)]
    hits = _find(connection, corpus, cuts, limit)
    if not hits and " " not in text:
        words = find_headword(connection, corpus, text, lang).ids
        hits = _find(connection, corpus, [[Step(Slot(words, [], set(words)), False)]], limit)
    return Rows.of(Line, map(_line, passages(connection, corpus, hits)))


def _find(
    connection: Connection, corpus: Corpus, cuts: Sequence[Sequence[Step]], limit: int
) -> list[Hit]:
    if not cuts:
        return []
    query = sql.SQL("{} ORDER BY 1, 2, 3, 4 LIMIT {}").format(
        sql.SQL(" UNION ").join(_matching(corpus, cut) for cut in cuts), row_limit(limit)
    )
    return [
        Hit(segment, side, list(range(first, last + 1)))
        for segment, side, first, last in connection.execute(query)
    ]


def _matching(corpus: Corpus, cut: Sequence[Step]) -> sql.Composable:
    """Start from the rarest token, and check its neighbours in its sentence."""
    rarest = min(range(len(cut)), key=lambda i: cut[i].slot.count)
    tests = [
        sql.SQL(
            "(n.position = t.position + {} AND (n.word_id = ANY({}::int[])"
            " OR n.form_id = ANY({}::int[])) AND (NOT {} OR n.start <= n.previous_stop))"
        ).format(i - rarest, step.slot.headwords, step.slot.forms, step.glued)
        for i, step in enumerate(cut)
    ]
    return sql.SQL(
        """
        SELECT segment, side, position + {first}, position + {last} FROM lexdb_store.tokens t
        WHERE corpus_id = {corpus} AND word_id = ANY({words}::int[]) AND {length} = (
            SELECT count(*) FROM (
                SELECT *, lag(stop) OVER (ORDER BY position) AS previous_stop
                FROM lexdb_store.tokens
                WHERE corpus_id = {corpus} AND segment = t.segment AND side = t.side
                  AND position BETWEEN t.position + {first} AND t.position + {last}
            ) n WHERE {tests})
        """
    ).format(
        corpus=corpus.id,
        words=sorted(cut[rarest].slot.words),
        first=-rarest,
        last=len(cut) - 1 - rarest,
        length=len(cut),
        tests=sql.SQL(" OR ").join(tests),
    )


def _line(passage: Passage) -> Line:
    text, start, stop = passage.text, passage.marks[0][0], passage.marks[-1][1]
    return Line(
        passage.segment,
        text[:start],
        text[start:stop],
        text[stop:],
        passage.translation,
        passage.translation_marks,
        passage.lang,
        passage.doc,
    )
