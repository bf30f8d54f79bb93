"""Floating-point checks of a verdict's evidence, on the model as the user gave it.

Each function returns a `Result` that holds only what passed, or None. Evidence that passes only
by a tolerance, and not merely by rounding, is marked with a `Doubt`.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from adaptive.certify.plans import ROUNDING, TOLERANCE, Residuals, allowance
from adaptive.certify.sums import UNCERTAINTY, exact_objective
from adaptive.core.magnitudes import FAR
from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.core.result import Doubt, Result, Status
from adaptive.sparse.products import inner, times, transposed_times

_RAY_TOLERANCE = 1e-9  # of the magnitudes in a sum; a ray has no scale, so nothing is absolute
_CANCELLED = ROUNDING / 2  # likewise; what is left below this share counts as 0
_DUAL_NOISE = 1e-14  # of the largest dual: what is left of one that should be 0
_FAR_NOISE = 5e-13  # of the largest cost: a smaller gain is not followed to a far bound
_NEAR = 1e6  # beyond it, a bound would blow up a gain that is mere rounding


class _Bound(NamedTuple):
    duals: Floats
    reduced_costs: Floats
    value: float
    is_clean: bool


def held(model: Model, status: Status, x: Floats | None, duals: Floats | None) -> Result:
    """Keep x if it is a plan, and the duals if they bound the optimum."""
    objective, doubt = None, Doubt.NONE
    if x is not None:
        x = np.clip(x, model.lower, model.upper) + 0.0
        if np.isfinite(x).all() and not (rows := Residuals(model, x)).broken.any():
            objective, doubt = _objective(model, x), Doubt.NONE if rows.is_clean else Doubt.PLAN
    bound = None if duals is None else _dual_bound(model, duals)
    y, reduced, value, is_clean = bound or (None, None, None, True)
    return Result(
        status=status,
        x=None if objective is None else x,
        objective=objective,
        duals=y,
        reduced_costs=reduced,
        bound=value,
        _doubt=doubt if is_clean else doubt | Doubt.PROOF,
    )


def optimal(model: Model, x: Floats, duals: Floats) -> Result | None:
    """x is optimal if it is a plan and its objective meets the duals' bound."""
    result = held(model, "optimal", x, duals)
    if result.x is None or result.objective is None or result.bound is None:
        return None
    unit = _objective_unit(model, result.objective)
    rounding = ROUNDING * (inner(np.abs(model.c), np.abs(result.x)) + abs(model.constant))
    allowed = TOLERANCE * unit + min(
        rounding, 3 * TOLERANCE * unit + ROUNDING * abs(model.constant)
    )
    is_met = abs(result.objective - result.bound) <= allowed
    return result if is_met and np.isfinite(result.objective) else None


def infeasible(model: Model, y: Floats, clearly: bool = False) -> Result | None:
    """No plan exists if min y'r over the row ranges exceeds max (A'y)'x over the bounds.

    `clearly` asks for a margin that breaking the rows within the tolerance could not make up.
    """
    y = _normalized(np.where(np.isinf(_ends(y, model.row_lower, model.row_upper)), 0.0, y))
    combined, size = transposed_times(model, y)
    ends = _ends(-combined, model.lower, model.upper)
    leaks = np.isinf(ends) | ((np.abs(combined) <= _CANCELLED * size) & (np.abs(ends) > _NEAR))
    if not np.all(np.abs(combined[leaks]) <= _RAY_TOLERANCE * size[leaks]):
        return None
    ends[leaks] = 0.0
    limits = _ends(y, model.row_lower, model.row_upper)
    terms = np.concatenate([y * limits, -combined * ends])
    margin = terms.sum() - _uncertainty(model, combined, size, ends)
    if not margin > ROUNDING * 100 * np.abs(terms).sum():
        return None
    if clearly and not margin > TOLERANCE * np.maximum(abs(y), abs(terms[: len(y)])).sum():
        return None
    is_open = np.maximum(np.abs(model.lower), np.abs(model.upper)) > _NEAR
    leaks |= is_open & (np.abs(combined) <= UNCERTAINTY * size)
    doubt = _leak_doubt(combined[leaks], size[leaks], margin / np.abs(limits).max(initial=1.0))
    return Result(status="infeasible", ray=y, _doubt=doubt)


