"""The LP and the bounds of the node in hand, which the search, branching and dives all move."""

import math
from functools import partial

import numpy as np

from adaptive.core.limits import unless_stopped
from adaptive.core.magnitudes import has_extreme_entries
from adaptive.core.matrix import Floats
from adaptive.core.options import Options
from adaptive.core.support import AT_LOWER, AT_UPPER, IN_SUPPORT, Support
from adaptive.integer._domain import Domain
from adaptive.integer._pseudocosts import Pseudocosts
from adaptive.integer._relaxation import Finding, Relaxation, packed_support
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.root import Root, is_proven, with_leeway
from adaptive.integer.tightening import Problem, with_integer_bounds
from adaptive.lp.float_driver import solve_in_floats
from adaptive.lp.live import LiveLP

_FIRST_BURST, _LONGEST_BURST = 100, 1000  # iterations between looks at the limits


class Unsolved(Exception):
    """Floats cannot settle the node's LP. Its bounds stand, and so does its parent's bound."""


class NodeLP:
    def __init__(self, problem: Problem, root: Root, incumbent: Incumbent) -> None:
        self.problem = problem
        self.incumbent = incumbent
        self.domain = Domain(problem.model)
        self.lower, self.upper = self.domain.bounds()
        self.pseudocosts = Pseudocosts(self.domain)
        self.plan: Floats | None = None  # the last incumbent that came from this problem
        self._model = root.model
        self._phases = root.live.phases
        self._patience = 1500 + 2 * self._phases.state.m
        self.lp = Relaxation(
            self._phases.state,
            self.domain,
            self._phases.form,
            root.model.constant,
            has_extreme_entries(problem.model),
        )

    def branch(self, j: int, at: float, up: bool) -> bool:
        """Put column j above or below `at`, which is not whole; False if the rows rule that out."""
        domain = self.domain
        if up:
            return domain.restrict(j, math.ceil(at), math.inf) and domain.propagate()
        return domain.restrict(j, -math.inf, math.floor(at)) and domain.propagate()

    def solve(self) -> bool:
        """Solve the LP and fix columns by their gains; False if the node holds no better plan.

        It may raise `Unsolved`.
        """
        while (finding := self._finish()) == Finding.SOLVED:
            depth = self.domain.depth
            if self.incumbent.cutoff < math.inf:
                self.lp.fix_by_gains(self.incumbent.cutoff)
            if not self.domain.propagate():
                return False
            if self.domain.depth == depth or self.lp.fits_domain():
                return True
        return finding != Finding.CUT_OFF and self._solve_carefully()

    def try_solving(self, most_iterations: int) -> int:
        limits = self.incumbent.limits
        finding = self.lp.solve(
            self.incumbent.cutoff, min(most_iterations, limits.iterations_left())
        )
        limits.iterations += self.lp.made
        return finding

    def offer(self, x: Floats) -> float:
        incumbent = self.incumbent
        before = incumbent.objective
        x = np.where(self._model.integer, np.round(x), x)
        objective = self.problem.offer(x)
        if objective < before:
            self.plan = x
        return objective

    def _finish(self) -> int:
        """Each burst starts from the true costs, so a stalling LP needs ever longer ones."""
        burst, made = _FIRST_BURST, 0
        while made < self._patience:
            if (finding := self.try_solving(burst)) != Finding.UNFINISHED:
                return finding
            burst, made = min(4 * burst, _LONGEST_BURST), made + burst
        return Finding.DOUBTFUL

    def _solve_carefully(self) -> bool:
        """Hand a node that the quick loop cannot settle to the engine, with all of its checks."""
        node, phases = with_integer_bounds(self._model, self.lower, self.upper), self._phases
        support = phases.form.point(phases.state).support
        limits = self.incumbent.limits
        result = limits.within(self._patience, lambda: LiveLP(node, limits, support).bound(node))
        if result is None or not is_proven(node, result):
            afresh = partial(solve_in_floats, with_leeway(node), Options(), limits)
            result = limits.within(5 * self._patience, lambda: unless_stopped(afresh()))
        if result is None or not is_proven(node, result):
            raise Unsolved
        if result.x is None or result.bound is None:
            return False
        if result.support is not None:  # the children must not start from the one that failed
            self._adopt(result.support)
        self.lp.x[:], self.lp.bound = result.x, result.bound
        return result.bound < self.incumbent.cutoff

    def _adopt(self, support: Support) -> None:
        rows_at_upper = support.rows == AT_LOWER  # a slack is minus its row's activity
        inside = np.concatenate([support.columns, support.rows]) == IN_SUPPORT
        at_upper = np.concatenate([support.columns == AT_UPPER, rows_at_upper])
        columns = np.flatnonzero(inside).astype(np.int32)
        self.lp.restore(packed_support(columns, at_upper))
