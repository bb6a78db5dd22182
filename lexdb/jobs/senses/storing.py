"""The model of a parallel corpus as rows, and back."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import csr_array

from lexdb.jobs.engine.context import JobContext
from lexdb.methods.arrays import Int64s
from lexdb.methods.senses.candidates import MOST_CANDIDATES, Candidates
from lexdb.methods.senses.contexts import ContextType, Relations, context_keys, split_keys
from lexdb.methods.senses.model import TERMS, Counts, Model, Weights
from lexdb.queries.senses import choices
from lexdb.store.bulk import Columns, Ragged

_SCALE = 1000
_WORDS_AT_ONCE = 20_000
_WEIGHTS = [
    ("translation", "prior"),
    *((context_type.name.lower(), t) for context_type in ContextType for t in TERMS),
]


def count_rows(model: Model) -> Columns:
    found, table = model.candidates, model.counts.table
    words, relations, others = split_keys(model.counts.keys, model.size)
    columns = np.repeat(np.searchsorted(found.words, words), np.diff(table.indptr)) + table.indices
    cells = csr_array((table.data, columns, table.indptr), (len(words), len(found.words))).tocsc()
    return {
        "word_id": found.words,
        "translation_id": found.translations,
        "rank": found.ranks,
        "count": found.counts,
        "relation_ids": Ragged(cells.indptr, relations.astype(np.int16)[cells.indices]),
        "context_ids": Ragged(cells.indptr, others.astype(np.int32)[cells.indices]),
        "counts": Ragged(cells.indptr, cells.data.astype(np.int32)),
    }


def weight_rows(lang: str, weights: Weights) -> Columns:
    types, terms = zip(*_WEIGHTS, strict=True)
    values = np.append(weights.prior, weights.lifts)
    return {"weight": values, "lang": [lang] * len(values), "kind": types, "term": terms}


def neighbour_rows(similar: csr_array) -> Iterator[Columns]:
    having = np.flatnonzero(np.diff(similar.indptr))
    for words in np.array_split(having, 1 + len(having) // _WORDS_AT_ONCE):
        some = similar[words]
        yield {
            "word_id": words,
            "neighbour_ids": Ragged(some.indptr, some.indices),
            "similarities": Ragged(some.indptr, np.rint(some.data * _SCALE).astype(np.int32)),
        }


def read_weights(ctx: JobContext, lang: str) -> Weights:
    stored = choices.weights(ctx.connection, ctx.corpus, lang)
    prior, *lifts = (stored.get(name, 0.0) for name in _WEIGHTS)
    return Weights(prior, np.array(lifts, np.float32).reshape(len(ContextType), len(TERMS)))


def read_model(
    ctx: JobContext, words: Int64s, others: Int64s, relations: Relations, frequencies: Int64s
) -> Model:
    """As much of the model as these words need among these others."""
    size = len(frequencies)
    rows = choices.counts(ctx.connection, ctx.corpus, np.unique(words).tolist())
    candidates = Candidates(*np.array([row[:4] for row in rows], np.int64).reshape(-1, 4).T)
    own, ranks = (
        np.repeat(column, [len(row[4]) for row in rows])
        for column in (candidates.words, candidates.ranks)
    )
    relation_ids, context_ids, counts = (_joined([row[i] for row in rows]) for i in (4, 5, 6))
    cells = context_keys(own, relation_ids, context_ids, size) * MOST_CANDIDATES + ranks

    near = choices.neighbours(ctx.connection, ctx.corpus, np.unique(others).tolist())
    owners = _joined([[word] * len(ids) for word, ids, _ in near])
    ids, scores = (_joined([row[i] for row in near]) for i in (1, 2))
    similar = csr_array(((scores / _SCALE).astype(np.float32), (owners, ids)), (size, size))
    return Model(candidates, Counts.of([(cells, counts)]), relations.types, similar, frequencies)


def _joined(lists: Sequence[Sequence[int]]) -> Int64s:
    return np.concatenate([np.array(numbers, np.int64) for numbers in ([], *lists)])
