"""Which translation of a word fits in which context."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

from lexdb.analysis.spelling import match_key
from lexdb.queries.collocations.relations import is_asked
from lexdb.queries.concordance.passages import Hit, Passage, passages_or_none, still_valid
from lexdb.queries.review.verdicts import shown, verdicts_on
from lexdb.queries.rows import Rows, fetch_rows, row_limit
from lexdb.queries.senses.sentences import unit_occurrences
from lexdb.queries.words.headwords import Word, clean_query
from lexdb.store.casing import lower
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.unpacked import SENSE_SCORES

LEAST_DRAWN = 0.05  # of a row's best score
CONTEXTS_PER_SENSE = 4
LEAST_COUNT, LEAST_SHARE = 3, 0.02  # of a sense that is shown; the share is of the word's uses
CANDIDATE_CONTEXTS = 25  # for each translation, so that a common word takes little longer


@dataclass(frozen=True)
class SenseScore:
    """How well one translation of a word fits in one context: a cell of its `SenseMatrix`.

    Attributes:
        word: The ambiguous word.
        upos: The word's Universal Dependencies part of speech, such as `VERB`.
        relation: Its relation to the context, as in `Collocation`; `sentence` for the method `sum`.
        context: The word that it occurs with.
        translation: One of its translations.
        score: How well the translation fits in this context, from 0 to 1.
        sense: The number of the `Sense` that the translation belongs to.
        count: How often word, context and translation occur together; 0 if the score is inferred.
        method: What scored it: `arguments`, `sum`, `comparable` or `comparable-published`.
        review: The verdict on the translation: `accepted`, `rejected` or `added`; "" if none.
    """

    word: str
    upos: str
    relation: str
    context: str
    translation: str
    score: float
    sense: int
    count: int
    method: str
    review: str = ""


@dataclass(frozen=True)
class Sense:
    """A sense of a word: a group of its translations that mean much the same.

    Attributes:
        sense: The sense's number, from 1 for the commonest.
        translations: Its translations, the commonest first.
        count: How often the word is translated by them; from comparable corpora, an estimate.
        contexts: Up to four words that best indicate the sense. One seen only once is left out.
        example: A sentence that shows it; None if there is none, and always in an `Entry`.
    """

    sense: int
    translations: tuple[str, ...]
    count: int
    contexts: tuple[str, ...]
    example: Passage | None = None


@dataclass(frozen=True)
class SenseContext:
    """One row of a `SenseMatrix`: how each translation fits in one context.

    Attributes:
        relation: The word's relation to the context, named as in `Collocation`.
        context: The word that it occurs with.
        sense: The number of the sense whose translations have the highest total score here.
        scores: For each of the matrix's `translations`, how well it fits here, from 0 to 1.
        counts: For each of the matrix's `translations`, how often it was seen here.
    """

    relation: str
    context: str
    sense: int
    scores: tuple[float, ...]
    counts: tuple[int, ...]

    def shown_score(self, column: int) -> float:
        """A score as tables draw it: 0 if it is under a twentieth of the row's best.

        Args:
            column: The translation's index in the matrix's `translations`, from 0.
        """
        return self.scores[column] if self.scores[column] >= LEAST_DRAWN * max(self.scores) else 0


@dataclass(frozen=True)
class SenseMatrix:
    """A table of contexts by translations, for a word in one part of speech.

    Attributes:
        word: The ambiguous word.
        upos: The word's Universal Dependencies part of speech, such as `VERB`.
        lang: The code of its language, such as `ja`.
        senses: Its senses, the commonest first.
        translations: The columns: the translations of all the senses, sense by sense.
        contexts: The rows: the contexts that best indicate each sense, sense by sense.
    """

    word: str
    upos: str
    lang: str
    senses: tuple[Sense, ...]
    translations: tuple[str, ...]
    contexts: tuple[SenseContext, ...]


# The translations that the reviewers' verdicts let through.
_SENSES = f"""(
    SELECT * FROM (
        SELECT s.*, coalesce((
            SELECT review FROM lexdb_store.words w, lexdb_store.verdicts v
            WHERE w.corpus_id = %(corpus)s AND w.id = s.word_id AND v.corpus_id = %(corpus)s
              AND v.key = w.key AND v.kind = 'translation' AND v.other_lang = s.translation_lang
              AND v.lang = (%(langs)s::text[])[w.side + 1]
              AND {lower("v.other")} = {lower("s.translation")}
            LIMIT 1), '') AS review
        FROM lexdb_store.senses s WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s) OFFSET 0
    ) s WHERE review = ANY(%(shown)s)
)"""

# From comparable corpora the sentence's words are many and weak, so they are shown only on request.
_IS_SHOWN = f"""{is_asked("x.relation")}
    AND (x.relation <> 'sentence' OR x.method = 'sum' OR %(relation)s::text IS NOT NULL)"""

# Of two methods in one run, the first by name is shown. The other is only there for comparison.
_SCORES = f"""
    SELECT word_id, relation, context_id, translation, score, count, method FROM {SENSE_SCORES} x
    WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s) AND {_IS_SHOWN}
      AND method = (SELECT min(method COLLATE "C") FROM lexdb_store.sense_scores
                    WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s))
