"""Presolve for integers: the order in which its steps run, in turn with the reductions."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from adaptive.certify.plans import worst_breach
from adaptive.core.matrix import Flags, Floats, Indices
from adaptive.core.model import Model
from adaptive.integer.presolve.cliques import with_merged_cliques
from adaptive.integer.presolve.implied import implied_integers, with_implied_integers
from adaptive.integer.presolve.objective import Grid, grid_of
from adaptive.integer.presolve.pooling import Pooling, pooled
from adaptive.integer.presolve.probing import probed, propagated
from adaptive.integer.presolve.rounding import rounded, with_smaller_coefficients
from adaptive.integer.presolve.symmetry import with_ordered_orbits
from adaptive.presolve.reduction import Reduction
from adaptive.presolve.schedule import presolve
from adaptive.sparse.products import inner

_PROPAGATION_ROUNDS, _PROBING_ROUNDS = 2, 6
_WORTHWHILE = 0.02  # the share of lines that a round of probing must remove for another to follow

Offer = Callable[[Floats], float]  # hands a plan on to `Incumbent.offer`
Clock = Callable[[], None]  # raises at a limit


@dataclass(frozen=True)
class Problem:
    """A model whose plans stand for plans of the user's, with the same objective."""

    model: Model
    offer: Offer
    is_reduced: bool = False  # presolve has kept only some of the plans
    origins: Indices | None = None  # the user's column for each of the model's, if that is known
    # Other plans, the incumbent among them, may lie off it: see `Grid.lowered`.
    grid: Grid = field(default_factory=Grid)
    # For tests: an optimal plan, which no deduction may remove. A reduction that keeps only some
    # of the optima may, and it is None from then on.
    debug_plan: Floats | None = None

    def with_model(self, model: Model) -> "Problem":
        """Return another model of the same columns, which may lack some of the plans."""
        return replace(self, model=model, debug_plan=_if_plan(model, self.debug_plan))

    def within(self, lower: Floats, upper: Floats) -> "Problem":
        """Return the problem with other bounds on its integer columns."""
        return self.with_model(with_integer_bounds(self.model, lower, upper))


class _NoPlan(Exception):
    pass


def with_integer_bounds(model: Model, lower: Floats, upper: Floats) -> Model:
    return model.replace(
        lower=np.where(model.integer, lower, model.lower),
        upper=np.where(model.integer, upper, model.upper),
    )


def tightened(
    problem: Problem, reduce: bool, check_time: Clock, light: bool = False
) -> Problem | None:
    """Return a problem with the same optimum, or None if there is no plan.

    Without `reduce` only limits are rounded. A `light` presolve suits a heuristic's short search.
    """
    try:
        problem = _deduced(problem, rounded)
        if not reduce:
            return _with_grid(problem, problem.model.integer)
        return _presolved(problem, check_time, light)
    except _NoPlan:
        return None


def _presolved(problem: Problem, check_time: Clock, light: bool) -> Problem:
    problem = _with_grid(problem, implied_integers(problem.model))
    # Implied bounds would hide the free and one-sided columns that the first round lives on.
    problem = _propagated(_reduced(problem, check_time), check_time)
    if light:
        return problem
    if pooling := pooled(problem.model, check_time):
        problem = _propagated(_after(problem, pooling), check_time)
    problem = _probed(problem, check_time)
    for step in (with_implied_integers, partial(with_ordered_orbits, check_time=check_time)):
        if (model := step(problem.model)) is not problem.model:
            problem = _deduced(replace(problem.with_model(model), is_reduced=True), rounded)
            problem = _probed(_reduced(problem, check_time), check_time)
    return _with_grid(problem, implied_integers(problem.model))


def _propagated(problem: Problem, check_time: Clock) -> Problem:
    for _ in range(_PROPAGATION_ROUNDS):
        before = problem.model.shape
        problem = _reduced(_deduced(problem, propagated), check_time)
        if problem.model.shape == before:
            break
    return problem


def _probed(problem: Problem, check_time: Clock) -> Problem:
    for _ in range(_PROBING_ROUNDS):
        given = problem.model
        problem = _deduced(problem, with_merged_cliques, partial(probed, check_time=check_time))
        if problem.model is given:
            break
        problem = _reduced(_deduced(problem, rounded, propagated), check_time)
        if sum(problem.model.shape) >= (1 - _WORTHWHILE) * sum(given.shape):
            break
    return problem


def _with_grid(problem: Problem, whole: Flags) -> Problem:
    """Presolve keeps the optimum, so the coarsest grid that any stage has shown holds."""
    return replace(problem, grid=max(problem.grid, grid_of(problem.model, whole)))


def _deduced(problem: Problem, *steps: Callable[[Model], Model | None]) -> Problem:
    """Take steps that keep every plan. One that returns None has shown that there is none."""
    for step in steps:
        model, plan = step(problem.model), problem.debug_plan
        if plan is not None and (fault := worst_breach(model, plan) if model else "is ruled out"):
            raise AssertionError(f"after {step}, the debug plan {fault}")
        if model is None:
            raise _NoPlan
        problem = replace(problem, model=model)
    return problem


def _reduced(problem: Problem, check_time: Clock) -> Problem:
    problem = _deduced(problem, with_smaller_coefficients)
    if reduction := presolve(problem.model, check_time, keep_integers=True):
        problem = _after(problem, reduction)
    return _deduced(problem, rounded)


def _after(problem: Problem, change: Reduction | Pooling) -> Problem:
    """The debug plan stays if its image is a plan, and as good."""
    old, new, offer, image = problem.model, change.model, problem.offer, None
    if problem.debug_plan is not None:
        x, objective = change.image(problem.debug_plan), inner(old.c, problem.debug_plan)
        loss = inner(new.c, x) + new.constant - (objective + old.constant)
        image = _if_plan(new, x) if loss <= 1e-9 * (1 + abs(objective)) else None
    origins = problem.origins
    if origins is not None and isinstance(change, Reduction):
        origins = change.image(origins).astype(np.int32)
    return Problem(new, lambda x: offer(change.plan(x)), True, origins, problem.grid, image)


def _if_plan(model: Model, x: Floats | None) -> Floats | None:
    return None if x is None or worst_breach(model, x) else x
