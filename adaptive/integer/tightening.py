"""Presolve for integers: the order in which its steps run, in turn with the reductions."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from adaptive.certify.plans import worst_breach
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.integer.presolve.cliques import with_merged_cliques
from adaptive.integer.presolve.probing import probed, propagated
from adaptive.integer.presolve.rounding import rounded, with_smaller_coefficients
from adaptive.presolve.reduction import Reduction
from adaptive.presolve.schedule import presolve
from adaptive.sparse.products import inner

_LIGHT_ROUNDS, _PROBING_ROUNDS = 2, 6
_WORTHWHILE = 0.02  # the share of lines that a round of probing must remove for another to follow

Offer = Callable[[Floats], float]  # hands a plan on to `Incumbent.offer`
Clock = Callable[[], None]  # raises at a limit


@dataclass(frozen=True)
class Problem:
    """A model whose plans stand for plans of the user's, with the same objective."""

    model: Model
    offer: Offer
    is_reduced: bool = False  # presolve has kept only some of the plans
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
        return _presolved(problem, check_time, light) if reduce else problem
    except _NoPlan:
        return None


def _presolved(problem: Problem, check_time: Clock, light: bool) -> Problem:
    # Implied bounds would hide the free and one-sided columns that the first round lives on.
    problem = _reduced(problem, check_time)
    for _ in range(_LIGHT_ROUNDS):
        before = problem.model.shape
        problem = _reduced(_deduced(problem, propagated), check_time)
        if problem.model.shape == before:
            break
    for _ in range(0 if light else _PROBING_ROUNDS):
        given = problem.model
        problem = _deduced(problem, with_merged_cliques, lambda model: probed(model, check_time))
        if problem.model is given:
            break
        problem = _reduced(_deduced(problem, rounded, propagated), check_time)
        if sum(problem.model.shape) >= (1 - _WORTHWHILE) * sum(given.shape):
            break
    return problem


def _deduced(problem: Problem, *steps: Callable[[Model], Model | None]) -> Problem:
    """Take steps that keep every plan. One that returns None has shown that there is none."""
    for step in steps:
        model, plan = step(problem.model), problem.debug_plan
        if plan is not None and (fault := worst_breach(model, plan) if model else "is ruled out"):
            raise AssertionError(f"after {step.__name__}, the debug plan {fault}")
        if model is None:
            raise _NoPlan
        problem = replace(problem, model=model)
    return problem


def _reduced(problem: Problem, check_time: Clock) -> Problem:
    problem = _deduced(problem, with_smaller_coefficients)
    if reduction := presolve(problem.model, check_time, keep_integers=True):
        offer = problem.offer
        problem = replace(
            problem,
            model=reduction.model,
            offer=lambda x: offer(reduction.plan(x)),
            is_reduced=True,
            debug_plan=_image(problem, reduction),
        )
    return _deduced(problem, rounded)


def _image(problem: Problem, reduction: Reduction) -> Floats | None:
    """Return what is left of the debug plan, if that is a plan and as good."""
    if problem.debug_plan is None:
        return None
    old, new, x = problem.model, reduction.model, reduction.kept(problem.debug_plan)
    before, after = inner(old.c, problem.debug_plan) + old.constant, inner(new.c, x) + new.constant
    return _if_plan(new, x) if after <= before + 1e-9 * (1 + abs(before)) else None


def _if_plan(model: Model, x: Floats | None) -> Floats | None:
    return None if x is None or worst_breach(model, x) else x
