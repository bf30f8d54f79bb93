"""The LP and the bounds of the node in hand, which the search, branching and dives all move."""

from functools import partial

import numpy as np

from adaptive.core.limits import unless_stopped
from adaptive.core.magnitudes import has_extreme_entries
from adaptive.core.matrix import Floats
from adaptive.core.options import Options
from adaptive.core.support import AT_LOWER, AT_UPPER, IN_SUPPORT, Support
from adaptive.integer._domain import Domain
from adaptive.integer._quick_lp import QuickLP
from adaptive.integer._relaxation import Relaxation, packed_support
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.root import Root, is_proven, with_leeway
from adaptive.integer.tightening import Problem, with_integer_bounds
from adaptive.lp.float_driver import solve_in_floats
from adaptive.lp.live import LiveLP
from adaptive.sparse.products import inner


class Unsolved(Exception):
    """Floats cannot settle the node's LP. Its bounds stand, and so does its parent's bound."""


class NodeLP(QuickLP):
    def __init__(self, problem: Problem, root: Root, incumbent: Incumbent) -> None:
        self.problem = problem
        self.plan: Floats | None = None  # the last incumbent that came from this problem
        self._model = root.model
        self._phases = phases = root.live.phases
        domain, is_strict = Domain(problem.model), has_extreme_entries(problem.model)
        self.lower, self.upper = domain.bounds()
        lp = Relaxation(phases.state, domain, phases.form, root.model.constant, is_strict)
        super().__init__(lp, incumbent, problem.grid)
        if problem.debug_plan is not None:
            self.conflicts.check = partial(self._check_clause, problem.debug_plan)

    def offer(self, x: Floats) -> float:
        incumbent = self.incumbent
        before = incumbent.objective
        x = np.where(self._model.integer, np.round(x), x)
        objective = self.problem.offer(x)
        if objective < before:
            self.plan = x
        return objective

    def _check_clause(self, plan: Floats, literals: list[tuple[int, float]]) -> None:
        """A clause may rule out the debug plan only once the incumbent is as good."""
        model, n = self.problem.model, len(plan)
        is_ruled_out = all(plan[b] >= end if b < n else plan[b - n] <= end for b, end in literals)
        if is_ruled_out and inner(model.c, plan) + model.constant < self.cutoff():
            raise AssertionError("a conflict has ruled out the debug plan")

    def _solve_carefully(self) -> bool:
        """Hand a node that the quick loop cannot settle to the engine, with all of its checks."""
        node, phases = with_integer_bounds(self._model, self.lower, self.upper), self._phases
        support = phases.form.point(phases.state).support
        limits = self.incumbent.limits
        result = limits.within(self.patience, lambda: LiveLP(node, limits, support).bound(node))
        if result is None or not is_proven(node, result):
            afresh = partial(solve_in_floats, with_leeway(node), Options(), limits)
            result = limits.within(5 * self.patience, lambda: unless_stopped(afresh()))
        if result is None or not is_proven(node, result):
            raise Unsolved
        if result.x is None or result.bound is None:
            return False
        if result.support is not None:  # the children must not start from the one that failed
            self._adopt(result.support)
        self.lp.x[:], self.lp.bound = result.x, result.bound
        return result.bound < self.cutoff()

    def _adopt(self, support: Support) -> None:
        rows_at_upper = support.rows == AT_LOWER  # a slack is minus its row's activity
        inside = np.concatenate([support.columns, support.rows]) == IN_SUPPORT
        at_upper = np.concatenate([support.columns == AT_UPPER, rows_at_upper])
        columns = np.flatnonzero(inside).astype(np.int32)
        self.lp.restore(packed_support(columns, at_upper))
