"""Tolerated violations: when a plan that breaks a row may stand."""

import math

import numpy as np

from adaptive.certify.plans import Residuals
from adaptive.certify.tolerances import TOLERANCE
from adaptive.core.answer import Answer, Doubt, Note
from adaptive.core.limits import Limits, unless_stopped
from adaptive.core.magnitudes import NOISE, has_wide_entries, is_computed
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.lp.float_driver import solve_in_floats

_LAST_DIGITS = 1e-14


def is_tolerated(model: Model, x: Floats, limits: Limits, most_steps: float = math.inf) -> bool:
    """The LP has no exact plan. Tell if x, which passed the check, may stand for one.

    Noise and the last digits of computed data are tolerated. So is a small violation, but not
    among entries of wide range, where a tiny one in one row can stand for a large one in another.
    """
    is_small = Residuals(model, x).is_tolerable and not has_wide_entries(model)
    return is_small or is_plan_but_for_rounding(model, x, limits, most_steps)


def is_plan_but_for_rounding(model: Model, x: Floats, limits: Limits, most_steps: float) -> bool:
    """Tell if only noise, or the last digits of computed data, stand in the way of a plan."""
    is_clean = Residuals(model, x).is_clean and bool(is_computed(model.matrix.value).any())
    return is_clean or _is_feasible_but_for_rounding(model, x, limits, most_steps)


def is_unproven_ray(result: Answer) -> bool:
    """An infeasible model may have a ray too, so `unbounded` needs a plan that is clean."""
    return result.status == "unbounded" and Doubt.PLAN in result.doubt


def without_false_ray(answer: Answer) -> Answer:
    if not is_unproven_ray(answer):
        return answer
    return Answer(status="numerical_trouble", notes=Note.NO_CLEAN_PLAN, support=answer.support)


def _is_feasible_but_for_rounding(
    model: Model, x: Floats, limits: Limits, most_steps: float
) -> bool:
    """Solve exactly, with room in each row for its noise and for its limit's last digits."""
    from adaptive.lp.exact_stage import made_exact

    matrix, size = model.matrix, np.abs(model.matrix.value)
    unit = np.minimum(1.0, np.bincount(matrix.index, size, matrix.rows))
    is_faint = size <= NOISE * unit[matrix.index]
    has_noise = np.bincount(matrix.index, is_faint, matrix.rows) > 0
    terms = is_faint * size * np.abs(x)[matrix.entry_columns()]
    noise = np.minimum(2 * np.bincount(matrix.index, terms, matrix.rows), TOLERANCE)

    def eased(upper: Floats) -> Floats:
        """A limit as tiny as the noise beside it has that noise in it already."""
        is_noise = (upper != 0) & (np.abs(upper) <= NOISE * unit)
        is_meant = is_noise & has_noise
        scale = np.maximum(np.abs(upper), unit * ~is_meant)
        room = noise * ~is_meant + np.where(is_computed(upper) | is_noise, _LAST_DIGITS * scale, 0)
        return np.where(room > 0, np.nextafter(upper + room, np.inf), upper)

    lower, upper = -eased(-model.row_lower), eased(model.row_upper)
    if np.array_equal(lower, model.row_lower) and np.array_equal(upper, model.row_upper):
        return False
    loose = model.replace(c=0 * model.c, row_lower=lower, row_upper=upper)
    rough = solve_in_floats(loose, Options(), limits)
    return unless_stopped(made_exact(loose, rough, limits, most_steps)).status == "optimal"
