"""Stage 1: the best step for the linearised functions (Madsen and Schjær-Jacobsen, 1978)."""

import warnings
from typing import NamedTuple

import numpy as np

from adaptive.core.errors import StartWarning
from adaptive.core.limits import Limits, unless_stopped
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.support import Support
from adaptive.nonlinear.failure import Failure
from adaptive.solver import Solver
from adaptive.sparse.products import times

_FAR = 1e6  # radii; a limit beyond it cannot bind, and would only trouble the LP
_NOISE = 1e-13  # of the largest slope


class Step(NamedTuple):
    h: Floats
    gain: float  # F - z: what the linearised functions promise
    u: Floats  # the multipliers of the functions
    v: Floats  # those of the rows and then of the bounds, positive at a lower limit


class LinearStage:
    """min z with f_i + g_i'h <= z, x + h in the region, and |h_j| <= Λ.

    The LP's columns are h / Λ and (z - F) / Λ, so that it keeps its scale as Λ shrinks.
    """

    def __init__(self, region: Model, limits: Limits) -> None:
        self._region, self._limits = region, limits
        (self._m, self._n), self._solver = region.shape, Solver(region)
        self._solver.add_columns([1.0], lower=-np.inf)
        self._slopes, self._unit = np.zeros((0, self._n)), 1.0
        self._support: Support | None = None

    def step(self, x: Floats, values: Floats, slopes: Floats, radius: float) -> Step:
        solver, region, m, n = self._solver, self._region, self._m, self._n
        support = self._support if slopes is not self._slopes else None
        if slopes is not self._slopes:
            self._load(slopes)
        activity = times(region, x)[0]
        lower, upper = (np.clip((end - x) / radius, -1, 1) for end in (region.lower, region.upper))
        solver.set_bounds(slice(n), lower, upper)
        # A row that x breaks by rounding is only kept from getting worse.
        least = np.clip((region.row_lower - activity) / radius, None, 0.0)
        most = np.clip((region.row_upper - activity) / radius, 0.0, None)
        room = (values.max() - values) / (radius * self._unit)
        solver.set_row_bounds(
            slice(None),
            np.concatenate([least, np.full(len(room), -np.inf)]),
            np.concatenate([most, np.minimum(room, _FAR)]),
        )
        left = max(self._limits.seconds_left, 0.0)
        # The old support may be singular in the new rows, which is none of the caller's doing.
        with warnings.catch_warnings(action="ignore", category=StartWarning):
            result = unless_stopped(solver.solve(support=support, threads=1, time_limit=left))
        if result.x is None or result.duals is None or result.reduced_costs is None:
            raise Failure("numerical_trouble", f"the LP of a step has ended in {result.status}")
        self._support, h, gains = result.support, radius * result.x[:n], result.reduced_costs[:n]
        is_bound = np.where(gains > 0, lower > -1, upper < 1)
        v = self._unit * np.concatenate([result.duals[:m], gains * is_bound])
        gain = float(values.max() - (values + (slopes * h).sum(axis=1)).max())
        return Step(h, gain, np.maximum(-result.duals[m:], 0.0), v)

    def _load(self, slopes: Floats) -> None:
        """New rows take the places of the old, so the old support is a good start."""
        self._slopes, self._unit = slopes, float(np.abs(slopes).max()) or 1.0
        scaled = slopes / self._unit
        scaled[np.abs(scaled) < _NOISE] = 0.0
        self._solver.delete_rows(slice(self._m, None))
        self._solver.add_rows(np.column_stack([scaled, np.full(len(slopes), -1.0)]), upper=0.0)
