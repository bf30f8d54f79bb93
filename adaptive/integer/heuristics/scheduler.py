"""Which heuristic runs when."""

from contextlib import suppress

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.integer.heuristics.dives import Dives
from adaptive.integer.heuristics.near_zero import NearZero, SubMip
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.node_lp import NodeLP, Unsolved
from adaptive.integer.root import Root
from adaptive.integer.tightening import Problem

_ROOT_DIVES = 2
_DIVE_SHARE, _RINS_SHARE = 0.05, 0.2  # of the iterations
_RINS_NODES = 300


class Heuristics:
    """Serves one search, through all of its restarts. That of a sub-MIP gets no `sub_mip`."""

    def __init__(self, incumbent: Incumbent, sub_mip: SubMip | None) -> None:
        self._incumbent, self._sub_mip = incumbent, sub_mip
        self._near_zero = NearZero(incumbent, sub_mip) if sub_mip else None
        self._spent_on_rins = 0  # iterations
        self._next_rins = 100  # nodes

    def before_root(self, problem: Problem) -> None:
        """The problem is presolved, and no LP is solved yet."""

    def before_cuts(self, problem: Problem, root: Root) -> None:
        """The first LP has an optimum. It is left as it is."""

    def after_cuts(self, node_lp: NodeLP) -> None:
        """The domain is the root's, committed. The LP is left on its support, but not solved."""
        self._node_lp, self._dives = node_lp, Dives(node_lp)
        self._root_x = node_lp.lp.x.copy()
        with suppress(Unsolved):
            for _ in range(_ROOT_DIVES):
                if node_lp.solve():
                    self._dives.dive()
        node_lp.domain.undo(0)
        self._dives.polish()
        self._began, self._next_dive = self._incumbent.limits.iterations, 0

    def between_plunges(self, nodes: int) -> bool:
        """Tell if a heuristic has run. It may have reset the domain, and moved the LP."""
        node_lp = self._node_lp
        if self._dives.polish():
            return True
        if self._near_zero and self._near_zero.is_due(nodes):
            node_lp.domain.undo(0)
            present = node_lp.problem.within(node_lp.lower, node_lp.upper)
            self._near_zero.search(Problem(present.model, node_lp.offer))
            return True
        allowed = _RINS_SHARE * self._incumbent.limits.iterations
        if nodes >= self._next_rins and self._spent_on_rins < allowed:
            self._rins(node_lp.lp.x if self._spent_on_rins else self._root_x)
            self._next_rins = 2 * nodes
            return True
        return False

    def is_due(self, nodes: int) -> bool:
        """Tell if `at_node` should be called at the node just solved."""
        made = self._incumbent.limits.iterations - self._began
        if nodes < self._next_dive or self._dives.spent > _DIVE_SHARE * made + 200:
            return False
        self._next_dive = nodes + 20
        return True

    def at_node(self) -> None:
        """The domain is left as it was, and the LP on the node's support, but not solved."""
        self._dives.dive()

    def _rins(self, x: Floats) -> None:
        """RINS: fix the columns on which an LP's solution and the incumbent agree."""
        incumbent, node_lp = self._incumbent, self._node_lp
        problem = node_lp.problem
        node_lp.domain.undo(0)
        aim = np.round(x) if node_lp.plan is None else node_lp.plan
        agrees = (np.abs(x - aim) < 1e-6) & (node_lp.lower <= aim) & (aim <= node_lp.upper)
        before = incumbent.limits.iterations
        if self._sub_mip and agrees[problem.model.integer].mean() >= 0.3:
            lower, upper = (np.where(agrees, aim, side) for side in (node_lp.lower, node_lp.upper))
            self._sub_mip(Problem(problem.within(lower, upper).model, node_lp.offer), _RINS_NODES)
        self._spent_on_rins += incumbent.limits.iterations - before + 1
