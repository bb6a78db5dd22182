"""Fixed expressions."""

from sqlalchemy import Integer

from lexdb.store.tables.declaring import by_corpus, required

expressions = by_corpus("expressions", "id", required("id", Integer))
