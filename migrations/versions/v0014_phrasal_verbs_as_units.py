"""Collocations need no column for phrasal verbs, which are lexical units."""

from alembic import op

revision = "0014"
down_revision = "0013"

# The view reads the column. Dropping it would lose users' grants and their own views, so it is
# emptied until the views are renewed, later in this transaction.
_EMPTY_VIEW = """
SELECT 'CREATE OR REPLACE VIEW lexdb.collocations AS SELECT ' || string_agg(
    'NULL::' || format_type(atttypid, atttypmod) || ' AS ' || quote_ident(attname),
    ', ' ORDER BY attnum)
FROM pg_attribute WHERE attrelid = to_regclass('lexdb.collocations') AND attnum > 0
"""


def upgrade() -> None:
    if statement := op.get_bind().exec_driver_sql(_EMPTY_VIEW).scalar():
        op.get_bind().exec_driver_sql(statement)
    op.drop_column("collocations", "phrasal_verb", schema="lexdb_store")
