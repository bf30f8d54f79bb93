"""Floating-point checks of a verdict's evidence, on the model as the user gave it.

Each function returns a `Result` that holds only what passed, or None.
"""

from dataclasses import replace

import numpy as np

from adaptive.certify._products import times, transposed_times
from adaptive.io.messages import quote
from adaptive.matrix import Flags, Floats
from adaptive.model import Model
from adaptive.result import Result, Status

TOLERANCE = 1e-7  # relative to the bound, cost or objective concerned, or to 1 if that is larger
_ROUNDING = 1e-13  # relative to the magnitudes in a sum, which cannot be known better
_RAY_TOLERANCE = 1e-9  # likewise; a ray has no scale, so nothing absolute applies to it


def held(model: Model, status: Status, x: Floats | None, duals: Floats | None) -> Result:
    """Keep x if it is a plan, and the duals if they bound the optimum."""
    plan = None if x is None else _plan(model, x)
    dual = None if duals is None else _dual_bound(model, duals)
    objective = None if plan is None else _inner(model.c, plan) + model.constant
    y, reduced, bound = dual or (None, None, None)
    return Result(
        status=status, x=plan, objective=objective, duals=y, reduced_costs=reduced, bound=bound
    )


def optimal(model: Model, x: Floats, duals: Floats) -> Result | None:
    """x is optimal if it is a plan and its objective meets the duals' bound."""
    result = held(model, "optimal", x, duals)
    if result.x is None or result.objective is None or result.bound is None:
        return None
    # A large constant must not excuse a gap.
    size = min(abs(result.objective), abs(result.objective - model.constant))
    rounding = _ROUNDING * (_inner(np.abs(model.c), np.abs(result.x)) + abs(model.constant))
    if not abs(result.objective - result.bound) <= TOLERANCE * max(1.0, size) + rounding:
        return None
    return result if np.isfinite(result.objective) else None


def infeasible(model: Model, y: Floats, clearly: bool = False) -> Result | None:
    """No plan exists if min y'r over the row ranges exceeds max (A'y)'x over the bounds.

    `clearly` asks for a margin that breaking the rows within the tolerance could not make up.
    """
    y = _normalized(_without_open_sides(y, model.row_lower, model.row_upper))
    combined, size = _transposed_times(model, y)
    usable = _without_open_sides(-combined, model.lower, model.upper)
    if not np.all(np.abs(combined + usable) <= _RAY_TOLERANCE * size):
        return None
    usable[np.abs(usable) <= _ROUNDING * size] = 0.0
    terms = np.concatenate(
        [
            _least_terms(y, model.row_lower, model.row_upper),
            _least_terms(usable, model.lower, model.upper),
        ]
    )
    if not terms.sum() > _ROUNDING * 100 * np.abs(terms).sum():
        return None
    if clearly and not terms.sum() > TOLERANCE * np.maximum(abs(y), abs(terms[: len(y)])).sum():
        return None
    return Result(status="infeasible", ray=y)


def unbounded(model: Model, x: Floats, direction: Floats) -> Result | None:
    """The objective has no limit if x is a plan and `direction` improves it and meets no bound."""
    direction = _normalized(np.where(_meets(direction, model.lower, model.upper), 0.0, direction))
    change, size = _times(model, direction)
    leaks = _meets(change, model.row_lower, model.row_upper)
    if not np.all(np.abs(change[leaks]) <= _RAY_TOLERANCE * size[leaks]):
        return None
    gains = model.c * direction * (1.0 if model.sense == "max" else -1.0)
    if not gains.sum() > _RAY_TOLERANCE * np.abs(gains).sum():
        return None
    result = held(model, "unbounded", x, None)
    return None if result.x is None else replace(result, ray=direction)


def crossed_bounds(model: Model) -> Result | None:
    """A range that is empty by itself needs no ray."""
    for kind, lower, upper in (
        ("column", model.lower, model.upper),
        ("row", model.row_lower, model.row_upper),
    ):
        for k in np.flatnonzero(lower > upper):
            names = model.row_names if kind == "row" else model.column_names
            cause = f"lower bound {lower[k]} above its upper bound {upper[k]}"
            return Result(status="infeasible", message=f"{kind} {names[k]} has its {cause}")
    return None


