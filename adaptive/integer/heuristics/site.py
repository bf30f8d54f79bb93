"""What the heuristics on one relaxation share."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.integer.heuristics._fixing import Fixer
from adaptive.integer.heuristics.budget import Budget
from adaptive.integer.node_lp import NodeLP, Unsolved
from adaptive.integer.tightening import Problem, with_integer_bounds


class Site:
    """It is made with the LP solved at the root."""

    def __init__(self, node_lp: NodeLP, budget: Budget, random: np.random.Generator) -> None:
        self.node_lp, self.budget, self.random = node_lp, budget, random
        self.model, self.incumbent = node_lp.problem.model, node_lp.incumbent
        self.integers = np.flatnonzero(self.model.integer)
        self.root_x = self.node_x = node_lp.lp.x.copy()
        self._root_support = node_lp.lp.save()

    @cached_property
    def fixer(self) -> Fixer:
        return Fixer(self.node_lp.domain, self.model, self.budget.meter)

    @cached_property
    def locks(self) -> tuple[Floats, Floats]:
        return locks(self.model)

    @property
    def guide(self) -> Floats | None:
        """The incumbent in this problem's columns. It need not be a plan here."""
        plan, origins = self.node_lp.plan, self.node_lp.problem.origins
        if plan is None and origins is not None and self.incumbent.x is not None:
            return np.clip(self.incumbent.x[origins], self.model.lower, self.model.upper)
        return plan

    def open_integers(self) -> np.ndarray:
        return self.integers[(self.node_lp.lower < self.node_lp.upper)[self.integers]]

    def present(self) -> Problem:
        """Return the problem within the domain's present bounds."""
        node_lp = self.node_lp
        model = with_integer_bounds(self.model, node_lp.lower, node_lp.upper)
        return Problem(model, node_lp.offer, origins=node_lp.problem.origins)

    def solve(self) -> bool:
        """Tell if the LP within the domain is solved, and may hold a better plan."""
        self.budget.charge_lp()
        with suppress(Unsolved):
            return self.node_lp.solve()
        return False

    def solve_root(self) -> bool:
        self.node_lp.domain.undo(0)
        self.node_lp.lp.restore(self._root_support)
        return self.solve()

    def offer(self, x: Floats | None) -> None:
        """Hand in a plan, unless it is no better: its check takes an LP."""
        if x is not None and (self.model.c * x).sum() + self.model.constant < self.incumbent.cutoff:
            self.node_lp.offer(x)


def locks(model: Model) -> tuple[Floats, Floats]:
    """Return how many rows a fall, and a rise, of each column could break."""
    matrix, columns = model.matrix, model.matrix.entry_columns()
    floor, ceiling = (
        np.isfinite(side)[matrix.index] for side in (model.row_lower, model.row_upper)
    )
    down = np.bincount(columns, np.where(matrix.value > 0, floor, ceiling), len(model.c))
    up = np.bincount(columns, np.where(matrix.value > 0, ceiling, floor), len(model.c))
    return down.astype(np.float64), up.astype(np.float64)
