"""LU factors modulo a prime, where numbers cannot swell."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from adaptive.exact._modular import solve, subtract_outer

Integers = NDArray[np.int64]
PRIME_BITS = 30
_GONE = 2**40  # the count of a column that has had its turn


@dataclass(frozen=True, eq=False)
class Triangle:
    """See `_modular.pyx`."""

    start: Integers
    index: Integers
    value: Integers


def primes() -> Iterator[int]:
    return (number for number in range(2**PRIME_BITS - 1, 2, -2) if fmpz(number).is_prime())


class ModularFactors:
    """`rows` and `columns` give the pivots. A column that is not among them is dependent."""

    def __init__(
        self, matrix: NDArray[np.uint32], prime: int, check_time: Callable[[], None]
    ) -> None:
        """The matrix is overwritten."""
        self.prime = prime
        self._matrix = matrix
        self._row_counts = np.count_nonzero(matrix, axis=1).astype(np.int64)
        self._column_counts = np.count_nonzero(matrix, axis=0).astype(np.int64)
        pivots, lower, upper = [], [], []
        for _ in range(matrix.shape[1]):
            check_time()
            j = int(self._column_counts.argmin())
            rows = np.flatnonzero(matrix[:, j])
            if len(rows):
                i = int(rows[self._row_counts[rows].argmin()])
                inverse = pow(int(matrix[i, j]), -1, prime)
                below, beside = self._eliminate(i, j, rows, inverse)
                pivots.append((i, j, inverse))
                lower.append(below)
                upper.append(beside)
            self._column_counts[j] = _GONE
        self.rows, self.columns, self._inverses = np.array(pivots, np.int64).reshape(-1, 3).T.copy()
        self._lower = _triangle(lower, self.rows, matrix.shape[0])
        self._upper = _triangle(upper, self.columns, matrix.shape[1])
        del self._matrix

    def solve(self, side: Integers, transposed: bool) -> Integers:
        """For a regular matrix only. The side's entries are in [0, prime)."""
        way = -1 if transposed else 1
        source, target = (self.rows, self.columns)[::way]
        lower, upper = (self._lower, self._upper)[::way]
        work, x = side[source], np.empty_like(side)
        solve(lower, self._inverses, upper, work, self.prime)
        x[target] = work
        return x

    def _eliminate(
        self, i: int, j: int, rows: Integers, inverse: int
    ) -> tuple[tuple[Integers, Integers], tuple[Integers, Integers]]:
        """Return the column of L and the row of U, each as indices and values."""
        matrix, prime = self._matrix, self.prime
        rows = rows[rows != i]
        left = matrix[rows, j].astype(np.int64) * inverse % prime
        matrix[rows, j] = matrix[i, j] = 0
        columns = np.flatnonzero(matrix[i])
        right = matrix[i, columns].astype(np.int64)
        matrix[i, columns] = 0
        self._row_counts[rows] -= 1
        self._column_counts[columns] -= 1
        counts = self._row_counts, self._column_counts
        subtract_outer(matrix, rows, left, columns, right, *counts, prime)
        return (rows, left), (columns, right * inverse % prime)


def _triangle(lines: list[tuple[Integers, Integers]], order: Integers, size: int) -> Triangle:
    """Join the lines, and number their entries in the order of the pivots."""
    turn = np.zeros(size, np.int64)
    turn[order] = np.arange(len(order))
    start = np.cumsum([0, *(len(index) for index, _ in lines)], dtype=np.int64)
    index, value = (np.concatenate([order[:0], *(line[k] for line in lines)]) for k in (0, 1))
    return Triangle(start, turn[index], value)
