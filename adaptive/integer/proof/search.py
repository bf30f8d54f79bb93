"""The search for a proof: dives that each begin at the open node with the least bound."""

import heapq
import math
from collections.abc import Generator, Iterator
from itertools import count
from typing import NamedTuple

from adaptive.core.answer import Answer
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
from adaptive.integer.tree._relaxation import SavedSupport

# Cuts that close less than this share of the gap are given up if many nodes need an exact solve.
_WEAK_SHARE = 0.7
_MANY_EXACT, _EXACT_SHARE = 20, 0.05
# In the units of a `Meter`: of a node, of each entry in it, and of each line in an exact solve.
_NODE_WORK, _ENTRY_WORK, _EXACT_WORK = 1.5e5, 300.0, 7e4


class _Open(NamedTuple):
    bound: float  # its parent's, as floats see it
    order: int
    node: Node
    before: Choice | None
    support: SavedSupport | None


class ProofSearch:
    """The tree that proves. It minimises the objective, or its negative, without the constant."""

    def __init__(self, model: Model, form: ExactForm, limits: Limits, gap: float = 0.0) -> None:
        self._model = model.replace(c=-form.sign * model.c, constant=0.0, sense="min")
        self._stated, self._form, self._limits = model, form, limits
        self._work = 0.0
        self._system = system = System(form, model.integer.tolist())
        self.best = BestPlan(form, system.objective.step, gap)
        self._order = count()
        self._begin()
        self._cuts: list[list[str]] = []
        # Integers may have no bounds, and a dive no end.
        self._longest_dive = 20 + 2 * int(model.integer.sum())

    def adopt(self, rough: Answer) -> None:
        self.best.adopt(self._stated, rough, self._limits)

    def take_work(self) -> float:
        """Return the work since the last call, in the units of a `Meter`."""
        work, self._work = self._work, 0.0
        return work

    def steps(self) -> Iterator[float]:
        """Close every node. Before each, yield the least bound as floats see it."""
        if self.best.ray or self.best.closes(self._tree):
            return
        system, limits = self._system, self._limits
        root = plain = first_root(self._model, system, limits)
        first_cut = len(system.rows)
        if root.lp.is_optimal:
            root = cut_root(root, system, self.best.cutoff, limits)
        if not (yield from self._explore(root, may_give_up=self._are_cuts_weak(root, plain))):
            self._begin()
            system.keep(first_cut, [])
            yield from self._explore(plain, may_give_up=False)

    def _begin(self) -> None:
        nothing, system = Leaf(1, {}), self._system
        self._tree = Node(Proven(system.least(system.objective, nothing), step_text(nothing)), None)
        self._open = [_Open(-math.inf, next(self._order), self._tree, None, None)]

    def _are_cuts_weak(self, root: Root, plain: Root) -> bool:
        if root.numbers == plain.numbers or not root.lp.is_optimal:
            return False
        before = plain.lp.objective
        return root.lp.objective - before < _WEAK_SHARE * (self.best.target - before) < math.inf

    def _explore(self, root: Root, may_give_up: bool) -> Generator[float, None, bool]:
        """Tell if the tree is finished. The cuts' long numbers make each exact solve slow."""
        self._cuts = [lemma.texts() for lemma in self._system.lemmas]
        solver = NodeSolver(self._form, root, self._system, self.best, self._limits)
        while self._open and not self.best.ray:
            if may_give_up and solver.exact_nodes > _MANY_EXACT + _EXACT_SHARE * solver.nodes:
                solver.go_to(self._tree)
                return False
            first = heapq.heappop(self._open)
            if not self.best.closes(first.node):
                yield from self._dive(solver, first)
        return True

    def proof(self) -> tuple[Bound, Certificate]:
        """Return the bound that is proven so far, and its certificate."""
        bound = min(tree.least_bound(self._tree), self.best.held[0])
        return bound, Certificate(self._cuts, tree.steps(self._tree, bound))

    def _dive(self, solver: NodeSolver, first: _Open) -> Iterator[float]:
        node, choice, floats = first.node, first.before, solver.floats
        solver.go_to(node)
        if floats and first.support:
            floats.lp.restore(first.support)
        for depth in count(1):
            yield first.bound
            exact_nodes, model = solver.exact_nodes, self._model
            choice = solver.settle(node, choice)
            self._work += _NODE_WORK + _ENTRY_WORK * model.matrix.nonzeros
            self._work += _EXACT_WORK * (solver.exact_nodes - exact_nodes) * sum(model.shape)
            if choice is None:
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
