"""A dense tableau in rationals with dual simplex steps, for the nodes of a small integer model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat

from adaptive.exact.form import ONE, ZERO, ExactForm

_PATIENCE = 20  # steps, after which the smallest index leaves, which rules out cycling
_PIVOT_WORK = 300  # what a pivot costs beside its entries, counted in entries


@dataclass
class Box:
    """A node's bounds and its χ, by column of the form."""

    lower: list[fmpq | None]
    upper: list[fmpq | None]
    chi: list[fmpq]

    def copy(self) -> "Box":
        return Box(self.lower.copy(), self.upper.copy(), self.chi.copy())

    def excess(self, j: int) -> fmpq:
        """Return the change that would bring χ_j within its bounds."""
        lower, upper, value = self.lower[j], self.upper[j], self.chi[j]
        if lower is not None and value < lower:
            return lower - value
        return upper - value if upper is not None and value > upper else ZERO


class Tableau:
    """Holds Γ, with δ as its last row. It starts from the support of activities."""

    def __init__(self, form: ExactForm, check_time: Callable[[], None]) -> None:
        self.work = 0
        self.support = list(range(form.n, form.n + form.m))
        self._check_time = check_time
        self._m, self._width = form.m, form.n + form.m
        self._table = fmpq_mat(form.m + 1, self._width)
        for j, column in enumerate(form.columns):
            self._table[form.m, j] = form.cost[j]
            for i, entry in column.items():
                self._table[i, j] = -entry

    def row(self, r: int) -> list[fmpq]:
        table = self._table
        return [table[r, j] for j in range(self._width)]

    def move_to(self, support: Sequence[int]) -> None:
        """Pivot to another support."""
        wanted = set(support)
        for j in wanted.difference(self.support):
            column = self._column(j)
            r = next(r for r, old in enumerate(self.support) if column[r] and old not in wanted)
            self._pivot(r, j, self.row(r), column)

    def shift(self, box: Box, j: int, change: fmpq) -> list[fmpq]:
        """Move a column outside the support, which the support follows; return its column of Γ."""
        column = self._column(j)
        box.chi[j] += change
        for k, entry in zip(self.support, column, strict=False):
            if entry:
                box.chi[k] -= entry * change
        return column

    def mend(self, box: Box) -> bool:
        """Bring χ within the bounds, keeping δ consistent; False if no point lies in them."""
        steps = 0
        while broken := [(j, r) for r, j in enumerate(self.support) if box.excess(j)]:
            steps += 1
            worst = max(broken, key=lambda place: abs(box.excess(place[0])))
            leaving, r = worst if steps <= _PATIENCE else min(broken)
            row, change = self.row(r), box.excess(leaving)
            if (entering := self._entering(box, row, leaving, change > 0)) is None:
                return False
            self._pivot(r, entering, row, self.shift(box, entering, -change / row[entering]))
        return True

    def _entering(self, box: Box, row: list[fmpq], leaving: int, rises: bool) -> int | None:
        """The ratio test: of the columns that can help, the one whose gain reaches 0 first."""
        ratios = []
        for j, entry in enumerate(row):
            if entry and j != leaving:
                end = box.upper[j] if (entry < 0) == rises else box.lower[j]
                if end is None or end != box.chi[j]:
                    ratios.append((abs(self._table[self._m, j] / entry), j))
        return min(ratios)[1] if ratios else None

    def _column(self, j: int) -> list[fmpq]:
        table = self._table
        return [table[r, j] for r in range(self._m + 1)]

    def _pivot(self, r: int, j: int, row: list[fmpq], column: list[fmpq]) -> None:
        self._check_time()
        pivot = column[r]
        multipliers = fmpq_mat(self._m + 1, 1, [*column[:r], pivot - ONE, *column[r + 1 :]])
        self._table -= multipliers * (fmpq_mat(1, self._width, row) / pivot)
        self.support[r] = j
        self.work += _PIVOT_WORK + (1 + pivot.height_bits() // 16) * (self._m + 1) * self._width
