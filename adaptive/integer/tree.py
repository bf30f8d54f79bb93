"""The search tree: best bound first, with plunges."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.integer.branching import Brancher, Split, distance
from adaptive.integer.heuristics.scheduler import Heuristics
from adaptive.integer.node_lp import NodeLP, Unsolved

_PLUNGE_SHARE = 0.25  # of the gap, by which a plunge may exceed the least bound
_RETREATS = 5  # to a sibling, in one plunge
_BLIND_SPLITS = 200  # of nodes whose LP is unsolved; a tenth of the nodes is allowed on top
_SUPPORT_BYTES = 2**29  # beyond so many, open nodes keep no support of their own

# The bounds that changed at each node on the way from the root, the last first.
Path = tuple[bytes, "Path"] | None


class Node(NamedTuple):
    bound: float  # its parent's
    # Among equal bounds the newest comes first. But columns with no bounds can lead on for ever,
    # so a node that is a whole lap deeper waits.
    lap: int
    order: int
    level: int
    path: Path  # to its parent
    support: bytes | None
    split: Split | None
    up: bool


class Tree:
    def __init__(self, node_lp: NodeLP, heuristics: Heuristics, bound: float) -> None:
        self.nodes = 0
        self.aside = math.inf  # the least bound of the nodes that could be neither split nor closed
        self._blind_splits = 0
        self._node_lp = node_lp
        self._incumbent = node_lp.incumbent
        self._heuristics = heuristics
        self._brancher = Brancher(node_lp)
        self._order = count(0, -1)
        self._open = [Node(bound, 0, next(self._order), 0, None, None, None, False)]
        self._lap_length = 20 + 2 * int(node_lp.problem.model.integer.sum())
        self._depth = 0  # of the trail, before the node in hand

    @property
    def bound(self) -> float:
        """On the plans that are yet to be found; to be asked between plunges."""
        return self._open[0].bound if self._open else math.inf

    @property
    def is_done(self) -> bool:
        return self.bound >= self._incumbent.cutoff

    def plunge(self) -> None:
        """Take the open node of least bound, and follow its children while they look as good."""
        node = heapq.heappop(self._open)
        first, siblings = node, []
        retreats = _RETREATS
        is_open = self._jump_to(node)
        while True:
            children = self._visit(node) if is_open else []
            siblings += children[1:]
            if children and self._is_promising(children[0], first):
                node = children[0]
                is_open = self._enter(node)
            elif not children and siblings and retreats and self._is_promising(siblings[-1], first):
                node, retreats = siblings.pop(), retreats - 1
                is_open = self._jump_to(node)
            else:
                break
        for node in (*children[:1], *siblings):
            heapq.heappush(self._open, node)

    def _is_promising(self, node: Node, first: Node) -> bool:
        allowed = _PLUNGE_SHARE * (self._incumbent.cutoff - first.bound)
        return node.lap == first.lap and node.bound <= first.bound + allowed

    def _jump_to(self, node: Node) -> bool:
        domain, path = self._node_lp.domain, node.path
        domain.undo(0)
        while path is not None:
            changes, path = path
            if not domain.replay(changes):
                return False
        if not self._enter(node):
            return False
        if node.support is not None:
            self._node_lp.lp.restore(node.support)
        return True

    def _enter(self, node: Node) -> bool:
        """Go from its parent's bounds to its own."""
        self._depth = self._node_lp.domain.depth
        if node.bound >= self._incumbent.cutoff:
            return False
        if node.split is None or self._node_lp.branch(node.split.column, node.split.at, node.up):
            return True
        self._node_lp.pseudocosts.learn_cutoff(node.split.column, node.up)
        return False

    def _visit(self, node: Node) -> list[Node]:
        """Solve the node, and return its children, the more promising first."""
        self.nodes += 1
        self._incumbent.count_node()
        try:
            return self._solve_and_split(node)
        except Unsolved:
            return self._split_blindly(node)

    def _split_blindly(self, node: Node) -> list[Node]:
        """One bad LP must not end the search: its children's may well be solved."""
        node_lp = self._node_lp
        x = np.clip(node_lp.lp.x, node_lp.lower, node_lp.upper)
        self._blind_splits += 1
        if self._blind_splits > _BLIND_SPLITS + self.nodes // 10:
            self.aside = min(self.aside, node.bound)
            return []
        split = self._brancher.split_anyway(x) or self._unless_attained(x, node.bound)
        return [] if split is None else self._children(node, split, node.bound)

    def _solve_and_split(self, node: Node) -> list[Node]:
        node_lp = self._node_lp
        is_open = node_lp.solve()
        self._learn(node, is_open)
        if is_open and self._heuristics.is_due(self.nodes):
            self._heuristics.at_node()
            is_open = node_lp.solve()
        while is_open:
            x, bound = node_lp.lp.x.copy(), node_lp.lp.bound
            split = self._brancher.choose(x, bound) or self._unless_attained(x, bound)
            if split is None or bound >= self._incumbent.cutoff:
                break
            if split.hopeless is None:
                return self._children(node, split, bound)
            is_open = node_lp.branch(split.column, split.at, not split.hopeless) and node_lp.solve()
        return []

    def _unless_attained(self, x: Floats, bound: float) -> Split | None:
        """x looks whole. The node is done if it is one point, or x gives a plan at its bound."""
        node_lp, incumbent = self._node_lp, self._incumbent
        objective = node_lp.offer(np.clip(x, node_lp.lower, node_lp.upper))
        if objective < math.inf and objective - incumbent.error(objective) <= bound:
            return None
        split = self._brancher.split_anyway(x)
        # A leaf that the user's model does not bear out may stand for others that presolve dropped.
        is_near = objective < math.inf and objective - 10 * incumbent.error(objective) <= bound
        is_belied = node_lp.problem.is_reduced and not is_near
        if split is None and (
            is_belied or incumbent.last_offer_in_doubt or self._brancher.has_open_columns()
        ):
            self.aside = min(self.aside, bound)
        return split

    def _children(self, parent: Node, split: Split, bound: float) -> list[Node]:
        node_lp = self._node_lp
        path = node_lp.domain.changes(self._depth), parent.path
        support = node_lp.lp.save()
        kept = support if len(support) * len(self._open) < _SUPPORT_BYTES else None
        bound, level = max(bound, parent.bound), parent.level + 1
        return [
            Node(bound, level // self._lap_length, next(self._order), level, path, kept, split, up)
            for up in (split.up_first, not split.up_first)
        ]

    def _learn(self, node: Node, is_open: bool) -> None:
        pseudocosts, split, bound = self._node_lp.pseudocosts, node.split, self._node_lp.lp.bound
        if split is not None and not is_open:
            pseudocosts.learn_cutoff(split.column, node.up)
        if split is not None and math.isfinite(bound - node.bound):
            pseudocosts.learn(
                split.column, node.up, distance(split.at, node.up), bound - node.bound
            )
