"""Between a problem's columns and those from before presolve, in which the handlers speak."""

import numpy as np

from adaptive.core.matrix import Flags, Floats, Indices
from adaptive.integer.handlers.handler import Side
from adaptive.integer.handlers.pool import RowPool
from adaptive.integer.presolve.entries import matrix_of
from adaptive.integer.problem import Problem
from adaptive.integer.tree.rows import Rows
from adaptive.sparse._safe import leeways


class ColumnMap:
    """The places of the locked columns. Presolve has kept each as it was, or else fixed it."""

    def __init__(self, problem: Problem) -> None:
        assert problem.origins is not None
        model = self._model = problem.model
        self._origins = problem.origins
        fixed = problem.restored(np.clip(0.0, model.lower, model.upper))[0]
        self._fixed = np.pad(fixed, (0, max(self._origins.max(initial=-1) + 1 - len(fixed), 0)))
        self._fixed[self._origins] = 0.0
        self.places = np.full(len(self._fixed), -1)  # that of a fixed column is -1
        self.places[self._origins] = np.arange(len(self._origins))

    def before_presolve(self, x: Floats, is_ray: bool = False) -> Floats:
        """Only the values of the locked columns are right."""
        longer = 0 * self._fixed if is_ray else self._fixed.copy()
        longer[self._origins] = x
        return longer

    def side(self, side: Side, lower: Floats, upper: Floats) -> Side | None:
        """Return None if it lies outside these bounds by more than their rounding."""
        columns, least, most = np.broadcast_arrays(*side)
        low, high = (self.before_presolve(ends)[columns] for ends in (lower, upper))
        is_whole = np.append(self._model.integer, False)[self.places[columns]]
        least, most = np.where(is_whole, [np.ceil(least), np.floor(most)], [least, most])
        if np.any((least > most) | (least > high + leeways(high)) | (most < low - leeways(low))):
            return None
        is_kept = self.places[columns] >= 0
        least, most = np.minimum(least, high), np.maximum(most, low)
        return Side(self.places[columns[is_kept]], least[is_kept], most[is_kept])

    def rows(self, pool: RowPool, ids: Indices, is_zero: Flags) -> Rows:
        """Leave out the columns that are zero in the whole tree."""
        rows, columns, values = pool.entries(ids)
        shift = np.bincount(rows, values * self._fixed[columns], len(ids))
        is_kept = ~np.append(is_zero, True)[self.places[columns]]
        entries = rows[is_kept], self.places[columns[is_kept]], values[is_kept]
        matrix = matrix_of((len(ids), len(is_zero)), entries)
        return Rows(matrix, pool.lower[ids] - shift, pool.upper[ids] - shift)
