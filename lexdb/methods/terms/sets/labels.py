"""Given labels, and what they imply of other candidates that have the same terms."""

from dataclasses import astuple, dataclass

import numpy as np
from scipy import sparse

from lexdb.methods.arrays import Float64s, Int32s, Int64s, Mask
from lexdb.methods.terms.sets.candidates import Candidates
from lexdb.methods.terms.sets.features import MAX_VALUE
from lexdb.methods.terms.sets.table import Table, row_products


@dataclass(frozen=True)
class Labels:
    rows: Candidates
    synonymous: Mask

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, kept: Mask | Int64s) -> "Labels":
        return Labels(self.rows[kept], self.synonymous[kept])

    def __add__(self, other: "Labels") -> "Labels":
        columns = zip(astuple(self.rows), astuple(other.rows), strict=True)
        rows = Candidates(*map(np.concatenate, columns))
        return Labels(rows, np.append(self.synonymous, other.synonymous))

    @property
    def minority_size(self) -> int:
        """How many labels the rarer answer has."""
        return int(min(self.synonymous.sum(), (~self.synonymous).sum()))


def transitivity_features(table: Table, rows: Candidates, labels: Labels) -> Float64s:
    """Two columns a side, which say whether labels join its two terms, and whether they part them.

    Terms are joined if they were labelled synonyms, of each other or of one third term. They are
    parted if one, or a synonym of it, was labelled no synonym of the other.
    """
    columns = []
    for side in table.sides:
        size = int(side.stems.max()) + 1
        a, b = side.stems[rows.centres], side.stems[rows.members]
        ends = side.stems[np.stack([labels.rows.centres, labels.rows.members])]
        differ = ends[0] != ends[1]
        synonyms = _graph(ends[:, differ & labels.synonymous], size) + sparse.eye_array(size)
        others = _graph(ends[:, differ & ~labels.synonymous], size)
        both = sparse.vstack([synonyms, others], format="csr")
        joined = row_products(both, a, b)
        parted = row_products(both, a, b + size) + row_products(both, a + size, b)
        columns += [(joined > 0) & (a != b), (parted > 0) & (a != b)]
    return MAX_VALUE * np.stack(columns, axis=1).astype(np.float64)


def _graph(edges: Int32s, size: int) -> sparse.csr_array:
    matrix = sparse.csr_array((np.ones(edges.shape[1]), edges), (size, size))
    return matrix + matrix.T
