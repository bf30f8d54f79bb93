"""What a dense method tells the observer."""

import math
from contextlib import suppress

from adaptive.core.limits import Figures
from adaptive.core.matrix import Floats
from adaptive.textbook.arithmetic import Array, Number
from adaptive.textbook.problem import Problem


class PlanFigures(Figures, total=False):
    x: Floats


def plan_figures(problem: Problem, x: Array, value: Number | None, beta: Number) -> PlanFigures:
    """Return the figures of a point whose F is `value`; that is None unless it is a plan."""
    figures: PlanFigures = {}
    with suppress(OverflowError):
        figures["x"] = x.astype(float)
        if value is not None:
            figures |= {"objective": problem.sign * float(value), "residual": 0.0}
            figures["beta"] = float(beta)
            if beta != math.inf:
                figures["bound"] = problem.sign * float(value + beta)
    return figures