"""

# A context indicates the sense that has the greatest share of its scores. Within a sense, contexts
# are ranked by
#     salience = (count + score) · share² · ln(1 + share / prior),
# doubled for an object or a particle. The prior is the sense's smoothed relative frequency. A
# context that was seen once (a hapax) may be chance, so it comes last. The planner expects few
# scores, and IS TRUE makes it hash the candidates all the same.
_CONTEXTS = f"""
    WITH scores AS MATERIALIZED ({_SCORES}), own AS MATERIALIZED {_SENSES}, candidates AS (
        SELECT relation, context_id FROM (
            SELECT relation, context_id, row_number() OVER (
                PARTITION BY translation COLLATE "C" ORDER BY count + score DESC, context_id
            ) AS rank
            FROM scores WHERE %(weighed)s::int IS NULL OR count > 0 OR method ^@ 'comparable'
        ) heaviest WHERE rank <= coalesce(%(weighed)s, rank)
    ), cells AS MATERIALIZED (
        SELECT x.*, sense FROM scores x JOIN own USING (word_id, translation)
        WHERE ((relation, context_id) IN (SELECT * FROM candidates)) IS TRUE
    ), priors AS MATERIALIZED (
        SELECT sense, (sum(count) + 1) / sum(sum(count) + 1) OVER ()::float AS prior
        FROM own GROUP BY sense
    ), pointed AS (
        SELECT DISTINCT ON (relation, context_id) relation, context_id, sense,
               sum(count) AS seen, sum(count) + sum(score) AS evidence,
               split_part(relation, ':', 1) IN ('obj', 'obj_of', 'prt') AS core,
               sum(score) / sum(sum(score)) OVER (PARTITION BY relation, context_id) AS share
        FROM cells WHERE score > 0 GROUP BY relation, context_id, sense
        ORDER BY relation, context_id, sum(score) DESC, sense
    ), named AS (
        SELECT DISTINCT ON (relation, context) * FROM (
            SELECT pointed.*, prior, seen = 1 AS hapax,
                   (1 + core::int) * evidence * share ^ 2 * ln(1 + share / prior) AS salience,
                   (SELECT lemma FROM lexdb_store.words
                    WHERE corpus_id = %(corpus)s AND id = context_id) AS context
            FROM pointed JOIN priors USING (sense)
        ) weighed ORDER BY relation, context, salience DESC, context_id
    ), ranked AS (
        SELECT *, row_number() OVER (
            PARTITION BY sense ORDER BY hapax, salience DESC, relation COLLATE "C", context_id
        ) AS rank
        FROM named
    ), turns AS (
        SELECT *, row_number() OVER (ORDER BY hapax, rank / sqrt(prior), sense)
                  <= coalesce(%(limit)s, 'Infinity'::float) AS chosen,
               rank <= {2 * CONTEXTS_PER_SENSE} AND NOT hapax AS indicates
        FROM ranked
    )
    SELECT min(sense), relation, min(context), bool_or(indicates),
           json_object_agg(translation, json_build_array(score, count)) FILTER (WHERE score >= 0)
    FROM (
        SELECT relation, context_id, sense, rank, context, indicates, NULL::text AS translation,
               NULL::real AS score, NULL::int AS count
        FROM turns WHERE chosen OR indicates
        UNION ALL
        SELECT relation, context_id, NULL, NULL, NULL, NULL, translation, score, count FROM cells
        WHERE ((relation, context_id)
               IN (SELECT relation, context_id FROM turns WHERE chosen)) IS TRUE
    ) x GROUP BY relation, context_id ORDER BY min(sense), min(rank)
"""


class _Context(NamedTuple):
    sense: int
    relation: str
    context: str
    indicates: bool
    cells: dict[str, tuple[float, int]]  # each translation's score and count, if asked for


def sense_scores(
    connection: Connection,
    corpus: Corpus,
    word_ids: Sequence[int],
    relation: str | None,
    limit: int,
    reviewed: str | None = None,
) -> Rows[SenseScore]:
    """`relation` is a name (`obj_of:を`) or a part of one, as for collocations."""
    return fetch_rows(
        connection,
        SenseScore,
        f"""
        SELECT w.lemma AS word, w.upos, relation, o.lemma AS context, translation, score, sense,
               x.count, method, review
        FROM ({_SCORES}) x JOIN {_SENSES} s USING (word_id, translation)
        JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = x.word_id
        JOIN lexdb_store.words o ON o.corpus_id = %(corpus)s AND o.id = x.context_id
        ORDER BY score DESC, x.count DESC, w.id, relation COLLATE "C", o.id, translation COLLATE "C"
        LIMIT %(limit)s
        """,
        _parameters(corpus, word_ids, relation, reviewed) | {"limit": row_limit(limit)},
    )


def senses(
    connection: Connection,
    corpus: Corpus,
    word_id: int,
    relation: str | None = None,
    reviewed: str | None = None,
) -> list[Sense]:
    """A word's senses, without their examples. A word with one translation has none."""
    return _senses(connection, _parameters(corpus, [word_id], relation, reviewed), 0)[0]


