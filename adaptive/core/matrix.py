"""A column-wise sparse matrix that needs no scipy, whose import would double start-up time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adaptive.core.errors import ModelError

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]
Places = NDArray[np.int8]


@dataclass(frozen=True, eq=False)
class Matrix:
    """Column j holds `value[k]` in row `index[k]` for `start[j] <= k < start[j + 1]`.

    No entry is zero and no row occurs twice in a column; rows may come in any order.
    """

    rows: int
    start: Indices
    index: Indices
    value: Floats

    @property
    def columns(self) -> int:
        return len(self.start) - 1

    @property
    def nonzeros(self) -> int:
        return len(self.value)

    def entry_columns(self) -> Indices:
        """Return the column of each entry."""
        return np.repeat(np.arange(self.columns, dtype=np.int32), np.diff(self.start))

    def with_singletons(self, rows: Indices, values: Floats) -> "Matrix":
        """Return the matrix with further columns, each of which has one value in one row."""
        start = self.nonzeros + 1 + np.arange(len(rows))
        return Matrix(
            self.rows,
            np.concatenate([self.start, start], dtype=np.int32),
            np.concatenate([self.index, rows]),
            np.concatenate([self.value, values]),
        )


def as_matrix(source: Any) -> Matrix:
    """Copy a dense or scipy sparse matrix; a `Matrix` is returned as it is."""
    if isinstance(source, Matrix):
        return source
    if np.iscomplexobj(source):
        raise ModelError("A must hold real numbers")
    if hasattr(source, "tocsc"):
        csc = source.tocsc().astype(np.float64, copy=True)
        csc.check_format(full_check=True)
        csc.sum_duplicates()
        csc.eliminate_zeros()
        return Matrix(
            csc.shape[0], csc.indptr.astype(np.int32), csc.indices.astype(np.int32), csc.data
        )
    dense = np.asarray(source, dtype=np.float64)
    if dense.ndim != 2:
        raise ModelError(f"A must have two dimensions, not {dense.ndim}")
    columns, rows = np.nonzero(dense.T)
    start = np.searchsorted(columns, np.arange(dense.shape[1] + 1))
    return Matrix(len(dense), start.astype(np.int32), rows.astype(np.int32), dense[rows, columns])
