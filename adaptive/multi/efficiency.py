"""Whether a plan is efficient, in each of four senses."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from adaptive.certify.messages import notes_text
from adaptive.certify.plans import worst_breach
from adaptive.core.errors import ModelError, NoOptimum
from adaptive.core.limits import Limits, Stopped
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options, Start
from adaptive.lp.live import LiveLP
from adaptive.lp.start import given_values
from adaptive.multi.benson import Benson
from adaptive.multi.goals import Goals, Point, checked, solved

_TOLERANCE = 1e-7  # of the magnitudes in an objective


@dataclass(frozen=True, kw_only=True, eq=False)
class Efficiency:
    z: Floats
    efficient: bool
    weakly_efficient: bool
    eps_efficient: bool | None  # None without an ε
    eps_weakly_efficient: bool | None
    total_gain: float  # the most that the objectives can gain in all, with none losing
    common_gain: float  # the most that every one of them can gain
    better: Point | None  # a plan that dominates it, and is efficient if any such plan is


def efficiency(
    model: Model,
    plan: Start,
    *,
    eps: ArrayLike | None = None,
    relax: bool = False,
    time_limit: float | None = None,
) -> Efficiency:
    """Test a plan, given by name or in column order. Columns left out are zero."""
    goals = Goals(model, Limits(Options(time_limit=time_limit)), relax)
    x = np.array([value or 0 for value in given_values(model, plan)], np.float64)
    if breach := worst_breach(goals.model, x):
        raise ModelError(f"the plan {breach}")
    try:
        return examine(goals, x, None if eps is None else goals.per_objective("eps", eps))
    except Stopped as stop:
        raise NoOptimum(
            stop.status, notes_text(stop.note) or "the time limit ended the test"
        ) from None


def examine(goals: Goals, x: Floats, eps: Floats | None = None) -> Efficiency:
    values = goals.C @ x
    blurred = values + _noise(goals, x)
    better, gain, _ = improvement(goals, x)
    weakly = not gain or not _is_exceeded(goals, blurred)
    within_eps = weakly_within_eps = None
    if eps is not None:
        weakly_within_eps = weakly or not _is_exceeded(goals, blurred + eps)
        # An endless gain leaves no efficient plan to be near to.
        within_eps = (
            gain < np.inf
            and weakly_within_eps
            and (all(goals.C @ better <= blurred + eps) or _front_reaches(goals, blurred + eps))
        )
    return Efficiency(
        z=goals.own(values),
        efficient=not gain,
        weakly_efficient=weakly,
        eps_efficient=within_eps,
        eps_weakly_efficient=weakly_within_eps,
        total_gain=max(gain, _total_gain(goals, x)) if gain else 0.0,
        common_gain=0.0 if weakly else max(_common_gain(goals, values, np.ones(len(values))), 0.0),
        better=goals.point(better) if gain else None,
    )


def improvement(goals: Goals, x: Floats) -> tuple[Floats, float, Floats | None]:
    """Maximise Σ (Cy - Cx)_k / unit_k over the plans y with Cy >= Cx.

    Returns y (x itself if it is efficient), e'(Cy - Cx), and weights that make y optimal, which
    the duals give. Without the units, a large objective would hide a small one's gain.
    """
    values, noise = goals.C @ x, _noise(goals, x)
    result = goals.at_least(1 / goals.units, values, x)
    assert result.x is not None
    if result.ray is not None or result.duals is None:
        return result.x + (0 if result.ray is None else result.ray), np.inf, None
    gains, weights = goals.C @ result.x - values, (1 - result.duals[-len(values) :]) / goals.units
    # The second test discounts, at the duals' prices, what lowered floors have bought.
    if np.all(gains <= noise) or weights @ gains <= (noise / goals.units).min():
        return x, 0.0, weights
    return result.x, float(np.maximum(gains, 0.0).sum()), weights


def _total_gain(goals: Goals, x: Floats) -> float:
    """g = max e'(Cy - Cx) over the plans y with Cy >= Cx."""
    result = goals.at_least(np.ones(len(goals.C)), goals.C @ x, x)
    assert result.x is not None
    return np.inf if result.status == "unbounded" else float((goals.C @ (result.x - x)).sum())


def _noise(goals: Goals, x: Floats) -> Floats:
    return _TOLERANCE * goals.magnitudes(x)


def shortfall_model(goals: Goals, scales: Floats, aims: Floats, floors: Floats) -> Model:
    """Return min D with Cx + D · scales >= aims and Cx >= floors; D is the last column."""
    model, count = goals.model, len(goals.C)
    column = np.append(scales, np.zeros(count))[:, None]
    return Model(
        np.append(np.zeros(len(model.c)), 1.0),
        goals.extended(np.vstack([goals.C, goals.C]), column),
        np.concatenate([model.row_lower, aims, floors]),
        np.append(model.row_upper, np.full(2 * count, np.inf)),
        np.append(model.lower, -np.inf),
        np.append(model.upper, np.inf),
    )


def _is_exceeded(goals: Goals, values: Floats) -> bool:
    """Tell if some plan has Cy > values in every objective."""
    return _common_gain(goals, values, goals.units) > 0


def _common_gain(goals: Goals, values: Floats, scales: Floats) -> float:
    """w = max s over the plans y with Cy - s · scales >= values."""
    model = shortfall_model(goals, scales, values, np.full(len(values), -np.inf))
    result = checked(solved(LiveLP(model, goals.limits), model))
    return np.inf if result.status == "unbounded" else -(result.objective or 0.0) + 0.0


def _front_reaches(goals: Goals, ceiling: Floats) -> bool:
    """Tell if some efficient plan has Cy <= ceiling.

    A plan is efficient if the facets of the front that it lies on weigh every objective between
    them. So facets are added, each for an objective yet unweighed, while a plan lies on them all.
    """
    search = Benson(goals, np.zeros(len(ceiling)))
    search.run(lambda *_: None)

    def is_attained(weights: Floats, height: float) -> bool:
        x = goals.at_most(weights, ceiling).x
        return x is not None and weights @ goals.C @ x >= height - 0.1 * weights @ _noise(goals, x)

    facets = [facet for facet in search.facets() if is_attained(*facet)]

    def extends(weights: Floats, height: float) -> bool:
        k = weights.argmin()
        sums = ((weights + w, height + t) for w, t in facets if w[k] > 0)
        return weights[k] > 0 or any(is_attained(*both) and extends(*both) for both in sums)

    return bool(extends(np.zeros(len(ceiling)), 0.0))
