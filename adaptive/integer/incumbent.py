"""The incumbent, the bound and the node count, which all parts of a search share."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from adaptive.certify import evidence
from adaptive.certify.plans import Residuals, whole_breach, whole_rows
from adaptive.core.answer import Answer, Doubt, Note
from adaptive.core.limits import Limits, Stopped, unless_stopped
from adaptive.core.magnitudes import has_extreme_entries
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.progress import ProgressFields, next_milestone
from adaptive.core.result import Status
from adaptive.integer.presolve.objective import objective_step
from adaptive.integer.tightening import with_integer_bounds
from adaptive.lp.best import is_near_enough
from adaptive.lp.driver import decided
from adaptive.lp.live import LiveLP
from adaptive.lp.tolerance import is_tolerated

_REPORTED_NODES = 16
_REMEMBERED = 200  # exact solves
_PROVEN = 1e-8  # the share of the objective by which a plan must be better to count


class Incumbent:
    """`model` is the user's, with its objective turned into one to minimise."""

    def __init__(self, original: Model, options: Options, limits: Limits) -> None:
        self.tolerates = True  # plans that break a row by more than rounding
        self.is_tolerated = False  # the incumbent is one
        self.on_node: Callable[[], None] | None = None
        self.sign = 1.0 if original.sense == "min" else -1.0
        self.model = original.replace(
            c=self.sign * original.c, constant=self.sign * original.constant, sense="min"
        )
        self.limits = limits
        self.x: Floats | None = None
        self.objective = math.inf
        self.cutoff = math.inf  # a node whose bound reaches it holds no better plan
        self.bound = -math.inf
        self.nodes = 0
        self.last_offer_in_doubt = False
        self._milestone = 10
        self.options = options
        self._unit = min(1.0, float(np.abs(self.model.c).max(initial=0.0))) or 1.0
        self._step = objective_step(self.model, self.model.integer)
        self._live: LiveLP | None = None
        self._in_fractions: dict[bytes, Answer] = {}
        self._is_extreme = has_extreme_entries(original)
        self._whole_rows = np.flatnonzero(whole_rows(original))

    def offer(self, x: Floats) -> float:
        """Round x, give its continuous columns their best values, and check it on the model.

        Returns its objective, which is infinite if it is no plan, and keeps it if that is the best.
        """
        model = self.model
        x = np.where(model.integer, np.round(x), x)
        self.last_offer_in_doubt = False
        if np.abs(x[model.integer]).max() >= 2**53:  # floats no longer tell its neighbours apart
            self.last_offer_in_doubt = True
        elif not model.integer.all():
            completed = self._completed(x)
            return math.inf if completed is None else self.consider(completed)
        return self.consider(x)

    def consider(self, x: Floats) -> float:
        """Likewise, for an x that is to be taken as it is."""
        plan = evidence.held(self.model, "interrupted", x, None)
        if plan.x is None or plan.objective is None:
            return math.inf
        if np.any(self.model.integer & (plan.x != np.round(plan.x))):
            return math.inf
        if whole_breach(self.model, plan.x, self._whole_rows):
            return math.inf
        is_tolerated = Doubt.PLAN in plan.doubt
        if is_tolerated and not (self.tolerates and Residuals(self.model, plan.x).is_tolerable):
            return math.inf
        if plan.objective < self.objective:
            self.x, self.objective, self.is_tolerated = plan.x, plan.objective, is_tolerated
            error = self.error(plan.objective)
            nearly_a_step = self._step - max(100 * error, 1e-4 * self._step)
            self.cutoff = plan.objective - max(error, nearly_a_step)
            self.report("new plan", milestone=True)
        return plan.objective

    def refuse_tolerated_plans(self) -> None:
        """Forget the incumbent, and take only clean plans from now on."""
        self.tolerates = self.is_tolerated = False
        self.x, self.objective, self.cutoff = None, math.inf, math.inf

    def is_excused(self, x: Floats) -> bool:
        """No exact plan exists. Tell if x may stand for one."""
        return is_tolerated(with_integer_bounds(self.model, x, x), x, self.limits)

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
        if self.options.max_nodes is not None and self.nodes >= self.options.max_nodes:
            raise Stopped("node_limit")
        self.nodes += 1
        if self.on_node:
            self.on_node()
        if self.nodes % _REPORTED_NODES == 0 or self.nodes == self._milestone:
            self.report("search", self.nodes == self._milestone)
        if self.nodes == self._milestone:
            self._milestone = next_milestone(self.nodes)

    def nodes_left(self) -> int | None:
        """Return the limit for a search that counts its own nodes."""
        most = self.options.max_nodes
        return None if most is None else max(most - self.nodes, 0)

    def report(self, phase: str, milestone: bool = False) -> None:
        figures: ProgressFields = {"nodes": self.nodes}
        if self.x is not None:
            figures["objective"] = self.sign * self.objective
        if self.bound > -math.inf:
            figures["bound"] = self.sign * min(self.bound, self.objective)
        self.limits.log.tell(phase, figures, milestone)

    def result(self, status: Status, notes: Note = Note.NONE) -> Answer:
        doubt = Doubt.PLAN if self.is_tolerated else Doubt.NONE
        result = Answer(status=status, notes=notes, nodes=self.nodes, doubt=doubt)
        if self.x is not None:
            result = replace(result, x=self.x, objective=self.sign * self.objective + 0.0)
        bound = self.objective if status == "optimal" else min(self.bound, self.objective)
        if math.isfinite(bound) and status != "infeasible":
            result = replace(result, bound=self.sign * bound + 0.0)
        return result

    def _completed(self, x: Floats) -> Floats | None:
        """Return None if fractions have shown that no plan has these integers."""
        x = np.clip(x, self.model.lower, self.model.upper)
        fixed = with_integer_bounds(self.model, x, x)
        self._live = self._live or LiveLP(fixed, self.limits)
        try:
            best = self._live.attempt(fixed)
            if self._needs_fractions(best):
                best = self._decided(fixed, best)
        except (Stopped, KeyboardInterrupt):
            self.consider(x)
            raise
        is_worse = (
            Doubt.PROOF not in best.doubt and best.bound is not None and best.bound >= self.cutoff
        )
        self.last_offer_in_doubt = not (is_worse or _is_settled(fixed, best))
        if best.status == "infeasible" and best.exact_evidence is not None:
            return None
        return x if best.x is None else best.x

    def _needs_fractions(self, best: Answer) -> bool:
        if best.status == "numerical_trouble" or Doubt.PROOF in best.doubt:
            return True
        is_better = best.objective is not None and best.objective < self.objective
        return is_better and (self._is_extreme or bool(best.doubt))

    def _decided(self, fixed: Model, rough: Answer) -> Answer:
        """Heuristics and leaves offer the same integers again and again, and fractions are slow."""
        key = fixed.lower[fixed.integer].tobytes()
        if key not in self._in_fractions:
            if len(self._in_fractions) >= _REMEMBERED:
                self._in_fractions.clear()
            self._in_fractions[key] = unless_stopped(decided(fixed, rough, self.limits))
        return self._in_fractions[key]


def _is_settled(fixed: Model, best: Answer) -> bool:
    """Tell if no better plan has these integers than the one that `consider` will take, if any."""
    if best.exact is not None and best.status == "optimal":
        rounded = evidence.held(fixed, "optimal", best.x, None)
        return rounded.x is not None and not rounded.doubt
    if best.x is not None and Doubt.PLAN in best.doubt:
        is_tolerable = Residuals(fixed, best.x).is_tolerable
        return is_tolerable or Note.NO_EXACT_PLAN in best.notes
    return best.status in ("optimal", "infeasible") and Doubt.PROOF not in best.doubt
