"""The state of one worker of a search."""

import math
from typing import NamedTuple

from adaptive.core.answer import Answer
from adaptive.core.conditions import has_conditions, relaxation
from adaptive.core.errors import ModelError
from adaptive.core.limits import Limits, Stopped
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.progress import REPORTED_NODES, ProgressFields, next_milestone
from adaptive.integer.candidates import CandidateCheck
from adaptive.integer.handlers.disjunctions import Disjunctions
from adaptive.integer.handlers.integrality import rounded_integers
from adaptive.integer.handlers.pool import RowPool
from adaptive.integer.handlers.user_rows import UserRows
from adaptive.integer.problem import Problem, Transform
from adaptive.integer.store import Store
from adaptive.lp.best import is_near_enough
from adaptive.lp.far_bounds import FarBounds
from adaptive.sparse.products import inner

_LEAST_GAIN = 100  # times the least difference that counts, for a plan from a sub-MIP
_UNBOUNDED = (
    "the model is unbounded without its lazy rows, so there is no optimum to show to `lazy`: "
    "add bounds or rows that limit the objective"
)


class Offer(NamedTuple):
    objective: float  # infinite if there is no plan that may prune
    is_settled: bool = True  # no better plan has the same integers and sides


class Worker:
    """One worker's limits and counts, and its way to the store.

    `model` is the relaxation of the user's, with its objective turned into one to minimise.
    """

    def __init__(self, stated: Model, options: Options, limits: Limits) -> None:
        sign, model = 1.0 if stated.sense == "min" else -1.0, relaxation(stated)
        model = model.replace(integer=False) if options.relax else model
        self.model = model.replace(c=sign * model.c, constant=sign * model.constant, sense="min")
        self.options, self.limits = options, limits
        self.store = Store(self.model, sign)
        self.disjunctions = Disjunctions(stated) if has_conditions(stated) else None
        self.pool = RowPool(self.model) if options.lazy or options.cuts else None
        self.user_rows = None if self.pool is None else UserRows(self.model, options, self.pool)
        handlers = [each for each in (self.disjunctions, self.user_rows) if each]
        self.check = CandidateCheck(
            self.model, handlers, self.pool if options.lazy else None, limits
        )
        self.far_bounds: FarBounds | None = None  # those that the problem in hand leaves out
        self.must_restart = False  # the problem in hand lacks one of them, or rows that stop a ray
        self.rows_in_problem = 0  # of the pool
        self.nodes = self.offers = self.plans = self.unsolved = 0
        self._milestone = 10
        self._found: tuple[tuple[Transform, ...], list[Floats]] = (), []  # the last incumbent

    @property
    def doubts(self) -> int:
        """Count the candidates and the nodes that floats have failed on."""
        return self.check.doubts + self.unsolved

    @property
    def has_new_rows(self) -> bool:
        """Tell if the problem in hand lacks lazy rows, which only enter at an optimum."""
        return bool(self.options.lazy) and len(self.pool or ()) > self.rows_in_problem

    def offer(self, problem: Problem, x: Floats) -> Offer:
        """Complete a point of the problem, check it, and keep it if it is the best.

        A sub-MIP may find many plans that are better by a hair, and those are passed over.
        """
        store, model = self.store, problem.model
        x = rounded_integers(model, x)
        if problem.is_sub_mip:
            objective = inner(model.c, x) + model.constant
            if objective > store.objective - _LEAST_GAIN * store.error(objective):
                return Offer(objective)
        plans, before = problem.restored(x), store.objective
        offer = self.complete(plans[0])
        if store.objective < before:
            self._found = problem.postsolve, plans
        return offer

    def complete(self, x: Floats) -> Offer:
        """Likewise, for a point whose first columns are the user's."""
        self.offers += 1
        if self.far_bounds and self.far_bounds.restore_needed(x):
            self.must_restart = True
        x = x[: self.model.shape[1]]
        try:
            plan, is_settled = self.check.completed(x, self.store)
        except (Stopped, KeyboardInterrupt):
            self.consider(rounded_integers(self.model, x))
            raise
        return Offer(self._kept(plan), is_settled)

    def consider(self, x: Floats) -> float:
        """Likewise, for an x that is to be taken as it is."""
        return self._kept(self.check.as_given(x[: self.model.shape[1]], self.store))

    def offer_ray(self, x: Floats, ray: Floats) -> None:
        """Neither x nor the ray breaks a disjunction, so one side of each may hold them both."""
        x, ray = x[: len(self.model.c)], ray[: len(self.model.c)]
        if self.has_new_rows:
            self.must_restart = True
        elif (verdict := self.check.unbounded(rounded_integers(self.model, x), ray)) is None:
            if self.far_bounds:
                self.far_bounds.restore_all()
                self.must_restart = True
        elif self.options.lazy is not None:
            raise ModelError(_UNBOUNDED)
        else:
            objective = self.store.stated(verdict.objective or 0.0)
            self.store.end_unbounded(verdict.changed(objective=objective))

    def plan_in(self, problem: Problem) -> Floats | None:
        """Return the incumbent in a problem's columns, if it came from that or a part of it."""
        (postsolve, plans), depth = self._found, len(problem.postsolve)
        is_own = plans and postsolve[:depth] == problem.postsolve
        return plans[depth] if is_own and len(plans[depth]) == len(problem.model.c) else None

    def raise_bound(self, bound: float) -> None:
        """Stop if the gap is then small enough."""
        store = self.store
        store.raise_bound(bound)
        is_open = store.x is not None and store.bound < store.cutoff
        if is_open and is_near_enough(store.objective, store.bound, self.options):
            raise Stopped("gap_reached")

    def count_node(self) -> None:
        if self.options.max_nodes is not None and self.nodes >= self.options.max_nodes:
            raise Stopped("node_limit")
        self.nodes += 1
        if self.nodes % REPORTED_NODES == 0 or self.nodes == self._milestone:
            self.report("search", self.nodes == self._milestone)
        if self.nodes == self._milestone:
            self._milestone = next_milestone(self.nodes)

    def report(self, phase: str, milestone: bool = False, exact_nodes: int = 0) -> None:
        store, figures = self.store, ProgressFields(nodes=self.nodes + exact_nodes)
        if store.x is not None:
            figures["objective"] = store.sign * store.objective
        if store.bound > -math.inf:
            figures["bound"] = store.sign * min(store.bound, store.objective)
        self.limits.log.tell(phase, figures, milestone)

    def _kept(self, plan: Answer | None) -> float:
        if plan is None or plan.objective is None:
            return math.inf
        if self.store.add(plan):
            self.plans += 1
            self.report("new plan", milestone=True)
        return math.inf if plan.doubt and not self.store.is_lenient else plan.objective
