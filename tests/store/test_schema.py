import psycopg
import pytest
import sqlalchemy
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from lexdb.migrations.generate import write_migration

import lexdb
from lexdb.store import schema, tables
from lexdb.store.connection import Database
from lexdb.store.tables.declaring import by_corpus, required
from lexdb.store.views import declared_views

CONTRACT = {
    "sentences": "corpus doc segment lang text",
    "tokens": "corpus segment lang position form lemma upos head deprel",
    "dependencies": "corpus segment lang head relation dependent",
    "alignments": "corpus segment source target source_position target_position",
    "translations": "corpus lang word upos translation score count",
    "collocations": "corpus lang word upos relation collocate count score",
    "collocation_occurrences": "corpus lang word relation collocate segment",
    "context_vectors": "corpus lang word upos relation context count weight",
    "synonyms": "corpus lang word upos synonym score",
    "synonym_sets": "corpus lang set_id word upos",
    "runs": "corpus job parameters status started finished signature",
}


def test_the_revision_is_the_newest_migration():
    assert ScriptDirectory.from_config(schema.alembic_config()).get_heads() == [schema.REVISION]


def test_the_migrations_make_the_declared_tables(lexicon, empty_url):
    engine = sqlalchemy.create_engine(empty_url.replace("://", "+psycopg://", 1))
    options = {"include_schemas": True, "version_table_schema": tables.SCHEMA}
    with engine.connect() as connection:
        context = MigrationContext.configure(connection, opts=options)
        assert compare_metadata(context, tables.metadata) == []
        # Alembic compares neither of these.
        inspector = sqlalchemy.inspect(connection)
        for table in tables.metadata.tables.values():
            key = inspector.get_pk_constraint(table.name, tables.SCHEMA)["constrained_columns"]
            assert key == table.primary_key.columns.keys()
            made = {c["name"] for c in inspector.get_check_constraints(table.name, tables.SCHEMA)}
            checks = (c for c in table.constraints if isinstance(c, sqlalchemy.CheckConstraint))
            assert made == {check.name for check in checks}
    engine.dispose()


@pytest.mark.parametrize("view", CONTRACT)
def test_a_view_has_its_promised_columns_and_rows(everyday, view):
    assert everyday.sql(f"SELECT {CONTRACT[view].replace(' ', ', ')} FROM lexdb.{view} LIMIT 1")


def test_every_view_and_column_has_a_comment(everyday):
    comments = everyday.sql(
        """
        SELECT relname, obj_description(c.oid) AS view, col_description(c.oid, attnum) AS col
        FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
        WHERE relnamespace = 'lexdb'::regnamespace
        """
    )
    assert {row["relname"] for row in comments} == set(declared_views())
    assert all(row["view"] and row["col"] for row in comments)


def test_the_views_agree_with_each_other(everyday):
    (row,) = everyday.sql(
        """
        SELECT (SELECT count(*) FROM tokens) AS tokens, (SELECT sum(count) FROM words) AS words,
               (SELECT sum(length) FROM sentences) AS lengths,
               (SELECT sum(tokens) FROM corpora) AS catalogue,
               (SELECT count(*) FROM tokens JOIN sentences USING (corpus, segment, lang)
                WHERE substr(text, start + 1, stop - start) = form) AS placed
        """
    )
    assert len(set(row.values())) == 1
    assert everyday.sql(
        "SELECT DISTINCT relation FROM dependencies WHERE head = 'take' AND dependent = 'medicine'"
    ) == [{"relation": "obj"}]


def test_each_collocation_leads_to_its_tokens(copy):
    key = "corpus, lang, word, upos, relation, collocate, collocate_upos"
    counted = f"SELECT {key}, count(*) FROM collocation_occurrences GROUP BY {key}"
    stored = f"SELECT {key}, count FROM collocations"
    assert copy.sql(f"({counted} EXCEPT {stored}) UNION ALL ({stored} EXCEPT {counted})") == []
    lemmas = """
        SELECT DISTINCT h.lemma AS head, d.lemma AS dependent FROM collocation_occurrences o
        JOIN tokens h USING (corpus, lang, segment) JOIN tokens d USING (corpus, lang, segment)
        WHERE word = 'medicine' AND collocate = 'take'
          AND (h.position, d.position) = (head_position, dependent_position)
    """
    assert copy.sql(lemmas) == [{"head": "take", "dependent": "medicine"}]
    copy.review("reject", "collocation", "take", "medicine")
    assert copy.sql(lemmas) == []


def test_a_changed_table_gives_a_migration_that_makes_it(empty_url, tmp_path):
    added = by_corpus("added", "id", required("id", sqlalchemy.Integer))
    try:
        text = write_migration(Database.locate(empty_url), "Add a table", tmp_path).read_text()
    finally:
        tables.metadata.remove(added)
    compile(text, "migration", "exec")
    assert f'down_revision = "{schema.REVISION}"' in text
    assert (text.count("op."), "op.create_table('added'" in text) == (2, True)
    assert "postgresql_partition_by" in text


def test_a_result_cannot_refer_to_a_word_that_is_not_there(copy):
    with pytest.raises(lexdb.QueryError, match="foreign key"):
        copy.sql("UPDATE lexdb_store.synonyms SET synonym_id = synonym_id + 1000000", write=True)


def test_a_newer_database_is_refused_and_left_alone(lexicon, empty_url):
    lexicon.sql("UPDATE lexdb_store.alembic_version SET version_num = '9999'", write=True)
    with pytest.raises(lexdb.VersionError, match="newer lexdb"):
        lexdb.connect(empty_url)
    with pytest.raises(lexdb.VersionError, match="newer lexdb"):
        lexdb.Lexicon(empty_url).upgrade()
    with psycopg.connect(empty_url) as connection:
        assert schema.stored_revision(connection) == "9999"


def test_upgrading_again_keeps_a_users_own_view(copy):
    copy.sql("CREATE VIEW public.mine AS SELECT word FROM lexdb.translations", write=True)
    assert copy.upgrade() == (schema.REVISION, schema.REVISION)
    assert copy.sql("SELECT * FROM mine LIMIT 1")


def test_a_look_up_creates_nothing(empty_url, tmp_path):
    for db in (empty_url, tmp_path / "mistyped"):
        with pytest.raises(lexdb.NotFoundError, match="lexdb build"):
            lexdb.Lexicon(db).lookup("猫")
    with psycopg.connect(empty_url) as connection:
        assert schema.stored_revision(connection) is None
    assert not (tmp_path / "mistyped").exists()
