"""Synonym sets: complete-linkage clusters of mutual near neighbours.

Two words share an edge when each is among the other's `rank` nearest, on enough evidence. Complete
linkage joins two clusters only if every pair across them has an edge, so a set cannot chain and
has at most `rank` + 1 words.
"""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import squareform

from lexdb.methods.arrays import Int32s, Int64s
from lexdb.methods.synonyms.dice import Neighbours

NO_EDGE = 2.0  # a distance beyond any 1 − score
BLOCK = 1000  # the most words that are clustered in one dense block


def synonym_sets(
    neighbours: Neighbours, rank: int, min_shared: int = 1, min_evidence: float = 0
) -> tuple[Int32s, Int32s]:
    """The words that are in a set, in order, and their sets, numbered from 1 by first word."""
    evident = neighbours.scores * neighbours.shared >= min_evidence
    near = neighbours.where((neighbours.ranks < rank) & (neighbours.shared >= min_shared) & evident)
    size = int(max(near.words.max(initial=0), near.others.max(initial=0))) + 1
    graph = near.matrix(size)
    edges = graph.minimum(graph.T).tocsr()

    first_members = np.arange(size)
    for block in _blocks(edges, np.flatnonzero(np.diff(edges.indptr))):
        scores = squareform(edges[block][:, block].toarray(), checks=False)
        tree = linkage(np.where(scores > 0, 1 - scores, NO_EDGE), "complete")
        labels = fcluster(tree, 1.5, "distance") - 1
        first_members[block] = block[np.unique(labels, return_index=True)[1]][labels]
    words = np.flatnonzero(np.bincount(first_members)[first_members] > 1)
    sets = np.unique(first_members[words], return_inverse=True)[1] + 1
    return words.astype(np.int32), sets.astype(np.int32)


def _blocks(edges: csr_array, words: Int64s) -> list[Int64s]:
    """Groups of whole connected components. One that is too large loses its weakest edges."""
    if len(words) <= BLOCK:
        return [words] if len(words) > 1 else []
    inner = edges[words][:, words]
    count, components = connected_components(inner, directed=False)
    if count == 1:
        inner.data[inner.data <= np.quantile(inner.data, 0.05)] = 0
        inner.eliminate_zeros()
        return [words[block] for block in _blocks(inner, np.flatnonzero(np.diff(inner.indptr)))]
    ends = np.cumsum(np.bincount(components))
    first_half = components < np.clip(np.searchsorted(ends, len(words) / 2), 1, count - 1)
    return _blocks(edges, words[first_half]) + _blocks(edges, words[~first_half])
