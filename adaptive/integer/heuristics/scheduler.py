"""The heuristics by name, and which of them runs when."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from adaptive.core.parts import Parts
from adaptive.integer.heuristics import lns
from adaptive.integer.heuristics.budget import Budget
from adaptive.integer.heuristics.context import Context, DivingLP
from adaptive.integer.heuristics.core_problem import search_core
from adaptive.integer.heuristics.dives import Dives
from adaptive.integer.heuristics.local_search import LocalSearch
from adaptive.integer.heuristics.near_zero import NearZero
from adaptive.integer.heuristics.offload import Offload
from adaptive.integer.heuristics.pump import Pump
from adaptive.integer.heuristics.rounding import fix_and_propagate
from adaptive.integer.problem import Problem
from adaptive.integer.tree.node_lp import NodeLP, node_lp_of
from adaptive.integer.tree.root import Root
from adaptive.integer.worker import Worker
from adaptive.lp.live import LiveLP

_DIVE_SHARE = 0.04  # of the search's work, for dives from its nodes
_DIVE_NODES = 20  # between those
_YOUTH = 5e7  # work, before which a search gets only the quick heuristics


class _Own(NamedTuple):
    """The heuristics' own LP, which has no cuts, and those that keep something on it."""

    diving: DivingLP
    dives: Dives
    pump: Pump
    local: LocalSearch


class Heuristic(NamedTuple):
    """A heuristic that takes turns, with its part of their work until success changes that."""

    name: str
    for_a_first_plan: float
    for_a_better_plan: float
    rule: lns.Rule | None = None  # of a sub-MIP
    run: Callable[[_Own], None] | None = None  # of any other


HEURISTICS = (
    Heuristic("fix and propagate", 0.1, 0.0, run=lambda own: fix_and_propagate(own.diving)),
    Heuristic("rins", 0.0, 1.5, lns.rins),
    Heuristic("vicinity", 0.0, 1.0, lns.vicinity),
    Heuristic("local rins", 0.0, 0.8, lns.local_rins),
    Heuristic("vicinity of choices", 0.0, 0.6, lns.chosen_first(lns.vicinity)),
    Heuristic("jump", 0.4, 0.3, run=lambda own: own.local.jump()),
    Heuristic("dive", 1.5, 0.4, run=lambda own: own.dives.from_the_root()),
    Heuristic("pump", 0.7, 0.0, run=lambda own: own.pump.run()),
    Heuristic("repair of choices", 0.8, 0.0, lns.chosen_first(lns.repair)),
    Heuristic("repair", 0.4, 0.0, lns.repair),
    Heuristic("rens", 0.2, 0.5, lns.rens),
    Heuristic("mutation", 0.0, 0.5, lns.mutation),
    Heuristic("mutation of choices", 0.0, 0.3, lns.chosen_first(lns.mutation)),
)
_BY_NAME = {each.name: each for each in HEURISTICS}


