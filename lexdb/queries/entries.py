"""A word's whole entry: the best of everything that the lexicon knows of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from lexdb.queries.collocations import Collocation, collocations
from lexdb.queries.examples import examples
from lexdb.queries.expressions import Expression, expressions
from lexdb.queries.passages import Passage
from lexdb.queries.resources import (
    DictionaryTranslation,
    ThesaurusSynonym,
    dictionary_translations,
    thesaurus_synonyms,
)
from lexdb.queries.rows import Rows, row_limit
from lexdb.queries.senses import Sense, senses
from lexdb.queries.synonyms import Synonym, synonyms
from lexdb.queries.translations import Translation, translations
from lexdb.queries.words import Headword, Word, frequent_forms
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

RELATIONS, EXAMPLES = 6, 3


@dataclass(frozen=True)
class Entry:
    """A headword in one part of speech."""

    corpus: str
    lang: str
    word: str
    upos: str
    reading: str  # in hiragana, or ""
    count: int
    per_million: float
    forms: tuple[str, ...]
    translations: Rows[Translation]
    collocations: Rows[Collocation]  # relation by relation, the most telling relation first
    synonyms: Rows[Synonym]
    examples: Rows[Passage]
    see_also: tuple[str, ...]
    dictionaries: Rows[DictionaryTranslation]  # the imported ones
    thesauri: Rows[ThesaurusSynonym]
    expressions: Rows[Expression]
    senses: Rows[Sense]  # without examples; none if the translations all mean much the same


def entries(connection: Connection, corpus: Corpus, headword: Headword, limit: int) -> Rows[Entry]:
    """One entry for each part of speech, with up to `limit` items in each of its lists."""
    see_also = tuple(dict.fromkeys(word.word for word in headword.others))[: row_limit(limit)]
    return Rows.of(Entry, (_entry(connection, corpus, w, see_also, limit) for w in headword.words))


def listed_entry(connection: Connection, corpus: Corpus | None, word: Word, limit: int) -> Entry:
    """The entry of a word that only a dictionary or a thesaurus has."""
    return Entry(
        corpus.name if corpus else "",
        word.lang,
        word.word,
        word.upos,
        word.reading,
        count=0,
        per_million=0.0,
        forms=(),
        translations=Rows.of(Translation, ()),
        collocations=Rows.of(Collocation, ()),
        synonyms=Rows.of(Synonym, ()),
        examples=Rows.of(Passage, ()),
        see_also=(),
        dictionaries=dictionary_translations(connection, corpus, word, (), limit),
        thesauri=thesaurus_synonyms(connection, corpus, word, limit),
        expressions=Rows.of(Expression, ()),
        senses=Rows.of(Sense, ()),
    )


def _entry(
    connection: Connection, corpus: Corpus, word: Word, see_also: tuple[str, ...], limit: int
) -> Entry:
    every = translations(connection, corpus, [word.id], 0)
    translated = Rows.of(Translation, every[: row_limit(limit)])
    passages = examples(connection, corpus, word.id, [t.translation for t in translated], EXAMPLES)
    return Entry(
        corpus.name,
        word.lang,
        word.word,
        word.upos,
        word.reading,
        word.count,
        1e6 * word.count / corpus.sides[corpus.side(word.lang)].tokens,
        tuple(frequent_forms(connection, corpus, word, 6)),
        translated,
        _sketch(collocations(connection, corpus, [word.id], None, 500 if limit else 0), limit),
        synonyms(connection, corpus, [word.id], limit),
        Rows.of(Passage, passages),
        see_also,
        dictionary_translations(connection, corpus, word, [t.translation for t in every], limit),
        thesaurus_synonyms(connection, corpus, word, limit),
        expressions(connection, corpus, word_ids=[word.id], limit=limit),
        _in_brief(senses(connection, corpus, word.id), translated, limit),
    )


def _in_brief(found: Sequence[Sense], shown: Sequence[Translation], limit: int) -> Rows[Sense]:
    """Above all the senses of the translations that the entry shows."""
    best = {row.translation for row in shown}
    told = [sense for sense in found if sense.contexts]
    told.sort(key=lambda sense: best.isdisjoint(sense.translations))
    kept = sorted(told[: row_limit(limit)], key=lambda sense: sense.sense)
    return Rows.of(Sense, kept if len(told) > 1 else ())


def _sketch(rows: Sequence[Collocation], limit: int) -> Rows[Collocation]:
    groups: dict[str, list[Collocation]] = {}
    repeated = [row for row in rows if row.count > 1]
    # A pair seen once is shown only for want of better.
    for row in repeated if 0 < limit <= len(repeated) else rows:
        groups.setdefault(row.relation, []).append(row)
    best = [group[: row_limit(limit)] for group in groups.values()]
    best.sort(key=lambda group: -sum(row.log_likelihood for row in group))
    return Rows.of(
        Collocation, (r for group in best[: RELATIONS if limit else None] for r in group)
    )
