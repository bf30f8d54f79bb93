"""The search for a proof: dives that each begin at the open node with the least bound."""

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from adaptive.core.certificate import Certificate, Leaf, step_text
from adaptive.core.limits import Limits
from adaptive.core.model import Model
from adaptive.exact.form import ExactForm
from adaptive.integer.proof import tree
from adaptive.integer.proof.best_plan import BestPlan
from adaptive.integer.proof.nodes import Choice, NodeSolver
from adaptive.integer.proof.root import Root, cut_root, first_root
from adaptive.integer.proof.system import Bound, System
from adaptive.integer.proof.tree import Node, Proven

# Cuts that close less than this share of the gap are given up if many nodes need an exact solve.
_WEAK_SHARE = 0.7
_MANY_EXACT, _EXACT_SHARE = 20, 0.05


class _Open(NamedTuple):
    bound: float  # its parent's, as floats see it
    order: int
    node: Node
    before: Choice | None
    support: bytes | None


class ProofSearch:
    """It minimises the objective without its constant, turned round if that is to be maximised."""

    def __init__(self, model: Model, form: ExactForm, limits: Limits) -> None:
        self._model = model.replace(c=-form.sign * model.c, constant=0.0, sense="min")
        self._form, self._limits = form, limits
        self._system = system = System(form, model.integer.tolist())
        self.best = BestPlan(form, system.objective.step)
        self._order = count()
        self._begin()
        self._cuts: list[list[str]] = []
        # Integers may have no bounds, and a dive no end.
        self._longest_dive = 20 + 2 * int(model.integer.sum())

    def run(self, on_node: Callable[[float], None]) -> None:
        """Close every node. `on_node` gets the least bound, as floats see it, and may raise."""
        if self.best.closes(self._tree):
            return
        system, limits = self._system, self._limits
        root = plain = first_root(self._model, system, limits)
        first_cut = len(system.rows)
        if root.lp.is_optimal:
            root = cut_root(root, system, self.best.cutoff, limits)
        if not self._explore(root, on_node, may_give_up=self._are_cuts_weak(root, plain)):
            self._begin()
            system.keep(first_cut, [])
            self._explore(plain, on_node, may_give_up=False)

    def _begin(self) -> None:
        nothing, system = Leaf(1, {}), self._system
        self._tree = Node(Proven(system.least(system.objective, nothing), step_text(nothing)), None)
        self._open = [_Open(-math.inf, next(self._order), self._tree, None, None)]

    def _are_cuts_weak(self, root: Root, plain: Root) -> bool:
        if root.numbers == plain.numbers or not root.lp.is_optimal:
            return False
        before = plain.lp.objective
        return root.lp.objective - before < _WEAK_SHARE * (self.best.target - before) < math.inf

    def _explore(self, root: Root, on_node: Callable[[float], None], may_give_up: bool) -> bool:
        """Tell if the tree is finished. The cuts' long numbers make each exact solve slow."""
        self._cuts = [lemma.texts() for lemma in self._system.lemmas]
        solver = NodeSolver(self._form, root, self._system, self.best, self._limits)
        while self._open:
            if may_give_up and solver.exact_nodes > _MANY_EXACT + _EXACT_SHARE * solver.nodes:
                solver.go_to(self._tree)
                return False
            first = heapq.heappop(self._open)
            if not self.best.closes(first.node):
                self._dive(solver, first, on_node)
        return True

    def proof(self) -> tuple[Bound, Certificate]:
        """Return the bound that is proven so far, and its certificate."""
        bound = min(tree.least_bound(self._tree), self.best.held[0])
        return bound, Certificate(self._cuts, tree.steps(self._tree, bound))

    def _dive(self, solver: NodeSolver, first: _Open, on_node: Callable[[float], None]) -> None:
        node, choice, floats = first.node, first.before, solver.floats
        solver.go_to(node)
        if floats and first.support:
            floats.lp.restore(first.support)
        for depth in count(1):
            on_node(first.bound)
            if (choice := solver.settle(node, choice)) is None:
                return
            node.split(choice.first.column, choice.first.at)
            support = floats.lp.save() if floats else None
            other, node = node.children[:: 1 if choice.first.up else -1]
            for waiting in (other, node) if depth == self._longest_dive else (other,):
                entry = _Open(choice.bound, next(self._order), waiting, choice, support)
                heapq.heappush(self._open, entry)
            if depth == self._longest_dive:
                return
            solver.enter(choice.first)
