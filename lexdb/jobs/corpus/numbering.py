"""Giving ids to a corpus's words, forms and deprels, in the order in which they first occur."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, islice, repeat
from sys import intern
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.analysis.spelling import match_key
from lexdb.jobs.corpus.analysing import FORM_FIELDS, SEPARATOR
from lexdb.jobs.corpus.analysing import LONGEST_LEMMA as LONGEST_LEMMA
from lexdb.methods.arrays import Int32s, Int64s
from lexdb.store.arrays import read_lists
from lexdb.store.bulk import Columns
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

_ROWS_AT_ONCE = 50_000


class Numbering:
    """The vocabulary of a corpus as it changes. Ids that were given before never do.

    Of a stored corpus it holds only the words that are met, each with all its forms, so a small
    change takes little time. A word that loses its last token stays, with a count of 0.
    """

    def __init__(self, connection: Connection, corpus: Corpus | None) -> None:
        self._connection, self._corpus = connection, corpus
        self._words: dict[tuple[int, str, str], int] = {}  # side, lemma, upos
        self._forms: defaultdict[int, dict[str, int]] = defaultdict(dict)  # by side
        self._deprels: dict[str, int] = {}
        # Each stored word's reading and lexeme, which one with no forms (a multiword unit) keeps.
        self._stored: dict[int, list[str]] = {}
        self._sought: set[str] = set()  # lemmas
        self._word_count = forms = 0
        if corpus:
            self._word_count, forms = (self._next_id(table) for table in ("words", "forms"))
            (deprels,) = read_lists(connection, corpus, "deprels", "name")
            self._deprels = {name: id for id, name in enumerate(deprels)}
        self._counts = array("q", bytes(8 * forms))  # by form
        self._word_of = array("i", bytes(4 * forms))
        self._stored_deprels = len(self._deprels)
        self._deprels.setdefault("", 0)

    def number_forms(self, side: int, entries: Sequence[str]) -> Int32s:
        if self._corpus:
            lemmas = {entry.partition(SEPARATOR)[0] for entry in entries} - self._sought
            self._sought |= lemmas
            self._load("lemma = ANY(%b::text[])", list(lemmas))
        forms = self._forms[side]
        ids = np.fromiter(map(forms.get, entries, repeat(-1)), np.int32, len(entries))
        for index in np.flatnonzero(ids < 0).tolist():
            ids[index] = id = forms.setdefault(entries[index], len(self._counts))
            if id == len(self._counts):
                lemma, upos, _ = entries[index].split(SEPARATOR, 2)
                word = self._words.setdefault((side, lemma, intern(upos)), self._word_count)
                self._word_count += word == self._word_count
                self._word_of.append(word)
                self._counts.append(0)
        return ids

    def count(self, forms: Int32s) -> None:
        np.add.at(np.frombuffer(self._counts, np.int64), forms, 1)

    def discount(self, counts: Sequence[tuple[int, int, int]]) -> None:
        """Each form's word, its own id, and how many of its tokens go."""
        self._load("id = ANY(%b::int[])", [*{word for word, _, _ in counts} - self._stored.keys()])
        for _, form, count in counts:
            self._counts[form] -= count

    def number_deprels(self, names: Sequence[str]) -> Int32s:
        ids = [self._deprels.setdefault(name, len(self._deprels)) for name in names]
        return np.array(ids, np.int32)

    def word_of_form(self) -> Int32s:
        """This and the next two are by id, and right only for the words that were met."""
        return np.array(self._word_of, np.int32)

    def word_counts(self) -> Int64s:
        return np.bincount(self.word_of_form(), self._counts, self._word_count).astype(np.int64)

    def word_tags(self) -> NDArray[np.str_]:
        met = np.array([upos for _, _, upos in self._words], np.str_)
        tags = np.zeros(self._word_count, met.dtype)
        tags[list(self._words.values())] = met
        return tags

    def word_rows(self) -> Columns:
        usage: defaultdict[int, dict[tuple[str, ...], int]] = defaultdict(dict)
        for entry, id in chain.from_iterable(forms.items() for forms in self._forms.values()):
            counts, spellings = usage[self._word_of[id]], tuple(entry.rsplit(SEPARATOR, 2)[1:])
            counts[spellings] = counts.get(spellings, 0) + self._counts[id]
        # A tie goes by spelling, since the order of ids depends on the corpus's history.
        usual = [
            max(sorted(usage[id]), key=usage[id].__getitem__) if id in usage else self._stored[id]
            for id in self._words.values()
        ]
        ids = np.array(list(self._words.values()), np.int64)
        return {
            "id": ids,
            "side": [side for side, _, _ in self._words],
            "lemma": [lemma for _, lemma, _ in self._words],
            "key": [index_key(lemma) for _, lemma, _ in self._words],
            "upos": [upos for _, _, upos in self._words],
            "reading": [reading for reading, _ in usual],
            "lexeme": [lexeme for _, lexeme in usual],
            "count": self.word_counts()[ids],
        }

    def form_rows(self) -> Iterator[Columns]:
        """In the order of their ids."""
        entries = {id: entry for forms in self._forms.values() for entry, id in forms.items()}
        words, counts, ordered = self.word_of_form(), np.array(self._counts), sorted(entries)
        for start in range(0, len(ordered), _ROWS_AT_ONCE):
            ids = ordered[start : start + _ROWS_AT_ONCE]
            fields = SEPARATOR.join(map(entries.__getitem__, ids)).split(SEPARATOR)
            columns = {name: fields[i :: len(FORM_FIELDS)] for i, name in enumerate(FORM_FIELDS)}
            del columns["lemma"], columns["upos"]
            keys = list(map(index_key, columns["form"]))
            numbers = {"id": np.array(ids), "word_id": words[ids], "count": counts[ids]}
            yield {**columns, "key": keys, **numbers}

    def new_deprel_rows(self) -> Columns:
        names = list(islice(self._deprels, self._stored_deprels, None))
        return {"id": [self._deprels[name] for name in names], "name": names}

    def _next_id(self, table: str) -> int:
        return int(self._select("coalesce(max(id) + 1, 0)", table, "%s", True)[0][0])

    def _load(self, condition: str, values: Sequence[object]) -> None:
        words = self._select("id, side, lemma, upos, reading, lexeme", "words", condition, values)
        new = {word[0]: word[1:] for word in words if word[0] not in self._stored}
        for id, (side, lemma, upos, *spellings) in new.items():
            self._words[side, lemma, upos], self._stored[id] = id, spellings
        columns = f"id, count, word_id, {', '.join(FORM_FIELDS[2:])}"
        forms = self._select(columns, "forms", "word_id = ANY(%b::int[]) ORDER BY id", list(new))
        for id, count, word, *fields in forms:
            side, lemma, upos, *_ = new[word]
            self._forms[side][SEPARATOR.join([lemma, upos, *fields])] = id
            self._counts[id], self._word_of[id] = count, word

    def _select(self, columns: str, table: str, condition: str, value: object) -> list[Any]:
        assert self._corpus
        query = f"SELECT {columns} FROM lexdb_store.{table}_{self._corpus.id} WHERE {condition}"
        return self._connection.execute(query, [value], prepare=False).fetchall()


def index_key(spelling: str) -> str:
    return match_key(spelling)[:LONGEST_LEMMA]
