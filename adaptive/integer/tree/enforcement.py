"""What the tree does at a node besides branching on a fractional column."""

import math
from dataclasses import dataclass

import numpy as np

from adaptive.core.caching import cached_property
from adaptive.core.matrix import Flags, Floats
from adaptive.integer.handlers.handler import Side
from adaptive.integer.handlers.integrality import rounded_integers
from adaptive.integer.tree.node_lp import NodeLP

_BLIND_SPLITS = 200  # of nodes whose LP is unsolved; a tenth of the nodes is allowed on top
_ROOT_ROUNDS, _NODE_ROUNDS = 100, 5  # of the user's cuts
_NO_EFFECT = 1e-7
_AGAIN = Side(np.zeros(0, int), 0.0, 0.0)  # the same node, with the rows that have come


@dataclass
class _Point:
    """A `NodePoint` of a node LP."""

    node_lp: NodeLP
    x: Floats
    ray: Floats | None
    is_whole: bool

    def is_fixed(self, columns: np.ndarray) -> np.ndarray:
        is_fixed: Flags = np.append(self.node_lp.lower == self.node_lp.upper, True)
        return np.asarray(is_fixed[self.node_lp.columns.places[columns]])

    def offer(self, x: Floats) -> None:
        self.node_lp.offer(x[self.node_lp.problem.origins])


