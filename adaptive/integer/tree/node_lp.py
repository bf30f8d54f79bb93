"""The LP and the bounds of the node in hand, which the search, branching and dives all move."""

from contextlib import suppress
from functools import partial

import numpy as np

from adaptive.core.answer import Answer
from adaptive.core.caching import cached_property
from adaptive.core.limits import unless_stopped
from adaptive.core.magnitudes import has_extreme_entries
from adaptive.core.matrix import Flags, Floats, Indices, Origins
from adaptive.core.options import Options
from adaptive.core.parts import Parts
from adaptive.integer._domain import Domain
from adaptive.integer.cuts.separation import Separation
from adaptive.integer.handlers.handler import Side
from adaptive.integer.handlers.integrality import with_integer_bounds
from adaptive.integer.handlers.pool import RowPool
from adaptive.integer.problem import Problem
from adaptive.integer.tree._quick_lp import QuickLP
from adaptive.integer.tree._relaxation import Relaxation, saved_support
from adaptive.integer.tree.columns import ColumnMap
from adaptive.integer.tree.root import Root, is_proven, with_leeway
from adaptive.integer.tree.rows import Rows, with_rows_changed
from adaptive.integer.tree.supports import packed_support
from adaptive.integer.worker import Offer, Worker
from adaptive.lp.edits import without
from adaptive.lp.float_driver import solve_in_floats
from adaptive.lp.live import LiveLP
from adaptive.sparse.products import inner

# The solves for which a row may be idle. One from the pool can return, and a root's cut cannot.
_POOL_AGE, _CUT_AGE = 100, 3000
_IDLE_SHARE = 0.1  # of all rows, from which the idle ones are worth a new LP
_ZERO_SHARE = 0.6  # of the columns, from which an LP is better off without them
_ROWS_AT_ONCE = 50  # and half as many as the LP has


class Unsolved(Exception):
    """Floats cannot settle the node's LP. Its bounds stand, and so does its parent's bound."""


class NodeLP(QuickLP):
    """The LP of a problem at any node. After its own rows come those that enter and age out.

    The id of such a row is its place in the pool, or negative for a cut of the root.
    """

    def __init__(self, problem: Problem, root: Root, worker: Worker) -> None:
        self.problem, self.worker = problem, worker
        self.unbounded: Answer | None = None  # why the last LP was `Unsolved`, if that is why
        self._model, self._live, self._own_rows = root.model, root.live, root.own_rows
        domain, is_strict = Domain(problem.model), has_extreme_entries(problem.model)
        self.lower, self.upper = domain.bounds()
        self._is_branched = problem.model.integer | problem.branched
        lp = Relaxation(domain, self._is_branched, root.model.constant, is_strict)
        self._idle = np.zeros(len(root.row_ids), np.int32)
        lp.attach(root.live.phases.state, root.live.phases.form, root.row_ids, self._idle)
        super().__init__(lp, worker.store, worker.limits, problem.grid)
        if problem.debug_plan is not None:
            self.conflicts.check = partial(self._check_clause, problem.debug_plan)

    @cached_property
    def columns(self) -> ColumnMap:
        return ColumnMap(self.problem)

    def offer(self, x: Floats) -> Offer:
        return self.worker.offer(self.problem, x)

    def impose(self, side: Side) -> bool:
        """Narrow the domain; False if that leaves no plan."""
        ranges = zip(*(each.tolist() for each in np.broadcast_arrays(*side)), strict=True)
        return all(self.domain.restrict(*each) for each in ranges) and self.propagate()

    def drop_idle_rows(self) -> None:
        if len(self._idle) and self._is_stale().sum() > _IDLE_SHARE * self._model.shape[0]:
            self._change_rows(self.lp.row_ids[:0], None)

    def _is_stale(self) -> Flags:
        is_stale: Flags = self._idle > np.where(self.lp.row_ids < 0, _CUT_AGE, _POOL_AGE)
        return is_stale

    def _change_rows(self, ids: Indices, rows: Rows | None) -> None:
        """Add these rows, and drop the stale ones. The LP is left on its support, unsolved."""
        support, stays = self.lp.save(), ~self._is_stale()
        kept = np.append(np.ones(self._own_rows, bool), stays)
        self._model, self._live = with_rows_changed(self._model, self._live, kept, rows)
        state, form = self._live.phases.state, self._live.phases.form
        state.load(form.cost, form.lower, form.upper)
        self._idle = np.append(self._idle[stays], 0 * ids)
        self.lp.attach(state, form, np.append(self.lp.row_ids[stays], ids), self._idle)
        self.lp.restore(support)

    def _check_clause(self, plan: Floats, literals: list[tuple[int, float]]) -> None:
        """A clause may rule out the debug plan only once the incumbent is as good."""
        model, n = self.problem.model, len(plan)
        is_ruled_out = all(plan[b] >= end if b < n else plan[b - n] <= end for b, end in literals)
        if is_ruled_out and inner(model.c, plan) + model.constant < self.cutoff():
            raise AssertionError("a conflict has ruled out the debug plan")

    def solve_carefully(self) -> bool:
        """Hand a node that the quick loop cannot settle to the engine, with all of its checks."""
        model, phases, limits = self._model, self._live.phases, self.worker.limits
        node = model.replace(
            lower=np.where(self._is_branched, self.lower, model.lower),
            upper=np.where(self._is_branched, self.upper, model.upper),
        )
        support = phases.form.point(phases.state).support
        result = limits.within(self.patience, lambda: LiveLP(node, limits, support).bound(node))
        if result is None or not (is_proven(node, result) or result.status == "unbounded"):
            afresh = partial(solve_in_floats, with_leeway(node), Options(), limits)
            result = limits.within(5 * self.patience, lambda: unless_stopped(afresh()))
        self.unbounded = result if result and result.status == "unbounded" else None
        if result is not None and result.x is not None:  # even in doubt, it shows where to split
            self.lp.x[:] = result.x
        if result is None or not is_proven(node, result):
            raise Unsolved
        if result.x is None or result.bound is None:
            return False
        if result.support is not None:  # the children must not start from the one that failed
            self.lp.restore(saved_support(packed_support(result.support), self.lp.row_ids))
        self.lp.bound = result.bound
        return result.bound < self.cutoff()


