"""The core of a wide problem: the columns with the least reduced costs, as a sub-MIP."""

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.integer.heuristics.lns import SubMip
from adaptive.integer.problem import Problem

_COLUMNS_PER_ROW = 5  # that stay open
_LARGEST_SHARE = 0.25  # of the integer columns; a larger core is hardly easier than the whole
_NODES = 100


def search_core(problem: Problem, x: Floats, reduced_costs: Floats, sub_mip: SubMip) -> None:
    """Lazy rows come only at whole points, which a narrow LP reaches far more cheaply."""
    model, size = problem.model, _COLUMNS_PER_ROW * (1 + problem.model.shape[0])
    integers = np.flatnonzero(model.integer)
    if size <= _LARGEST_SHARE * len(integers):
        fixed = integers[np.argsort(np.abs(reduced_costs[integers]), kind="stable")[size:]]
        lower, upper = model.lower.copy(), model.upper.copy()
        lower[fixed] = upper[fixed] = np.round(x[fixed])
        sub_mip(problem.sub_mip(lower, upper), _NODES)
