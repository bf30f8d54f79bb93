"""The presolvers of an integer model by name, and the order in which they run."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from typing import Literal, NamedTuple

import numpy as np

from adaptive.certify.plans import worst_breach
from adaptive.core.model import Model
from adaptive.core.parts import Parts
from adaptive.integer.objective import grid_of
from adaptive.integer.presolve.cliques import with_merged_cliques
from adaptive.integer.presolve.implied import implied_integers, with_implied_integers
from adaptive.integer.presolve.pooling import Pooling, pooled
from adaptive.integer.presolve.probing import probed, propagated
from adaptive.integer.presolve.rounding import rounded, with_smaller_coefficients
from adaptive.integer.presolve.symmetry import with_ordered_orbits
from adaptive.integer.problem import Problem, if_plan
from adaptive.presolve.reduction import Reduction
from adaptive.presolve.schedule import presolve
from adaptive.sparse.products import inner

_PROPAGATION_ROUNDS, _PROBING_ROUNDS = 2, 6
_WORTHWHILE = 0.02  # the share of lines that a round of probing must remove for another to follow
_LEAST_MOVED = 0.5  # of the integer columns; a more local symmetry does not repay its rows

Clock = Callable[[], None]  # raises at a limit
Effort = Literal["none", "light", "full"]  # a light presolve suits a heuristic's short search


class Presolver(NamedTuple):
    """A step that returns another model, a transform to one, or None if there is no plan."""

    name: str
    step: Callable[[Model, "_Schedule"], Model | Pooling | None]
    drops_plans: bool = False  # it keeps only some optima, which a handler might not accept


ROUNDING = Presolver("rounding", lambda model, _: rounded(model))
PROPAGATION = Presolver("propagation", lambda model, _: propagated(model))
COEFFICIENTS = Presolver("coefficients", lambda model, _: with_smaller_coefficients(model))
CLIQUES = Presolver("clique merging", lambda model, _: with_merged_cliques(model))
PROBING = Presolver("probing", lambda model, run: probed(model, run.check_time))
POOLING = Presolver("pooling", lambda model, run: pooled(model, run.check_time) or model, True)
IMPLIED_INTEGERS = Presolver(
    "implied integers", lambda model, _: with_implied_integers(model), True
)
SYMMETRY = Presolver(
    "symmetry",
    lambda model, run: with_ordered_orbits(model, run.check_time, run.least_moved),
    True,
)


def presolved(problem: Problem, effort: Effort, parts: Parts, check_time: Clock) -> Problem | None:
    """Return a problem with the same optimum, or None if there is no plan."""
    schedule = _Schedule(problem, parts, check_time)
    schedule.apply(ROUNDING)
    schedule.note_grid(effort != "none")
    if effort != "none":
        schedule.reduce()  # implied bounds would hide the free columns that this lives on
        schedule.propagate()
    if effort == "full":
        schedule.go_deeper()
    return None if schedule.is_empty else schedule.problem


class _Schedule:
    """A problem on its way through presolve. Once it `is_empty`, each step leaves it alone."""

    def __init__(self, problem: Problem, parts: Parts, check_time: Clock) -> None:
        self.problem = problem
        self.check_time: Clock = check_time
        self.is_empty = False
        self.least_moved: float = 0.0 if parts.is_eager else _LEAST_MOVED
        self._parts = parts

    def go_deeper(self) -> None:
        if self.apply(POOLING):
            self.propagate()
        self._probe()
        for presolver in (IMPLIED_INTEGERS, SYMMETRY):
            if self.apply(presolver):
                self.apply(ROUNDING)
                self.reduce()
                self._probe()
        self.note_grid(True)

    def apply(self, *presolvers: Presolver) -> bool:
        """Tell if they have changed the model."""
        given = self.problem.model
        for presolver in presolvers:
            is_barred = self.is_empty or (presolver.drops_plans and self.problem.handlers)
            if not is_barred and self._parts.is_on("presolver", presolver.name):
                self._apply(presolver)
        return self.problem.model is not given

    def reduce(self) -> None:
        """Run the reductions that an LP gets too."""
        self.apply(COEFFICIENTS)
        problem = self.problem
        if not self.is_empty and (
            reduction := presolve(problem.model, self.check_time, self._parts, problem.locked)
        ):
            self.problem = _after(problem, reduction)
        self.apply(ROUNDING)

    def propagate(self) -> None:
        for _ in range(_PROPAGATION_ROUNDS):
            before = self.problem.model.shape
            self.apply(PROPAGATION)
            self.reduce()
            if self.problem.model.shape == before:
                break

    def note_grid(self, with_implied: bool) -> None:
        """Presolve keeps the optimum, so the coarsest grid that any stage has shown holds."""
        problem, model = self.problem, self.problem.model
        whole = implied_integers(model) if with_implied and not problem.handlers else model.integer
        self.problem = replace(problem, grid=max(problem.grid, grid_of(model, whole)))

    def _probe(self) -> None:
        for _ in range(_PROBING_ROUNDS):
            lines = sum(self.problem.model.shape)
            if not self.apply(CLIQUES, PROBING):
                break
            self.apply(ROUNDING, PROPAGATION)
            self.reduce()
            if sum(self.problem.model.shape) >= (1 - _WORTHWHILE) * lines:
                break

    def _apply(self, presolver: Presolver) -> None:
        problem, began = self.problem, perf_counter()
        new, plan = presolver.step(problem.model, self), problem.debug_plan
        if isinstance(new, Pooling):
            self.problem = _after(problem, new)
        elif presolver.drops_plans and new is not None and new is not problem.model:
            self.problem = replace(problem.with_model(new), is_reduced=True)
        elif plan is not None and (fault := worst_breach(new, plan) if new else "is ruled out"):
            raise AssertionError(f"after {presolver.name}, the debug plan {fault}")
        elif new is None:
            self.is_empty = True
        else:
            self.problem = replace(problem, model=new)
        if self._parts.tallies is not None:
            found = self.is_empty or _changes(problem.model, self.problem.model)
            self._parts.note("presolver", presolver.name, began, found)


def _changes(old: Model, new: Model) -> int:
    """Count the rows that have come or gone, and what differs in the other lines and entries."""
    arrays = [(getattr(old, f), getattr(new, f)) for f in ("lower", "upper", "integer")]
    arrays += [(old.row_lower, new.row_lower), (old.row_upper, new.row_upper)]
    arrays += [(old.matrix.value, new.matrix.value)]
    differences = sum(np.count_nonzero(a != b) for a, b in arrays if len(a) == len(b))
    return int(differences) + abs(old.shape[0] - new.shape[0])


def _after(problem: Problem, change: Reduction | Pooling) -> Problem:
    """The debug plan stays if its image is a plan, and as good."""
    old, new, image, origins = problem.model, change.model, None, problem.origins
    if problem.debug_plan is not None:
        x, objective = change.image(problem.debug_plan), inner(old.c, problem.debug_plan)
        loss = inner(new.c, x) + new.constant - (objective + old.constant)
        image = if_plan(new, x) if loss <= 1e-9 * (1 + abs(objective)) else None
    if origins is not None and isinstance(change, Reduction):
        origins = change.image(origins).astype(np.int32)
    postsolve = (*problem.postsolve, change)
    return replace(
        problem, model=new, postsolve=postsolve, origins=origins, is_reduced=True, debug_plan=image
    )
