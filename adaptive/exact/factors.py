"""Exact solves with a support.

Sparse elimination goes on while it is cheap. Its numbers then swell, so what is left goes whole to
FLINT, whose p-adic lifting never forms them.
"""

import heapq
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from adaptive.exact.form import ZERO, Sparse

_MOST_BITS = 150  # in an entry that is to spread to other rows
_MOST_FILL = 400
_LARGEST_DENSE = 3000  # rows; until so few are left, elimination goes on at any price


class Singular(Exception):
    """The support's columns are dependent."""


class _Pivot(NamedTuple):
    row: int
    position: int
    value: fmpq
    rest: Sparse  # of its row, by position
    multipliers: Sparse  # by row


class Factors:
    def __init__(self, columns: Sequence[Sparse], check_time: Callable[[], None]) -> None:
        self._m = len(columns)
        self._rows: dict[int, Sparse] = {i: {} for i in range(self._m)}
        self._columns = {p: set(column) for p, column in enumerate(columns)}
        for p, column in enumerate(columns):
            for i, value in column.items():
                self._rows[i][p] = value
        self._pivots: list[_Pivot] = []
        self._check_time = check_time
        while self._sweep():
            pass
        places = {p: k for k, p in enumerate(self._columns)}
        self._dense = fmpq_mat(len(places), len(places))
        for k, row in enumerate(self._rows.values()):
            for p, value in row.items():
                self._dense[k, places[p]] = value

    def solve(self, side: Sparse) -> list[fmpq]:
        """Return A_B⁻¹ side, by position."""
        b, x = self._full(side), self._full({})
        for pivot in self._pivots:
            _subtract(b, b[pivot.row], pivot.multipliers)
        rest = self._solve_dense(self._dense, [b[i] for i in self._rows])
        for p, value in zip(self._columns, rest, strict=True):
            x[p] = value
        for pivot in reversed(self._pivots):
            x[pivot.position] = (b[pivot.row] - dot(pivot.rest, x)) / pivot.value
        return x

    def solve_transposed(self, side: Sparse) -> list[fmpq]:
        """Return A_B⁻ᵀ side, by row."""
        c, u = self._full(side), self._full({})
        for pivot in self._pivots:
            u[pivot.row] = c[pivot.position] / pivot.value
            _subtract(c, u[pivot.row], pivot.rest)
        rest = self._solve_dense(self._dense.transpose(), [c[p] for p in self._columns])
        for i, value in zip(self._rows, rest, strict=True):
            u[i] = value
        for pivot in reversed(self._pivots):
            u[pivot.row] -= dot(pivot.multipliers, u)
        return u

    def _full(self, side: Sparse) -> list[fmpq]:
        return [side.get(k, ZERO) for k in range(self._m)]

    def _solve_dense(self, matrix: fmpq_mat, side: list[fmpq]) -> list[fmpq]:
        self._check_time()
        if not side:
            return []
        try:
            return list(matrix.solve(fmpq_mat(len(side), 1, side)).entries())
        except ZeroDivisionError:
            raise Singular from None

    def _sweep(self) -> bool:
        """Eliminate cheap pivots, the least fill first; return whether there was one."""
        before = len(self._pivots)
        queue = [(self._sparsest(p)[0], p) for p in self._columns]
        heapq.heapify(queue)
        while queue:
            self._check_time()
            known, p = heapq.heappop(queue)
            if p not in self._columns:
                continue
            fill, i = self._sparsest(p)
            if fill > known:
                heapq.heappush(queue, (fill, p))
            elif self._is_cheap(i, p, fill):
                for other in self._eliminate(i, p):
                    heapq.heappush(queue, (0, other))
        return len(self._pivots) > before

    def _sparsest(self, p: int) -> tuple[int, int]:
        """Return the least fill that a pivot in column p can cause, and its row."""
        column = self._columns[p]
        if not column:
            raise Singular
        length, i = min((len(self._rows[i]), i) for i in column)
        return (length - 1) * (len(column) - 1), i

    def _is_cheap(self, i: int, p: int, fill: int) -> bool:
        if fill == 0 or len(self._rows) > _LARGEST_DENSE:
            return True
        entries = [*self._rows[i].values(), *(self._rows[k][p] for k in self._columns[p])]
        return fill <= _MOST_FILL and max(entry.height_bits() for entry in entries) <= _MOST_BITS

    def _eliminate(self, i: int, p: int) -> list[int]:
        """Return the columns that may now hold a singleton."""
        rest, others = self._rows.pop(i), self._columns.pop(p) - {i}
        value = rest.pop(p)
        multipliers = {k: self._rows[k].pop(p) / value for k in others}
        for q in rest:
            self._columns[q].discard(i)
        for k, multiplier in multipliers.items():
            row = self._rows[k]
            for q, entry in rest.items():
                row[q] = row.get(q, ZERO) - multiplier * entry
                if row[q]:
                    self._columns[q].add(k)
                else:
                    del row[q]
                    self._columns[q].discard(k)
        self._pivots.append(_Pivot(i, p, value, rest, multipliers))
        short_rows = (self._rows[k] for k in others if len(self._rows[k]) == 1)
        return [q for q in rest if len(self._columns[q]) <= 2] + [q for r in short_rows for q in r]


def dot(line: Sparse, dense: Sequence[fmpq]) -> fmpq:
    return sum((value * dense[k] for k, value in line.items() if dense[k]), ZERO)


def _subtract(dense: list[fmpq], times: fmpq, line: Sparse) -> None:
    if times:
        for k, value in line.items():
            dense[k] -= times * value