class Enforcement:
    """The handlers' turns at a node. Each returns the node's children, and none closes it."""

    def __init__(self, node_lp: NodeLP) -> None:
        # The least bound of the nodes that could be neither split nor closed.
        self.unresolved_bound = math.inf
        self._node_lp, self._worker = node_lp, node_lp.worker
        self._has_work = bool(node_lp.problem.branched.any() or self._worker.options.cuts)
        self._blind_splits, self._rounds = 0, _ROOT_ROUNDS

    def before_branching(self) -> list[Side] | None:
        """Let the handlers cut or split the node; None leaves it to the integer columns."""
        rounds, self._rounds = self._rounds, _NODE_ROUNDS
        for _ in range(rounds):
            rows = self._pool_size()
            if self._has_work and (sides := self._by_handlers(self._clipped())) is not None:
                return sides
            if self._pool_size() == rows:
                break
            if not self._node_lp.solve():
                return []
        return None

    def at_whole_point(self, bound: float, is_checked: bool = False) -> list[Side]:
        """x looks whole. The node is done if it is one point, or x gives a plan at its bound."""
        node_lp, store, x = self._node_lp, self._worker.store, self._node_lp.lp.x.copy()
        rows = self._pool_size()
        objective, is_settled = node_lp.offer(self._clipped())
        is_attained = objective < math.inf and objective - store.error(objective) <= bound
        if is_attained or self._worker.must_restart:
            return []
        if self._pool_size() > rows:
            return [_AGAIN]
        beyond = (np.abs(x - self._clipped()) * self._weights).max(initial=0.0)
        if not is_checked and self._effects(x).max(initial=0.0) <= max(beyond, _NO_EFFECT):
            # Then it is the LP's own tolerance that has opened a big M, and no split would help.
            if not node_lp.solve_carefully():
                return []
            bound = max(bound, node_lp.lp.bound)
            return self._by_handlers(self._clipped()) or self.at_whole_point(bound, True)
        if sides := self._split_anyway(x):
            return sides
        # A leaf that the user's model does not bear out may stand for others that presolve dropped.
        is_near = objective < math.inf and objective - 10 * store.error(objective) <= bound
        is_belied = (node_lp.problem.is_reduced or bool(node_lp.problem.handlers)) and not is_near
        if is_belied or not is_settled or self._open().any():
            self.unresolved_bound = min(self.unresolved_bound, bound)
        return []

    def unsolved(self, bound: float, nodes: int) -> list[Side]:
        """One bad LP must not end the search: its children's may well be solved."""
        unbounded = self._node_lp.unbounded if self._node_lp.problem.handlers else None
        if unbounded and unbounded.x is not None and unbounded.ray is not None:
            return self._along_ray(unbounded.x, unbounded.ray)
        self._blind_splits += 1
        self._worker.unsolved += 1
        if self._blind_splits > _BLIND_SPLITS + nodes // 10:
            self.unresolved_bound = min(self.unresolved_bound, bound)
            return []
        x = self._clipped()
        return self._by_handlers(x) or self._split_anyway(x) or self.at_whole_point(bound, True)

    def _along_ray(self, x: Floats, ray: Floats) -> list[Side]:
        """The node's LP is unbounded. So is the model, once nothing in x or the ray is broken."""
        node_lp = self._node_lp
        if (sides := self._by_handlers(x, ray)) is not None:
            return sides
        worker, ray = self._worker, node_lp.columns.before_presolve(ray, is_ray=True)
        rounded = node_lp.problem.restored(rounded_integers(node_lp.problem.model, x))[0]
        for plan in (rounded, worker.store.x):
            if plan is not None:
                worker.offer_ray(plan, ray)
            if worker.store.unbounded or worker.must_restart:
                return []
        if sides := self._split_anyway(x):
            return sides
        self.unresolved_bound = -math.inf
        return []

    def _by_handlers(self, x: Floats, ray: Floats | None = None) -> list[Side] | None:
        node_lp = self._node_lp
        if not self._has_work:
            return None
        columns, is_whole = node_lp.columns, not len(node_lp.pseudocosts.fractional(x))
        ray = None if ray is None else columns.before_presolve(ray, is_ray=True)
        point = _Point(node_lp, columns.before_presolve(x), ray, is_whole)
        for handler in node_lp.problem.handlers:
            if sides := handler.enforce(point):
                found = (columns.side(side, node_lp.lower, node_lp.upper) for side in sides)
                own = [side for side in found if side is not None]
                # What is broken only by the rounding of a bound is left to the check of a plan.
                return own if all(map(self._narrows, own)) else None
        return None

    def _narrows(self, side: Side) -> bool:
        lower, upper = self._node_lp.lower[side.columns], self._node_lp.upper[side.columns]
        return bool(np.any((side.lower > lower) | (side.upper < upper)))

    def _pool_size(self) -> int:
        return len(self._worker.pool or ())

    def _clipped(self) -> Floats:
        node_lp = self._node_lp
        return np.clip(node_lp.lp.x, node_lp.lower, node_lp.upper)

    def _split_anyway(self, x: Floats) -> list[Side]:
        """Branch where x is whole within the tolerance, yet rounding it has spoilt it.

        A big M does that. There are no sides if every integer column is fixed, or so large that
        floats hold no number between two of its values.
        """
        lower, upper = self._node_lp.lower, self._node_lp.upper
        unfixed = np.flatnonzero(self._open() & (np.abs(x) < 2**51))
        if not len(unfixed):
            return []
        j = int(unfixed[self._effects(x)[unfixed].argmax()])
        whole = min(max(round(x[j]), lower[j]), upper[j])
        above = whole < upper[j] and (x[j] >= whole or whole == lower[j])
        column, last = np.array([j]), float(whole if above else whole - 1)
        sides = [Side(column, -math.inf, last), Side(column, last + 1, math.inf)]
        return sides[::-1] if above else sides

    def _effects(self, x: Floats) -> Floats:
        """Return the most by which rounding each integer column changes a row."""
        x = np.clip(x, self._node_lp.lower, self._node_lp.upper)
        return np.where(self._open(), np.abs(x - np.round(x)) * self._weights, 0.0)

    @cached_property
    def _weights(self) -> Floats:
        matrix = self._node_lp.problem.model.matrix
        largest = np.ones(matrix.columns)
        np.maximum.at(largest, matrix.entry_columns(), np.abs(matrix.value))
        return largest

    def _open(self) -> Flags:
        node_lp = self._node_lp
        is_open: Flags = node_lp.problem.model.integer & (node_lp.lower < node_lp.upper)
        return is_open
