"""A column-wise sparse matrix that needs no scipy, whose import would double start-up time."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from adaptive.core._arrays import compressed, extremes, from_lines
from adaptive.core.caching import cached_property
from adaptive.core.errors import ModelError

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]
Places = NDArray[np.int8]


class Origins(NamedTuple):
    """For each row and column of a matrix, its index in an earlier one; -1 if it is new.

    The old ones keep their order, and the new ones come after them.
    """

    rows: Indices
    columns: Indices


@dataclass(frozen=True, init=False, eq=False)
class Matrix:
    """Column j holds `value[k]` in row `index[k]` for `start[j] <= k < start[j + 1]`.

    No entry is zero and no row occurs twice in a column; rows may come in any order.
    """

    rows: int
    start: Indices
    index: Indices
    value: Floats

    def __init__(self, rows: int, start: Indices, index: Indices, value: Floats) -> None:
        """The one that a frozen dataclass gets would slow down each warm solve."""
        self.__dict__.update(rows=rows, start=start, index=index, value=value)

    def freeze(self) -> "Matrix":
        """Make the arrays read-only, and return the matrix."""
        for array in (self.start, self.index, self.value):
            array.setflags(write=False)
        return self

    @property
    def columns(self) -> int:
        return len(self.start) - 1

    @property
    def nonzeros(self) -> int:
        return len(self.value)

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The least and the greatest magnitude of the entries, with 1 among them."""
        return extremes(self.value)

    def entry_columns(self) -> Indices:
        """Return the column of each entry."""
        return np.repeat(np.arange(self.columns, dtype=np.int32), np.diff(self.start))

    def with_columns(self, other: "Matrix") -> "Matrix":
        """Return the matrix with the columns of another after its own."""
        return Matrix(
            self.rows,
            np.concatenate([self.start, other.start[1:] + np.int32(self.nonzeros)]),
            np.concatenate([self.index, other.index]),
            np.concatenate([self.value, other.value]),
        )

    def with_singletons(self, rows: Indices, values: Floats) -> "Matrix":
        """Return the matrix with further columns, each of which has one value in one row."""
        start = np.arange(len(rows) + 1, dtype=np.int32)
        return self.with_columns(Matrix(self.rows, start, rows, values))

    def of_columns(self, kept: Flags) -> "Matrix":
        lengths = np.diff(self.start)
        entries = np.repeat(kept, lengths)
        start = np.concatenate([[0], lengths[kept].cumsum()]).astype(np.int32)
        return Matrix(self.rows, start, self.index[entries], self.value[entries])


def zero_matrix(rows: int, columns: int) -> Matrix:
    return Matrix(rows, np.zeros(columns + 1, np.int32), np.zeros(0, np.int32), np.zeros(0))


def as_matrix(source: Any) -> Matrix:
    """Copy a dense or scipy sparse matrix; a `Matrix` is returned as it is."""
    if isinstance(source, Matrix):
        return source
    is_sparse = hasattr(source, "tocsc")
    source = source if is_sparse else np.asarray(source)
    if source.dtype.kind == "c":
        raise ModelError("A must hold real numbers")
    if source.ndim != 2:
        raise ModelError(f"A must have two dimensions, not {source.ndim}")
    if is_sparse:
        return _from_scipy(source)
    return Matrix(len(source), *compressed(np.asarray(source, np.float64)))


def _from_scipy(source: Any) -> Matrix:
    """SciPy's own conversions and checks would take longer than a warm solve."""
    m, n = source.shape
    if source.format in ("csc", "csr") and source.indptr.dtype == source.indices.dtype:
        data = np.asarray(source.data, np.float64)
        if arrays := from_lines(source.indptr, source.indices, data, m, n, source.format == "csr"):
            return Matrix(m, *arrays)
        source = source.copy()
        source.check_format(full_check=True)
    csc = source.tocsc().astype(np.float64, copy=True)
    csc.sum_duplicates()
    csc.eliminate_zeros()
    return Matrix(m, csc.indptr.astype(np.int32), csc.indices.astype(np.int32), csc.data)
