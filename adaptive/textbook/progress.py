"""What a dense method tells the observer."""

import math
from contextlib import suppress

from adaptive.core.matrix import Floats
from adaptive.core.progress import ProgressFields
from adaptive.textbook.arithmetic import Array, Number
from adaptive.textbook.problem import Problem


class PlanProgress(ProgressFields, total=False):
    x: Floats


def plan_progress(problem: Problem, x: Array, value: Number | None, beta: Number) -> PlanProgress:
    """Return the figures of a point whose F is `value`; that is None unless it is a plan."""
    progress: PlanProgress = {}
    with suppress(OverflowError):
        progress["x"] = x.astype(float)
        if value is not None:
            progress |= {"objective": problem.sign * float(value), "residual": 0.0}
            progress["beta"] = float(beta)
            if beta != math.inf:
                progress["bound"] = problem.sign * float(value + beta)
    return progress
