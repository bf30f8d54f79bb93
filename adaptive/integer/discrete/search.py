"""Branch and bound on the disjunctions that have no big M, in rounds that gather lazy rows.

A node is an LP while its optimum breaks such a disjunction, and otherwise goes to the ordinary
integer search. That search sees a true relaxation, so its reductions, cuts and bounds are valid.
"""

import heapq
import math
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from adaptive.certify import evidence
from adaptive.core.answer import Answer, Note
from adaptive.core.conditions import relaxation
from adaptive.core.errors import ModelError
from adaptive.core.limits import Limits, Stopped, unless_stopped
from adaptive.core.magnitudes import is_awkward
from adaptive.core.matrix import Floats, Origins
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.integer._decided import Decided
from adaptive.integer.discrete.big_m import BigM
from adaptive.integer.discrete.disjunctions import Disjunctions, Side
from adaptive.integer.discrete.lazy import LazyRows
from adaptive.integer.discrete.plans import Plans
from adaptive.integer.driver import solve_with, until_stopped
from adaptive.integer.incumbent import Incumbent
from adaptive.lp.driver import solve_lp
from adaptive.lp.tolerance import without_false_ray
from adaptive.lp.warm_start import WarmStart

_PATIENCE = 100  # nodes, after which an integer search gives way if its incumbent is no plan
_RESTART_SHARE = 0.5  # of the unlinked disjunctions that a better incumbent must link
_UNBOUNDED = (
    "the model is unbounded without its lazy rows, so there is no optimum to show to `lazy`: "
    "add bounds or rows that limit the objective"
)


def solve_discrete(model: Model, options: Options, limits: Limits, known: Floats | None) -> Answer:
    """`known` is a point from an earlier solve, which may be the first incumbent."""
    limits.log.hide_loops()
    relaxed = relaxation(model)
    relaxed = relaxed.replace(integer=False) if options.relax else relaxed
    incumbent = Incumbent(relaxed, options, limits)
    search = _Search(incumbent, Disjunctions(model))
    result = until_stopped(lambda: search.run(known), incumbent)
    return replace(without_false_ray(result), nodes=incumbent.nodes)


class _Node(NamedTuple):
    bound: float
    order: int  # among equal bounds, the newest comes first
    path: "tuple[Side, ...]"


class _GivenUp(Exception):
    """The rest of a node's integer search would be of no use."""


