"""From a relaxation's point to a plan that keeps the conditions and the lazy rows."""

import math
from dataclasses import replace

import numpy as np

from adaptive.certify import evidence
from adaptive.certify.plans import whole_breach, whole_rows
from adaptive.core.answer import Answer, Note
from adaptive.core.limits import unless_stopped
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options, Start
from adaptive.integer.discrete.disjunctions import Disjunctions
from adaptive.integer.discrete.lazy import LazyRows
from adaptive.integer.driver import start_fault, start_values, warn_of_start
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.tightening import with_integer_bounds
from adaptive.lp.driver import solve_lp


class Plans:
    """The only way to the incumbent, whose own model is the relaxation."""

    def __init__(self, incumbent: Incumbent, disjunctions: Disjunctions, lazy: LazyRows) -> None:
        self._incumbent, self._disjunctions, self._lazy = incumbent, disjunctions, lazy
        self.tolerated: Answer | None = None  # the best one that stands only if no other exists

    def offer(self, x: Floats) -> float:
        """Return the objective of the plan on x's sides of the disjunctions; infinite if none.

        A plan that is no better than the incumbent is not shown to the lazy function.
        """
        incumbent, plan = self._incumbent, self._completed(x)
        if plan is None or plan.x is None or plan.objective is None:
            return math.inf
        if plan.objective >= incumbent.objective:
            return plan.objective
        if not self._lazy.accept(plan.x):
            return math.inf
        if Note.NO_EXACT_PLAN not in plan.notes:
            return incumbent.consider(plan.x)
        held = self.tolerated.objective if self.tolerated else None
        if held is None or plan.objective < held:
            self.tolerated = plan
        return plan.objective

    def adopt(self, start: Start) -> None:
        x, given = start_values(self._incumbent.model, start)
        fault = start_fault(self.pinned(x), x)
        self.offer(x)
        if not fault and self._incumbent.x is None:
            fault = "breaks a lazy row"
        if fault and (given.all() or self._incumbent.x is None):
            warn_of_start(fault, self._incumbent)

    def pinned(self, x: Floats) -> Model:
        """Return the ordinary model that x's sides of the disjunctions leave."""
        return self._disjunctions.restricted(
            self._incumbent.model, self._disjunctions.nearest_sides(x)
        )

    def _completed(self, x: Floats) -> Answer | None:
        """Bounds hold exactly, so what counts as zero is zero. An LP mends the rows, if need be."""
        model = self._incumbent.model
        x = np.clip(x[: model.shape[1]], model.lower, model.upper)
        x = np.where(model.integer, np.round(x), x)
        pinned = self.pinned(x)
        x = np.clip(x, pinned.lower, pinned.upper)
        fixed = with_integer_bounds(pinned, x, x)
        if evidence.crossed_bounds(pinned) or np.any(model.integer & (x != np.round(x))):
            return None
        if whole_breach(fixed, x, np.flatnonzero(whole_rows(fixed))):
            return None
        plan = evidence.held(fixed, "optimal", x, None)
        if plan.x is not None and not plan.doubt:
            return plan
        fixed = self._lazy.added_to(fixed, 0)
        best = unless_stopped(solve_lp(fixed, Options(), self._incumbent.limits))
        return (
            None if best.x is None else replace(best, x=np.clip(best.x, fixed.lower, fixed.upper))
        )
