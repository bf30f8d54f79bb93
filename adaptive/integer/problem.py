"""A model as the search has changed it, and the way back."""

from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from adaptive.certify.plans import worst_breach
from adaptive.core.matrix import Flags, Floats, Indices
from adaptive.core.model import Model
from adaptive.integer.handlers.handler import Handler
from adaptive.integer.handlers.integrality import with_integer_bounds
from adaptive.integer.objective import Grid


class Transform(Protocol):
    """One step of presolve that has changed the meaning of the columns."""

    def plan(self, x: Floats) -> Floats:
        """Return the plan from before the step that x stands for."""


class Extension(Protocol):
    """The columns that a formulation has put after the user's."""

    def extended(self, x: Floats) -> Floats: ...


@dataclass(frozen=True)
class Problem:
    """A model whose plans stand for plans of the user's, with the same objective."""

    model: Model
    postsolve: tuple[Transform, ...] = ()  # in the order in which presolve made them
    origins: Indices | None = None  # each column's place before presolve, if it has one
    handlers: tuple[Handler, ...] = ()  # those that the tree must enforce, beside integrality
    extension: Extension | None = None
    is_reduced: bool = False  # presolve has kept only some of the plans
    is_sub_mip: bool = False
    # Other plans, the incumbent among them, may lie off it: see `Grid.lowered`.
    grid: Grid = field(default_factory=Grid)
    # For tests: an optimal plan, which no deduction may remove. A reduction that keeps only some
    # of the optima may, and it is None from then on.
    debug_plan: Floats | None = None

    @property
    def locked(self) -> Flags:
        """The columns that presolve must leave alone."""
        return self._among([each.locked for each in self.handlers])

    @property
    def branched(self) -> Flags:
        """The columns that a handler may branch on."""
        return self._among([each.branched for each in self.handlers])

    def _among(self, lists: list[np.ndarray]) -> Flags:
        if not lists or self.origins is None:
            return np.zeros(self.model.shape[1], bool)
        return np.isin(self.origins, np.concatenate(lists))

    def restored(self, x: Floats) -> list[Floats]:
        """Return a plan as it was before each transform, and last as it is given."""
        plans = [x]
        for transform in reversed(self.postsolve):
            plans.append(transform.plan(plans[-1]))
        return plans[::-1]

    def image(self, x: Floats) -> Floats | None:
        """Return a point near one of the user's plans, if the columns can be matched."""
        x = self.extension.extended(x) if self.extension else x
        if self.origins is None or self.origins.max(initial=0) >= len(x):
            return None
        return np.clip(x[self.origins], self.model.lower, self.model.upper)

    def with_model(self, model: Model) -> "Problem":
        """Return another model of the same columns, which may lack some of the plans."""
        return replace(self, model=model, debug_plan=if_plan(model, self.debug_plan))

    def with_columns(self, model: Model, kept: Flags) -> "Problem":
        """Return a model of some of the columns, where the others are zero."""
        origins = None if self.origins is None else self.origins[kept]
        postsolve = (*self.postsolve, _Zeros(kept))
        return replace(self, model=model, postsolve=postsolve, origins=origins, debug_plan=None)

    def sub_mip(self, lower: Floats, upper: Floats) -> "Problem":
        """Return a part of the problem, for a heuristic to search."""
        return replace(self, is_sub_mip=True, is_reduced=False, debug_plan=None).within(
            lower, upper
        )

    def within(self, lower: Floats, upper: Floats) -> "Problem":
        """Return the problem with other bounds on its integer columns."""
        return self.with_model(with_integer_bounds(self.model, lower, upper))


class _Zeros:
    """The transform that puts zeros for the columns that were left out."""

    def __init__(self, kept: Flags) -> None:
        self._kept = kept

    def plan(self, x: Floats) -> Floats:
        longer = np.zeros(len(self._kept))
        longer[self._kept] = x
        return longer


def first_problem(model: Model) -> Problem:
    return Problem(model, origins=np.arange(model.shape[1], dtype=np.int32))


def if_plan(model: Model, x: Floats | None) -> Floats | None:
    return None if x is None or worst_breach(model, x) else x