def _senses(
    connection: Connection, parameters: dict[str, Any], limit: int | None
) -> tuple[list[Sense], list[_Context]]:
    """With the contexts that indicate them, and `limit` contexts with their cells."""
    groups = connection.execute(
        f"""
        SELECT sense, array_agg(translation ORDER BY count DESC, translation COLLATE "C"),
               sum(count)
        FROM {_SENSES} s GROUP BY sense ORDER BY sense
        """,
        parameters,
    ).fetchall()
    if not groups:
        return [], []

    def contexts(limit: int | None, weighed: int | None) -> list[_Context]:
        rows = connection.execute(_CONTEXTS, parameters | {"limit": limit, "weighed": weighed})
        return [_Context(*row) for row in rows]

    is_brief = limit is not None and limit <= CANDIDATE_CONTEXTS
    rows = contexts(limit if is_brief else 0, CANDIDATE_CONTEXTS)
    # One word may indicate the sense in several relations, so there are some to spare.
    indicators = {
        sense: tuple(dict.fromkeys(row.context for row in own if row.indicates))[
            :CONTEXTS_PER_SENSE
        ]
        for sense, own in groupby(rows, lambda row: row.sense)
    }
    found = [Sense(n, tuple(words), count, indicators.get(n, ())) for n, words, count in groups]
    rows = rows if is_brief else contexts(limit, limit and min(limit, 10**6))
    return found, [row for row in rows if row.cells]


def supported_senses(found: Sequence[Sense]) -> list[Sense]:
    """Those that are common enough, and have a context that is no hapax."""
    least = max(LEAST_COUNT, LEAST_SHARE * sum(sense.count for sense in found))
    return [sense for sense in found if sense.contexts and sense.count >= least]


def sense_matrix(
    connection: Connection,
    corpus: Corpus,
    word: Word,
    relation: str | None,
    limit: int,
    reviewed: str | None = None,
) -> SenseMatrix | None:
    """The matrix with `limit` contexts. A translation that a reviewer added is a sense with none.

    Contexts are taken in order of rank / √prior, so a common sense gets more of them.
    """
    parameters = _parameters(corpus, [word.id], relation, reviewed)
    found, rows = _senses(connection, parameters, row_limit(limit))
    if not found:
        return None
    listed = {match_key(translation) for sense in found for translation in sense.translations}
    for verdict in verdicts_on(connection, corpus, [word.word], word.lang, "translation"):
        fits = verdict.upos in ("", word.upos) and verdict.other_key not in listed
        if fits and verdict.review == "added":
            found.append(Sense(found[-1].sense + 1, (verdict.other,), 0, ()))
    columns = tuple(translation for sense in found for translation in sense.translations)
    contexts = tuple(
        SenseContext(
            row.relation,
            row.context,
            row.sense,
            tuple(float(row.cells.get(column, (0, 0))[0]) for column in columns),
            tuple(row.cells.get(column, (0, 0))[1] for column in columns),
        )
        for row in rows
    )
    examples = _examples(connection, corpus, word, columns)
    with_examples = tuple(replace(sense, example=examples.get(sense.sense)) for sense in found)
    return SenseMatrix(word.word, word.upos, word.lang, with_examples, columns, contexts)


def _examples(
    connection: Connection, corpus: Corpus, word: Word, translations: Sequence[str]
) -> dict[int, Passage]:
    """For each sense, the example of its commonest translation that has one."""
    translated = "coalesce(array_position(%(langs)s::text[], s.translation_lang) - 1, x.side)"
    rows = connection.execute(
        f"""
        SELECT DISTINCT ON (sense) sense, segment, side, array_agg(DISTINCT marked)
        FROM lexdb_store.senses s,
             LATERAL ({unit_occurrences("s.word_id", "segment = s.example_segment")} OFFSET 0) x,
             unnest(positions) AS marked
        WHERE s.corpus_id = %(corpus)s AND s.word_id = %(word)s AND translation = ANY(%(listed)s)
          AND {still_valid(corpus, "senses", "x.segment", "x.side")}
          AND {still_valid(corpus, "senses", "x.segment", translated)}
        GROUP BY sense, count, translation, segment, side
        ORDER BY sense, count DESC, translation COLLATE "C"
        """,
        {"corpus": corpus.id, "word": word.id, "listed": [*translations], "langs": [*corpus.langs]},
    ).fetchall()
    found = passages_or_none(connection, corpus, [Hit(*row[1:]) for row in rows])
    return {row[0]: passage for row, passage in zip(rows, found, strict=True) if passage}


def _parameters(
    corpus: Corpus, word_ids: Sequence[int], relation: str | None, reviewed: str | None
) -> dict[str, Any]:
    name = clean_query(relation) if relation else None
    return {
        "corpus": corpus.id,
        "words": list(word_ids),
        "relation": name,
        "langs": list(corpus.langs),
        "shown": shown(reviewed),
    }
