"""Plans before the search finds them: rounding, the method of neighbourhood, and dives."""

from collections.abc import Callable
from contextlib import suppress
from itertools import cycle

import numpy as np

from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.integer.heuristics._neighbourhood import Neighbourhood
from adaptive.integer.node_lp import NodeLP, Unsolved

_DIVE_ITERATIONS = 2000

# From the fractional columns and their values: how loath each is to be rounded, and whether up.
Rule = Callable[[np.ndarray, Floats], tuple[Floats, Flags]]


class Dives:
    def __init__(self, node_lp: NodeLP) -> None:
        model = node_lp.problem.model
        self._node_lp = node_lp
        self._neighbourhood = Neighbourhood(model)
        self._down_locks, self._up_locks = _locks(model)
        self._lengths = np.diff(model.matrix.start)
        self._polished: Floats | None = None
        self._rules = cycle([self._by_locks, self._by_length, self._by_guide])
        self.spent = 0  # iterations of dives

    def polish(self) -> bool:
        """Search the neighbourhood of a new incumbent."""
        if self._node_lp.plan is not None and self._node_lp.plan is not self._polished:
            self._search_from(self._node_lp.plan)
            self._polished = self._node_lp.plan
            return True
        return False

    def dive(self) -> None:
        """From the node just solved, round all columns at once, then one after another."""
        self._round(self._node_lp.lp.x)
        node_lp, limits, rule = self._node_lp, self._node_lp.incumbent.limits, next(self._rules)
        depth, support, began = node_lp.domain.depth, node_lp.lp.save(), limits.iterations
        steps = 0
        while limits.iterations - began + steps < _DIVE_ITERATIONS:
            columns = node_lp.pseudocosts.fractional(node_lp.lp.x)
            if not len(columns):
                node_lp.offer(node_lp.lp.x)
                break
            steps += 5
            reluctance, up = rule(columns, node_lp.lp.x[columns])
            k = reluctance.argmin()
            if not self._step(int(columns[k]), float(node_lp.lp.x[columns[k]]), bool(up[k])):
                break
        node_lp.domain.undo(depth)
        node_lp.lp.restore(support)
        self.spent += limits.iterations - began + steps

    def _round(self, x: Floats) -> None:
        """Go the way that no row minds, or else to the nearest whole number; search from there."""
        whole = np.where(self._up_locks == 0, np.ceil(x - 1e-6), np.round(x))
        whole = np.where(self._down_locks == 0, np.floor(x + 1e-6), whole)
        self._search_from(np.where(self._node_lp.problem.model.integer, whole, x))

    def _step(self, j: int, value: float, up: bool) -> bool:
        node_lp, depth = self._node_lp, self._node_lp.domain.depth
        for direction in (up, not up):
            with suppress(Unsolved):
                if node_lp.branch(j, value, direction) and node_lp.solve():
                    return True
            node_lp.domain.undo(depth)
        return False

    def _search_from(self, start: Floats) -> None:
        node_lp, model = self._node_lp, self._node_lp.problem.model
        x = self._neighbourhood.search(np.clip(start, model.lower, model.upper))
        if x is not None and (model.c * x).sum() + model.constant < node_lp.incumbent.cutoff:
            node_lp.offer(x)

    def _by_locks(self, columns: np.ndarray, x: Floats) -> tuple[Floats, Flags]:
        """The way that no row minds, or else mostly up; the shortest move first."""
        fraction = x - np.floor(x)
        down, up = self._down_locks[columns], self._up_locks[columns]
        goes_up = np.where((down == 0) != (up == 0), down == 0, fraction > 0.3)
        return np.where(goes_up, 1 - fraction, fraction), goes_up

    def _by_length(self, columns: np.ndarray, x: Floats) -> tuple[Floats, Flags]:
        """Against the cost, and least cost for each row served: this suits covering models."""
        cost = self._node_lp.problem.model.c[columns]
        goes_up = cost >= 0
        move = np.where(goes_up, np.ceil(x) - x, x - np.floor(x))
        return (np.abs(cost) + 1e-9) * move / (self._lengths[columns] + 1), goes_up

    def _by_guide(self, columns: np.ndarray, x: Floats) -> tuple[Floats, Flags]:
        """Towards the incumbent, or else the nearest whole number."""
        plan = self._node_lp.plan
        aim = np.round(x) if plan is None else plan[columns]
        return np.abs(aim - x), aim > x


def _locks(model: Model) -> tuple[Floats, Floats]:
    """Return how many rows a fall, and a rise, of each column could break."""
    matrix, columns = model.matrix, model.matrix.entry_columns()
    floor, ceiling = (
        np.isfinite(side)[matrix.index] for side in (model.row_lower, model.row_upper)
    )
    down = np.bincount(columns, np.where(matrix.value > 0, floor, ceiling), len(model.c))
    up = np.bincount(columns, np.where(matrix.value > 0, ceiling, floor), len(model.c))
    return down.astype(np.float64), up.astype(np.float64)
