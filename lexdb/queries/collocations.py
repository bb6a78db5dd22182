"""A word's collocates, and the sentences behind them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from lexdb.errors import NotFoundError, UnknownWordError, UsageError
from lexdb.queries.passages import Hit, Passage, passages
from lexdb.queries.relations import is_asked
from lexdb.queries.rows import Rows, row_limit
from lexdb.queries.subjects import find_subject
from lexdb.queries.verdicts import Verdict, overlay, verdicts_on
from lexdb.queries.words import clean_query, find_headword
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

SORTS = ("score", "count", "pmi", "log_likelihood")
PLACE = 4  # numbers an occurrence
SPARE_EXAMPLES = 3  # in case some repeat a sentence
_LARGEST = 2**28


@dataclass(frozen=True)
class Collocation:
    word: str
    upos: str
    relation: str
    collocate: str
    count: int
    score: float  # logDice
    pmi: float
    log_likelihood: float
    collocate_upos: str
    surface: str | None  # the usual wording
    translation: str | None  # the usual one
    examples: tuple[Passage, ...] = ()
    review: str = ""  # accepted, rejected or added


@dataclass(frozen=True)
class Node:
    """The word whose collocates are wanted, with what follows it in "put up with"."""

    ids: Sequence[int]
    particle: str = ""
    preposition: str = ""
    name: str = ""
    lang: str = ""
    verdicts: Sequence[Verdict] = ()


_MATCHING = f"""
FROM lexdb_store.collocations x
JOIN lexdb_store.words w ON w.corpus_id = x.corpus_id AND w.id = x.word_id
JOIN lexdb_store.words o ON o.corpus_id = x.corpus_id AND o.id = x.collocate_id,
split_part(x.relation, ' ', 1) AS name,
concat(o.lemma, rtrim(' ' || split_part(x.relation, ' ', 3))) AS collocate
WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(words)s)
  AND split_part(x.relation, ' ', 2) = %(particle)s
  AND (%(preposition)s = '' OR name IN ('obl:' || %(preposition)s, 'nmod:' || %(preposition)s))
  AND {is_asked("name")}
"""


def find_node(
    connection: Connection, corpus: Corpus, query: str, lang: str | None, pos: str | None
) -> Node:
    """A headword, a phrasal verb ("gave up"), or either with a preposition ("wait for")."""
    first, *rest = clean_query(query).split()
    # A phrasal verb that a reviewer knows is still the corpus's.
    try:
        subject = find_subject(connection, corpus, query, lang, pos, "collocation")
    except UnknownWordError:
        if node := _verb_node(connection, corpus, first, rest, lang, pos):
            return node
        raise
    if words := subject.headword.words:
        return Node(subject.headword.ids, "", "", words[0].word, words[0].lang, subject.verdicts)
    code = subject.verdicts[0].lang if subject.verdicts else lang or ""
    coined = Node([], "", "", clean_query(query), code, subject.verdicts)
    return _verb_node(connection, corpus, first, rest, lang, pos) or coined


def _verb_node(
    connection: Connection,
    corpus: Corpus,
    first: str,
    rest: Sequence[str],
    lang: str | None,
    pos: str | None,
) -> Node | None:
    rest = [word.lower() for word in rest]
    readings = [(rest[0], "_".join(rest[1:])), ("", "_".join(rest))] if rest else []
    for particle, preposition in readings:
        try:
            head = find_headword(
                connection, corpus, first, lang, pos or ("VERB" if particle else None)
            )
        except UnknownWordError:
            continue
        word = head.words[0]
        node = Node(head.ids, particle, preposition, " ".join([word.word, *rest]), word.lang)
        if collocations(connection, corpus, node, None, 1):
            names = [f"{word.word} {particle}".strip(), node.name]
            verdicts = verdicts_on(connection, corpus, names, word.lang, "collocation")
            return replace(node, verdicts=verdicts)
    return None


def in_relation(name: str, asked: str | None) -> bool:
    """Whether `asked` is the relation's name or a part of it, as in the SQL above."""
    base, colon, marker = name.partition(":")
    bare = base.removesuffix("_of")
    return not asked or asked in (name, base, marker, bare, bare + colon + marker)


