"""Lexical units and their spellings, related words, tentative rows, and the folders of sources."""

from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0012"
down_revision = "0011"

SCHEMA = "lexdb_store"

# Until now a phrasal verb's collocations stood under its verb, with the word's particle and the
# collocate's after the relation: "obj up", "obj_of  up". Each such verb becomes a unit, whose
# occurrences are the places of its relation `prt`.
_PHRASAL_VERBS = """
CREATE TEMPORARY TABLE phrasal_verbs AS
SELECT verb, particle, p.lemma, w.side, w.upos, w.key || ' ' || lower(particle) AS key, p.count,
       known.id IS NULL AS new,
       coalesce(known.id, (SELECT max(id) FROM {schema}.words_{corpus})
           + row_number() OVER (PARTITION BY known.id ORDER BY verb, particle))::int AS id
FROM (
    SELECT word_id AS verb, split_part(relation, ' ', 2) AS particle, min(phrasal_verb) AS lemma,
           max(count) AS count
    FROM {schema}.collocations_{corpus} WHERE phrasal_verb IS NOT NULL GROUP BY 1, 2
) p
JOIN {schema}.words_{corpus} w ON w.id = verb
LEFT JOIN {schema}.words_{corpus} known
  ON (known.side, known.lemma, known.upos) = (w.side, p.lemma, w.upos);

INSERT INTO {schema}.words_{corpus} (corpus_id, id, side, lemma, key, upos, reading, lexeme, count)
SELECT {corpus}, id, side, lemma, key, upos, '', '', 0 FROM phrasal_verbs WHERE new;

INSERT INTO {schema}.multiword_occurrences
    (corpus_id, segment, side, whole, head, word_id, positions)
SELECT {corpus}, places[i], p.side, true, places[i + 1], p.id,
       ARRAY[least(places[i + 1], places[i + 2]), greatest(places[i + 1], places[i + 2])]
FROM phrasal_verbs p
JOIN {schema}.collocations_{corpus} x ON x.word_id = p.verb AND x.relation = 'prt'
JOIN {schema}.words_{corpus} o ON o.id = x.collocate_id AND replace(o.lemma, ' ', '_') = particle,
generate_series(1, cardinality(places), 4) i
ON CONFLICT DO NOTHING;

INSERT INTO {schema}.spellings (corpus_id, word_id, rank, spelling_id, count, spelling, key)
SELECT {corpus}, p.id, 0, p.id, w.count + greatest(p.count, x.count), p.lemma, p.key
FROM phrasal_verbs p JOIN {schema}.words_{corpus} w ON w.id = p.id
LEFT JOIN (
    SELECT word_id, count(*) FROM {schema}.multiword_occurrences_{corpus} GROUP BY 1
) x ON x.word_id = p.id;

WITH old AS (
    DELETE FROM {schema}.collocations_{corpus} WHERE strpos(relation, ' ') > 0 RETURNING *
)
INSERT INTO {schema}.collocations_{corpus} AS known (corpus_id, word_id, collocate_id, relation,
    count, score, pmi, log_likelihood, surface, translation, places)
SELECT {corpus}, coalesce(w.id, word_id), coalesce(o.id, collocate_id),
       split_part(relation, ' ', 1), old.count, score, pmi, log_likelihood, surface, translation,
       places
FROM old
LEFT JOIN phrasal_verbs w ON (w.verb, w.particle) = (word_id, split_part(relation, ' ', 2))
LEFT JOIN phrasal_verbs o ON (o.verb, o.particle) = (collocate_id, split_part(relation, ' ', 3))
ON CONFLICT (word_id, relation, collocate_id, corpus_id)
DO UPDATE SET count = known.count + excluded.count, places = known.places || excluded.places;

DROP TABLE phrasal_verbs
"""

# The view reads the column phrasal_verb. Dropping it would lose users' grants and their own
# views, so it is emptied until the views are renewed, later in this transaction.
_EMPTY_VIEW = """
SELECT 'CREATE OR REPLACE VIEW lexdb.collocations AS SELECT ' || string_agg(
    'NULL::' || format_type(atttypid, atttypmod) || ' AS ' || quote_ident(attname),
    ', ' ORDER BY attnum)
FROM pg_attribute WHERE attrelid = to_regclass('lexdb.collocations') AND attnum > 0
"""