class Heuristics:
    """The scheduler of one search, through all of its restarts. A sub-MIP's gets no `sub_mips`.

    Dives from the tree's nodes use the tree's LP. All else has an LP of its own, with no cuts, and
    so can run at any moment.
    """

    def __init__(self, worker: Worker, parts: Parts, sub_mips: lns.SubMips | None) -> None:
        self._worker, self._store, self._parts = worker, worker.store, parts
        self._budget, self._random = Budget(worker, parts), np.random.default_rng(worker.nodes)
        self._near_zero = NearZero(worker, sub_mips.here) if sub_mips else None
        self._lns = lns.Lns(sub_mips) if sub_mips else None
        self._offload = Offload(worker, self._budget, self._lns) if self._lns else None
        self._youth, self._dive_nodes = (0.0, 1) if parts.is_eager else (_YOUTH, _DIVE_NODES)
        self._spent_at_nodes = 0.0

    def close(self) -> None:
        if self._offload:
            self._offload.close()

    def before_root(self, problem: Problem) -> None:
        """The problem is presolved, and no LP is solved yet."""
        self._budget.take_size_of(problem.model)
        self._context = Context(problem, self._worker, self._budget, self._random)
        self._local = LocalSearch(self._context)
        self._root: Root | None = None
        self._own: _Own | None = None
        self._next_dive = math.inf
        if self._offload:
            self._offload.is_barred = bool(problem.handlers)
        if self._lns and len(self._context.integers) and self._store.x is None:
            self._budget.run("jump", self._local.jump_from_zero)

    def before_cuts(self, root: Root) -> None:
        """The first LP has an optimum. It is left as it is."""
        if not (self._lns and len(self._context.integers)) or root.result.x is None:
            return
        self._root = root
        self._context.root_x = self._context.node_x = root.result.x
        if self._worker.options.lazy and (gains := root.result.reduced_costs) is not None:
            problem, here = self._context.problem, self._lns.sub_mips.here
            self._budget.run("core", partial(search_core, problem, root.result.x, gains, here))
        elif self._budget.total() >= self._youth:
            self.run("fix and propagate")
            self.run("dive")

    def gather_lazy_rows(self, node_lp: NodeLP) -> None:
        """The domain is the root's, committed."""
        if self._worker.options.lazy and len(self._context.integers):
            dives = Dives(DivingLP(self._context, node_lp), self._local)
            self._budget.run("dive for rows", dives.for_lazy_rows)

    def after_cuts(self, node_lp: NodeLP) -> None:
        """The domain is the root's, committed. The LP is left on its support, but not solved."""
        context = self._context
        context.root_x = context.node_x = node_lp.lp.x.copy()
        tree = self._tree = DivingLP(context, node_lp)
        self._tree_dives = Dives(tree, self._local)
        self._next_dive = self._dive_nodes if len(context.integers) else math.inf
        with tree.excursion():
            self._budget.run("fix and propagate", partial(fix_and_propagate, tree))
        for _ in range(2 if self._lns else 1):
            with tree.excursion():
                self._budget.run("dive", self._tree_dives.solve_and_dive)
        self._local.polish()

    def between_plunges(self, nodes: int) -> bool:
        """Tell if a heuristic has run. It may have reset the domain."""
        if self._local.polish():
            return True
        if self._near_zero and self._near_zero.is_due(nodes):
            self._tree.node_lp.domain.undo(0)
            self._budget.run(
                "near zero", partial(self._near_zero.search, self._tree.present()), True
            )
            return True
        if not self._has_turn():
            return False
        self._tree.node_lp.domain.undo(0)
        if own := self._own_lp():
            own.diving.narrow_to(self._tree)
        self._take_turn()
        return True

    def is_due(self, nodes: int) -> bool:
        """Tell if `at_node` should be called at the node just solved."""
        if nodes < self._next_dive:
            return False
        self._next_dive = nodes + self._dive_nodes
        return self._has_turn() or self._may_dive_at_node()

    def at_node(self) -> None:
        """The domain is left as it was, and the LP on the node's support, but not solved."""
        self._context.node_x = self._tree.node_lp.lp.x.copy()
        if self._may_dive_at_node():
            spent = self._budget.spent
            with self._tree.excursion():
                self._budget.run("node dive", self._tree_dives.dive)
            self._spent_at_nodes += self._budget.spent - spent
        while self._has_turn():  # on a large model one plunge can take all the time
            self._take_turn()

    def run(self, name: str) -> None:
        """Give a heuristic one turn."""
        heuristic = _BY_NAME[name]
        if self._parts.is_on("heuristic", name) and self._lns and (own := self._own_lp()):
            if heuristic.rule:
                self._budget.run(name, partial(self._lns.search, own.diving, heuristic.rule))
            elif heuristic.run:
                self._budget.run(name, partial(heuristic.run, own))
            own.diving.node_lp.domain.undo(0)
            self._local.polish()

    def _may_dive_at_node(self) -> bool:
        is_affordable = self._spent_at_nodes <= _DIVE_SHARE * (
            self._budget.total() - self._budget.spent
        )
        return is_affordable and self._parts.is_on("heuristic", "node dive")

    def _has_turn(self) -> bool:
        """Once there is a plan, other cores relieve this one of all but the dives from nodes."""
        store, budget, offload = self._store, self._budget, self._offload
        if self._root is None or store.bound >= store.cutoff or not offload:
            return False
        if offload.is_due():
            return True
        is_relieved = offload.is_active and store.x is not None
        is_earned = not is_relieved and budget.total() >= self._youth and budget.has_credit()
        return is_earned and bool(self._priorities())

    def _take_turn(self) -> None:
        if self._offload and self._offload.is_due():
            self._offload.collect()
            self._hand_over(self._offload)
        elif priorities := self._priorities():
            self.run(self._budget.next_of(priorities))

    def _priorities(self) -> dict[str, float]:
        has_plan = self._store.x is not None
        shares = {
            h.name: h.for_a_better_plan if has_plan else h.for_a_first_plan for h in HEURISTICS
        }
        return {k: v for k, v in shares.items() if v and self._parts.is_on("heuristic", k)}

    def _hand_over(self, offload: Offload) -> None:
        if self._lns and (own := self._own_lp()):
            name = offload.choose({k: v for k, v in self._priorities().items() if _BY_NAME[k].rule})
            rule = _BY_NAME[name].rule
            assert rule is not None
            offload.begin(name, self._lns.task(own.diving, rule))
            own.diving.node_lp.domain.undo(0)

    def _own_lp(self) -> _Own | None:
        """Return None, and take no more turns, if floats cannot solve the first LP again."""
        if self._own is None and (root := self._root):
            live = LiveLP(root.model, self._worker.limits, root.result.support)
            again = replace(root, live=live, result=live.bound(root.model))
            if again.result.status != "optimal" or not again.is_proven:
                self._root = None
                return None
            node_lp = node_lp_of(self._context.problem, again, self._worker)
            node_lp.domain.propagate()
            node_lp.domain.commit()
            diving = DivingLP(self._context, node_lp)
            pump = Pump(diving, root.result.support)
            self._own = _Own(diving, Dives(diving, self._local), pump, self._local)
        return self._own
