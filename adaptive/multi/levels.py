"""A compromise between levels of decision makers, by reducing intervals.

This is our reconstruction, in the spirit of Kaci and of Sinha and Sinha. Its result is not a
Stackelberg solution.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from adaptive.core.errors import ModelError
from adaptive.core.levels import Level, check_levels
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.validation import plain_numbers
from adaptive.multi.efficiency import Efficiency, examine
from adaptive.multi.goals import Goals

Intervals = dict[str, tuple[float, float]]


@dataclass(frozen=True, kw_only=True, eq=False)
class LevelOutcome:
    name: str
    objective: str
    alpha: float | None  # None for the last level
    best: float  # alone
    worst: float  # at the other levels' optima
    value: float
    satisfaction: float | None  # (value - worst) / (best - worst)
    intervals: Intervals  # of its variables, over the levels' optima
    reduced_intervals: Intervals


@dataclass(frozen=True, kw_only=True, eq=False)
class Agreement:
    x: Floats
    levels: list[LevelOutcome]
    efficiency: Efficiency


class Hierarchy:
    def __init__(self, model: Model, levels: Sequence[Level], relax: bool) -> None:
        check_levels(levels, model)
        named = {objective.name: objective for objective in model.objectives}
        goals = Goals(model, Limits(Options()), relax, [named[level.objective] for level in levels])
        index = {name: j for j, name in enumerate(model.column_names)}
        self._levels, self._goals = levels, goals
        self._columns = [[index[name] for name in level.variables] for level in levels]
        self._optima = np.array([goals.best_for(k) for k in range(len(levels))])

    def agree(self, alpha: ArrayLike | None) -> Agreement:
        """Each level shrinks its intervals towards the plan y, and the next then optimises in them.

        a ← a + α(y - a) and b ← b - α(b - y), so y stays within them and every LP has a plan.
        """
        goals, alphas, y = self._goals, self._alphas(alpha), self._optima[0]
        lower, upper = goals.model.lower.copy(), goals.model.upper.copy()
        for columns in self._columns:
            lower[columns], upper[columns] = (
                f(self._optima[:, columns], axis=0) for f in (np.min, np.max)
            )
        first = lower.copy(), upper.copy()
        for k, (firmness, columns) in enumerate(zip(alphas, self._columns, strict=False)):
            for side in (lower, upper):
                side[columns] = (1 - firmness) * side[columns] + firmness * y[columns]
            y = goals.best_for(k + 1, box=(np.minimum(lower, y), np.maximum(upper, y)))
        values = self._optima @ goals.C.T
        best, worst, now = map(goals.own, (values.diagonal(), values.min(axis=0), goals.C @ y))
        outcomes = [
            LevelOutcome(
                name=level.name or f"level {k + 1}",
                objective=level.objective,
                alpha=alphas[k] if k < len(alphas) else None,
                best=float(best[k]),
                worst=float(worst[k]),
                value=float(now[k]),
                satisfaction=_share(float(now[k]), float(worst[k]), float(best[k])),
                intervals=self._intervals(k, *first),
                reduced_intervals=self._intervals(k, lower, upper),
            )
            for k, level in enumerate(self._levels)
        ]
        return Agreement(x=y, levels=outcomes, efficiency=examine(goals, y))

    def _alphas(self, alpha: ArrayLike | None) -> list[float]:
        count = len(self._levels) - 1
        given = [level.alpha for level in self._levels[:count]] if alpha is None else alpha
        alphas = plain_numbers("alpha", given)
        if len(alphas) not in (1, count) or not np.all((alphas >= 0) & (alphas <= 1)):
            raise ModelError(f"each level but the last needs an alpha from 0 to 1: {count} in all")
        return [float(value) for value in np.broadcast_to(alphas, count)]

    def _intervals(self, k: int, lower: Floats, upper: Floats) -> Intervals:
        pairs = zip(self._levels[k].variables, self._columns[k], strict=True)
        return {name: (float(lower[j]), float(upper[j])) for name, j in pairs}


def _share(value: float, worst: float, best: float) -> float | None:
    if abs(best - worst) <= 1e-9 * max(abs(best), abs(worst)):
        return None
    return (value - worst) / (best - worst) + 0.0