def unbounded(model: Model, x: Floats, direction: Floats) -> Result | None:
    """The objective has no limit if x is a plan and `direction` improves it and meets no bound."""
    direction = _normalized(np.where(_meets(direction, model.lower, model.upper), 0.0, direction))
    change, size = times(model, direction)
    leaks = _meets(change, model.row_lower, model.row_upper)
    if not np.all(np.abs(change[leaks]) <= _RAY_TOLERANCE * size[leaks]):
        return None
    gains = model.c * direction * (1.0 if model.sense == "max" else -1.0)
    if not gains.sum() > _RAY_TOLERANCE * np.abs(gains).sum():
        return None
    result = held(model, "unbounded", x, None)
    leaks |= np.abs(change) <= UNCERTAINTY * size
    margin = gains.sum() / np.abs(model.c[direction != 0]).max()
    doubt = result._doubt | _leak_doubt(change[leaks], size[leaks], margin)
    return None if result.x is None else replace(result, ray=direction, _doubt=doubt)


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


def _objective(model: Model, x: Floats) -> float:
    terms = model.c * x
    objective = float(terms.sum()) + model.constant
    size = float(np.abs(terms).sum()) + abs(model.constant)
    return exact_objective(model, x) if size > 1e6 * max(1.0, abs(objective)) else objective


def _objective_unit(model: Model, objective: float) -> float:
    """A large constant must not excuse a gap."""
    return max(1.0, min(abs(objective), abs(objective - model.constant)))


def _dual_bound(model: Model, duals: Floats) -> _Bound | None:
    """With d = c - A'y, the bound for a minimum is min y'r + min d'x + constant."""
    sign = 1.0 if model.sense == "min" else -1.0
    cost, y = np.abs(model.c), sign * duals
    limits = _ends(y, model.row_lower, model.row_upper)
    is_open = np.isinf(limits)
    y[is_open] = limits[is_open] = 0.0
    priced, size = transposed_times(model, y)
    reduced, largest_cost = sign * model.c - priced, float(cost.max(initial=0.0))
    gain, ends = np.abs(reduced), _ends(reduced, model.lower, model.upper)
    is_rounding = gain <= _CANCELLED * (size + cost)
    ignored = np.abs(ends) > _NEAR
    if ignored.any():
        is_far_noise = (gain <= _FAR_NOISE * largest_cost) & (np.abs(ends) >= FAR)
        ignored &= np.isinf(ends) | is_rounding | is_far_noise
    allowed = allowance(np.maximum(min(1.0, largest_cost) or 1.0, cost), size, largest_cost)
    if (ignored & ~(gain <= allowed)).any():
        return None
    ends[ignored] = 0.0
    row_terms = y * limits
    value = sign * float(row_terms.sum() + inner(reduced, ends)) + model.constant
    if not np.isfinite(value):
        return None
    error = UNCERTAINTY * np.abs(row_terms).sum() + _uncertainty(model, reduced, size + cost, ends)
    is_clean = bool(
        error <= 3 * TOLERANCE * _objective_unit(model, value)
        and (UNCERTAINTY * size <= allowed).all()
        and _is_noise(model, y, np.where(ignored & ~is_rounding, gain, 0.0))
    )
    reduced[is_rounding & (gain <= allowed)] = 0.0
    return _Bound(sign * y + 0.0, sign * reduced + 0.0, value, is_clean)


def _uncertainty(model: Model, weights: Floats, size: Floats, ends: Floats) -> float:
    """Return how far off weights'ends may be. A weight with no sure sign may point either way."""
    error = UNCERTAINTY * size
    lower, upper = np.abs(model.lower), np.abs(model.upper)
    either = np.maximum(np.where(lower > _NEAR, 0.0, lower), np.where(upper > _NEAR, 0.0, upper))
    return inner(error, np.where(np.abs(weights) <= error, either, np.abs(ends)))


def _is_noise(model: Model, y: Floats, gains: Floats) -> bool:
    if not gains.any():
        return True
    lengths = transposed_times(model, np.ones(len(y)))[1]
    return bool(np.all(gains <= _DUAL_NOISE * np.abs(y).max(initial=0.0) * lengths))


def _leak_doubt(leaks: Floats, size: Floats, margin: float) -> Doubt:
    """What a ray leaves uncancelled must be rounding, and small beside the ray's margin."""
    allowed = np.minimum(_CANCELLED * size, 9 * TOLERANCE * margin - UNCERTAINTY * size)
    return Doubt.NONE if np.all(np.abs(leaks) <= allowed) else Doubt.PROOF


def _ends(weights: Floats, lower: Floats, upper: Floats) -> Floats:
    """Return the value in each range at which weight · value is least."""
    return np.where(weights > 0, lower, np.where(weights < 0, upper, 0.0))


def _meets(change: Floats, lower: Floats, upper: Floats) -> Flags:
    meets: Flags = np.isfinite(np.where(change > 0, upper, lower))
    return meets


def _normalized(ray: Floats) -> Floats:
    return ray / (float(np.abs(ray).max(initial=0.0)) or 1.0) + 0.0
