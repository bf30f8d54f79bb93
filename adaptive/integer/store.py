"""The plans and the bound that a search has established."""

import math

import numpy as np

from adaptive.core.answer import Answer, Doubt, Note
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.result import Status
from adaptive.integer.objective import objective_step

_PROVEN = 1e-8  # the share of the objective by which a plan must be better to count


class Store:
    """The incumbent and the bound, of an objective that is minimised.

    A tolerated plan, which breaks a row by more than rounding, is kept apart and prunes nothing.
    """

    def __init__(self, model: Model, sign: float) -> None:
        """The user's objective is `sign` times that of the model."""
        self.sign = sign
        self.x: Floats | None = None
        self.objective = math.inf
        self.cutoff = math.inf  # a node whose bound reaches it holds no better plan
        self.bound = -math.inf
        self.tolerated: Answer | None = None  # the best, for as long as it may be the answer
        self.unbounded: Answer | None = None
        self.is_lenient = False  # as a last resort, the tolerated plan prunes too
        self._constant = model.constant
        self._unit = min(1.0, float(np.abs(model.c).max(initial=0.0))) or 1.0
        self._step = objective_step(model, model.integer)

    def add(self, plan: Answer) -> bool:
        """Tell if the plan is the new incumbent."""
        assert plan.objective is not None
        if plan.objective >= self.objective:
            return False
        if Doubt.PLAN in plan.doubt:
            self._add_tolerated(plan)
            return False
        self.x, self.objective = plan.x, plan.objective
        self.cutoff = min(self.cutoff, self._cutoff_at(plan.objective))
        if self.tolerated and not self._may_stand(self.tolerated):
            self.tolerated = None
        return True

    def end_unbounded(self, verdict: Answer) -> None:
        self.unbounded, self.cutoff = verdict, -math.inf

    def set_lenient(self, is_lenient: bool) -> None:
        self.is_lenient = is_lenient
        objective = self._best().objective if is_lenient else self.objective
        self.cutoff = self._cutoff_at(math.inf if objective is None else objective)

    def raise_bound(self, bound: float) -> None:
        """Take a bound on the plans that are better than the incumbent."""
        if not self.is_lenient:
            self.bound = max(self.bound, bound)

    def error(self, objective: float) -> float:
        """Return by how much two objectives must differ to count as different."""
        return _PROVEN * max(self._unit, min(abs(objective), abs(objective - self._constant)))

    def answer(self, status: Status, notes: Note = Note.NONE) -> Answer:
        """Return what is held, in the user's sense. A stop prefers a plan that is clean."""
        best = self._best(prefers_clean=status != "optimal")
        objective = math.inf if best.objective is None else best.objective
        bound = objective if status == "optimal" else min(self.bound, objective)
        return Answer(
            status=status,
            x=best.x,
            objective=self.stated(objective),
            bound=self.stated(bound),
            doubt=best.doubt & Doubt.PLAN,
            notes=notes,
        )

    def stated(self, value: float) -> float | None:
        """Return a value of the objective in the user's sense, if it is finite."""
        return self.sign * value + 0.0 if math.isfinite(value) else None

    def _best(self, prefers_clean: bool = False) -> Answer:
        if self.tolerated and not (prefers_clean and self.x is not None):
            return self.tolerated
        return Answer(status="interrupted", x=self.x, objective=self.objective)

    def _add_tolerated(self, plan: Answer) -> None:
        held = self.tolerated.objective if self.tolerated else None
        assert plan.objective is not None
        if self._may_stand(plan) and (held is None or plan.objective < held):
            self.tolerated = plan
            if self.is_lenient:
                self.cutoff = min(self.cutoff, self._cutoff_at(plan.objective))

    def _may_stand(self, tolerated: Answer) -> bool:
        """One whose integers are known to have no exact plan yields to any clean plan."""
        if Note.NO_EXACT_PLAN in tolerated.notes and self.x is not None:
            return False
        return tolerated.objective is not None and (
            tolerated.objective < self._cutoff_at(self.objective)
        )

    def _cutoff_at(self, objective: float) -> float:
        if objective == math.inf:
            return math.inf
        error = self.error(objective)
        return objective - max(error, self._step - max(100 * error, 1e-4 * self._step))
