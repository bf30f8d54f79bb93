"""Floating-point checks of a verdict's evidence, on the model as the user gave it.

Each function returns a `Answer` that holds only what passed, or None. Evidence that passes only
by a tolerance, and not merely by rounding, is marked with a `Doubt`.
"""

import math
from dataclasses import replace

import numpy as np

from adaptive.certify import _checks
from adaptive.certify.plans import Residuals
from adaptive.certify.sums import exact_objective
from adaptive.certify.tolerances import CANCELLED, NEAR, ROUNDING, TOLERANCE, UNCERTAINTY
from adaptive.core._arrays import crosses
from adaptive.core.answer import Answer, Doubt, crossing
from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.core.result import Status
from adaptive.core.support import Support
from adaptive.sparse.products import inner, times, transposed_times

_RAY_TOLERANCE = 1e-9  # of the magnitudes in a sum; a ray has no scale, so nothing is absolute
_DUAL_NOISE = 1e-14  # of the largest dual: what is left of one that should be 0
_EMPTY = Answer(status="interrupted")

_Bound = tuple[Floats, Floats, float, bool]  # duals, reduced costs, its value, whether it is clean


def held(
    model: Model,
    status: Status,
    x: Floats | None,
    duals: Floats | None,
    support: Support | None = None,
) -> Answer:
    """Keep x if it is a plan, and the duals if they bound the optimum."""
    checker = _checks.Checker(model)
    plan = None if x is None else _plan(model, checker, x)
    x, objective, doubt = plan or (None, None, Doubt.NONE)
    bound = None if duals is None else _dual_bound(model, checker, duals, status == "optimal")
    y, reduced, value, is_clean = bound or (None, None, None, True)
    return _EMPTY.changed(
        status=status,
        x=x,
        objective=objective,
        duals=y,
        reduced_costs=reduced,
        bound=value,
        support=support,
        doubt=doubt if is_clean else doubt | Doubt.PROOF,
    )


def optimal(
    model: Model, x: Floats, duals: Floats, support: Support | None = None
) -> Answer | None:
    """x is optimal if it is a plan and its objective meets the duals' bound."""
    result = held(model, "optimal", x, duals, support)
    if result.x is None or result.objective is None or result.bound is None:
        return None
    unit = _objective_unit(model, result.objective)
    gap = abs(result.objective - result.bound)
    if not gap <= TOLERANCE * unit:
        size = inner(np.abs(model.c), np.abs(result.x)) + abs(model.constant)
        rounding = min(ROUNDING * size, 3 * TOLERANCE * unit + ROUNDING * abs(model.constant))
        if not gap <= TOLERANCE * unit + rounding:
            return None
    return result if math.isfinite(result.objective) else None


def infeasible(model: Model, y: Floats, clearly: bool = False) -> Answer | None:
    """No plan exists if min y'r over the row ranges exceeds max (A'y)'x over the bounds.

    `clearly` asks for a margin that breaking the rows within the tolerance could not make up.
    """
    y = _normalized(np.where(np.isinf(_ends(y, model.row_lower, model.row_upper)), 0.0, y))
    combined, size = transposed_times(model, y)
    ends = _ends(-combined, model.lower, model.upper)
    leaks = np.isinf(ends) | ((np.abs(combined) <= CANCELLED * size) & (np.abs(ends) > NEAR))
    if not np.all(np.abs(combined[leaks]) <= _RAY_TOLERANCE * size[leaks]):
        return None
    ends[leaks] = 0.0
    limits = _ends(y, model.row_lower, model.row_upper)
    terms = np.concatenate([y * limits, -combined * ends])
    margin = terms.sum() - _checks.total_uncertainty(combined, size, ends, model.lower, model.upper)
    if not margin > ROUNDING * 100 * np.abs(terms).sum():
        return None
    if clearly and not margin > TOLERANCE * np.maximum(abs(y), abs(terms[: len(y)])).sum():
        return None
    is_open = np.maximum(np.abs(model.lower), np.abs(model.upper)) > NEAR
    leaks |= is_open & (np.abs(combined) <= UNCERTAINTY * size)
    doubt = _leak_doubt(combined[leaks], size[leaks], margin / np.abs(limits).max(initial=1.0))
    return Answer(status="infeasible", ray=y, doubt=doubt)


def unbounded(model: Model, x: Floats, direction: Floats) -> Answer | None:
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
    doubt = result.doubt | _leak_doubt(change[leaks], size[leaks], margin)
    return None if result.x is None else replace(result, ray=direction, doubt=doubt)


def crossed_bounds(model: Model) -> Answer | None:
    """A range that is empty by itself needs no ray."""
    if not (crosses(model.lower, model.upper) or crosses(model.row_lower, model.row_upper)):
        return None
    crossed = np.concatenate([model.lower > model.upper, model.row_lower > model.row_upper])
    return crossing(int(crossed.argmax()))


def _plan(model: Model, checker: _checks.Checker, x: Floats) -> tuple[Floats, float, Doubt] | None:
    if not (sums := checker.plan(np.asarray(x, np.float64))):
        return None
    (x, objective, size, is_sure), doubt = sums, Doubt.NONE
    if not is_sure:
        if (rows := Residuals(model, x)).broken.any():
            return None
        doubt = Doubt.NONE if rows.is_clean else Doubt.PLAN
    objective, size = objective + model.constant, size + abs(model.constant)
    has_cancelled = size > 1e6 * max(1.0, abs(objective))
    return x, exact_objective(model, x) if has_cancelled else objective, doubt


def _objective_unit(model: Model, objective: float) -> float:
    """A large constant must not excuse a gap."""
    return max(1.0, min(abs(objective), abs(objective - model.constant)))


def _dual_bound(
    model: Model, checker: _checks.Checker, duals: Floats, is_verdict: bool
) -> _Bound | None:
    """If rounding could hide a gain, a verdict goes on to be settled, but a mere bound cannot."""
    if not (sums := checker.bound(duals)):
        return None
    y, reduced, value, error, unexplained = sums
    if not math.isfinite(value := value + model.constant) or (math.isinf(error) and not is_verdict):
        return None
    is_sure = error <= 3 * TOLERANCE * _objective_unit(model, value)
    return y, reduced, value, is_sure and (not unexplained or _is_noise(model, y, unexplained))


def _is_noise(model: Model, y: Floats, gains: dict[int, float]) -> bool:
    lengths = transposed_times(model, np.ones(len(y)))[1][list(gains)]
    return bool(np.all(list(gains.values()) <= _DUAL_NOISE * np.abs(y).max(initial=0.0) * lengths))


def _leak_doubt(leaks: Floats, size: Floats, margin: float) -> Doubt:
    """What a ray leaves uncancelled must be rounding, and small beside the ray's margin."""
    allowed = np.minimum(CANCELLED * size, 9 * TOLERANCE * margin - UNCERTAINTY * size)
    return Doubt.NONE if np.all(np.abs(leaks) <= allowed) else Doubt.PROOF


def _ends(weights: Floats, lower: Floats, upper: Floats) -> Floats:
    """Return the value in each range at which weight · value is least."""
    return np.where(weights > 0, lower, np.where(weights < 0, upper, 0.0))


def _meets(change: Floats, lower: Floats, upper: Floats) -> Flags:
    meets: Flags = np.isfinite(np.where(change > 0, upper, lower))
    return meets


def _normalized(ray: Floats) -> Floats:
    return ray / (float(np.abs(ray).max(initial=0.0)) or 1.0) + 0.0
