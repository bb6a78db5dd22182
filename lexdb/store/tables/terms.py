"""Bilingual terms."""

from sqlalchemy import Integer

from lexdb.store.tables.declaring import by_corpus, required

terms = by_corpus("terms", "id", required("id", Integer))
