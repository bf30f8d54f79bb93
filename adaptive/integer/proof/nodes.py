"""What becomes of one node: a leaf that closes it, or a split. Cheap ways are tried first."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from adaptive.core.caching import cached_property
from adaptive.core.certificate import Leaf, step_text
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.exact.form import ExactForm
from adaptive.integer.proof._float_lp import FloatLP
from adaptive.integer.proof.best_plan import BestPlan, as_float
from adaptive.integer.proof.bounds import float_bounds
from adaptive.integer.proof.exact_lp import ExactLP
from adaptive.integer.proof.multipliers import Rounder
from adaptive.integer.proof.root import Root
from adaptive.integer.proof.shift import Shift, found_shift
from adaptive.integer.proof.system import System
from adaptive.integer.proof.tree import Branch, Node, Proven
from adaptive.integer.tree._relaxation import Finding
from adaptive.sparse.products import inner

# As shares of its gap: the rise for which an open node gets a new leaf, and what that may lose.
_LEAST_RISE, _OPEN_LOSS = 0.25, 1e-3
_FINER = 1e-6  # the errors that a shift repairs cost far more than their own size
_HALF = fmpq(1, 2)


class Choice(NamedTuple):
    first: Branch  # the side to take first
    value: float  # of the column
    bound: float  # of the node, as floats see it


class NodeSolver:
    """It holds the bounds of one node at a time, both in the system and in floats."""

    def __init__(
        self, form: ExactForm, root: Root, system: System, best: BestPlan, limits: Limits
    ) -> None:
        self._form, self._root, self._limits = form, root, limits
        self._system, self._best = system, best
        self._root_bounds = system.lower.copy(), system.upper.copy()
        lp, bounds = root.lp, float_bounds(system)
        self._rounder = Rounder(lp.model, root.numbers, system)
        is_usable = lp.is_optimal and root.numbers
        self.floats = FloatLP(lp.model, *bounds, lp.phases, limits) if is_usable else None
        self.nodes = self.exact_nodes = 0
        self._support = lp.point.support  # from which an exact solve starts

    def go_to(self, node: Node) -> None:
        self._system.lower, self._system.upper = (ends.copy() for ends in self._root_bounds)
        if self.floats:
            self.floats.domain.undo(0)
        for branch in reversed(list(node.branches())):
            self.enter(branch)

    def enter(self, branch: Branch) -> None:
        j, end = branch.column, branch.at + branch.up
        (self._system.lower if branch.up else self._system.upper)[j] = end * self._system.unit
        if self.floats:
            ends = (as_float(end), math.inf) if branch.up else (-math.inf, as_float(end))
            self.floats.domain.restrict(j, *ends)

    def settle(self, node: Node, before: Choice | None) -> Choice | None:
        """Raise the node's proven bound; return its split, unless that bound closes it."""
        self.nodes += 1
        if not (floats := self.floats):
            ray = None if node.path else self._root.lp.ray
            return self._exactly(node, ray, self._root.lp.is_infeasible)
        best, bound = self._best, self._solve(floats, self._best.cutoff)
        if before and node.path:
            j, _, up = node.path[0]
            floats.learn(j, before.value, up, bound - before.bound)
        if bound >= best.cutoff:
            if self._closes(node, floats, bound):
                return None
            if bound < math.inf:  # a support that is optimal spares exact steps
                bound = self._solve(floats, math.inf)
        elif bound >= best.tie:
            leaf = self._rounder.simple(1, floats.proof()[0])
            if leaf and self._raise_bound(node, leaf):
                return None
        elif (choice := self._split(node, floats, bound)) or best.closes(node):
            return choice
        self._support = self._root.lp.phases.form.point(self._root.lp.phases.state).support
        is_empty = bound == math.inf
        return self._exactly(node, floats.proof()[0] if is_empty else None, is_empty)

    def _solve(self, floats: FloatLP, cutoff: float) -> float:
        """Return the bound that floats see. It need not be safe, as it only says what to try."""
        floats.stop_at = cutoff
        if floats.finish() != Finding.DOUBTFUL or floats.lp.bound == math.inf:
            return floats.lp.bound
        objective = inner(self._root.lp.model.c, floats.lp.x)
        return objective if math.isfinite(objective) else -math.inf

    def _closes(self, node: Node, floats: FloatLP, bound: float) -> bool:
        y, spare = floats.proof()
        weight, loss = (1, bound - self._best.target) if spare is None else (0, spare)
        return loss > 0 and any(
            self._raise_bound(node, leaf) for leaf in self._leaves(weight, y, loss)
        )

    def _split(self, node: Node, floats: FloatLP, bound: float) -> Choice | None:
        """An open node gets a leaf too, for the bound at a stop, if that has risen enough."""
        if bound == -math.inf:
            return None
        gap = min(self._best.target - bound, _LEAST_RISE * abs(bound)) + self._best.noise(bound)
        if bound - _LEAST_RISE * gap > as_float((before := node.proven).bound):
            for leaf in self._leaves(1, floats.proof()[0], _OPEN_LOSS * gap):
                if self._raise_bound(node, leaf):
                    return None
                if node.proven is not before:
                    break
        if node.proven.bound == -math.inf:  # the relaxation may be unbounded in fact
            return None
        j, value, up = floats.choose()
        return Choice(Branch(j, math.floor(value), up), value, bound) if j >= 0 else None

    def _leaves(self, weight: int, y: Floats, loss: float) -> Iterator[Leaf]:
        yield self._rounder.rounded(weight, y, loss)
        if simple := self._rounder.simple(weight, y):
            yield simple
        finer = self._rounder.rounded(weight, y, _FINER * loss)
        yield self._shift.applied(finer, self._system) if self._shift else finer

    def _raise_bound(self, node: Node, leaf: Leaf) -> bool:
        """Give the node this leaf if it proves more; tell if the node is closed."""
        bound = self._system.least(self._system.objective, leaf)
        if bound > node.proven.bound:
            node.proven = Proven(bound, step_text(leaf))
        return self._best.closes(node)

    def _exactly(self, node: Node, ray: Floats | None, is_farkas_ray: bool) -> Choice | None:
        """The floats' own support often closes the node or shows a split, with no exact step."""
        self.exact_nodes += 1
        if ray is None:
            leaf, chi, _ = self._exact_lp.at_support(self._support)
            if self._raise_bound(node, leaf):
                return None
            if chi and node.proven.bound > -math.inf and (choice := self._exact_split(node, chi)):
                return choice
        leaf, chi, self._best.ray = self._exact_lp.solve(self._support, ray, is_farkas_ray)
        if self._best.ray or self._raise_bound(node, leaf):
            return None
        if chi is None:
            raise ArithmeticError("an exact Farkas ray has proven nothing")
        if not (choice := self._exact_split(node, chi)):
            self._best.keep(chi)
        return choice

    def _exact_split(self, node: Node, chi: list[fmpq]) -> Choice | None:
        integer = self._system.integer
        fractional = [j for j, is_whole in enumerate(integer) if is_whole and chi[j].q != 1]
        if not fractional:
            return None
        j = min(fractional, key=lambda j: abs(chi[j] - chi[j].floor() - _HALF))
        at = int(chi[j].floor())
        return Choice(Branch(j, at, chi[j] - at > _HALF), 0.5, as_float(node.proven.bound))

    @cached_property
    def _exact_lp(self) -> ExactLP:
        return ExactLP(self._form, self._root, self._system, self._limits)

    @cached_property
    def _shift(self) -> Shift | None:
        system = self._system
        present, (system.lower, system.upper) = (system.lower, system.upper), self._root_bounds
        try:
            return found_shift(self._root.lp, self._rounder, system, self._limits)
        finally:
            system.lower, system.upper = present
