"""Recording decisions, and keeping the verdicts in step with their history."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple, dataclass, fields, replace

from lexdb.store import locks
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus

KINDS = ("translation", "collocation", "synonym", "expression", "term")
REVIEWS = {"accept": "accepted", "reject": "rejected", "add": "added"}
STANDING = """d.action <> 'undo'
    AND NOT EXISTS (SELECT FROM lexdb_store.decisions u WHERE u.undoes = d.id)"""


@dataclass(frozen=True)
class Item:
    """An entry of the lexicon, by its words. A collocation with no relation stands for all.

    An expression's `other` is a translation, and no part of what it is known by.
    """

    kind: str
    lang: str
    word: str
    key: str
    upos: str = ""
    relation: str = ""
    other_lang: str = ""
    other: str = ""
    other_key: str = ""
    other_upos: str = ""

    def turned(self) -> "Item":
        ours = self.lang, self.word, self.key, self.upos
        theirs = self.other_lang, self.other, self.other_key, self.other_upos
        return Item(self.kind, *theirs, inverse(self.relation), *ours)

    @property
    def pair(self) -> tuple[str, ...]:
        """The key of a term or an expression is shared by its variants, which are judged apart."""
        if self.kind == "expression":
            return self.lang, self.word.lower()
        if self.kind == "term":
            return self.lang, self.word.lower(), self.other_lang, self.other.lower()
        return self.lang, self.key, self.other_lang, self.other_key

    @property
    def ways(self) -> tuple["Item", ...]:
        """From each word under which it is listed."""
        turned = self.turned()
        same = (turned.pair, turned.relation) == (self.pair, self.relation)
        return (self,) if same or self.kind in ("term", "expression") else (self, turned)


ITEM = ", ".join(field.name for field in fields(Item))
_VALUES = ", ".join("%s" for _ in fields(Item))


@dataclass(frozen=True)
class _Standing:
    id: int
    action: str
    note: str
    item: Item


def inverse(relation: str) -> str:
    """The relation as seen from the other word: obj:を and obj_of:を."""
    base, colon, marker = relation.partition(":")
    if base in ("", "conj", "window"):
        return relation
    return (base.removesuffix("_of") if base.endswith("_of") else f"{base}_of") + colon + marker


@contextmanager
def deciding(connection: Connection, corpus: Corpus) -> Iterator[None]:
    """One transaction. Reviewers take turns, but wait for no import or job."""
    with connection.transaction():
        connection.execute("SELECT pg_advisory_xact_lock(%s, %s)", [locks.REVIEW, corpus.id])
        yield


def decide(
    connection: Connection, corpus: Corpus, action: str, item: Item, note: str, reviewer: str
) -> tuple[int, bool]:
    """The decision's id, and whether it is new: one that repeats the last is not kept again."""
    history = _history(connection, corpus, item)
    bearing = [
        (each, way)
        for each in history
        for way in each.item.ways
        if way.pair == item.pair and (way.relation in ("", item.relation) or not item.relation)
    ]
    for last, way in bearing[-1:]:
        same = (last.action, way.relation) == (action, item.relation) and note in ("", last.note)
        if same and item.other.lower() in ("", way.other.lower()):
            return last.id, False
    if history and not item.other:  # an expression keeps the translation that it was given
        given = [each.item.other for each in history if each.action != "reject"]
        item = replace(item, other=given[-1] if given else "")
    number = _append(connection, corpus, action, item, note, reviewer, None)
    _settle(connection, corpus, item, [*history, _Standing(number, action, note, item)])
    return number, True


def undo(connection: Connection, corpus: Corpus, number: int, note: str, reviewer: str) -> int:
    query = f"SELECT {ITEM} FROM lexdb_store.decisions WHERE id = %s"
    item = Item(*connection.execute(query, [number]).fetchall()[0])
    undone = _append(connection, corpus, "undo", item, note, reviewer, number)
    _settle(connection, corpus, item, _history(connection, corpus, item))
    return undone


def count_decisions(connection: Connection, corpus: Corpus) -> int:
    """Those that were not undone."""
    query = f"SELECT count(*) FROM lexdb_store.decisions d WHERE corpus_id = %s AND {STANDING}"
    return int(fetch_value(connection, query, [corpus.id]))


