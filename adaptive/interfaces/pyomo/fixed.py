"""The limits of rows with fixed variables, whose values often come from an earlier solve.

Such a value is off by that solve's tolerance, and no free variable may be left to take that up.
"""

import math
from typing import Any

from pyomo.core.expr.visitor import identify_variables

from adaptive.certify.tolerances import TOLERANCE

_ERROR = TOLERANCE / 2  # so that the plan still passes the check on the rows as they were stated


def remaining_limits(row: Any, limits: Any, terms: Any, is_exact: bool) -> list[float | None]:
    """Return the limits of the row's linear terms, once its constant has gone to their side."""
    return [
        None if limit is None else _remaining(row, terms, limit, outward, is_exact)
        for limit, outward in zip(limits, (-1, 1), strict=True)
    ]


def _remaining(row: Any, terms: Any, limit: float, outward: int, is_exact: bool) -> float:
    left = float(limit - terms.constant)
    if is_exact or not math.isfinite(left):
        return left
    if not len(terms.linear_vars):
        return 0.0 if 0 < -outward * left <= _ERROR * max(1.0, abs(limit)) else left
    widening = outward * (round(left) - left)
    is_near = 0 < widening <= _ERROR and all(
        widening <= _ERROR * abs(entry) for entry in terms.linear_coefs
    )
    return round(left) if is_near and any(v.fixed for v in identify_variables(row.body)) else left