class _Search:
    def __init__(self, incumbent: Incumbent, disjunctions: Disjunctions) -> None:
        self.incumbent, self._disjunctions = incumbent, disjunctions
        self._lazy = LazyRows(incumbent.model, incumbent.options.lazy)
        self.plans = Plans(incumbent, disjunctions, self._lazy)
        self._order = count(0, -1)
        self._undecided = math.inf
        self._next_rounding = 0.0  # nodes
        # The gaps are those of the whole search, so no part of it may stop at them.
        self._options = replace(incumbent.options, start=None, lazy=None, gap=None, eps=None)

    def run(self, known: Floats | None) -> Answer:
        incumbent = self.incumbent
        incumbent.limits.log.enter("search")
        if incumbent.options.start is not None:
            self.plans.adopt(incumbent.options.start)
        if known is not None:
            self.plans.offer(known)
        node: _Node | None = self._root(self._linked())
        while node or self._open:
            incumbent.limits.check_time()
            node = node or self._next_node()
            if node.bound >= incumbent.cutoff:
                node = None
                continue
            self.note_bound(node.bound)
            node = self._restart() or self._visit(node)
        return self._verdict()

    def note_bound(self, bound: float) -> None:
        """Take a bound on the node at hand."""
        waiting = self._open[0].bound if self._open else math.inf
        self.incumbent.raise_bound(min(bound, waiting, self._undecided))

    def rejects(self, model: Model, x: Floats) -> bool:
        """Tell if a node's search should give way to new lazy rows, or to a branch on x."""
        return self._has_new_rows or bool(
            self._disjunctions.split(model, x, among=self._links.unlinked)
        )

    @property
    def _has_new_rows(self) -> bool:
        return len(self._lazy) > self._lazy_rows

    def _linked(self) -> BigM:
        incumbent = self.incumbent
        self._linked_at = incumbent.objective
        return BigM(incumbent.model, self._disjunctions, incumbent.objective, incumbent.limits)

    def _root(self, links: BigM) -> _Node:
        self._links, self._model, self._lazy_rows = links, links.model, 0
        self._warm = WarmStart()
        self._open: list[_Node] = []
        self._undecided = math.inf
        return _Node(self.incumbent.bound, next(self._order), ())

    def _restart(self) -> _Node | None:
        """A better incumbent limits the objective, which can bound columns that had no bounds."""
        unlinked = self._links.unlinked.sum()
        if not unlinked or self.incumbent.objective >= self._linked_at:
            return None
        links = self._linked()
        return self._root(links) if links.unlinked.sum() <= _RESTART_SHARE * unlinked else None

    def _visit(self, node: _Node) -> _Node | None:
        """Return the node to go on with, if this one leaves any."""
        self._add_lazy_rows()
        model = self._disjunctions.restricted(self._model, list(node.path))
        if evidence.crossed_bounds(model):
            return None
        if model.integer.any() and not self._links.unlinked.any():
            return self._settle(node, model, self._solve_integer(model))
        result = self._solve_lp(model, node)
        node = _raised(node, result)
        if result.status == "infeasible" or node.bound >= self.incumbent.cutoff:
            return None
        is_settled = not model.integer.any()
        if result.x is not None:
            x, ray = _point(model, result)
            if sides := self._disjunctions.split(model, x, ray, self._links.unlinked):
                self._try_rounding(model, x)
                return self._branch(node, sides)
            is_settled = bool(np.all(~model.integer | (x == np.round(x))))
        return self._settle(node, model, result if is_settled else self._solve_integer(model))

    def _add_lazy_rows(self) -> None:
        if self._has_new_rows:
            m = self._model.shape[0]
            self._model = self._lazy.added_to(self._model, self._lazy_rows)
            self._lazy_rows = len(self._lazy)
            rows, columns = (np.arange(size, dtype=np.int32) for size in self._model.shape)
            rows[m:] = -1
            self._warm.follow(Origins(rows, columns))

    def _solve_lp(self, model: Model, node: _Node) -> Answer:
        incumbent = self.incumbent
        incumbent.limits.log.enter("search")
        if node.path:
            incumbent.count_node()
        else:
            incumbent.report("search")
        options = replace(self._options, interior="auto") if node.path else self._options
        return unless_stopped(self._warm.solve(model, options, incumbent.limits))

    def _solve_integer(self, model: Model) -> Answer:
        incumbent, before = self.incumbent, self.incumbent.nodes
        inner = _Inner(model, replace(self._options, max_nodes=incumbent.nodes_left()), self)
        known = None if incumbent.x is None else self._links.extended(incumbent.x)
        try:
            result = solve_with(inner, model, known)
        except _GivenUp:
            result = inner.result("gap_reached")
        else:
            if result.status == "gap_reached":
                raise Stopped("gap_reached")
        finally:
            incumbent.nodes = before + inner.nodes
        return unless_stopped(result)

    def _settle(self, node: _Node, model: Model, result: Answer) -> _Node | None:
        """Close a node by its relaxation's best point, or else cut that point off."""
        incumbent, node = self.incumbent, _raised(node, result)
        if result.status == "infeasible":
            return None
        if result.x is not None:
            x, ray = _point(model, result)
            objective = math.inf if ray is not None else self.plans.offer(x)
            if result.status == "optimal" and result.objective is not None:
                is_attained = objective <= result.objective + incumbent.error(result.objective)
                if is_attained and objective >= incumbent.objective:
                    return None
            if node.bound >= incumbent.cutoff:
                return None
            if self._has_new_rows:
                return node
            if sides := self._disjunctions.split(model, x, ray):
                return self._branch(node, sides)
            if ray is not None:
                self._end_unbounded(x, ray)
            elif self.plans.tolerated and objective < math.inf and result.status == "optimal":
                return None
        if node.bound < incumbent.cutoff:
            self._undecided = min(self._undecided, node.bound)
        return None

    def _branch(self, node: _Node, sides: list[Side]) -> _Node:
        near, far = (_Node(node.bound, next(self._order), (*node.path, side)) for side in sides)
        if self.incumbent.x is None:
            self._open.append(far)
        else:
            heapq.heappush(self._open, far)
        return near

    def _next_node(self) -> _Node:
        """Go depth-first until there is a plan. The bounds on that stack rise, so it is a heap."""
        return self._open.pop() if self.incumbent.x is None else heapq.heappop(self._open)

    def _try_rounding(self, model: Model, x: Floats) -> None:
        """A try may cost a cold LP, so the tries grow rarer."""
        if self.incumbent.nodes >= self._next_rounding:
            self._next_rounding = 10 + 1.2 * self.incumbent.nodes
            self.plans.offer(self._disjunctions.rounded(model, x))

    def _end_unbounded(self, x: Floats, ray: Floats) -> None:
        """Neither x nor the ray breaks a disjunction, so one side of each holds them both."""
        incumbent, n = self.incumbent, self.incumbent.model.shape[1]
        if incumbent.options.lazy is not None:
            raise ModelError(_UNBOUNDED)
        x, ray = x[:n], ray[:n]
        pinned = self.plans.pinned(x + np.where(x * ray < 0, -ray, ray))
        result = evidence.unbounded(pinned, x, ray)
        if result is not None and result.objective is not None:
            raise Decided(replace(result, objective=incumbent.sign * result.objective + 0.0))

    def _verdict(self) -> Answer:
        incumbent, tolerated = self.incumbent, self.plans.tolerated
        if self._undecided < incumbent.cutoff:
            incumbent.raise_bound(self._undecided)
            return incumbent.result("numerical_trouble", Note.UNDECIDED_NODES)
        if incumbent.x is not None:
            return incumbent.result("optimal")
        if tolerated is not None and tolerated.objective is not None:
            incumbent.x, incumbent.objective = tolerated.x, tolerated.objective
            return incumbent.result("optimal", tolerated.notes)
        model = incumbent.model
        relaxed = solve_lp(model.replace(c=0 * model.c), Options(), incumbent.limits)
        if relaxed.status == "infeasible":
            return relaxed
        lazy = Note.NO_PLAN_KEEPS_LAZY_ROWS if len(self._lazy) else Note.NONE
        return incumbent.result("infeasible", Note.NO_PLAN_KEEPS_CONDITIONS | lazy)


