"""A reduced model, and the way back to the original."""

from collections.abc import Sequence

import numpy as np

from adaptive.core.matrix import Flags, Floats, Matrix, Places
from adaptive.core.model import Model
from adaptive.core.support import AT_LOWER, AT_UPPER, IN_SUPPORT, Point, Support
from adaptive.presolve._postsolve import (
    columns_left,
    constant_left,
    matrix_left,
    release_matrix,
    rows_left,
    undo,
)
from adaptive.presolve._workspace import Workspace
from adaptive.sparse.products import transposed_times


def workspace_of(model: Model, locked: Flags | None = None) -> Workspace:
    """Without `locked` the model is taken for an LP."""
    matrix, none = model.matrix, np.zeros(len(model.c), np.uint8)
    return Workspace(
        *(matrix.start, matrix.index, matrix.value, _sign(model) * model.c),
        *(model.lower, model.upper, model.row_lower, model.row_upper),
        *(
            (none, none)
            if locked is None
            else (model.integer.view(np.uint8), locked.view(np.uint8))
        ),
    )


class Reduction:
    """Each method takes something of the reduced `model`, and returns the original's."""

    def __init__(self, original: Model, workspace: Workspace, rays: Sequence[Floats] = ()) -> None:
        """`rays` are what may be Farkas rays of the workspace."""
        self._shape = original.shape
        self._sign = _sign(original)
        self._workspace = workspace
        self._rows, row_lower, row_upper = rows_left(workspace)
        self._columns, lower, upper = columns_left(workspace)
        cost, *entries = matrix_left(workspace, self._rows, self._columns)
        release_matrix(workspace)
        self.rays = [ray[self._rows] for ray in rays]
        self.model = Model(
            self._sign * cost,
            Matrix(len(self._rows), *entries),  # type: ignore[arg-type]
            *(row_lower, row_upper, lower, upper),
            sense=original.sense,
            integer=original.integer[self._columns],
            constant=original.constant + self._sign * constant_left(workspace),
        )

    def image(self, x: np.ndarray) -> np.ndarray:
        """Return the values of the columns that are left: the one method that goes forwards."""
        return x[self._columns]

    def point(self, point: Point) -> Point:
        """A plan stays a plan, duals that give a bound still give it, and a support stays one."""
        y, d = self._with_gains(point.duals)
        d[point.support.columns == IN_SUPPORT] = 0.0
        full = self._undo(point.x, d, y, point.support.columns, point.support.rows)
        return Point(full.x, self._sign * full.duals, full.support)

    def slack_support(self) -> Support:
        """Undo the support with which the engine would begin."""
        lower, upper = self.model.lower, self.model.upper
        at_upper = np.isinf(lower) & np.isfinite(upper)
        x = np.where(at_upper, upper, np.where(np.isinf(lower), 0.0, lower))
        places = np.where(at_upper, AT_UPPER, AT_LOWER).astype(np.int8)
        return self._undo(x=x, column_places=places).support

    def plan(self, x: Floats) -> Floats:
        return self._undo(x=x).x

    def duals(self, duals: Floats) -> Floats:
        y, d = self._with_gains(duals)
        return self._sign * self._undo(d=d, y=y).duals

    def direction(self, ray: Floats) -> Floats:
        return self._undo(x=ray, bound_weight=0.0).x

    def multipliers(self, ray: Floats) -> Floats:
        priced, size = transposed_times(self.model, ray)
        d = np.where(np.abs(priced) > 1e-11 * size, -priced, 0.0)
        return self._undo(d=d, y=ray, cost_weight=0.0).duals

    def _with_gains(self, duals: Floats) -> tuple[Floats, Floats]:
        """Return y and d = c - A'y, with the workspace's sign."""
        y = self._sign * duals
        return y, self._sign * self.model.c - transposed_times(self.model, y)[0]

    def _undo(
        self,
        x: Floats | float = 0.0,
        d: Floats | float = 0.0,
        y: Floats | float = 0.0,
        column_places: Places | int = IN_SUPPORT,
        row_places: Places | int = IN_SUPPORT,
        cost_weight: float = 1.0,
        bound_weight: float = 1.0,
    ) -> Point:
        m, n = self._shape
        all_x, all_d, all_y = np.zeros(n + 1), np.zeros(n + 1), np.zeros(m + 1)
        columns, rows = np.zeros(n + 1, np.int8), np.zeros(m + 1, np.int8)
        all_x[self._columns], all_d[self._columns], all_y[self._rows] = x, d, y
        columns[self._columns], rows[self._rows] = column_places, row_places
        undo(self._workspace, all_x, all_d, all_y, columns, rows, cost_weight, bound_weight)
        return Point(all_x[:n], all_y[:m], Support(columns[:n], rows[:m]))


def _sign(model: Model) -> float:
    """Presolve minimises."""
    return 1.0 if model.sense == "min" else -1.0
