"""Where a typed phrase stands in the corpus, in any inflection."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexdb.analysis.citation import GAP, expression_key
from lexdb.methods.tags import ENDING_TAGS
from lexdb.queries.concordance.passages import still_valid
from lexdb.queries.words.counts import whole
from lexdb.queries.words.phrases import tokenisations
from lexdb.queries.words.units import SPELT, UNIT_OF, Occurrence
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_arrays
from lexdb.store.unpacked import EXPRESSION_PLACES

MOST_TOKENS = 40


class _Form(NamedTuple):
    id: int
    word: int
    upos: str
    feats: str
    frequency: int


Tokenisation = tuple[tuple[_Form, ...], ...]  # for each token, what it may be, the commonest first


def find_occurrences(
    connection: Connection, corpus: Corpus, text: str, sides: Sequence[int]
) -> tuple[int, list[Occurrence]]:
    """The side and the occurrences of the commonest token sequence that `text` can be.

    With a gap, it must be one of the corpus's fixed expressions.
    """
    find = _find_expression if GAP in expression_key(text) else _find_sequence
    found = [(side, find(connection, corpus, text, side)) for side in sides]
    return max(found, key=lambda item: len(item[1]))


def gapped_expression(connection: Connection, corpus: Corpus, text: str, side: int) -> str:
    """The citation form of the fixed expression that `text` is, if it has a gap. Else ""."""
    if GAP not in (key := expression_key(text)):
        return ""
    query = """SELECT expression FROM lexdb_store.expressions
               WHERE corpus_id = %s AND side = %s AND key = %s ORDER BY id LIMIT 1"""
    return str(fetch_value(connection, query, [corpus.id, side, key]) or "")


def _find_expression(
    connection: Connection, corpus: Corpus, text: str, side: int
) -> list[Occurrence]:
    rows = connection.execute(
        f"""
        SELECT segment, positions FROM {EXPRESSION_PLACES} p
        WHERE corpus_id = %(corpus)s AND expression_id = (
            SELECT min(id) FROM lexdb_store.expressions
            WHERE corpus_id = %(corpus)s AND side = %(side)s AND key = %(key)s)
          AND {still_valid(whole(corpus), "expressions", "p.segment", "%(side)s")}
        ORDER BY segment
        """,
        {"corpus": corpus.id, "side": side, "key": expression_key(text)},
    ).fetchall()
    # A sentence that has it twice has the positions of both.
    usual = [size for size, _ in Counter(len(row[1]) for row in rows).most_common(1)]
    return [Occurrence(*row) for row in rows if len(row[1]) in usual]


def _find_sequence(
    connection: Connection, corpus: Corpus, text: str, side: int
) -> list[Occurrence]:
    splits = [c for c in tokenisations(connection, corpus, text, side) if 1 < len(c) <= MOST_TOKENS]
    words = {word for tokens in splits for token in tokens for word in token.alternatives.words}
    rows = connection.execute(
        """
        SELECT f.id, w.id, w.upos, f.feats, f.count
        FROM lexdb_store.forms f
        JOIN lexdb_store.words w ON w.corpus_id = f.corpus_id AND w.id = f.word_id
        WHERE f.corpus_id = %s AND f.word_id = ANY(%s) AND f.count > 0 ORDER BY f.count DESC, f.id
        """,
        [corpus.id, sorted(words)],
    )
    forms = [_Form(*row) for row in rows]
    analyses = [
        tuple(
            tuple(f for f in forms if f.id in own.forms or f.word in own.headwords)
            for own in (token.alternatives for token in tokens)
        )
        for tokens in splits
    ]
    unspaced = [[i for i, token in enumerate(tokens) if token.no_space_before] for tokens in splits]
    # A word with only punctuation after it is that word.
    kept = {
        tokens: own
        for tokens, own in zip(analyses, unspaced, strict=True)
        if any(options[0].upos != "PUNCT" for options in tokens[1:])
    }
    tried: set[Tokenisation] = set()
    japanese = corpus.langs[side] == "ja"
    for attempt in zip(*(_without_endings(tokens, japanese) for tokens in kept), strict=True):
        new = {c: own for c, own in zip(attempt, kept.values(), strict=True) if c not in tried}
        tried.update(new)
        found = (_occurrences(connection, corpus, *each) for each in new.items())
        if occurrences := max(found, key=len, default=[]):
            return occurrences
    return []


def _without_endings(tokens: Tokenisation, japanese: bool) -> Iterator[Tokenisation]:
    """A phrase without its tense and politeness; then without any ending but a negation."""
    for feats in ("Tense=Past", "Polite=Form"), ("",):
        stop = len(tokens)
        while stop > 2 and (
            tokens[stop - 1][0].upos == "PUNCT"
            or (japanese and _is_ending(tokens[stop - 1], feats))
        ):
            stop -= 1
        yield tokens[:stop]


def _is_ending(forms: Sequence[_Form], feats: Sequence[str]) -> bool:
    return "Polarity=Neg" not in forms[0].feats and any(
        form.upos in ENDING_TAGS and any(feat in form.feats for feat in feats)
        for form in forms
        if 10 * form.frequency >= forms[0].frequency
    )


def _occurrences(
    connection: Connection, corpus: Corpus, tokens: Tokenisation, unspaced: Sequence[int]
) -> list[Occurrence]:
    """No space may stand before the tokens at `unspaced`: "don't", but not "inthe"."""
    units = f"ARRAY(SELECT {UNIT_OF.format('own')} FROM unnest(%(words)s::int[]) own)"
    given = ({"corpus": corpus.id, "words": [form.word for form in options]} for options in tokens)
    words = [fetch_value(connection, f"SELECT {SPELT.format(units)}", each) for each in given]
    rarest, *others = sorted(
        range(len(tokens)), key=lambda i: sum(form.frequency for form in tokens[i])
    )

    def at(name: str, i: int) -> str:
        return f"{name}[position + {i - rarest}]"

    tests = "".join(f" AND {at('word_ids', i)} = ANY(%({i})s)" for i in others)
    tests += "".join(
        f" AND {at('starts', i)} <= {at('stops', i - 1)}" for i in unspaced if i < len(tokens)
    )
    # The index finds the sentences that have all the words.
    having = "".join(f" AND word_ids && (SELECT %({i})s::int[])" for i in others)
    rows = connection.execute(
        f"""
        SELECT segment, position - {rarest}
        FROM unnest(%({rarest})s::int[]) AS rarest (id),
             LATERAL {token_arrays(f"word_ids @> ARRAY[rarest.id] {having}")} sentence,
             unnest(array_positions(word_ids, rarest.id)) AS position
        WHERE true {tests} ORDER BY 1, 2
        """,
        {"corpus": corpus.id, **{str(i): ids for i, ids in enumerate(words)}},
    )
    return [Occurrence(segment, range(first, first + len(tokens))) for segment, first in rows]
