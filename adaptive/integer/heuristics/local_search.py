"""Where the two local searches start, and for how long they run. Neither needs an LP."""

import math

import numpy as np

from adaptive.core.caching import cached_property
from adaptive.core.matrix import Floats
from adaptive.integer.heuristics._jump import Jump
from adaptive.integer.heuristics._neighbourhood import Neighbourhood
from adaptive.integer.heuristics.rounding import rounded
from adaptive.integer.heuristics.site import Workshop

# For each entry of the matrix.
_FIRST_JUMP_WORK, _NEIGHBOURHOOD_WORK = 400.0, 60.0


class LocalSearch:
    def __init__(self, shop: Workshop) -> None:
        self._shop = shop
        self._polished: Floats | None = None
        self._jumped_at: float | None = None  # the incumbent's objective after the last jump

    @cached_property
    def _jump(self) -> Jump:
        return Jump(self._shop.model, self._shop.budget.meter)

    @cached_property
    def _neighbourhood(self) -> Neighbourhood:
        return Neighbourhood(self._shop.model)

    def jump_from_zero(self) -> None:
        work = _FIRST_JUMP_WORK * self._shop.model.matrix.nonzeros
        self._shop.offer_if_better(self._jump.search(math.inf, work))

    def jump(self) -> None:
        """Go on from where the last run has ended, unless another heuristic has a better plan."""
        shop, incumbent = self._shop, self._shop.incumbent
        if self._jumped_at != incumbent.objective:
            self._jump.start_at(shop.root_x if shop.guide is None else shop.guide)
        work = 0.5 * shop.budget.effort() * shop.budget.iteration_work
        shop.offer_if_better(self._jump.search(incumbent.cutoff - shop.model.constant, work))
        self._jumped_at = incumbent.objective

    def polish(self) -> bool:
        """Search the neighbourhood of the incumbent, if that is new."""
        plan = self._shop.plan
        if plan is None or plan is self._polished:
            return False
        self._search_from(plan)
        self._polished = self._shop.plan
        return True

    def round(self, x: Floats) -> None:
        """Round all columns at once, and search from there."""
        self._search_from(rounded(self._shop, x))

    def _search_from(self, start: Floats) -> None:
        shop, model = self._shop, self._shop.model
        shop.budget.charge(_NEIGHBOURHOOD_WORK * model.matrix.nonzeros)
        shop.offer_if_better(self._neighbourhood.search(np.clip(start, model.lower, model.upper)))
