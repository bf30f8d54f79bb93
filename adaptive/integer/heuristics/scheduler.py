"""Which heuristic runs when."""

from dataclasses import replace
from functools import partial

import numpy as np

from adaptive.integer.heuristics import lns
from adaptive.integer.heuristics.budget import Budget
from adaptive.integer.heuristics.dives import Dives
from adaptive.integer.heuristics.local_search import LocalSearch
from adaptive.integer.heuristics.near_zero import NearZero
from adaptive.integer.heuristics.offload import Offload
from adaptive.integer.heuristics.pump import Pump
from adaptive.integer.heuristics.rounding import fix_and_propagate
from adaptive.integer.heuristics.site import Site, Workshop
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.node_lp import NodeLP
from adaptive.integer.root import Root
from adaptive.integer.tightening import Problem
from adaptive.lp.live import LiveLP

_DIVE_SHARE = 0.04  # of the search's work, for dives from its nodes
_DIVE_NODES = 20  # between those
_YOUTH = 5e7  # work, before which a search gets only the quick heuristics

_RULES = {
    "rens": lns.rens,
    "rins": lns.rins,
    "local rins": lns.local_rins,
    "vicinity": lns.vicinity,
    "mutation": lns.mutation,
    "repair": lns.repair,
    "repair of choices": lns.chosen_first(lns.repair),
    "vicinity of choices": lns.chosen_first(lns.vicinity),
    "mutation of choices": lns.chosen_first(lns.mutation),
}
# Each heuristic's part of the work, until success changes it.
_FOR_A_FIRST_PLAN = {
    "fix": 0.1, "jump": 0.4, "dive": 1.5, "pump": 0.7,
    "repair of choices": 0.8, "repair": 0.4, "rens": 0.2,
}  # fmt: skip
_FOR_A_BETTER_PLAN = {
    "rins": 1.5, "vicinity": 1.0, "local rins": 0.8, "vicinity of choices": 0.6,
    "rens": 0.5, "mutation": 0.5, "mutation of choices": 0.3, "jump": 0.3, "dive": 0.4,
}  # fmt: skip


