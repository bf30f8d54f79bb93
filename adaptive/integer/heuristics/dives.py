"""Dives: round some columns of an LP's solution, solve it again, and so on."""

from collections.abc import Callable

import numpy as np

from adaptive.core.matrix import Flags, Floats
from adaptive.integer.heuristics.context import DivingLP
from adaptive.integer.heuristics.local_search import LocalSearch

_MOST_ROUNDS, _ROUNDS_IN_VAIN = 100, 2  # of dives for lazy rows
_STEPS = 40  # a dive that has more columns to round takes several at each step

# From the fractional columns and their values: how loath each is to be rounded, and whether up.
Rule = Callable[[np.ndarray, Floats], tuple[Floats, Flags]]


class Dives:
    """The dives on one LP, which take the rules in turn."""

    def __init__(self, diving: DivingLP, local: LocalSearch) -> None:
        self._local = local
        self.diving, self._context, self._node_lp = diving, diving.context, diving.node_lp
        self._lengths = np.diff(diving.context.model.matrix.start)
        self._failures = np.zeros(len(self._lengths))  # how often a dive has ended at each column
        self._rules: list[Rule] = [
            self._by_locks, self._by_length, self._longest_up,
            self._by_guide, self._longest_down, self._upwards,
        ]  # fmt: skip

    def from_the_root(self) -> None:
        self.diving.return_to_root()
        self.solve_and_dive()

    def solve_and_dive(self) -> None:
        if self.diving.solve():
            self.dive()

    def for_lazy_rows(self) -> None:
        """Only whole points bring lazy rows, so dive to the nearest while those raise the bound."""
        node_lp, bounds = self._node_lp, [-np.inf] * _ROUNDS_IN_VAIN
        while len(bounds) < _MOST_ROUNDS and self.diving.solve():
            bounds.append(node_lp.lp.bound)
            if bounds[-1] - bounds[-1 - _ROUNDS_IN_VAIN] <= self._context.store.error(bounds[-1]):
                break
            with self.diving.excursion():
                self._round(self._nearest, lambda: self._context.offer_if_better(node_lp.lp.x))

    def dive(self) -> None:
        """Begin at the node just solved, and leave the domain narrowed."""
        self._local.round(self._node_lp.lp.x)
        rule = self._rules[self._context.dives % len(self._rules)]
        self._context.dives += 1
        self._round(rule, self._is_cut_off)

    def _round(self, rule: Rule, at_whole_point: Callable[[], object]) -> None:
        """Go on for as long as `at_whole_point` says so."""
        context, node_lp = self._context, self._node_lp
        limits = context.worker.limits
        end = limits.iterations + 2 * (context.budget.effort() + context.model.shape[0])
        while len(columns := node_lp.pseudocosts.fractional(node_lp.lp.x)) or at_whole_point():
            if not len(columns):
                continue
            x = node_lp.lp.x[columns]
            reluctance, up = rule(columns, x)
            # What has ended dives before is settled early, while there is still room.
            order = np.lexsort((reluctance, -self._failures[columns]))
            order = order[: 1 + len(columns) // _STEPS]
            end -= 5
            if limits.iterations > end or not self._step(columns[order], x[order], up[order]):
                context.near_miss = node_lp.lp.x.copy()
                return

    def _is_cut_off(self) -> bool:
        """Offer a whole point. Tell if it has brought lazy rows, and the LP is solved again."""
        pool = self._context.worker.pool
        rows = len(pool or ())
        self._context.offer_if_better(self._node_lp.lp.x)
        return len(pool or ()) > rows and self.diving.solve()

    def _step(self, columns: np.ndarray, x: Floats, up: Flags) -> bool:
        """Round all these columns, or else the first one either way."""
        node_lp, depth = self._node_lp, self._node_lp.domain.depth
        moves = list(zip(columns.tolist(), x.tolist(), up.tolist(), strict=True))
        j, value, first_up = moves[0]
        attempts = [moves, moves[:1], [(j, value, not first_up)]]
        for attempt in attempts[len(moves) == 1 :]:
            if node_lp.branch(*attempt[0]):
                for move in attempt[1:]:
                    self._branch_if_possible(*move)
                if self.diving.solve():
                    return True
            node_lp.domain.undo(depth)
        self._failures[j] += self._context.store.x is None
        return False

    def _branch_if_possible(self, j: int, value: float, up: bool) -> None:
        depth = self._node_lp.domain.depth
        if not self._node_lp.branch(j, value, up):
            self._node_lp.domain.undo(depth)

    def _by_locks(self, columns: np.ndarray, x: Floats) -> tuple[Floats, Flags]:
        """The way that no row minds, or else mostly up; the shortest move first."""
        fraction = x - np.floor(x)
        down, up = (side[columns] for side in self._context.locks)
        goes_up = np.where((down == 0) != (up == 0), down == 0, fraction > 0.3)
        return np.where(goes_up, 1 - fraction, fraction), goes_up

    def _by_length(self, columns: np.ndarray, x: Floats) -> tuple[Floats, Flags]:
        """Against the cost, and least cost for each row served: this suits covering models."""
        cost = self._context.model.c[columns]
        goes_up = cost >= 0
        move = np.where(goes_up, np.ceil(x) - x, x - np.floor(x))
        return (np.abs(cost) + 1e-9) * move / (self._lengths[columns] + 1), goes_up

    def _by_guide(self, columns: np.ndarray, x: Floats) -> tuple[Floats, Flags]:
        """Towards the incumbent, or else the nearest whole number."""
        guide = self._context.guide
        aim = np.round(x) if guide is None else guide[columns]
        return np.abs(aim - x), aim > x

    def _nearest(self, columns: np.ndarray, x: Floats) -> tuple[Floats, Flags]:
        """Mostly to the nearest whole number, the shortest move first."""
        up = x - np.floor(x) + self._noise(x) > 0.5
        return np.where(up, np.ceil(x) - x, x - np.floor(x)) + self._noise(x), up

    def _upwards(self, columns: np.ndarray, x: Floats) -> tuple[Floats, Flags]:
        """Always up, which decides most; the shortest move first."""
        return np.ceil(x) - x + self._noise(x), np.ones(len(x), bool)

    def _longest_up(self, columns: np.ndarray, x: Floats) -> tuple[Floats, Flags]:
        """The columns that are in most rows stand for the main decisions, so they come first."""
        return self._lengths[columns] * (np.floor(x) - x - self._noise(x)), np.ones(len(x), bool)

    def _longest_down(self, columns: np.ndarray, x: Floats) -> tuple[Floats, Flags]:
        return self._lengths[columns] * (x - np.ceil(x) - self._noise(x)), np.zeros(len(x), bool)

    def _noise(self, x: Floats) -> Floats:
        return 0.1 * self._context.random.random(len(x))
