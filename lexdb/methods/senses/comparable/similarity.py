"""Which context words are alike: by their own contexts, or by their place in a thesaurus."""

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float32s, Int32s
from lexdb.methods.senses.comparable.contexts import Contexts, cells, row_cells
from lexdb.methods.synonyms.dice import build_index, nearest
from lexdb.methods.synonyms.vectors import as_matrix, number_contexts, weigh

NEIGHBOURS = 20
NEAR_LINKS = 2  # groups further above a word say too little of it
PAIRS_AT_ONCE = 20_000


def by_contexts(contexts: Contexts, classes: Int32s) -> csr_array:
    """Each word's nearest neighbours, with their Dice† over PMI-weighted contexts."""
    triples = contexts.triples
    columns = number_contexts(triples.relations, triples.others)
    weights = weigh(triples, np.bincount(triples.words, triples.counts).astype(np.int64))
    return _nearest(as_matrix(triples.words, columns, weights, contexts.size), classes)


def heights(members: csr_array, hypernyms: csr_array) -> csr_array:
    """Words × groups: 1 for a word's own groups, and 1 more for each hypernym link above them."""
    frontier = found = csr_array(members > 0, dtype=np.float32)
    height = 1
    while frontier.nnz:
        height += 1
        reached = csr_array(frontier @ hypernyms > 0, dtype=np.float32)
        frontier = reached - reached.multiply(found > 0)
        found = found + frontier * height
    return found


def path_similarity(above: csr_array, words: Int32s, others: Int32s) -> Float32s:
    """1 / (1 + the shortest path through a shared hypernym), or 0 with no path."""
    paths = np.full(len(words), np.inf, np.float32)
    for start in range(0, len(words), PAIRS_AT_ONCE):
        pairs, entries = row_cells(above, words[start : start + PAIRS_AT_ONCE])
        pairs += start
        down = cells(above, others[pairs], above.indices[entries])
        np.minimum.at(paths, pairs[down > 0], (above.data[entries] + down - 2)[down > 0])
    return np.reciprocal(1 + paths)


def by_thesaurus(above: csr_array, classes: Int32s) -> csr_array:
    """Each word's nearest neighbours by the groups just above it, a nearer one counting more."""
    near = above.copy()
    near.data = np.where(near.data <= NEAR_LINKS + 1, 1 / near.data, 0).astype(np.float32)
    return _nearest(near, classes)


def _nearest(vectors: csr_array, classes: Int32s) -> csr_array:
    vectors.eliminate_zeros()
    if not vectors.nnz:
        return csr_array((len(classes), len(classes)), dtype=np.float32)
    index = build_index(vectors, classes)
    return nearest(index.words, index=index, top=NEIGHBOURS).matrix(len(classes))