def worst_breach(model: Model, x: Floats) -> str | None:
    """Say which bound or row x breaks most, if it breaks one."""
    activity, size = _times(model, x)
    for kind, values, lower, upper, rounding in (
        ("the bounds of column", x, model.lower, model.upper, 0.0),
        ("row", activity, model.row_lower, model.row_upper, _ROUNDING * size),
    ):
        nearest = np.clip(values, lower, upper)
        excess = (np.abs(values - nearest) - rounding) / np.maximum(1.0, np.abs(nearest))
        if not excess.max(initial=0.0) <= TOLERANCE:
            k = excess.argmax()
            name = (model.row_names if kind == "row" else model.column_names)[k]
            relation = "below" if values[k] < nearest[k] else "above"
            return f"breaks {kind} {quote(name)}: {values[k]:.12g} is {relation} {nearest[k]:.12g}"
    return None


def _plan(model: Model, x: Floats) -> Floats | None:
    x = np.clip(x, model.lower, model.upper) + 0.0
    activity, size = _times(model, x)
    nearest = np.clip(activity, model.row_lower, model.row_upper)
    allowed = TOLERANCE * np.maximum(1.0, np.abs(nearest)) + _ROUNDING * size
    return x if np.isfinite(x).all() and np.all(np.abs(activity - nearest) <= allowed) else None


def _dual_bound(model: Model, duals: Floats) -> tuple[Floats, Floats, float] | None:
    """Return y, d = c - A'y and the bound, which for a minimum is min y'r + min d'x + constant."""
    sign = 1.0 if model.sense == "min" else -1.0
    y = _without_open_sides(sign * duals, model.row_lower, model.row_upper)
    priced, size = _transposed_times(model, y)
    reduced = sign * model.c - priced
    rounding = _ROUNDING * (size + np.abs(model.c))
    reduced[np.abs(reduced) <= rounding] = 0.0
    usable = _without_open_sides(reduced, model.lower, model.upper)
    allowed = TOLERANCE * np.maximum(1.0, np.abs(model.c)) + rounding
    if not np.all(np.abs(reduced - usable) <= allowed):
        return None
    least = _least_terms(y, model.row_lower, model.row_upper).sum()
    least += _least_terms(usable, model.lower, model.upper).sum()
    if not np.isfinite(least):
        return None
    return sign * y + 0.0, sign * reduced + 0.0, sign * float(least) + model.constant


def _without_open_sides(weights: Floats, lower: Floats, upper: Floats) -> Floats:
    """Zero the weights for which min weight · value over the range does not exist."""
    return np.where(np.isinf(np.where(weights > 0, lower, upper)), 0.0, weights)


def _least_terms(weights: Floats, lower: Floats, upper: Floats) -> Floats:
    """Return min weight · value over each range."""
    return weights * np.where(weights > 0, lower, np.where(weights < 0, upper, 0.0))


def _meets(change: Floats, lower: Floats, upper: Floats) -> Flags:
    meets: Flags = np.isfinite(np.where(change > 0, upper, lower))
    return meets


def _normalized(ray: Floats) -> Floats:
    return ray / (float(np.abs(ray).max(initial=0.0)) or 1.0) + 0.0


def _inner(a: Floats, b: Floats) -> float:
    # Not `a @ b`: BLAS wakes its threads, and its sums depend on how many there are.
    return float((a * b).sum())


def _times(model: Model, x: Floats) -> tuple[Floats, Floats]:
    matrix = model.matrix
    return times(matrix.rows, matrix.start, matrix.index, matrix.value, x)


def _transposed_times(model: Model, y: Floats) -> tuple[Floats, Floats]:
    matrix = model.matrix
    return transposed_times(matrix.start, matrix.index, matrix.value, y)
