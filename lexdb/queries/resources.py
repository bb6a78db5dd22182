"""What imported dictionaries and thesauri say of a word."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import jaconv
from psycopg.rows import namedtuple_row

from lexdb.analysis.spelling import match_key
from lexdb.queries.rows import Rows, fetch_rows, row_limit
from lexdb.queries.words.headwords import Word
from lexdb.queries.words.spellings import COUNT_OF_KEY, other_spellings
from lexdb.queries.words.units import spellings
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

_MOST_GLOSSES = 5000


@dataclass(frozen=True)
class DictionaryTranslation:
    """A translation that an imported dictionary gives for a word.

    Attributes:
        dictionary: The name under which the dictionary was imported.
        sense: The sense's number in this list, from 1; 0 if the dictionary is read backwards.
        translation: The gloss or, if the dictionary is read backwards, its headword.
        note: The dictionary's remark on this gloss, or "".
        tags: The dictionary's own labels, such as those of grammar and usage, or "".
        attested: Whether the word has this translation in the corpus's lexicon too.
    """

    dictionary: str
    sense: int
    translation: str
    note: str
    tags: str
    attested: bool


@dataclass(frozen=True)
class ThesaurusSynonym:
    """A word that an imported thesaurus lists in a group with the headword.

    Attributes:
        thesaurus: The name under which the thesaurus was imported.
        synonym: The other word.
        definition: The definition of the first group that the two share, or "".
    """

    thesaurus: str
    synonym: str
    definition: str


def listed_word(
    connection: Connection, text: str, lang: str | None, pos: str | None
) -> Word | None:
    """The word that a dictionary or thesaurus lists under a spelling or reading."""
    key = match_key(text)
    row = connection.execute(
        """
        SELECT lang, word, upos, reading FROM (
            SELECT lang, word, upos, reading, (key <> %(key)s)::int * 3 AS rank, resource_id, id
            FROM lexdb_store.glosses WHERE key = %(key)s OR reading = %(kana)s
            UNION ALL
            SELECT translation_lang, translation, upos, '', 1, resource_id, id
            FROM lexdb_store.glosses WHERE translation_key = %(key)s
            UNION ALL
            SELECT lang, word, upos, '', 2, resource_id, id
            FROM lexdb_store.group_words w JOIN lexdb_store.groups g USING (resource_id)
            WHERE key = %(key)s AND g.id = w.group_id
        ) found
        WHERE lang = coalesce(%(lang)s, lang)
          AND upos IN (coalesce(upper(%(pos)s::text COLLATE "C"), upos), '')
        ORDER BY rank, word <> %(text)s, resource_id, id LIMIT 1
        """,
        {"text": text, "key": key, "kana": jaconv.kata2hira(key), "lang": lang, "pos": pos},
    ).fetchone()
    return Word(-1, row[0], row[1], row[2] or "X", row[3], 0) if row else None


def has_resources(connection: Connection) -> bool:
    return bool(connection.execute("SELECT FROM lexdb_store.resources LIMIT 1").rowcount)


def dictionary_translations(
    connection: Connection, corpus: Corpus | None, word: Word, attested: Sequence[str], limit: int
) -> Rows[DictionaryTranslation]:
    """From each dictionary, `limit` senses; or, read backwards, that many headwords."""
    key = match_key(word.word)
    # Dictionaries list 勉強する as 勉強, and a word in kana under its kanji.
    spelling_keys = _spellings(connection, corpus, word)
    keys = (
        [*spelling_keys, *map(_without_suru, spelling_keys)]
        if word.upos == "VERB"
        else spelling_keys
    )
    with connection.cursor(row_factory=namedtuple_row) as cursor:
        rows: list[Any] = cursor.execute(
            f"""
            SELECT r.name, x.* FROM (
                SELECT resource_id, id, entry, sense, key, reading, upos, translation, note, tags,
                       0 AS count
                FROM lexdb_store.glosses
                WHERE lang = %(lang)s AND (key = ANY(%(keys)s) OR reading = %(key)s)
                UNION ALL
                SELECT resource_id, id, entry, 0, translation_key, '', upos, word, '', tags,
                       {COUNT_OF_KEY.format("g.key")}
                FROM lexdb_store.glosses g
                WHERE translation_lang = %(lang)s AND translation_key = ANY(%(spelt)s)
            ) x JOIN lexdb_store.resources r ON r.id = x.resource_id
            ORDER BY r.name COLLATE "C", x.count DESC, x.id LIMIT %(most)s
            """,
            {
                "corpus": corpus and corpus.id,
                "lang": word.lang,
                "key": key,
                "keys": keys,
                "spelt": spelling_keys,
                "most": _MOST_GLOSSES,
            },
        ).fetchall()
    ranks = {_without_suru(text): rank for rank, text in reversed(list(enumerate(attested)))}
    if corpus and rows:
        others = other_spellings(connection, corpus, map(match_key, attested))
        ranks = {
            _without_suru(k): ranks[_without_suru(own)]
            for own, some in others.items()
            for k in some
        } | ranks
    found = []
    for name in dict.fromkeys(row.name for row in rows):
        own = _fitting([row for row in rows if row.name == name], word, keys)
        found += _senses(own, ranks, row_limit(limit))
    return Rows.of(DictionaryTranslation, found)


def confirmed(
    connection: Connection, corpus: Corpus, word: Word, translations: Sequence[str]
) -> set[str]:
    """Those of the word's translations that a dictionary lists too, in any of their spellings."""
    rows = dictionary_translations(connection, corpus, word, (), 0) if translations else ()
    listed = {_without_suru(row.translation) for row in rows}
    keys = {text: match_key(text) for text in translations if listed}
    others = other_spellings(connection, corpus, keys.values()) if keys else {}
    return {
        text
        for text, key in keys.items()
        if listed & {*map(_without_suru, [key, *others.get(key, ())])}
    }


