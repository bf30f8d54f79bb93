"""Whether a plan is efficient, in each of four senses."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from adaptive.certify.evidence import worst_breach
from adaptive.engine.resolver import Resolver
from adaptive.errors import ModelError
from adaptive.matrix import Floats
from adaptive.model import Model
from adaptive.multi.benson import Benson
from adaptive.multi.goals import Goals, Point, checked
from adaptive.options import Options, Start
from adaptive.start import given_values
from adaptive.watch import Watch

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
    model: Model, plan: Start, *, eps: ArrayLike | None = None, relax: bool = False
) -> Efficiency:
    """Test a plan, given by name or in column order. Columns left out are zero."""
    goals = Goals(model, Watch(Options()), relax)
    x = np.array([value or 0 for value in given_values(model, plan)], np.float64)
    if breach := worst_breach(model, x):
        raise ModelError(f"the plan {breach}")
    return examine(goals, x, None if eps is None else goals.per_objective("eps", eps))


def examine(goals: Goals, x: Floats, eps: Floats | None = None) -> Efficiency:
    values, noise = goals.C @ x, _noise(goals, x)
    better, total_gain, _ = improvement(goals, x)
    common_gain = max(_common_gain(goals, values), 0.0) if total_gain else 0.0
    within_eps = weakly_within_eps = None
    if eps is not None:
        weakly_within_eps = not total_gain or _common_gain(goals, values + eps + noise) <= 0
        is_near = total_gain < np.inf and np.all(goals.C @ better <= values + eps + noise)
        within_eps = bool(is_near) or (
            weakly_within_eps
            and total_gain < np.inf
            and _front_reaches(goals, values + eps + noise)
        )
    return Efficiency(
        z=goals.own(values),
        efficient=not total_gain,
        weakly_efficient=not total_gain or _common_gain(goals, values + noise) <= 0,
        eps_efficient=within_eps,
        eps_weakly_efficient=weakly_within_eps,
        total_gain=total_gain,
        common_gain=common_gain,
        better=goals.point(better) if total_gain else None,
    )


def improvement(goals: Goals, x: Floats) -> tuple[Floats, float, Floats | None]:
    """Solve g = max e'(Cy - Cx) over the plans y with Cy >= Cx.

    Returns y (x itself if g = 0), g, and weights that make y optimal, which the duals give.
    """
    values, ones = goals.C @ x, np.ones(len(goals.C))
    result = goals.limited(ones, least=values)
    if result.x is None:  # x lies beyond the front, within the tolerance
        return x, 0.0, None
    if result.ray is not None or result.duals is None:
        return result.x + (0 if result.ray is None else result.ray), np.inf, None
    gains, weights = goals.C @ result.x - values, ones - result.duals[-len(ones) :]
    if np.all(gains <= _noise(goals, x)):
        return x, 0.0, weights
    return result.x, float(gains.sum()), weights


def _noise(goals: Goals, x: Floats) -> Floats:
    sizes = np.abs(goals.C)
    noise: Floats = _TOLERANCE * np.maximum(sizes @ np.abs(x), sizes.max(axis=1, initial=0.0))
    return np.maximum(noise, 1e-300)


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


def _common_gain(goals: Goals, values: Floats) -> float:
    """w = max s over the plans y with Cy - s e >= values."""
    model = shortfall_model(goals, np.ones(len(values)), values, np.full(len(values), -np.inf))
    result = checked(Resolver(model, goals.watch).solve(model))
    return np.inf if result.status == "unbounded" else -(result.objective or 0.0) + 0.0


def _front_reaches(goals: Goals, ceiling: Floats) -> bool:
    """Tell if some efficient plan has Cy <= ceiling.

    A plan is efficient if the facets of the front that it lies on weigh every objective between
    them. So facets are added, each for an objective yet unweighed, while a plan lies on them all.
    """
    search = Benson(goals, np.zeros(len(ceiling)))
    search.run(lambda *_: None)

    def is_attained(weights: Floats, height: float) -> bool:
        x = goals.limited(weights, most=ceiling).x
        return x is not None and weights @ goals.C @ x >= height - 0.1 * weights @ _noise(goals, x)

    facets = [facet for facet in search.facets() if is_attained(*facet)]

    def extends(weights: Floats, height: float) -> bool:
        k = weights.argmin()
        sums = ((weights + w, height + t) for w, t in facets if w[k] > 0)
        return weights[k] > 0 or any(is_attained(*both) and extends(*both) for both in sums)

    return bool(extends(np.zeros(len(ceiling)), 0.0))
