"""The nodes that offer no fractional column to branch on: x looks whole, or the LP is unsolved."""

import math
from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Flags, Floats
from adaptive.integer.node_lp import NodeLP

_BLIND_SPLITS = 200  # of nodes whose LP is unsolved; a tenth of the nodes is allowed on top


class Split(NamedTuple):
    column: int
    at: float  # not whole
    up_first: bool


class Leaves:
    def __init__(self, node_lp: NodeLP) -> None:
        self.aside = math.inf  # the least bound of the nodes that could be neither split nor closed
        self._node_lp = node_lp
        self._blind_splits = 0

    def split_blindly(self, bound: float, nodes: int) -> Split | None:
        """One bad LP must not end the search: its children's may well be solved."""
        self._blind_splits += 1
        if self._blind_splits > _BLIND_SPLITS + nodes // 10:
            self.aside = min(self.aside, bound)
            return None
        return self._split_anyway(self._clipped()) or self.unless_attained(bound)

    def unless_attained(self, bound: float) -> Split | None:
        """x looks whole. The node is done if it is one point, or x gives a plan at its bound."""
        node_lp, incumbent, x = self._node_lp, self._node_lp.incumbent, self._node_lp.lp.x.copy()
        objective = node_lp.offer(self._clipped())
        if objective < math.inf and objective - incumbent.error(objective) <= bound:
            return None
        split = self._split_anyway(x)
        # A leaf that the user's model does not bear out may stand for others that presolve dropped.
        is_near = objective < math.inf and objective - 10 * incumbent.error(objective) <= bound
        is_belied = node_lp.problem.is_reduced and not is_near
        if split is None and (is_belied or incumbent.last_offer_in_doubt or self._open().any()):
            self.aside = min(self.aside, bound)
        return split

    def _clipped(self) -> Floats:
        node_lp = self._node_lp
        return np.clip(node_lp.lp.x, node_lp.lower, node_lp.upper)

    def _split_anyway(self, x: Floats) -> Split | None:
        """Branch where x is whole within the tolerance, yet rounding it has spoilt it.

        A big M does that. None if every integer column is fixed, or so large that floats hold no
        number between two of its values.
        """
        lower, upper = self._node_lp.lower, self._node_lp.upper
        unfixed = np.flatnonzero(self._open() & (np.abs(x) < 2**51))
        if not len(unfixed):
            return None
        j = int(unfixed[np.abs(x - np.round(x))[unfixed].argmax()])
        whole = min(max(round(x[j]), lower[j]), upper[j])
        above = whole < upper[j] and (x[j] >= whole or whole == lower[j])
        return Split(j, whole + 0.5 if above else whole - 0.5, above)

    def _open(self) -> Flags:
        node_lp = self._node_lp
        is_open: Flags = node_lp.problem.model.integer & (node_lp.lower < node_lp.upper)
        return is_open
