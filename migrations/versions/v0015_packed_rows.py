"""Tokens and other large tables as rows of arrays, and words' text in the reviewed tables."""

from alembic import op

revision = "0015"
down_revision = "0014"

# These read the old columns.
_VIEWS = """tokens dependencies alignments word_patterns phrase_patterns context_vectors
            sense_scores expression_occurrences term_occurrences"""
_EMPTY_VIEW = """
SELECT 'CREATE OR REPLACE VIEW ' || attrelid::regclass || ' AS SELECT ' || string_agg(
    'NULL::' || format_type(atttypid, atttypmod) || ' AS ' || quote_ident(attname),
    ', ' ORDER BY attnum)
FROM pg_attribute WHERE attrelid = to_regclass('lexdb.{}') AND attnum > 0 GROUP BY attrelid
"""
# A view of the columns that stay would go on working, and show other rows.
_ADDITIONS = """
DO $$ DECLARE added text; BEGIN
    SELECT attname INTO added FROM pg_attribute
    WHERE attrelid = 'lexdb_store.{table}'::regclass AND attnum > 0 AND NOT attisdropped
      AND attname <> ALL('{{{known}}}');
    IF FOUND THEN RAISE EXCEPTION USING MESSAGE =
        'lexdb_store.{table} has a column of your own, ' || added || ', which the new format has '
        'no place for; copy it to a table of your own, and drop it. Nothing was changed';
    END IF;
    SELECT string_agg(DISTINCT v.oid::regclass::text, ', ') INTO added
    FROM pg_depend JOIN pg_rewrite rule ON classid = 'pg_rewrite'::regclass AND rule.oid = objid
    JOIN pg_class v ON v.oid = ev_class
    WHERE refclassid = 'pg_class'::regclass
      AND refobjid IN (SELECT relid FROM pg_partition_tree('lexdb_store.{table}'));
    IF added IS NOT NULL THEN RAISE EXCEPTION USING MESSAGE =
        'views of your own (' || added || ') read lexdb_store.{table}, whose rows change in the '
        'new format; drop them, or base them on the views of schema lexdb. Nothing was changed';
    END IF;
END $$
"""

_POSITIONS = """
    string_to_array(string_agg(array_to_string(positions, ','), ',' ORDER BY segment), ',')::int[]
"""
_WITH_ENDS = """
    SELECT *, sum(cardinality(positions)) OVER (
        PARTITION BY corpus_id, expression_id, part ORDER BY segment)::int AS last FROM ({}) x
"""


def upgrade() -> None:
    empty_views(_VIEWS)

    columns = "position word_id form_id deprel_id head start stop"
    arrays = arrays_of("position", "word_id form_id head start stop")
    arrays |= arrays_of("position", "deprel_id", "smallint")
    added = {"length": ("int", "count(*)::int"), **arrays}
    pack("tokens", "segment side", columns, added, "TABLE lexdb_store.tokens")
    run("CREATE INDEX tokens_long_idx ON lexdb_store.tokens (segment) WHERE length > 1000")

    order = 'relation COLLATE "C", context_id'
    cells = arrays_of(order, "context_id count") | arrays_of(order, "relation", "text")
    for table, key, value in (
        ("context_vectors", "word_id", "weight"),
        ("sense_scores", "word_id method translation", "score"),
    ):
        added = cells | arrays_of(order, value, "real")
        columns = f"context_id count relation {value}"
        pack(table, f"{key} part", columns, added, _in_parts(table, key, order, 128))

    rows = _WITH_ENDS.format(_in_parts("expression_places", "expression_id", "segment", 64))
    added = arrays_of("segment", "segment") | {
        "positions": ("int[]", _POSITIONS),
        "ends": ("int[]", "array_agg(last ORDER BY segment)"),
    }
    pack("expression_places", "expression_id part", "segment positions", added, rows)

    order, columns = "segment, source_first", "source_first source_last target_first target_last"
    rows, columns = _in_parts("term_places", "term_id", order, 64), f"segment {columns}"
    pack("term_places", "term_id part", columns, arrays_of(order, columns), rows)

    for table, ids in (
        ("tokens", "word_ids, form_ids"),
        ("context_vectors", "context_ids"),
        ("sense_scores", "context_ids"),
    ):
        name = f"{table}_{ids.replace(', ', '_')}_idx"
        run(f"CREATE INDEX {name} ON lexdb_store.{table} USING gin ({ids})")

    _show("translations", word="lang lemma upos", translation="lang lemma upos")
    _show("synonyms", word="lang lemma upos", synonym="lemma")
    _show("collocations", word="lang lemma upos", collocate="lemma upos")