class Heuristics:
    """Serves one search, through all of its restarts. That of a sub-MIP gets no `sub_mip`.

    Dives from the tree's nodes use the tree's LP. All else has an LP of its own, with no cuts, and
    so can run at any moment.
    """

    def __init__(self, incumbent: Incumbent, sub_mip: lns.SubMip | None) -> None:
        self._incumbent = incumbent
        self._budget, self._random = Budget(incumbent), np.random.default_rng(incumbent.nodes)
        self._near_zero = NearZero(incumbent, sub_mip) if sub_mip else None
        self._lns = lns.Lns(sub_mip) if sub_mip else None
        self._offload = Offload(incumbent, self._budget, self._lns) if self._lns else None
        self._spent_at_nodes = 0.0

    def close(self) -> None:
        if self._offload:
            self._offload.close()

    def before_root(self, problem: Problem) -> None:
        """The problem is presolved, and no LP is solved yet."""
        self._budget.take_size_of(problem.model)
        self._shop = Workshop(problem, self._incumbent, self._budget, self._random)
        self._local = LocalSearch(self._shop)
        self._root: Root | None = None
        self._own: Site | None = None
        if self._lns and len(self._shop.integers) and self._incumbent.x is None:
            self._budget.run("jump", self._local.jump_from_zero)

    def before_cuts(self, problem: Problem, root: Root) -> None:
        """The first LP has an optimum. It is left as it is."""
        if not (self._lns and len(self._shop.integers)) or root.result.x is None:
            return
        self._root = root
        self._shop.root_x = self._shop.node_x = root.result.x
        if self._budget.total() >= _YOUTH:
            self._run("fix")
            self._run("dive")

    def after_cuts(self, node_lp: NodeLP) -> None:
        """The domain is the root's, committed. The LP is left on its support, but not solved."""
        shop = self._shop
        shop.root_x = shop.node_x = node_lp.lp.x.copy()
        shop.follow(node_lp)
        site = self._tree = Site(shop, node_lp)
        self._tree_dives, self._next_dive = Dives(site), _DIVE_NODES
        with site.excursion():
            self._budget.run("fix", partial(fix_and_propagate, site))
        for _ in range(2 if self._lns else 1):
            with site.excursion():
                self._budget.run("dive", partial(self._solve_and_dive, self._tree_dives))
        self._local.polish()

    def between_plunges(self, nodes: int) -> bool:
        """Tell if a heuristic has run. It may have reset the domain."""
        if self._local.polish():
            return True
        if self._near_zero and self._near_zero.is_due(nodes):
            self._tree.node_lp.domain.undo(0)
            self._near_zero.search(self._tree.present())
            return True
        if not self._has_turn():
            return False
        self._tree.node_lp.domain.undo(0)
        if own := self._own_site():
            own.narrow_to(self._tree)
        self._take_turn()
        return True

    def is_due(self, nodes: int) -> bool:
        """Tell if `at_node` should be called at the node just solved."""
        if nodes < self._next_dive:
            return False
        self._next_dive = nodes + _DIVE_NODES
        return self._has_turn() or self._may_dive_at_node()

    def at_node(self) -> None:
        """The domain is left as it was, and the LP on the node's support, but not solved."""
        self._shop.node_x = self._tree.node_lp.lp.x.copy()
        if self._may_dive_at_node():
            spent = self._budget.spent
            with self._tree.excursion():
                self._budget.run("node dive", partial(self._dive, self._tree_dives))
            self._spent_at_nodes += self._budget.spent - spent
        while self._has_turn():  # on a large model one plunge can take all the time
            self._take_turn()

    def _may_dive_at_node(self) -> bool:
        return self._spent_at_nodes <= _DIVE_SHARE * (self._budget.total() - self._budget.spent)

    def _has_turn(self) -> bool:
        """Once there is a plan, other cores relieve this one of all but the dives from nodes."""
        incumbent, budget, offload = self._incumbent, self._budget, self._offload
        if self._root is None or incumbent.bound >= incumbent.cutoff or not offload:
            return False
        if offload.is_due():
            return True
        is_relieved = offload.is_active and incumbent.x is not None
        return not is_relieved and budget.total() >= _YOUTH and budget.has_credit()

    def _take_turn(self) -> None:
        if self._offload and self._offload.is_due():
            self._offload.collect()
            self._hand_over(self._offload)
        else:
            self._run(self._budget.next_of(self._priorities()))

    def _priorities(self) -> dict[str, float]:
        return _FOR_A_FIRST_PLAN if self._incumbent.x is None else _FOR_A_BETTER_PLAN

    def _hand_over(self, offload: Offload) -> None:
        if self._lns and (site := self._own_site()):
            name = offload.choose({k: v for k, v in self._priorities().items() if k in _RULES})
            offload.begin(name, self._lns.task(site, _RULES[name]))
            site.node_lp.domain.undo(0)

    def _run(self, name: str) -> None:
        if site := self._own_site():
            self._budget.run(name, partial(self._run_at, site, name))
            site.node_lp.domain.undo(0)
            self._local.polish()

    def _run_at(self, site: Site, name: str) -> None:
        if self._lns and name in _RULES:
            self._lns.search(site, _RULES[name])
        elif name == "fix":
            fix_and_propagate(site)
        elif name == "dive":
            site.return_to_root()
            self._solve_and_dive(self._own_dives)
        elif name == "pump":
            self._pump.run()
        else:
            self._local.jump()

    def _solve_and_dive(self, dives: Dives) -> None:
        if dives.site.solve():
            self._dive(dives)

    def _dive(self, dives: Dives) -> None:
        self._local.round(dives.site.node_lp.lp.x)
        dives.dive()

    def _own_site(self) -> Site | None:
        """Return None, and take no more turns, if floats cannot solve the first LP again."""
        if self._own is None and (root := self._root):
            live = LiveLP(root.model, self._incumbent.limits, root.result.support)
            again = replace(root, live=live, result=live.bound(root.model))
            if again.result.status != "optimal" or not again.is_proven:
                self._root = None
                return None
            node_lp = NodeLP(self._shop.problem, again, self._incumbent)
            node_lp.domain.propagate()
            node_lp.domain.commit()
            self._own = Site(self._shop, node_lp)
            self._own_dives, self._pump = Dives(self._own), Pump(self._own, root.result.support)
        return self._own
