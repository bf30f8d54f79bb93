"""A series of models that a library builds anew each time, on one live `Solver` where possible."""

from typing import Any

from adaptive.core.model import Model
from adaptive.core.result import Result
from adaptive.interfaces.solving import solve_for_library
from adaptive.solver import Solver


class Series:
    def __init__(self) -> None:
        self._solver: Solver | None = None

    def solve(self, model: Model, **settings: Any) -> Result:
        return solve_for_library(model, settings, self._solve_live)

    def _solve_live(self, model: Model, **settings: Any) -> Result:
        if self._solver is None or not _extends(model, self._solver.model):
            self._solver = Solver(model)
        else:
            self._solver._go_on_with(model)
        return self._solver.solve(**settings)


def _extends(model: Model, before: Model) -> bool:
    """Tell if the matrix is the earlier one, with any new rows and columns after the old."""
    (m, n), (rows, columns) = before.shape, model.shape
    return m <= rows and n <= columns and not (model.A[:m, :n] != before.A).nnz
