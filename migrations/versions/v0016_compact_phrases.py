"""The phrase table without repeated keys, with Bloom filters for indexes, and its pairs packed."""

# By its installed name, which mypy does not know: Alembic loads this file outside any package.
from lexdb.migrations.versions.v0015_packed_rows import (  # type: ignore[import-not-found]
    arrays_of,
    empty_views,
    pack,
    refuse_additions,
    run,
)

revision = "0016"
down_revision = "0015"

_INDEXED = {
    "key": "key",
    "text": "(coalesce(nullif(coalesce(text, key), ''), replace(key, ' ', '')))",
    "lemma_key": "(coalesce(lemma_key, key))",
}
# What no view or command has shown. The two probabilities follow from the counts.
_LEFT_OUT = """forward backward chunks tight_source tight_target monotone_before monotone_after
               swap_before swap_after"""


def upgrade() -> None:
    empty_views("phrase_pairs")
    _pack_pairs()
    _shorten_phrases()


def _shorten_phrases() -> None:
    refuse_additions("phrases", "id count total side text key lemma_key form_ids word_ids")
    run("""
        CREATE TEMPORARY TABLE shortened AS
        SELECT corpus_id, id / 64 AS block, mod(id, 64) AS number, total, key,
               nullif(lemma_key, key) AS lemma_key,
               CASE text WHEN key THEN NULL WHEN replace(key, ' ', '') THEN '' ELSE text END,
               array_to_string(form_ids, ' ') AS form_ids
        FROM lexdb_store.phrases;
        TRUNCATE lexdb_store.phrases;
        DROP INDEX lexdb_store.phrases_key_idx, lexdb_store.phrases_text_idx,
                   lexdb_store.phrases_lemma_key_idx;
        ALTER TABLE lexdb_store.phrases DROP CONSTRAINT phrases_pkey,
            DROP COLUMN count, DROP COLUMN word_ids, ALTER form_ids TYPE text,
            ALTER text DROP NOT NULL, ALTER lemma_key DROP NOT NULL;
        ALTER TABLE lexdb_store.phrases RENAME id TO block;
        ALTER TABLE lexdb_store.phrases RENAME side TO number;
        INSERT INTO lexdb_store.phrases
            (corpus_id, block, number, total, key, lemma_key, text, form_ids)
        TABLE shortened ORDER BY corpus_id, key, block, number;
        DROP TABLE shortened;
        ALTER TABLE lexdb_store.phrases
            ADD CONSTRAINT phrases_pkey PRIMARY KEY (block, number, corpus_id)
    """)
    for name, expression in _INDEXED.items():
        run(f"""
            CREATE INDEX phrases_{name}_idx ON lexdb_store.phrases USING brin (
                {expression} text_bloom_ops(n_distinct_per_range=800, false_positive_rate=0.001)
            ) WITH (pages_per_range = 8)
        """)
    run("ANALYZE lexdb_store.phrases")


def _pack_pairs() -> None:
    run("ANALYZE lexdb_store.phrases, lexdb_store.phrase_pairs")  # a restore has not done so
    # The new key's columns, which are filled as the rows are packed.
    run("""
        ALTER TABLE lexdb_store.phrase_pairs ADD COLUMN source_block int,
            ADD COLUMN source_side smallint, ADD COLUMN target_side smallint
    """)
    key, order = "source_block source_side target_side", "source, target_block, target"
    kept = "count lexical_forward lexical_backward significance segment links"
    number = f"row_number() OVER (PARTITION BY corpus_id, {key.replace(' ', ',')} ORDER BY {order})"
    rows = f"""
        SELECT *, (({number} - 1) / 256)::int AS part
        FROM (SELECT x.corpus_id, a.side AS source_side, b.side AS target_side,
                     a.id / 64 AS source_block, mod(a.id, 64)::smallint AS source,
                     b.id / 64 AS target_block, mod(b.id, 64)::smallint AS target,
                     x.{", x.".join(kept.split())}
              FROM lexdb_store.phrase_pairs x
              JOIN lexdb_store.phrases a ON (a.corpus_id, a.id) = (x.corpus_id, x.source_id)
              JOIN lexdb_store.phrases b ON (b.corpus_id, b.id) = (x.corpus_id, x.target_id)) x
    """
    arrays = arrays_of(order, "source target", "smallint")
    arrays |= arrays_of(order, "target_block count segment")
    arrays |= arrays_of(order, "lexical_forward lexical_backward significance", "real")
    arrays["links"] = "text[]", f"array_agg(links ORDER BY {order})"
    old = f"source_id target_id {kept} {_LEFT_OUT}"
    pack("phrase_pairs", f"{key} part", old, arrays, rows)
    run(
        "CREATE INDEX phrase_pairs_target_blocks_idx ON lexdb_store.phrase_pairs"
        " USING gin (target_blocks)"
    )
