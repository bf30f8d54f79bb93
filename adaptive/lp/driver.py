"""An LP's verdict: from the engine, and from the exact solver where floats cannot decide."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from adaptive.certify import evidence
from adaptive.core.answer import Answer, Doubt, Note
from adaptive.core.limits import STOPS, Limits, Stopped, status_of, unless_stopped
from adaptive.core.magnitudes import has_extreme_entries, is_awkward, is_computed
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Status
from adaptive.core.support import Support
from adaptive.lp.best import has_fair_plan
from adaptive.lp.float_driver import IN_FLOATS, Remedy, Solve, solve_in_floats
from adaptive.lp.tolerance import (
    is_plan_but_for_rounding,
    is_tolerated,
    is_unproven_ray,
    without_false_ray,
)

# The most non-zeros for which fractions confirm a clean answer on awkward numbers or on extreme
# ones, settle a doubtful answer, and take over where there is none.
_SMALL, _MODEST, _MEDIUM, _LARGE = 1_000, 5_000, 20_000, 100_000
# Non-zeros times steps in rationals, after which the exact solver gives up on a clean answer.
_STEP_WORK = 4_000_000
_AGREEMENT = 1e-8

Confirm = Callable[[Model, Support], float | None]


def solve_lp(
    model: Model,
    options: Options,
    limits: Limits,
    start: Floats | None = None,
    support: Support | None = None,
) -> Answer:
    return Solve(model, options, limits, start, support).run(REMEDIES)


def _exact_fallback(solve: Solve, rough: Answer) -> Answer:
    if solve.options.method == "interior":
        return replace(_interior_decided(solve.whole, rough, solve.limits), support=None)
    if solve.options.exact:  # the exact stage comes next in any case
        return rough
    return decided(solve.whole, rough, solve.limits, solve.live.confirm if solve.live else None)


REMEDIES = (*IN_FLOATS, Remedy(review=_exact_fallback))


def _interior_decided(model: Model, rough: Answer, limits: Limits) -> Answer:
    """Fractions need a support, so an interior plan that is in doubt is compared with a vertex."""
    if rough.status != "optimal" or rough.support or not _needs_fractions(model, rough):
        return decided(model, rough, limits)
    with limits.log.stage("confirm"):
        vertex = solve_lp(model, Options(interior="never"), limits)
    if vertex.status in STOPS:
        return _unconfirmed(model, rough, vertex.status)
    if not agrees(rough, vertex) or Doubt.PLAN in vertex.doubt or vertex.notes & ~Note.IN_FRACTIONS:
        return vertex
    if Doubt.PROOF not in rough.doubt:
        return rough
    if vertex.exact or vertex.doubt:
        return vertex
    return replace(vertex, x=rough.x, objective=rough.objective, doubt=rough.doubt & Doubt.PLAN)


def decided(model: Model, rough: Answer, limits: Limits, confirm: Confirm | None = None) -> Answer:
    """Return the result of a floating-point method, or the exact one if that cannot be trusted.

    `confirm` is a quicker way to the exact optimum, which serves if the support is the right one.
    """
    try:
        rough = _with_clean_plan(model, rough, limits)
        if rough.status in STOPS or not _needs_fractions(model, rough):
            return without_false_ray(rough)
        result = _in_fractions(model, rough, limits, confirm)
    except (Stopped, KeyboardInterrupt) as stop:
        result = _unconfirmed(model, rough, status_of(stop))
    return without_false_ray(result)


def _with_clean_plan(model: Model, rough: Answer, limits: Limits) -> Answer:
    """The plan beside a ray is where the engine happened to be. With no costs it may be cleaner."""
    if rough.status != "unbounded" or rough.ray is None or Doubt.PLAN not in rough.doubt:
        return rough
    plan = unless_stopped(solve_in_floats(model.replace(c=0 * model.c), Options(), limits))
    cleaner = None if plan.x is None else evidence.unbounded(model, plan.x, rough.ray)
    return replace(cleaner, support=rough.support) if cleaner else rough


def _most_steps(model: Model, rough: Answer) -> int:
    """An answer that is missing or in doubt also gets the steps that a whole solve may take."""
    is_settled = rough.status != "numerical_trouble" and not rough.doubt
    return _STEP_WORK // _size(model) + (0 if is_settled else 2 * sum(model.shape))


def _in_fractions(model: Model, rough: Answer, limits: Limits, confirm: Confirm | None) -> Answer:
    from adaptive.lp.exact_stage import made_exact

    if confirm and rough.support and rough.status == "optimal" and not rough.doubt:
        with limits.log.stage("exact"):
            optimum = confirm(model, rough.support)
        if agrees(rough, Answer(status="optimal", objective=optimum)):
            return rough
    steps = _most_steps(model, rough)
    exact = unless_stopped(made_exact(model, rough, limits, steps))
    if exact.status == "numerical_trouble":
        has_doubtful_ray = rough.ray is not None and rough.doubt
        return _unconfirmed(model, rough, exact.status) if has_doubtful_ray else rough
    if exact.status == "infeasible" and rough.status == "unbounded" and rough.x is not None:
        if not rough.doubt and is_plan_but_for_rounding(model, rough.x, limits, steps):
            return rough
    elif (
        exact.status == "infeasible" and rough.status != "numerical_trouble" and rough.x is not None
    ):
        if is_tolerated(model, rough.x, limits, steps):
            return rough.noting(Note.NO_EXACT_PLAN)
    elif not rough.doubt and (agrees(rough, exact) or _rests_on_rounding(model, rough, exact)):
        return rough
    return exact if exact.notes else exact.noting(Note.IN_FRACTIONS)


def agrees(rough: Answer, exact: Answer) -> bool:
    """Tell if the exact verdict is the same, with an optimum between the plan and the bound."""
    if exact.status != "optimal" or rough.status not in ("optimal", "gap_reached"):
        return exact.status == rough.status
    if exact.objective is None or rough.objective is None or rough.bound is None:
        return False
    low, high = sorted((rough.objective, rough.bound))
    error = _AGREEMENT * max(1.0, abs(exact.objective))
    return low - error <= exact.objective <= high + error


def _size(model: Model) -> int:
    return max(model.matrix.nonzeros, *model.shape, 1)


def _needs_fractions(model: Model, rough: Answer) -> bool:
    size = _size(model)
    if rough.status == "numerical_trouble" or is_unproven_ray(rough):
        return size <= _LARGE
    if rough.doubt:
        return size <= _MEDIUM
    if size <= _SMALL:
        return is_awkward(model)
    # A clean Farkas ray has a margin, where a plan on the border has none.
    return size <= _MODEST and rough.x is not None and has_extreme_entries(model)


def _unconfirmed(model: Model, rough: Answer, status: Status) -> Answer:
    """Keep the plan. A verdict's proof was in doubt, or fractions would not have been asked."""
    if rough.status != "numerical_trouble":
        rough = replace(rough, bound=None, duals=None, reduced_costs=None, ray=None)
    if not has_fair_plan(model, rough):
        rough = replace(rough, x=None, objective=None)
    return replace(rough, status=status, notes=Note.UNCONFIRMED)


def _rests_on_rounding(model: Model, rough: Answer, exact: Answer) -> bool:
    """Computed data can be dependent but for their last digits, which mean nothing."""
    from adaptive.exact.stability import is_stable

    numbers = np.concatenate([model.matrix.value, model.c])
    if rough.status == "numerical_trouble" or not is_computed(numbers).any():
        return False
    return not is_stable(model, exact)