def upgrade() -> None:
    _create(
        "multiwords",
        ["pattern"],
        [["word_id"]],
        pattern=sa.BigInteger(),
        word_id=sa.Integer(),
        whole=sa.Boolean(),
        part_ids=postgresql.ARRAY(sa.Integer()),
    )
    _create(
        "multiword_occurrences",
        ["segment", "side", "head", "word_id"],
        [["word_id", "segment"]],
        segment=sa.Integer(),
        side=sa.SmallInteger(),
        whole=sa.Boolean(),
        head=sa.Integer(),
        word_id=sa.Integer(),
        positions=postgresql.ARRAY(sa.Integer()),
    )
    _create(
        "spellings",
        ["word_id", "rank"],
        [["key"], ["spelling"], ["spelling_id"]],
        word_id=sa.Integer(),
        rank=sa.Integer(),
        spelling_id=sa.Integer(),
        count=sa.Integer(),
        spelling=sa.Text(),
        key=sa.Text(),
    )
    _create(
        "related_words",
        ["word_id", "related_id"],
        [["related_id"]],
        word_id=sa.Integer(),
        related_id=sa.Integer(),
        score=sa.REAL(),
    )
    for table in "translations", "synonyms", "expressions", "terms":
        op.add_column(table, _flag("tentative"), schema=SCHEMA)
    folder = sa.Column("folder", sa.Text(), server_default="", nullable=False)
    op.add_column("sources", folder, schema=SCHEMA)
    op.add_column("resources", sa.Column("folders", postgresql.ARRAY(sa.Text())), schema=SCHEMA)
    op.execute(
        f"UPDATE {SCHEMA}.resources SET folders = array_fill(''::text, ARRAY[cardinality(sources)])"
    )
    op.alter_column("resources", "folders", nullable=False, schema=SCHEMA)
    query = f"SELECT DISTINCT corpus_id FROM {SCHEMA}.collocations WHERE phrasal_verb IS NOT NULL"
    for (corpus,) in op.get_bind().exec_driver_sql(query).all():
        _add_partition("spellings", corpus, "word_id", "spelling_id")
        _add_partition("multiword_occurrences", corpus, "word_id")
        op.get_bind().exec_driver_sql(_PHRASAL_VERBS.format(schema=SCHEMA, corpus=corpus))
    if statement := op.get_bind().exec_driver_sql(_EMPTY_VIEW).scalar():
        op.get_bind().exec_driver_sql(statement)
    op.drop_column("collocations", "phrasal_verb", schema=SCHEMA)


def _flag(name: str) -> sa.Column[bool]:
    return sa.Column(name, sa.Boolean(), server_default=sa.false(), nullable=False)


def _add_partition(table: str, corpus: int, *words: str) -> None:
    name = f"{SCHEMA}.{table}_{corpus}"
    keys = "".join(
        f", FOREIGN KEY ({column}, corpus_id) REFERENCES {SCHEMA}.words_{corpus} (id, corpus_id)"
        for column in words
    )
    op.execute(
        f"CREATE TABLE {name} (LIKE {SCHEMA}.{table},"
        f" CONSTRAINT one_corpus CHECK (corpus_id = {corpus}){keys})"
    )
    op.execute(f"ALTER TABLE {SCHEMA}.{table} ATTACH PARTITION {name} FOR VALUES IN ({corpus})")


def _create(table: str, key: list[str], indexes: list[list[str]], /, **columns: Any) -> None:
    op.create_table(
        table,
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        *(sa.Column(name, kind, nullable=False) for name, kind in columns.items()),
        sa.PrimaryKeyConstraint(*key, "corpus_id", name=op.f(f"{table}_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    for names in indexes:
        op.create_index(op.f(f"{table}_{'_'.join(names)}_idx"), table, names, schema=SCHEMA)
