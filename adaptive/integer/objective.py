"""Objectives that can only take values a whole number of steps apart."""

import math
from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Flags
from adaptive.core.model import Model
from adaptive.sparse.products import inner


class Grid(NamedTuple):
    """The optimum is `origin` plus a whole multiple of `step`. A step of 0 says nothing."""

    step: float = 0.0
    origin: float = 0.0

    def lowered(self, cutoff: float) -> float:
        """Return a cutoff just above the last value of the grid that is below this one."""
        margin = max(1e-6 * max(1.0, abs(cutoff), abs(self.origin)), 1e-4 * self.step)
        if not margin < self.step:
            return cutoff
        steps = math.ceil((cutoff - self.origin) / self.step) - 1
        return min(cutoff, self.origin + steps * self.step + margin)


def grid_of(model: Model, whole: Flags) -> Grid:
    is_fixed = model.lower == model.upper
    costs, values = model.c[is_fixed], model.lower[is_fixed]
    origin = model.constant + inner(costs, values)
    has_cancelled = inner(np.abs(costs), np.abs(values)) > 1e3 * max(1.0, abs(origin))
    return Grid() if has_cancelled else Grid(objective_step(model, whole), origin)


def objective_step(model: Model, whole: Flags) -> float:
    """Return the step between objectives while these columns are whole, or 0 if there is none."""
    counts = (model.c != 0) & (model.lower < model.upper)
    costs = model.c[counts]
    if not (counts.any() and whole[counts].all()) or np.abs(costs).max() > 1e12:
        return 0.0
    for scale in (1, 10, 100, 1000):
        whole = np.round(scale * costs)
        if np.all(np.abs(scale * costs - whole) <= 1e-15 * np.abs(whole)):
            return float(np.gcd.reduce(whole.astype(np.int64))) / scale
    return 0.0
