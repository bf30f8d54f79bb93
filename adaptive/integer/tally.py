"""The incumbent, the bound and the node count, which all parts of a search share."""

import math
from dataclasses import replace

import numpy as np

from adaptive.certify import evidence
from adaptive.engine.best import is_near_enough
from adaptive.engine.resolver import Resolver
from adaptive.integer.tightening import with_integer_bounds
from adaptive.matrix import Floats
from adaptive.model import Model
from adaptive.options import Options
from adaptive.result import Result, Status
from adaptive.watch import Figures, Stopped, Watch, next_milestone

_REPORTED_NODES = 16
_PROVEN = 1e-8  # the share of the objective by which a plan must be better to count


class Tally:
    """`model` is the user's, with its objective turned into one to minimise."""

    def __init__(self, original: Model, options: Options, watch: Watch) -> None:
        self.sign = 1.0 if original.sense == "min" else -1.0
        self.model = original.replace(
            c=self.sign * original.c, constant=self.sign * original.constant, sense="min"
        )
        self.watch = watch
        self.x: Floats | None = None
        self.objective = math.inf
        self.cutoff = math.inf  # a node whose bound reaches it holds no better plan
        self.bound = -math.inf
        self.nodes = 0
        self.last_offer_in_doubt = False
        self._milestone = 10
        self.options = options
        self._unit = min(1.0, float(np.abs(self.model.c).max(initial=0.0))) or 1.0
        self._step = _objective_step(self.model)
        self._resolver: Resolver | None = None

    def offer(self, x: Floats) -> float:
        """Round x, give its continuous columns their best values, and check it on the model.

        Returns its objective, which is infinite if it is no plan, and keeps it if that is the best.
        """
        model = self.model
        x = np.where(model.integer, np.round(x), x)
        if not model.integer.all():
            x = self._completed(x)
        return self.consider(x)

    def consider(self, x: Floats) -> float:
        """Likewise, for an x that is to be taken as it is."""
        plan = evidence.held(self.model, "interrupted", x, None)
        if plan.x is None or plan.objective is None:
            return math.inf
        if np.any(self.model.integer & (plan.x != np.round(plan.x))):
            return math.inf
        if plan.objective < self.objective:
            self.x, self.objective = plan.x, plan.objective
            error = self.error(plan.objective)
            nearly_a_step = self._step - max(100 * error, 1e-4 * self._step)
            self.cutoff = plan.objective - max(error, nearly_a_step)
            self.report("new plan", milestone=True)
        return plan.objective

    def error(self, objective: float) -> float:
        """Return by how much two objectives must differ to count as different."""
        return _PROVEN * max(self._unit, min(abs(objective), abs(objective - self.model.constant)))

    def raise_bound(self, bound: float) -> None:
        """Take a bound on the plans that are better than the incumbent; stop if that suffices."""
        self.bound = max(self.bound, bound)
        is_open = self.x is not None and self.bound < self.cutoff
        if is_open and is_near_enough(self.objective, self.bound, self.options):
            raise Stopped("gap_reached")

    def count_node(self) -> None:
        self.nodes += 1
        if self.nodes % _REPORTED_NODES == 0 or self.nodes == self._milestone:
            self.report("search", self.nodes == self._milestone)
        if self.nodes == self._milestone:
            self._milestone = next_milestone(self.nodes)

    def report(self, phase: str, milestone: bool = False) -> None:
        figures: Figures = {"nodes": self.nodes}
        if self.x is not None:
            figures["objective"] = self.sign * self.objective
        if self.bound > -math.inf:
            figures["bound"] = self.sign * min(self.bound, self.objective)
        self.watch.tell(phase, figures, milestone)

    def result(self, status: Status, message: str | None = None) -> Result:
        result = Result(status=status, message=message, nodes=self.nodes)
        if self.x is not None:
            result = replace(result, x=self.x, objective=self.sign * self.objective + 0.0)
        bound = self.objective if status == "optimal" else min(self.bound, self.objective)
        if math.isfinite(bound) and status != "infeasible":
            result = replace(result, bound=self.sign * bound + 0.0)
        return result

    def _completed(self, x: Floats) -> Floats:
        x = np.clip(x, self.model.lower, self.model.upper)
        fixed = with_integer_bounds(self.model, x, x)
        self._resolver = self._resolver or Resolver(fixed, self.watch)
        try:
            best = self._resolver.solve(fixed)
        except (Stopped, KeyboardInterrupt):
            self.consider(x)
            raise
        self.last_offer_in_doubt = best.status == "numerical_trouble"
        return x if best.x is None else best.x


def _objective_step(model: Model) -> float:
    """Return a number of which any two objectives differ by a multiple, or 0."""
    counts = (model.c != 0) & (model.lower < model.upper)
    costs = model.c[counts]
    if not (counts.any() and model.integer[counts].all()) or np.abs(costs).max() > 1e12:
        return 0.0
    for scale in (1, 10, 100, 1000):
        whole = np.round(scale * costs)
        if np.all(np.abs(scale * costs - whole) <= 1e-15 * np.abs(whole)):
            return float(np.gcd.reduce(whole.astype(np.int64))) / scale
    return 0.0
