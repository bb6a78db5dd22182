"""A word's collocates, and the sentences behind them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from lexdb.errors import NotFoundError, UnknownWordError, UsageError
from lexdb.queries.passages import Hit, Passage, passages
from lexdb.queries.rows import Rows, row_limit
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


@dataclass(frozen=True)
class Node:
    """The word whose collocates are wanted, with what follows it in "put up with"."""

    ids: Sequence[int]
    particle: str = ""
    preposition: str = ""
    name: str = ""
    lang: str = ""


_MATCHING = """
FROM lexdb_store.collocations x
JOIN lexdb_store.words w ON w.corpus_id = x.corpus_id AND w.id = x.word_id
JOIN lexdb_store.words o ON o.corpus_id = x.corpus_id AND o.id = x.collocate_id,
split_part(x.relation, ' ', 1) AS name,
regexp_replace(name, '^([^:]*)_of', '\\1') AS undirected,
concat(o.lemma, rtrim(' ' || split_part(x.relation, ' ', 3))) AS collocate
WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(words)s)
  AND split_part(x.relation, ' ', 2) = %(particle)s
  AND (%(preposition)s = '' OR name IN ('obl:' || %(preposition)s, 'nmod:' || %(preposition)s))
  AND (%(relation)s::text IS NULL OR %(relation)s IN (
      name, split_part(name, ':', 1), split_part(name, ':', 2),
      undirected, split_part(undirected, ':', 1)))
"""


def find_node(
    connection: Connection, corpus: Corpus, query: str, lang: str | None, pos: str | None
) -> Node:
    """A headword, a phrasal verb ("gave up"), or either with a preposition ("wait for")."""
    first, *rest = clean_query(query).split()
    try:
        head = find_headword(connection, corpus, query, lang, pos)
        return Node(head.ids, name=head.words[0].word, lang=head.words[0].lang)
    except UnknownWordError as unknown:
        rest = [word.lower() for word in rest]
        readings = [(rest[0], "_".join(rest[1:])), ("", "_".join(rest))] if rest else []
        for particle, preposition in readings:
            try:
                head = find_headword(
                    connection, corpus, first, lang, pos or ("VERB" if particle else None)
                )
            except UnknownWordError:
                continue
            name = " ".join([head.words[0].word, *rest])
            node = Node(head.ids, particle, preposition, name, head.words[0].lang)
            if collocations(connection, corpus, node, None, 1):
                return node
        raise unknown from None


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
) -> Rows[Collocation]:
    """`relation` is a name (`obj_of:を`) or a part of one (`obj`, `obj_of`, `obj:を`, `を`)."""
    column = sort_column(sort, SORTS)
    wanted = checked_number("--examples", examples)
    rows = connection.execute(
        f"""
        SELECT coalesce(x.phrasal_verb, w.lemma), w.upos, name, collocate, x.count, x.score, x.pmi,
               x.log_likelihood, o.upos, x.surface, x.translation, w.side,
               CASE WHEN %(numbers)s > 0 THEN x.places[1:%(numbers)s] END
        {_MATCHING} AND x.count >= %(least)s
        ORDER BY x.{column} DESC, x.score DESC, x.count DESC, o.id, x.relation, w.id
        LIMIT %(limit)s
        """,
        _parameters(corpus, node, relation)
        | {
            "limit": row_limit(limit),
            "least": checked_number("--min-count", min_count),
            "numbers": wanted and PLACE * (wanted + SPARE_EXAMPLES),
        },
    ).fetchall()
    found = [Collocation(*row[:-2]) for row in rows]
    if wanted:
        hits = [_hits(side, places or ()) for *_, side, places in rows]
        shown = iter(passages(connection, corpus, [hit for some in hits for hit in some]))
        for i, some in enumerate(hits):
            distinct: dict[str, Passage] = {}
            for passage in [next(shown) for _ in some]:
                distinct.setdefault(passage.text, passage)
            found[i] = replace(found[i], examples=tuple(distinct.values())[:wanted])
    return Rows.of(Collocation, found)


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


def _parameters(corpus: Corpus, node: Node | Sequence[int], relation: str | None) -> dict[str, Any]:
    node = node if isinstance(node, Node) else Node(node)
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