def _spellings(connection: Connection, corpus: Corpus | None, word: Word) -> list[str]:
    """The keys of the word's spellings, its own first."""
    others = spellings(connection, corpus, word.id) if corpus else ()
    return [*dict.fromkeys(match_key(text) for text in (word.word, *(s.spelling for s in others)))]


def _fitting(rows: Sequence[Any], word: Word, keys: Sequence[str]) -> Sequence[Any]:
    """The rows of the word's own spelling, reading and part of speech, as far as there are any."""
    key = match_key(word.word)
    # Other spellings tell which of the words with this reading it is.
    other_spelling = [row for row in rows if row.key in keys and row.key != _without_suru(key)]
    rows = [row for row in rows if row.key == key] or other_spelling or rows
    rows = [row for row in rows if row.reading in (word.reading, "")] or rows
    if word.count:
        rows = [row for row in rows if row.upos in (word.upos, "")] or rows
    return rows


def _senses(
    rows: Sequence[Any], ranks: Mapping[str, int], most: int | None
) -> list[DictionaryTranslation]:
    """Senses with an attested translation come first, in the order that the corpus ranks them."""

    def rank(row: Any) -> int:
        return ranks.get(_without_suru(row.translation), _MOST_GLOSSES)

    senses: dict[tuple[int, int], dict[str, Any]] = {}
    for row in rows:
        senses.setdefault((row.entry, row.sense), {}).setdefault(row.translation, row)
    distinct: dict[tuple[str, ...], list[Any]] = {}
    for sense in sorted(senses.values(), key=lambda sense: min(map(rank, sense.values()))):
        glosses = list(sense.values())
        if glosses[0].sense == 0:  # read backwards, an entry's rows are spellings of one word
            glosses = [min(glosses, key=rank)]
        distinct.setdefault(tuple(row.translation for row in glosses), glosses)
    return [
        DictionaryTranslation(
            r.name,
            r.sense and number,
            r.translation,
            r.note,
            r.tags,
            _without_suru(r.translation) in ranks,
        )
        for number, glosses in enumerate(list(distinct.values())[:most], 1)
        for r in glosses
    ]


def _without_suru(word: str) -> str:
    return match_key(word).removesuffix("する") or word


def thesaurus_synonyms(
    connection: Connection, corpus: Corpus | None, word: Word, limit: int
) -> Rows[ThesaurusSynonym]:
    """First those that share the most groups with the word, then the corpus's commonest."""
    return fetch_rows(
        connection,
        ThesaurusSynonym,
        f"""
        SELECT r.name AS thesaurus, min(o.word COLLATE "C") AS synonym,
               (array_agg(g.definition ORDER BY g.id))[1] AS definition
        FROM lexdb_store.group_words x
        JOIN lexdb_store.groups g ON (g.resource_id, g.id) = (x.resource_id, x.group_id)
        JOIN lexdb_store.group_words o ON (o.resource_id, o.group_id) = (g.resource_id, g.id)
        JOIN lexdb_store.resources r ON r.id = g.resource_id
        WHERE o.key <> ALL(%(spelt)s) AND g.lang = %(lang)s AND x.key = (
            SELECT key FROM unnest(%(spelt)s::text[]) WITH ORDINALITY AS spelt (key, rank)
            WHERE EXISTS (SELECT FROM lexdb_store.group_words WHERE key = spelt.key)
            ORDER BY rank LIMIT 1)
          AND (g.upos IN (%(upos)s, '') OR %(upos)s = 'X')
        GROUP BY r.name, o.key
        ORDER BY count(*) DESC, {COUNT_OF_KEY.format("o.key")} DESC, min(o.position),
                 o.key COLLATE "C", r.name COLLATE "C"
        LIMIT %(limit)s
        """,
        {
            "corpus": corpus and corpus.id,
            "spelt": _spellings(connection, corpus, word),
            "lang": word.lang,
            "upos": "NOUN" if word.upos == "PROPN" else word.upos,
            "limit": row_limit(limit),
        },
    )
