"""The modified STEM dialogue of Černý and Glückaufová (1983)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from adaptive.core.errors import ModelError, NoOptimum
from adaptive.core.keywords import bad_value, is_amount
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.text import quote
from adaptive.lp.live import LiveLP
from adaptive.multi.efficiency import improvement, shortfall_model
from adaptive.multi.goals import Goals, solved


@dataclass(frozen=True, kw_only=True, eq=False)
class Compromise:
    z: Floats
    x: Floats
    shortfall: float  # D, the largest scaled distance from the ideal of an objective not accepted
    accepted: dict[str, float]  # the worst value that each accepted objective may now take


def stem(
    model: Model, *, scales: ArrayLike | Literal["ideal"] = 1.0, relax: bool = False
) -> "Dialogue":
    """Begin a dialogue. A larger scale tolerates a larger shortfall; "ideal" takes |z*|."""
    return Dialogue(Goals(model, Limits(Options()), relax), scales)


class Dialogue:
    """Holds the `payoff` table, the `ideal` point, and the compromises so far, in `rounds`."""

    def __init__(self, goals: Goals, scales: ArrayLike | Literal["ideal"]) -> None:
        self._goals = goals
        optima = np.array([goals.best_for(k) for k in range(len(goals.C))])
        values = optima @ goals.C.T
        self.objectives = tuple(goals.names)
        self.payoff = goals.own(values)
        self.ideal: Floats = self.payoff.diagonal().copy()
        # An ideal of 0 must not pass for a tiny scale.
        terms = np.abs(goals.C * optima).sum(axis=1)
        self.ideal[np.abs(self.ideal) <= 1e-13 * terms] = 0.0
        is_ideal = isinstance(scales, str) and scales == "ideal"
        self.scales = goals.per_objective("the scales", np.abs(self.ideal) if is_ideal else scales)
        for k in np.flatnonzero(self.scales == 0):
            raise ModelError(f"the scale of {quote(goals.names[k])} is 0: give a positive one")
        self._aims, self._floors = values.diagonal(), np.full(len(values), -np.inf)
        self._model = shortfall_model(goals, self.scales, self._aims, self._floors)
        self._live = LiveLP(self._model, goals.limits)
        self.rounds = [self._compromise()]

    @property
    def done(self) -> bool:
        """Whether every objective has been accepted."""
        return bool(np.isfinite(self._floors).all())

    def accept(self, concessions: Mapping[str, float]) -> Compromise:
        """Accept objectives, each at its present value less a concession, for the others' sake.

        One that was accepted before gives up that much more.
        """
        if not hasattr(concessions, "items"):
            raise bad_value("concessions", "a mapping from objectives to numbers", concessions)
        goals, floors, last = self._goals, self._floors.copy(), self.rounds[-1]
        for name, concession in concessions.items():
            if name not in goals.names:
                raise ModelError(f"there is no objective {quote(name)}")
            if not (is_amount(concession, Real) and concession < math.inf):
                raise ModelError(f"the concession on {quote(name)} must be 0 or more")
            k = goals.names.index(name)
            floors[k] = (floors[k] if floors[k] > -np.inf else goals.C[k] @ last.x) - concession
        self._floors = floors
        if not self.done:
            self.rounds.append(self._compromise())
        return self.rounds[-1]

    def _compromise(self) -> Compromise:
        """Solve min D with z*_k - z_k <= v_k D if objective k is open, and z_k >= h_k if not."""
        goals, accepted = self._goals, np.isfinite(self._floors)
        aims = np.where(accepted, -np.inf, self._aims)
        row_lower = np.concatenate([goals.model.row_lower, aims, self._floors])
        result = solved(self._live, self._model.replace(row_lower=row_lower))
        if result.status != "optimal" or result.x is None:
            raise NoOptimum("numerical_trouble", "no answer to the compromise passed the check")
        # That plan is sure only to be weakly efficient.
        point = goals.point(improvement(goals, result.x[:-1])[0])
        floors = goals.own(self._floors).tolist()
        return Compromise(
            z=point.z,
            x=point.x,
            shortfall=float(result.x[-1]),
            accepted={goals.names[k]: floors[k] for k in np.flatnonzero(accepted)},
        )