def collocations(
    connection: Connection,
    corpus: Corpus,
    node: Node | Sequence[int],
    relation: str | None,
    limit: int,
    *,
    sort: str = "score",
    min_count: int = 1,
    examples: int = 0,
    reviewed: str | None = None,
) -> Rows[Collocation]:
    """`relation` is a name (`obj_of:を`) or a part of one (`obj`, `obj_of`, `obj:を`, `を`)."""
    node = node if isinstance(node, Node) else Node(node)
    column = sort_column(sort, SORTS)
    wanted = checked_number("--examples", examples)
    least = checked_number("--min-count", min_count)
    verdicts = [verdict for verdict in node.verdicts if verdict.kind == "collocation"]
    select = f"""
        SELECT coalesce(x.phrasal_verb, w.lemma), w.upos, name, collocate, x.count, x.score, x.pmi,
               x.log_likelihood, o.upos, x.surface, x.translation, w.side,
               CASE WHEN %(numbers)s > 0 THEN x.places[1:%(numbers)s] END
        {_MATCHING}
    """
    order = f"ORDER BY x.{column} DESC, x.score DESC, x.count DESC, o.id, x.relation, w.id"
    parameters = _parameters(corpus, node, relation) | {
        "limit": row_limit(limit),
        "least": least,
        "numbers": wanted and PLACE * (wanted + SPARE_EXAMPLES),
        "judged": [key for v in verdicts for key in (v.other_key, v.other_key.split()[0])],
    }
    # All the rows that a verdict may be on, and the best of the others.
    unjudged = "AND o.key <> ALL(%(judged)s)" if verdicts else ""
    query = f"{select} AND x.count >= %(least)s {unjudged} {order} LIMIT %(limit)s"
    rows = connection.execute(query, parameters).fetchall()
    if verdicts:
        rows += connection.execute(f"{select} AND o.key = ANY(%(judged)s) {order}", parameters)
    found = [Collocation(*row[:-2]) for row in rows]
    places = {each: row[-2:] for each, row in zip(found, rows, strict=True)} if wanted else {}
    if verdicts:
        found.sort(key=lambda row: (getattr(row, column), row.score, row.count), reverse=True)
    found = _reviewed(found, node, verdicts, relation, reviewed)
    found = [row for row in found if (row.count or 1) >= least][: row_limit(limit)]
    if wanted:
        stored = [places.get(replace(row, review=""), (0, ())) for row in found]
        hits = [_hits(side, numbers or ()) for side, numbers in stored]
        shown = iter(passages(connection, corpus, [hit for some in hits for hit in some]))
        for i, some in enumerate(hits):
            distinct: dict[str, Passage] = {}
            for passage in [next(shown) for _ in some]:
                distinct.setdefault(passage.text, passage)
            found[i] = replace(found[i], examples=tuple(distinct.values())[:wanted])
    return Rows.of(Collocation, found)


def _reviewed(
    rows: list[Collocation],
    node: Node,
    verdicts: Sequence[Verdict],
    relation: str | None,
    reviewed: str | None,
) -> list[Collocation]:
    def asked_for(verdict: Verdict) -> bool:
        marked = not node.preposition or verdict.word == node.name
        return in_relation(verdict.relation, relation and clean_query(relation)) and (
            marked or in_relation(verdict.relation, node.preposition)
        )

    def made(v: Verdict) -> Collocation:
        words = v.word, v.upos, v.relation, v.other
        return Collocation(*words, 0, 0.0, 0.0, 0.0, v.other_upos, None, None, (), v.review)

    # A verdict on all relations adds no row beside those that were added in one.
    named = {(v.key, v.other_key) for v in verdicts if v.relation}
    verdicts = [
        v
        if asked_for(v) and (v.relation or (v.key, v.other_key) not in named)
        else replace(v, elsewhere=True)
        for v in verdicts
    ]
    return overlay(rows, verdicts, reviewed, lambda row: (row.collocate, "", row.relation), made)


def collocation_hits(
    connection: Connection,
    corpus: Corpus,
    node: Node,
    collocate: str,
    relation: str | None = None,
    collocate_pos: str | None = None,
    limit: int = 0,
    offset: int = 0,
) -> list[Hit]:
    """One hit for each occurrence that was counted, the best examples first.

    Where several collocations match, the commonest comes first. A relation's whole name
    (`obl`) means that relation alone, and not also those that it is a part of (`obl:in`).
    """
    skip, most = checked_number("--offset", offset), row_limit(limit)
    stop = min(skip + (most or _LARGEST), _LARGEST)
    rows = connection.execute(
        f"""
        SELECT name, w.side, x.places[1:%(numbers)s] {_MATCHING}
          AND collocate = %(collocate)s AND o.upos = coalesce(upper(%(pos)s), o.upos)
        ORDER BY x.count DESC, x.relation, w.id, o.id
        """,
        _parameters(corpus, node, relation)
        | {
            "collocate": clean_query(collocate),
            "pos": collocate_pos and clean_query(collocate_pos),
            "numbers": PLACE * stop,
        },
    ).fetchall()
    if any(places is None for *_, places in rows):
        raise NotFoundError(f"the collocations of {corpus.name!r} are stale; run `lexdb build`")
    rows = [row for row in rows if row[0] == relation] or rows
    return [hit for _, side, places in rows for hit in _hits(side, places)][skip:stop]


def sort_column(sort: str, choices: Sequence[str]) -> str:
    column = sort.lower().replace("-", "_")
    if column not in choices:
        raise UsageError(f"--sort takes one of {', '.join(choices)}, not {sort!r}")
    return column


def checked_number(flag: str, number: int) -> int:
    if number < 0:
        raise UsageError(f"{flag} takes 0 or more, not {number}")
    return min(number, _LARGEST)


def _parameters(corpus: Corpus, node: Node, relation: str | None) -> dict[str, Any]:
    return {
        "corpus": corpus.id,
        "words": list(node.ids),
        "particle": node.particle,
        "preposition": node.preposition,
        "relation": clean_query(relation) if relation else None,
    }


def _hits(side: int, places: Sequence[int]) -> list[Hit]:
    return [
        Hit(places[i], side, sorted(filter(None, places[i + 1 : i + PLACE])))
        for i in range(0, len(places), PLACE)
    ]
