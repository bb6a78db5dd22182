"""The tables of schema `lexdb_store`. Linguists read them through the views of schema `lexdb`.

Every large table has one partition for each corpus. Word, form and deprel ids count from 0 within
a corpus, so a job can use them as array indices. A `side` is a language's place in its corpus.
"""

from importlib import import_module
from pkgutil import iter_modules

from sqlalchemy import Table

from lexdb.store.tables.declaring import SCHEMA, metadata

__all__ = ["SCHEMA", "metadata", "partitioned_tables", "table_named"]

# Each module declares one subject's tables. All the others refer to those of the corpus.
for _subject in ("corpus", *(module.name for module in iter_modules(__path__))):
    import_module(f"{__name__}.{_subject}")


def table_named(name: str) -> Table:
    return metadata.tables[f"{SCHEMA}.{name}"]


def partitioned_tables() -> list[Table]:
    """In the order of their declaration, so a table comes after those that it refers to."""
    return [t for t in metadata.tables.values() if t.dialect_options["postgresql"]["partition_by"]]
