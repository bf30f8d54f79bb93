"""Exact solves with a support.

Singletons are eliminated in rationals. Any other pivot makes the numbers swell, so what is left
goes to p-adic lifting, which never forms them.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from flint import fmpq, fmpz

from adaptive.exact.form import ZERO, Sparse, timed
from adaptive.exact.lifting import Lifting

_LARGEST_LIFTED = 6000  # rows of a dense array; until so few are left, any pivot is eliminated

_Item = TypeVar("_Item")


class Singular(Exception):
    """The support's columns are dependent. The activities of `rows` can stand in at `positions`."""

    def __init__(self, positions: list[int], rows: list[int]) -> None:
        super().__init__(positions, rows)
        self.positions = positions
        self.rows = rows


class _Pivot(NamedTuple):
    row: int
    position: int
    value: fmpq
    rest: Sparse  # of its row, by position
    multipliers: Sparse  # by row


class Factors:
    def __init__(
        self, columns: Sequence[Sparse], is_regular: bool, check_time: Callable[[], None]
    ) -> None:
        """Unless the columns are known to be regular, this may raise `Singular`."""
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
        self._lifting = self._lifted_rest(is_regular)

    def solve(self, side: Sparse) -> list[fmpq]:
        """Return A_B⁻¹ side, by position."""
        b, x = self._full(side), self._full({})
        for pivot in self._timed(self._pivots):
            _subtract(b, b[pivot.row], pivot.multipliers)
        tops, below = self._lifting.solve([b[i] for i in self._rows], transposed=False)
        for p, top in zip(self._columns, tops, strict=True):
            x[p] = fmpq(top)
        for pivot in self._timed(reversed(self._pivots)):
            x[pivot.position] = (b[pivot.row] * below - dot(pivot.rest, x)) / pivot.value
        return self._divided(x, below)

    def solve_transposed(self, side: Sparse) -> list[fmpq]:
        """Return A_B⁻ᵀ side, by row."""
        c, u = self._full(side), self._full({})
        for pivot in self._timed(self._pivots):
            u[pivot.row] = c[pivot.position] / pivot.value
            _subtract(c, u[pivot.row], pivot.rest)
        tops, below = self._lifting.solve([c[p] for p in self._columns], transposed=True)
        for i, top in zip(self._rows, tops, strict=True):
            u[i] = fmpq(top)
        for pivot in self._timed(reversed(self._pivots)):
            u[pivot.row] = u[pivot.row] * below - dot(pivot.multipliers, u)
        return self._divided(u, below)

    def _full(self, side: Sparse) -> list[fmpq]:
        return [side.get(k, ZERO) for k in range(self._m)]

    def _divided(self, values: list[fmpq], below: fmpz) -> list[fmpq]:
        """The long denominator comes last, since it would cost each operation a long gcd."""
        return [value / below for value in self._timed(values)]

    def _timed(self, items: Iterable[_Item]) -> Iterator[_Item]:
        return timed(items, self._check_time)

    def _lifted_rest(self, is_regular: bool) -> Lifting:
        positions, rows = list(self._columns), list(self._rows)
        places = {p: k for k, p in enumerate(positions)}
        rest = [{places[p]: value for p, value in row.items()} for row in self._rows.values()]
        lifting = Lifting(rest, is_regular, self._check_time)
        if dependent := np.delete(positions, lifting.factors.columns).tolist():
            raise Singular(dependent, np.delete(rows, lifting.factors.rows).tolist())
        return lifting

    def _sweep(self) -> bool:
        """Eliminate pivots, the least fill first; return whether there was one."""
        before = len(self._pivots)
        queue = [(self._sparsest(p)[0], p) for p, column in self._columns.items() if column]
        heapq.heapify(queue)
        while queue:
            self._check_time()
            known, p = heapq.heappop(queue)
            if not self._columns.get(p):
                continue
            fill, i = self._sparsest(p)
            if fill > known:
                heapq.heappush(queue, (fill, p))
            elif fill == 0 or len(self._rows) > _LARGEST_LIFTED:
                for other in self._eliminate(i, p):
                    heapq.heappush(queue, (0, other))
        return len(self._pivots) > before

    def _sparsest(self, p: int) -> tuple[int, int]:
        """Return the least fill that a pivot in column p can cause, and its row."""
        column = self._columns[p]
        length, i = min((len(self._rows[i]), i) for i in column)
        return (length - 1) * (len(column) - 1), i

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


def dot(line: Sparse, dense: Sequence[fmpq] | Sequence[fmpz]) -> fmpq:
    return sum((value * dense[k] for k, value in line.items() if dense[k]), ZERO)


def _subtract(dense: list[fmpq], times: fmpq, line: Sparse) -> None:
    if times:
        for k, value in line.items():
            dense[k] -= times * value