class _Inner(Incumbent):
    """The incumbent of one node's integer search, which passes its plans and its bound on."""

    def __init__(self, model: Model, options: Options, search: _Search) -> None:
        super().__init__(model, options, search.incumbent.limits)
        self._search, self._outer = search, search.incumbent
        self._nodes_before = self._outer.nodes
        self._is_rejected = False
        self._needs_referee = is_awkward(model)

    def consider(self, x: Floats) -> float:
        before, objective = self.objective, super().consider(x)
        if self.x is not None and self.objective < before:
            self._outer.nodes = self._nodes_before + self.nodes
            if self.objective < self._outer.objective:
                self._search.plans.offer(self.x)
            self._is_rejected = self._search.rejects(self.model, self.x)
        return objective

    def raise_bound(self, bound: float) -> None:
        super().raise_bound(bound)
        self._search.note_bound(min(self.bound, self.objective))
        if min(self.bound, self.objective) >= self._outer.cutoff and not self._needs_referee:
            raise _GivenUp

    def count_node(self) -> None:
        if self._is_rejected and self.x is not None and self.nodes >= _PATIENCE:
            raise _GivenUp
        super().count_node()

    def report(self, phase: str, milestone: bool = False) -> None:
        self._outer.nodes = self._nodes_before + self.nodes
        if phase != "new plan":
            self._outer.report(phase, milestone)


def _raised(node: _Node, result: Answer) -> _Node:
    return node if result.bound is None else node._replace(bound=max(node.bound, result.bound))


def _point(model: Model, result: Answer) -> tuple[Floats, Floats | None]:
    assert result.x is not None
    ray = result.ray if result.status == "unbounded" else None
    return np.clip(result.x, model.lower, model.upper), ray
