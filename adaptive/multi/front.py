"""`pareto`: the nondominated vertices of a model with several objectives."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from adaptive.certify.messages import notes_text
from adaptive.core.errors import ModelError, NoOptimum
from adaptive.core.keywords import checked_switch, spelled
from adaptive.core.limits import Limits, Stopped
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Status
from adaptive.multi.benson import Benson
from adaptive.multi.efficiency import improvement
from adaptive.multi.goals import Goals, Point

OnStep = Callable[[int, int], None]

_GRACE_SECONDS = 2.0  # after a stop, for making the points in hand efficient


@dataclass(frozen=True, kw_only=True, eq=False)
class Front:
    """All values are in the objectives' own senses, constants included."""

    status: Status
    complete: bool = False
    vertices: list[Point] = field(default_factory=list)
    directions: list[Floats] = field(default_factory=list)
    ideal: Floats | None = None  # infinite where an objective has no limit
    nadir: Floats | None = None
    distance: float | None = None  # by which the front may lie beyond these points, with an ε
    message: str | None = None
    seconds: float = 0.0
    _senses: dict[str, str] = field(default_factory=dict, repr=False)  # by objective


def pareto(
    model: Model,
    *,
    eps: ArrayLike = 0.0,
    plans: bool = False,
    relax: bool = False,
    time_limit: float | None = None,
) -> Front:
    """Find the front. With `plans`, list every efficient vertex of the feasible set instead.

    A limit or Ctrl-C raises nothing: the result has that status, and the points found.
    """
    plans = checked_switch("plans", plans)
    return pareto_observed(model, eps, plans, Options(relax=relax, time_limit=time_limit), None)


def pareto_observed(
    model: Model, eps: ArrayLike, plans: bool, options: Options, on_step: OnStep | None
) -> Front:
    goals = Goals(model, Limits(options), options.relax)
    allowed = goals.per_objective("eps", eps)
    if plans and allowed.any():
        listing = spelled("plans", True)
        raise ModelError(f"{listing} lists every efficient vertex, so it takes no {spelled('eps')}")
    try:
        if plans:
            front = _plans(goals, on_step or (lambda *_: None))
        else:
            front = _front(goals, allowed, options.relax, on_step or (lambda *_: None))
    except NoOptimum as failure:
        front = Front(status=failure.status, message=str(failure))
    values = np.array([point.z for point in front.vertices]).reshape(-1, len(goals.C))
    ordered = [front.vertices[k] for k in np.lexsort((-goals.signs * values).round(9).T[::-1])]
    senses = {objective.name: str(objective.sense) for objective in model.objectives}
    return replace(front, vertices=ordered, seconds=goals.limits.seconds, _senses=senses)


def _stopping(action: Callable[[], object]) -> Front | None:
    """Return a front with no points yet, if something ends the action early."""
    try:
        action()
    except Stopped as stop:
        return Front(status=stop.status, message=notes_text(stop.note))
    except KeyboardInterrupt:
        return Front(status="interrupted")
    except NoOptimum as failure:
        if failure.status != "numerical_trouble":
            raise
        return Front(status=failure.status, message=str(failure))
    return None


def _front(goals: Goals, eps: Floats, relax: bool, on_step: OnStep) -> Front:
    search = Benson(goals, eps)
    if stopped := _stopping(lambda: search.run(on_step)):
        # Ctrl-C may have come in the middle of a cut, so the cone is not asked.
        found = [plan for plan in search.plans.values() if plan[1].any()]
        grace = Goals(goals.model, Limits(Options(time_limit=_GRACE_SECONDS)), relax)
        return replace(stopped, vertices=_efficient(grace, found)[0])
    directions = [goals.signs * direction + 0.0 for direction in search.directions()]
    if search.distance:
        vertices, stopped = _efficient(goals, [search.plans[cut] for cut, _ in search.vertices()])
        if stopped:
            return replace(stopped, vertices=vertices)
        return Front(
            status="gap_reached", vertices=vertices, directions=directions, distance=search.distance
        )
    vertices = [goals.point(search.plans[cut][0], weights) for cut, weights in search.vertices()]
    front = Front(status="optimal", complete=True, vertices=vertices, directions=directions)
    return _with_extremes(front, goals.signs)


def _efficient(
    goals: Goals, found: list[tuple[Floats, Floats]]
) -> tuple[list[Point], Front | None]:
    """A plan found with a weight of 0 may be dominated: it is improved, or left out at a stop."""
    points = [goals.point(x, weights) for x, weights in found if weights.all()]

    def improve() -> None:
        for x in (x for x, weights in found if not weights.all()):
            better, gain, weights = improvement(goals, x)
            if gain < np.inf:
                points.append(goals.point(better, weights))

    stopped = _stopping(improve)
    return _distinct(goals, points), stopped


def _distinct(goals: Goals, points: list[Point]) -> list[Point]:
    """Compare without the constants, which could dwarf the differences."""
    if not points:
        return []
    values = np.array([goals.C @ point.x for point in points])
    grain = 1e-10 * np.maximum(np.abs(values).max(axis=0), goals.units)
    kept = np.unique(np.round(values / grain) + 0.0, axis=0, return_index=True)[1]
    return [points[k] for k in kept]


def _with_extremes(front: Front, signs: Floats) -> Front:
    """The ideal point takes each objective's best on the front, and the nadir its worst."""
    values = signs * np.array([point.z for point in front.vertices])
    ways = signs * np.array(front.directions).reshape(-1, len(signs))
    ways = ways[(ways > 1e-9).any(axis=1)]
    ideal = np.where((ways > 1e-9).any(axis=0), np.inf, values.max(axis=0))
    nadir = np.where((ways < -1e-9).any(axis=0), -np.inf, values.min(axis=0))
    return replace(front, ideal=signs * ideal + 0.0, nadir=signs * nadir + 0.0)


def _plans(goals: Goals, on_step: OnStep) -> Front:
    from adaptive.multi.plans import efficient_vertices, require_small

    require_small(goals)
    found: list[Point] = []

    def search() -> None:
        first = goals.weighted(1 / goals.units)
        if first.status == "unbounded":
            front = Benson(goals, np.zeros(len(goals.C)))
            front.run(on_step)
            first = goals.weighted(next(front.vertices())[1])
        assert first.x is not None
        for point in efficient_vertices(goals, first.x):
            found.append(point)
            on_step(len(found), 0)

    return replace(_stopping(search) or Front(status="optimal", complete=True), vertices=found)
