"""Which heuristic runs when."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.core.support import Support
from adaptive.integer.heuristics import lns
from adaptive.integer.heuristics._jump import Jump
from adaptive.integer.heuristics.budget import Budget
from adaptive.integer.heuristics.dives import Dives
from adaptive.integer.heuristics.near_zero import NearZero
from adaptive.integer.heuristics.pump import Pump
from adaptive.integer.heuristics.rounding import Rounding
from adaptive.integer.heuristics.site import Site
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.node_lp import NodeLP, Unsolved
from adaptive.integer.root import Root
from adaptive.integer.tightening import Problem
from adaptive.lp.live import LiveLP

_FIRST_JUMP_WORK = 400.0  # for each entry of the matrix
_ITERATIONS = 1000  # of a run, while the search is young
_EFFORT = 0.05  # of all the work so far, which a run may take on top
_DIVE_SHARE = 0.04  # of the search's work, for dives from its nodes
_DIVE_NODES = 20  # between those
_YOUTH = 5e7  # work, before which a search that has a plan gets no sub-MIPs

_RULES = {
    "rens": lns.rens,
    "rins": lns.rins,
    "vicinity": lns.vicinity,
    "mutation": lns.mutation,
    "ruin": lns.ruin,
}
# Each heuristic's part of the work, until success changes it.
_FOR_A_FIRST_PLAN = {"fix": 0.3, "dive": 1.0, "pump": 1.0, "rens": 1.0, "jump": 0.7}
_FOR_A_BETTER_PLAN = {
    "rins": 1.5, "rens": 0.7, "vicinity": 1.0, "ruin": 0.5, "mutation": 0.5,
    "jump": 0.3, "dive": 0.3,
}  # fmt: skip


class Heuristics:
    """Serves one search, through all of its restarts. That of a sub-MIP gets no `sub_mip`."""

    def __init__(self, incumbent: Incumbent, sub_mip: lns.SubMip | None) -> None:
        self._incumbent = incumbent
        self._budget, self._random = Budget(incumbent), np.random.default_rng(incumbent.nodes)
        self._near_zero = NearZero(incumbent, sub_mip) if sub_mip else None
        self._lns = lns.Lns(sub_mip) if sub_mip else None
        self._spent_at_nodes = 0.0

    def before_root(self, problem: Problem) -> None:
        """The problem is presolved, and no LP is solved yet."""
        model, budget = problem.model, self._budget
        budget.take_size_of(model)
        self._support: Support | None = None
        self._first_plan: Floats | None = None  # the best that was found before the cuts
        if self._lns and model.integer.any():
            self._jump, self._jump_guide = Jump(model, budget.meter), None
            if self._incumbent.x is None:
                budget.run("jump", partial(self._jump_first, problem))

    def before_cuts(self, problem: Problem, root: Root) -> None:
        """The first LP has an optimum. It is left as it is."""
        self._support = root.result.support
        if not (self._lns and problem.model.integer.any()) or self._is_young():
            return
        live = LiveLP(root.model, self._incumbent.limits, self._support)
        own = replace(root, live=live, result=live.bound(root.model))
        if own.is_proven and own.result.x is not None:
            node_lp = NodeLP(problem, own, self._incumbent)
            with suppress(Unsolved):
                if node_lp.domain.propagate() and node_lp.solve():
                    node_lp.domain.commit()
                    self._start(node_lp, dives=1)
                    self._first_plan = node_lp.plan

    def after_cuts(self, node_lp: NodeLP) -> None:
        """The domain is the root's, committed. The LP is left on its support, but not solved."""
        self._next_dive = _DIVE_NODES
        self._start(node_lp, dives=2 if self._lns else 1)
        self._site.solve_root()
        node_lp.domain.undo(0)

    def between_plunges(self, nodes: int) -> bool:
        """Tell if a heuristic has run. It may have reset the domain, and moved the LP."""
        if self._rounding.polish():
            return True
        if not (self._near_zero and len(self._site.integers)):
            return False
        if self._near_zero.is_due(nodes):
            self._site.node_lp.domain.undo(0)
            self._near_zero.search(self._site.present())
            return True
        has_plan = self._incumbent.x is not None
        if not self._budget.has_credit() or self._is_young():
            return False
        self._run(self._budget.next_of(_FOR_A_BETTER_PLAN if has_plan else _FOR_A_FIRST_PLAN))
        if not nodes:
            self._site.solve_root()
            self._site.node_lp.domain.undo(0)
        return True

    def is_due(self, nodes: int) -> bool:
        """Tell if `at_node` should be called at the node just solved."""
        if nodes < self._next_dive:
            return False
        self._next_dive = nodes + _DIVE_NODES
        self._budget.has_credit()
        return self._spent_at_nodes <= _DIVE_SHARE * self._budget.searched

    def at_node(self) -> None:
        """The domain is left as it was, and the LP on the node's support, but not solved."""
        node_lp, spent = self._site.node_lp, self._budget.spent
        depth, support = node_lp.domain.depth, node_lp.lp.save()
        self._site.node_x = node_lp.lp.x.copy()
        self._budget.run("node dive", self._round_and_dive)
        node_lp.domain.undo(depth)
        node_lp.lp.restore(support)
        self._spent_at_nodes += self._budget.spent - spent

    def _is_young(self) -> bool:
        self._budget.has_credit()
        return self._budget.searched + self._budget.spent < _YOUTH

    def _start(self, node_lp: NodeLP, dives: int) -> None:
        if node_lp.plan is None:
            node_lp.plan = self._first_plan
        self._site = Site(node_lp, self._budget, self._random)
        self._dives, self._rounding = Dives(self._site), Rounding(self._site)
        self._pump: Pump | None = None
        for name in ("fix", *["dive"] * dives):
            self._run(name)
        self._rounding.polish()

    def _run(self, name: str) -> None:
        """Run a heuristic from the root."""
        domain = self._site.node_lp.domain
        domain.undo(0)
        self._budget.run(name, self._heuristic(name))
        domain.undo(0)

    def _heuristic(self, name: str) -> Callable[[], None]:
        if self._lns and name in _RULES:
            return partial(self._lns.search, self._site, _RULES[name])
        others = {
            "fix": self._fix,
            "dive": self._dive,
            "pump": self._pump_on,
            "jump": self._jump_on,
        }
        return others[name]

    def _effort(self) -> int:
        """Return the iterations that one run may take."""
        return _ITERATIONS + int(_EFFORT * self._budget.iterations)

    def _fix(self) -> None:
        self._rounding.fix_and_propagate(self._site.node_x)

    def _dive(self) -> None:
        if self._site.solve_root():
            self._round_and_dive()

    def _round_and_dive(self) -> None:
        self._rounding.round(self._site.node_lp.lp.x)
        self._dives.dive(2 * (self._effort() + self._site.model.shape[0]))

    def _pump_on(self) -> None:
        self._pump = self._pump or Pump(self._site, self._support)
        self._pump.run(self._effort())

    def _jump_first(self, problem: Problem) -> None:
        x = self._jump.search(math.inf, _FIRST_JUMP_WORK * problem.model.matrix.nonzeros)
        if x is not None and problem.offer(x) < math.inf:
            self._first_plan = x

    def _jump_on(self) -> None:
        site, incumbent = self._site, self._incumbent
        if self._jump_guide != incumbent.objective:
            self._jump.start_at(site.root_x if site.guide is None else site.guide)
        work = 0.5 * self._effort() * self._budget.iteration_work
        site.offer(self._jump.search(incumbent.cutoff - site.model.constant, work))
        self._jump_guide = incumbent.objective
