"""Where a typed phrase stands in the corpus, in any inflection."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product
from typing import NamedTuple

from lexdb.methods.phrases.answers import ENDINGS
from lexdb.queries.phrases import cut_phrase
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

MOST_PLACES = 300
MOST_TOKENS = 40
MOST_READINGS = 64  # of a phrase as lemmas


class _Form(NamedTuple):
    id: int
    word: int
    lemma_key: str
    upos: str
    feats: str
    frequency: int


Cut = tuple[tuple[_Form, ...], ...]  # for each token, what it may be, the commonest first


@dataclass(frozen=True)
class Phrase:
    side: int
    length: int
    lemma_keys: list[str]  # as in the phrase table
    places: list[tuple[int, int]]  # the first segments that have it, and its position from 1


def find_phrase(
    connection: Connection, corpus: Corpus, text: str, sides: Sequence[int]
) -> Phrase | None:
    """The commonest sequence of several tokens that `text` can be."""
    found = [p for side in sides if (p := _find_on_side(connection, corpus, text, side))]
    return max(found, key=lambda phrase: len(phrase.places), default=None)


def _find_on_side(connection: Connection, corpus: Corpus, text: str, side: int) -> Phrase | None:
    cuts = [c for c in cut_phrase(connection, corpus, text, side) if 1 < len(c) <= MOST_TOKENS]
    rows = connection.execute(
        """
        SELECT f.id, w.id, w.key, w.upos, f.feats, f.count
        FROM lexdb_store.forms f
        JOIN lexdb_store.words w ON w.corpus_id = f.corpus_id AND w.id = f.word_id
        WHERE f.corpus_id = %s AND f.word_id = ANY(%s) ORDER BY f.count DESC, f.id
        """,
        [corpus.id, sorted({word for cut in cuts for step in cut for word in step.slot.words})],
    )
    forms = [_Form(*row) for row in rows]
    readings = [
        tuple(
            tuple(f for f in forms if f.id in step.slot.forms or f.word in step.slot.headwords)
            for step in cut
        )
        for cut in cuts
    ]
    tried: set[Cut] = set()
    japanese = corpus.langs[side] == "ja"
    for attempt in zip(*(_attempts(cut, japanese) for cut in readings), strict=True):
        new = [cut for cut in dict.fromkeys(attempt) if cut not in tried]
        tried.update(new)
        found = [(cut, _places(connection, corpus, side, cut)) for cut in new]
        cut, places = max(found, key=lambda item: len(item[1]), default=((), []))
        if places:
            lemmas = product(*(dict.fromkeys(form.lemma_key for form in slot) for slot in cut))
            keys = [" ".join(reading) for reading in islice(lemmas, MOST_READINGS)]
            return Phrase(side, len(cut), keys, places)
    return None


def _attempts(cut: Cut, japanese: bool) -> Iterator[Cut]:
    """A phrase without its tense and politeness; then without any ending but a negation."""
    for feats in ("Tense=Past", "Polite=Form"), ("",):
        stop = len(cut)
        while stop > 2 and (
            cut[stop - 1][0].upos == "PUNCT" or (japanese and _is_ending(cut[stop - 1], feats))
        ):
            stop -= 1
        yield cut[:stop]


def _is_ending(forms: Sequence[_Form], feats: Sequence[str]) -> bool:
    return "Polarity=Neg" not in forms[0].feats and any(
        form.upos in ENDINGS and any(feat in form.feats for feat in feats)
        for form in forms
        if 10 * form.frequency >= forms[0].frequency
    )


def _places(connection: Connection, corpus: Corpus, side: int, cut: Cut) -> list[tuple[int, int]]:
    words = [sorted({form.word for form in slot}) for slot in cut]
    rarest, *others = sorted(range(len(cut)), key=lambda i: sum(form.frequency for form in cut[i]))
    tests = "".join(
        f"""
        AND (SELECT word_id FROM lexdb_store.tokens WHERE corpus_id = %(corpus)s
             AND segment = t.segment AND side = %(side)s AND position = t.position + {i - rarest}
        ) = ANY(%({i})s)"""
        for i in others
    )
    return connection.execute(
        f"""
        SELECT segment, position - {rarest} FROM (
            SELECT segment, position FROM lexdb_store.tokens
            WHERE corpus_id = %(corpus)s AND word_id = ANY(%({rarest})s)
            ORDER BY segment, position OFFSET 0
        ) t WHERE true {tests} LIMIT {MOST_PLACES}
        """,
        {"corpus": corpus.id, "side": side, **{str(i): ids for i, ids in enumerate(words)}},
    ).fetchall()