class PoolLP(NodeLP):
    """A node LP whose optimum also keeps the rows of the pool."""

    def __init__(self, problem: Problem, root: Root, worker: Worker, pool: RowPool) -> None:
        super().__init__(problem, root, worker)
        self._pool = pool

    def solve(self) -> bool:
        while super().solve():
            if not len(ids := self._broken_rows()):
                return True
            self._change_rows(ids, self.columns.rows(self._pool, ids, self._is_zero()))
        return False

    def solve_at_the_root(self) -> bool:
        """Fix columns for good, by the gains of the root with the rows that have come since."""
        self.domain.undo(0)
        with suppress(Unsolved):
            if not self.solve():
                return False
        self.domain.commit()
        return True

    def is_mostly_zero(self) -> bool:
        return bool(self._is_zero().sum() > _ZERO_SHARE * len(self.lower))

    def compacted(self, parts: Parts) -> tuple[Problem, Root]:
        """Return the problem without the columns at zero, and its root, from the root's support.

        The pool's rows in the LP become its own, and the cuts are dropped.
        """
        columns = ~self._is_zero()
        rows = np.append(np.ones(self._own_rows, bool), self.lp.row_ids >= 0)
        wide = with_integer_bounds(self._model, self.lower, self.upper)
        model = without(without(wide, "row", rows), "column", columns)
        origins = (np.flatnonzero(kept).astype(np.int32) for kept in (rows, columns))
        live = self._live.restructured(model, Origins(*origins))
        root = Root(model, model.shape[0], live, live.bound(model), Separation(model, parts))
        return self.problem.with_columns(model, columns), root

    def _is_zero(self) -> Flags:
        """Mark the columns that are zero in the whole tree."""
        lower, upper = self.domain.root_bounds()
        is_zero: Flags = (lower == 0) & (upper == 0)
        return is_zero

    def _broken_rows(self) -> Indices:
        """Return the ids of the deepest of those that the LP lacks."""
        efficacies = self._pool.efficacies(self.columns.before_presolve(self.lp.x))
        efficacies[self.lp.row_ids[self.lp.row_ids >= 0]] = 0.0
        ids = np.flatnonzero(efficacies).astype(np.int32)
        most = _ROWS_AT_ONCE + self._model.shape[0] // 2
        return ids[np.argsort(-efficacies[ids], kind="stable")[:most]]


def node_lp_of(problem: Problem, root: Root, worker: Worker) -> NodeLP:
    pool = worker.pool
    return NodeLP(problem, root, worker) if pool is None else PoolLP(problem, root, worker, pool)
