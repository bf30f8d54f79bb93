"""Which column to branch on: by pseudo-costs, started by strong branching."""

import math
from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Flags, Floats
from adaptive.integer._relaxation import Finding
from adaptive.integer.node_lp import NodeLP

_MOST_CANDIDATES = 30
_LOOKAHEAD = 6  # candidates in a row that are no better end the choice
_RELIABLE = 4  # observations on each side, after which a column is not probed
_PROBE_ITERATIONS = 30


class Split(NamedTuple):
    column: int
    at: float  # not whole
    up_first: bool
    hopeless: bool | None = None  # the direction that is known to hold no better plan, if one is


class Brancher:
    def __init__(self, node_lp: NodeLP) -> None:
        self._node_lp = node_lp
        self._pseudocosts = node_lp.pseudocosts
        self._began = node_lp.incumbent.limits.iterations
        self._spent = 0  # iterations of strong branching

    def choose(self, x: Floats, bound: float) -> Split | None:
        """Return None if x is whole. The LP is left on the node's support, but not solved."""
        candidates = self._pseudocosts.candidates(x, _MOST_CANDIDATES)
        if not candidates:
            return None
        needed = self._observations_needed()
        best_score, best, support, in_vain = -1.0, candidates[0][1], None, 0
        for score, j in candidates:
            if not self._pseudocosts.is_reliable(j, needed):
                support = support or self._node_lp.lp.save()
                rises = [self._probe(j, x[j], up, bound, support) for up in (False, True)]
                if math.inf in rises:
                    return Split(j, x[j], rises[0] == math.inf, rises[0] < math.inf)
                score = self._pseudocosts.score(j, *rises)
            in_vain = 0 if score > best_score else in_vain + 1
            if score > best_score:
                best_score, best = score, j
            if in_vain >= _LOOKAHEAD:
                break
        # Rounding up usually decides more, so it reaches a plan sooner.
        return Split(best, x[best], distance(x[best], False) > 0.3)

    def split_anyway(self, x: Floats) -> Split | None:
        """Branch where x is whole within the tolerance, yet rounding it has spoilt it.

        A big M does that. None if every integer column is fixed, or so large that floats hold no
        number between two of its values.
        """
        lower, upper = self._node_lp.lower, self._node_lp.upper
        unfixed = np.flatnonzero(self._open_columns() & (np.abs(x) < 2**51))
        if not len(unfixed):
            return None
        j = int(unfixed[np.abs(x - np.round(x))[unfixed].argmax()])
        whole = min(max(round(x[j]), lower[j]), upper[j])
        above = whole < upper[j] and (x[j] >= whole or whole == lower[j])
        return Split(j, whole + 0.5 if above else whole - 0.5, above)

    def has_open_columns(self) -> bool:
        return bool(self._open_columns().any())

    def _open_columns(self) -> Flags:
        node_lp = self._node_lp
        is_open: Flags = node_lp.problem.model.integer & (node_lp.lower < node_lp.upper)
        return is_open

    def _observations_needed(self) -> float:
        """Strong branching may take about half of the iterations, and more at first."""
        others = self._node_lp.incumbent.limits.iterations - self._began - self._spent
        allowance = 5000 + others
        return _RELIABLE if self._spent < allowance else 1 if self._spent < 2 * allowance else 0

    def _probe(self, j: int, value: float, up: bool, bound: float, support: bytes) -> float:
        """Return by how much a few iterations on one side raise the bound."""
        node_lp = self._node_lp
        depth, finding = node_lp.domain.depth, Finding.CUT_OFF.value
        is_open = node_lp.branch(j, value, up)
        if is_open:
            finding = node_lp.try_solving(_PROBE_ITERATIONS)
            self._spent += node_lp.lp.made + 5
        if finding == Finding.SOLVED and not self._pseudocosts.candidates(node_lp.lp.x, 1):
            node_lp.offer(node_lp.lp.x)
        node_lp.domain.undo(depth)
        if is_open and node_lp.lp.made:
            node_lp.lp.restore(support)
        if finding == Finding.CUT_OFF:
            self._pseudocosts.learn_cutoff(j, up)
            return math.inf
        rise = 0.0 if finding == Finding.DOUBTFUL else max(node_lp.lp.bound - bound, 0.0)
        self._pseudocosts.learn(j, up, distance(value, up), rise)
        return rise


def distance(value: float, up: bool) -> float:
    return math.ceil(value) - value if up else value - math.floor(value)