def run(statement: str) -> None:
    op.get_bind().exec_driver_sql(statement)


def empty_views(names: str) -> None:
    """Until they are renewed. To drop them would lose users' grants and their own views."""
    for view in names.split():
        if statement := op.get_bind().exec_driver_sql(_EMPTY_VIEW.format(view)).scalar():
            run(statement)


def refuse_additions(table: str, columns: str) -> None:
    """Stop at a user's column in the table, or view of it."""
    run(_ADDITIONS.format(table=table, known=", ".join(["corpus_id", *columns.split()])))


def arrays_of(order: str, names: str, kind: str = "int") -> dict[str, tuple[str, str]]:
    return {f"{n}s": (f"{kind}[]", f"array_agg({n} ORDER BY {order})") for n in names.split()}


def _in_parts(table: str, key: str, order: str, most: int) -> str:
    number = (
        f"row_number() OVER (PARTITION BY corpus_id, {', '.join(key.split())} ORDER BY {order})"
    )
    return f"SELECT *, (({number} - 1) / {most})::int AS part FROM lexdb_store.{table}"


def pack(table: str, key: str, old: str, new: dict[str, tuple[str, str]], rows: str) -> None:
    """Group `rows` by `key`. `new` has each column's type and value, in the place of the `old`.

    The table itself stays, with its grants and partitions.
    """
    keys = ", ".join([*key.split(), "corpus_id"])
    refuse_additions(table, f"{key} {old}")
    values = ", ".join(f"{value} AS {name}" for name, (_, value) in new.items())
    types = {name: kind for name, (kind, _) in new.items()}
    types = {"part": "int", **types} if "part" in key.split() else types
    dropped = ", ".join(f"DROP COLUMN {name}" for name in old.split())
    added = ", ".join(f"ADD COLUMN {name} {kind} NOT NULL" for name, kind in types.items())
    # As an import leaves them: a search in one language then reads few pages of the other.
    order = "corpus_id, segment / 1000, side, segment" if table == "tokens" else keys
    run(f"""
        CREATE TEMPORARY TABLE packed AS SELECT {keys}, {values} FROM ({rows}) x GROUP BY {keys};
        TRUNCATE lexdb_store.{table};
        ALTER TABLE lexdb_store.{table} DROP CONSTRAINT {table}_pkey, {dropped};
        ALTER TABLE lexdb_store.{table} {added};
        INSERT INTO lexdb_store.{table} ({keys}, {", ".join(new)}) TABLE packed ORDER BY {order};
        DROP TABLE packed;
        ALTER TABLE lexdb_store.{table} ADD CONSTRAINT {table}_pkey PRIMARY KEY ({keys});
        ANALYZE lexdb_store.{table}
    """)


def _show(table: str, **words: str) -> None:
    """Copy into the table some facts of the words whose ids it has."""
    copies = {
        f"{word}_{fact}": f"{word}_side.lang" if fact == "lang" else f"{word}.{fact}"
        for word, facts in words.items()
        for fact in facts.split()
    }
    sources = ", ".join(
        f"lexdb_store.words {word} JOIN lexdb_store.sides {word}_side"
        f" ON ({word}_side.corpus_id, {word}_side.side) = ({word}.corpus_id, {word}.side)"
        for word in words
    )
    meet = " AND ".join(f"({w}.corpus_id, {w}.id) = (x.corpus_id, x.{w}_id)" for w in words)
    added = ", ".join(f"ADD COLUMN {name} text" for name in copies)
    values = ", ".join(f"{name} = {value}" for name, value in copies.items())
    required = ", ".join(f"ALTER COLUMN {name} SET NOT NULL" for name in copies)
    # The change of type rewrites the table, without the rows that the update has left dead.
    run(f"""
        ALTER TABLE lexdb_store.{table} {added};
        UPDATE lexdb_store.{table} x SET {values} FROM {sources} WHERE {meet};
        ALTER TABLE lexdb_store.{table} {required}, ALTER word_lang TYPE text USING word_lang || ''
    """)
    for word in words:
        name = f"{table}_{word}_lemma_corpus_id_idx"
        run(f"CREATE INDEX {name} ON lexdb_store.{table} ({word}_lemma, corpus_id)")
    run(f"ANALYZE lexdb_store.{table}")