def attested_words(
    connection: Connection, corpus: Corpus, with_results: bool
) -> set[tuple[int, str]]:
    """The words of standing decisions that the corpus has, as the decision's id and the word's key.

    `with_results` counts what only jobs find too: multiword units, terms and expressions.
    """
    rows = connection.execute(
        f"""
        SELECT d.id, x.key
        FROM lexdb_store.decisions d,
             LATERAL (VALUES (d.lang, d.key), (d.other_lang, d.other_key)) x (lang, key),
             lexdb_store.sides s
        WHERE d.corpus_id = %(corpus)s AND {STANDING} AND s.corpus_id = %(corpus)s
          AND s.lang = x.lang AND CASE d.kind
            WHEN 'term' THEN %(results)s AND EXISTS (
                SELECT FROM lexdb_store.terms WHERE corpus_id = %(corpus)s
                AND (source_side = s.side AND source_key = x.key
                     OR target_side = s.side AND target_key = x.key))
            WHEN 'expression' THEN %(results)s AND EXISTS (
                SELECT FROM lexdb_store.expressions
                WHERE corpus_id = %(corpus)s AND side = s.side AND key = x.key)
            ELSE EXISTS (
                SELECT FROM lexdb_store.words WHERE corpus_id = %(corpus)s
                AND side = s.side AND key = x.key AND (count > 0 OR %(results)s))
          END
        """,
        {"corpus": corpus.id, "results": with_results},
    )
    return set(rows)


def _append(
    connection: Connection,
    corpus: Corpus,
    action: str,
    item: Item,
    note: str,
    reviewer: str,
    undoes: int | None,
) -> int:
    query = f"""
        INSERT INTO lexdb_store.decisions (corpus_id, action, note, reviewer, undoes, {ITEM})
        VALUES (%s, %s, %s, %s, %s, {_VALUES}) RETURNING id
    """
    values = [corpus.id, action, note, reviewer, undoes, *astuple(item)]
    return int(fetch_value(connection, query, values))


def _history(connection: Connection, corpus: Corpus, item: Item) -> list[_Standing]:
    """The decisions that stand on the two words, in any relation and from either, oldest first."""
    rows = connection.execute(
        f"""
        SELECT id, action, note, {ITEM} FROM lexdb_store.decisions d
        WHERE corpus_id = %s AND kind = %s AND (key, other_key) IN ((%s, %s), (%s, %s))
          AND {STANDING} ORDER BY id
        """,
        [corpus.id, item.kind, item.key, item.other_key, item.other_key, item.key],
        prepare=False,  # a plan made while the table was empty would scan it all through an import
    )
    found = (_Standing(number, action, note, Item(*rest)) for number, action, note, *rest in rows)
    return [each for each in found if item.pair in (way.pair for way in each.item.ways)]


def _settle(connection: Connection, corpus: Corpus, item: Item, history: list[_Standing]) -> None:
    """The last decision holds, but an entry that was once added stays so when it is accepted."""
    verdicts: dict[tuple[str, ...], tuple[int, bool, str, Item]] = {}
    added: set[tuple[str, ...]] = set()
    for decision in history:
        for turned, way in enumerate(decision.item.ways):
            place = (*way.pair, way.relation)
            if decision.action == "add":
                added.add(place)
            verdicts[place] = decision.id, bool(turned), decision.action, way
            # One on all relations overrules the earlier ones on any.
            for each, (origin, side, _, earlier) in verdicts.items():
                if not way.relation and each[:-1] == way.pair:
                    verdicts[each] = origin, side, decision.action, earlier
    connection.execute(
        """
        DELETE FROM lexdb_store.verdicts v
        WHERE corpus_id = %s AND kind = %s AND (key, other_key) IN ((%s, %s), (%s, %s))
          AND (decision_id = ANY(%s)
               OR EXISTS (SELECT FROM lexdb_store.decisions WHERE undoes = v.decision_id))
        """,
        [
            *(corpus.id, item.kind, item.key, item.other_key, item.other_key, item.key),
            [decision.id for decision in history],
        ],
        prepare=False,
    )
    for place, (number, is_turned, action, way) in verdicts.items():
        review = "added" if place in added and action != "reject" else REVIEWS[action]
        connection.execute(
            f"""
            INSERT INTO lexdb_store.verdicts (corpus_id, decision_id, turned, review, {ITEM})
            VALUES (%s, %s, %s, %s, {_VALUES})
            """,
            [corpus.id, number, is_turned, review, *astuple(way)],
        )
