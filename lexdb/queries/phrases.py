"""A typed phrase as sequences of the corpus's own tokens.

The corpus's vocabulary cuts the phrase, not an analyser: a fragment would be analysed otherwise
than the sentences that hold it, and the corpus may have come with tokens of its own.
"""

from dataclasses import dataclass, field

from lexdb.analysis.spelling import match_key
from lexdb.queries.cql.patterns import Among, And, Glued, Or, Pattern, Series, Test, Token
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

LONGEST_TOKEN = 60  # characters, in a phrase of several
MOST_CUTS = 6


@dataclass
class Slot:
    """What one token may be: any form of the headwords, or one of the forms."""

    headwords: list[int] = field(default_factory=list)
    forms: list[int] = field(default_factory=list)
    words: set[int] = field(default_factory=set)  # of both
    count: int = 0


@dataclass(frozen=True)
class Step:
    slot: Slot
    glued: bool  # no space may come before it: "n't" in "don't"

    def token(self) -> Token:
        slot = self.slot
        test: Test = Among("word_id", slot.headwords, sorted(slot.words), slot.count)
        if slot.forms:
            test = Or((test, Among("form_id", slot.forms, sorted(slot.words), 0)))
        return Token(And((test, Glued())) if self.glued else test)


def phrase_patterns(connection: Connection, corpus: Corpus, text: str, side: int) -> list[Pattern]:
    cuts = cut_phrase(connection, corpus, text, side)
    return [Series(tuple(step.token() for step in cut)) for cut in cuts]


def cut_phrase(connection: Connection, corpus: Corpus, text: str, side: int) -> list[list[Step]]:
    """The ways to cut `text` into known tokens, those with the fewest first."""
    key = match_key(text)
    spans = {(0, len(key))} | {
        (start, stop)
        for start in range(len(key))
        for stop in range(start + 1, min(start + LONGEST_TOKEN, len(key)) + 1)
    }
    slots = _slots(connection, corpus, side, {key[start:stop] for start, stop in spans})
    cuts: list[list[list[Step]]] = [[[]], *([] for _ in key)]  # by where they end
    for start, stop in sorted(spans):
        if key[start] == " ":
            found = cuts[start] if stop == start + 1 else []
        elif slot := slots.get(key[start:stop]):
            pair = key[start - 1 : start + 1]
            step = Step(slot, start > 0 and pair.isalpha() and pair.upper() != pair)
            found = [[*cut, step] for cut in cuts[start]]
        else:
            continue
        cuts[stop] = sorted([*cuts[stop], *found], key=len)[:MOST_CUTS]
    return cuts[-1]


def _slots(connection: Connection, corpus: Corpus, side: int, keys: set[str]) -> dict[str, Slot]:
    rows = connection.execute(
        """
        SELECT key, id, NULL, count FROM lexdb_store.words
        WHERE corpus_id = %(corpus)s AND side = %(side)s AND key = ANY(%(keys)s) AND count > 0
        UNION ALL
        SELECT f.key, w.id, f.id, f.count
        FROM lexdb_store.forms f
        JOIN lexdb_store.words w ON w.corpus_id = f.corpus_id AND w.id = f.word_id
        WHERE f.corpus_id = %(corpus)s AND w.side = %(side)s AND f.key = ANY(%(keys)s)
          AND f.key <> w.key
        """,
        {"corpus": corpus.id, "side": side, "keys": sorted(keys)},
    )
    slots: dict[str, Slot] = {}
    for key, word, form, count in rows:
        slot = slots.setdefault(key, Slot())
        if form is None:
            slot.headwords.append(word)
        else:
            slot.forms.append(form)
        slot.words.add(word)
        slot.count += count
    return slots
