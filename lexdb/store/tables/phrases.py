"""The phrase table."""

from sqlalchemy import Integer

from lexdb.store.tables.declaring import by_corpus, required

phrase_pairs = by_corpus("phrase_pairs", "id", required("id", Integer))
