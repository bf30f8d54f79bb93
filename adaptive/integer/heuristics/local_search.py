"""Where the two local searches start, and for how long they run. Neither needs an LP."""

import math

import numpy as np

from adaptive.core.caching import cached_property
from adaptive.core.matrix import Floats
from adaptive.integer.heuristics._jump import Jump
from adaptive.integer.heuristics._neighbourhood import Neighbourhood
from adaptive.integer.heuristics.context import Context
from adaptive.integer.heuristics.rounding import rounded

# For each entry of the matrix.
_FIRST_JUMP_WORK, _NEIGHBOURHOOD_WORK = 400.0, 60.0


class LocalSearch:
    """The feasibility jump, and the search of a plan's neighbourhood."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._polished: Floats | None = None
        self._jumped_at: float | None = None  # the incumbent's objective after the last jump

    @cached_property
    def _jump(self) -> Jump:
        return Jump(self._context.model, self._context.budget.meter)

    @cached_property
    def _neighbourhood(self) -> Neighbourhood:
        return Neighbourhood(self._context.model)

    def jump_from_zero(self) -> None:
        work = _FIRST_JUMP_WORK * self._context.model.matrix.nonzeros
        self._context.offer_if_better(self._jump.search(math.inf, work))

    def jump(self) -> None:
        """Go on from where the last run has ended, unless another heuristic has a better plan."""
        context, store = self._context, self._context.store
        if self._jumped_at != store.objective:
            self._jump.start_at(context.root_x if context.guide is None else context.guide)
        work = 0.5 * context.budget.effort() * context.budget.iteration_work
        context.offer_if_better(self._jump.search(store.cutoff - context.model.constant, work))
        self._jumped_at = store.objective

    def polish(self) -> bool:
        """Search the neighbourhood of the incumbent, if that is new."""
        plan = self._context.plan
        if plan is None or plan is self._polished:
            return False
        self._context.budget.run("polish", lambda: self._search_from(plan), is_free=True)
        self._polished = self._context.plan
        return True

    def round(self, x: Floats) -> None:
        """Round all columns at once, and search from there."""
        self._search_from(rounded(self._context, x))

    def _search_from(self, start: Floats) -> None:
        context, model = self._context, self._context.model
        context.budget.charge(_NEIGHBOURHOOD_WORK * model.matrix.nonzeros)
        context.offer_if_better(
            self._neighbourhood.search(np.clip(start, model.lower, model.upper))
        )
