"""The checks of `certify.evidence`, in fractions and with no tolerance.

They read only the problem, never the form or the tableau that found the answer.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from adaptive.core.answer import Answer, crossing
from adaptive.core.matrix import Floats
from adaptive.core.result import Exact, Status
from adaptive.textbook.arithmetic import EXACT, Array, Number, finite
from adaptive.textbook.problem import Problem


def held(problem: Problem, status: Status, x: Array, u: Array | None) -> Answer:
    """Keep x if it is a plan, and the potentials if they bound the optimum."""
    result, sign = Answer(status=status), problem.sign
    if _is_plan(problem, x):
        objective = Fraction(sign * (EXACT.inner(problem.c, x) + problem.constant))
        exact = Exact(objective, tuple(x))
        result = replace(result, x=_floats(x), objective=float(objective), exact=exact)
    if u is not None and (bound := _bound(problem, problem.c, u)) is not None:
        result = replace(
            result,
            bound=float(sign * (bound + problem.constant)),
            duals=_floats(sign * u),
            reduced_costs=_floats(sign * (problem.c - EXACT.times(problem.A.T, u))),
        )
    return result


def solved(problem: Problem, x: Array, u: Array, eps: Number) -> Answer | None:
    """x is optimal if it is a plan that meets the bound of u; eps may excuse a gap."""
    bound = _bound(problem, problem.c, u)
    if bound is None or not _is_plan(problem, x):
        return None
    gap = bound - EXACT.inner(problem.c, x)
    if gap > eps:
        return None
    result = held(problem, "gap_reached" if gap else "optimal", x, u)
    return replace(result, exact_evidence=tuple(problem.sign * u))


def infeasible(problem: Problem, u: Array) -> Answer | None:
    """No plan exists if u bounds the objective 0 by a negative number."""
    bound = _bound(problem, EXACT.zeros(len(problem.c)), u)
    if bound is None or bound >= 0:
        return None
    return _with_ray(Answer(status="infeasible"), -u)


def unbounded(problem: Problem, x: Array, d: Array) -> Answer | None:
    """The objective has no limit if x is a plan and d improves it and meets no bound."""
    change = EXACT.times(problem.A, d)
    ends = (
        _ends(d, problem.lower, problem.upper),
        _ends(change, problem.row_lower, problem.row_upper),
    )
    if any(finite(end).any() for end in ends) or EXACT.inner(problem.c, d) <= 0:
        return None
    result = held(problem, "unbounded", x, None)
    return None if result.x is None else _with_ray(result, d)


def crossed_bounds(problem: Problem) -> Answer | None:
    """Bounds can cross by less than their floats show."""
    sides = problem.lower > problem.upper, problem.row_lower > problem.row_upper
    return next(map(crossing, np.flatnonzero(np.concatenate(sides)).tolist()), None)


def _is_plan(problem: Problem, x: Array) -> bool:
    activity = EXACT.times(problem.A, x)
    return bool(
        np.all((problem.lower <= x) & (x <= problem.upper))
        and np.all((problem.row_lower <= activity) & (activity <= problem.row_upper))
    )


def _bound(problem: Problem, c: Array, u: Array) -> Number | None:
    """Return max u'r over the row ranges + max (c - A'u)'x over the bounds, which is >= c'x."""
    weights = np.concatenate([u, c - EXACT.times(problem.A.T, u)])
    ends = _ends(
        weights,
        np.concatenate([problem.row_lower, problem.lower]),
        np.concatenate([problem.row_upper, problem.upper]),
    )
    return EXACT.inner(weights[weights != 0], ends) if finite(ends).all() else None


def _ends(weights: Array, lower: Array, upper: Array) -> Array:
    """Return the bound that each non-zero weight points at."""
    ends: Array = np.where(weights > 0, upper, lower)[weights != 0]
    return ends


def _with_ray(result: Answer, ray: Array) -> Answer:
    ray = ray / np.abs(ray).max()
    return replace(result, ray=_floats(ray), exact_evidence=tuple(ray))


def _floats(values: Array) -> Floats:
    return values.astype(np.float64)
