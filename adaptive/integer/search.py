"""One problem from its root to the end of its tree, and the smaller ones that it gives rise to."""

import math
from contextlib import suppress

import numpy as np

from adaptive.core.magnitudes import FAR
from adaptive.core.matrix import Floats
from adaptive.integer.heuristics import Heuristics
from adaptive.integer.incumbent import Tally
from adaptive.integer.lattice import on_lattice, wide_integers
from adaptive.integer.node_lp import Cursor, Unsolved
from adaptive.integer.root import Root
from adaptive.integer.tightening import Problem, tightened
from adaptive.integer.tree import Tree
from adaptive.sparse._safe import roundings, steps_within_gap
from adaptive.sparse.products import transposed_times

_CUT_ROUNDS, _CUT_ROUNDS_NEARBY = 30, 3
_ROOT_DIVES = 2
_RESTART_SHARE = 0.3  # of the integer columns fixed, while the tree is still small
_RESTART_NODES = 500
_NEARBY_SHARE = 0.2  # of the iterations
_NEARBY_NODES = 300
_LATTICE_NODES = 50  # after which integers of wide range get help


class Unbounded(Exception):
    """The root's relaxation has no optimum."""


class Search:
    """With `most_nodes` it is only a heuristic, and says nothing about the bound."""

    def __init__(self, tally: Tally, most_nodes: int | None = None) -> None:
        self._tally = tally
        self._most_nodes = most_nodes
        self._spent_nearby = 0  # iterations
        self._next_nearby = 100  # nodes
        self._tries_lattice = most_nodes is None
        self._next_box = _LATTICE_NODES  # nodes
        self._reach = 8.0  # of the next box around zero
        self._undecided = math.inf

    def run(self, problem: Problem | None) -> float:
        """Return the least bound of what floats have left undecided, which is usually infinite.

        A restart takes the last problem, with the columns that its root has since fixed.
        """
        reduce, check_time = self._tally.options.presolve, self._tally.watch.check_time
        while problem := problem and tightened(problem, reduce, check_time):
            self._undecided = math.inf
            root = self._cut_root(problem)
            problem = self._explore(problem, root) if root else None
        return self._undecided

    def _cut_root(self, problem: Problem) -> Root | None:
        """Add cuts while they raise the bound; None if no better plan is left."""
        tally, watch = self._tally, self._tally.watch
        root = Root.first(problem.model, tally.options, watch)
        if root.result.status == "unbounded" and self._most_nodes is None:
            raise Unbounded
        if not root.is_proven:
            if root.result.status == "optimal":
                return root
            self._undecided = -math.inf
            return None
        bounds: list[float] = []
        while root.result.bound is not None:
            bounds.append(root.result.bound)
            self._note_bound(bounds[-1])
            tally.report("cuts")
            if bounds[-1] >= tally.cutoff:
                return None
            better = root.with_more_cuts(watch) if self._cuts_pay(bounds) else None
            if better is None or not better.is_proven:
                slimmer = root.with_binding_cuts(watch)
                return slimmer if slimmer.bound > -math.inf else root
            root = better
        return None

    def _cuts_pay(self, bounds: list[float]) -> bool:
        """They do while the last three rounds have brought 1% of the whole gain."""
        if len(bounds) > (_CUT_ROUNDS if self._most_nodes is None else _CUT_ROUNDS_NEARBY):
            return False
        least = 0.01 * (bounds[-1] - bounds[0]) + self._tally.error(bounds[-1])
        return len(bounds) < 4 or bounds[-1] - bounds[-4] > least

    def _explore(self, problem: Problem, root: Root) -> Problem | None:
        """Search the tree; return the problem to restart with, if that is better."""
        assert root.result.x is not None
        tally, cursor = self._tally, Cursor(problem, root, self._tally)
        heuristics = Heuristics(cursor)
        with suppress(Unsolved):
            for _ in range(_ROOT_DIVES):
                if not (cursor.domain.propagate() and cursor.solve()):
                    return None
                heuristics.dive()
        cursor.domain.commit()
        tree, cutoff = Tree(cursor, heuristics, root.bound), math.inf
        while not tree.is_done and tree.nodes < (self._most_nodes or math.inf):
            self._note_bound(min(tree.bound, tree.aside))
            if tally.cutoff < cutoff:
                heuristics.polish()
                cutoff = tally.cutoff
                if not _fix_by_root_gains(cursor, root):
                    return None
                if tally.options.presolve and tree.nodes < _RESTART_NODES and _has_shrunk(cursor):
                    return problem.within(cursor.lower, cursor.upper)
            elif self._is_time_to_look_nearby(tree):
                self._search_nearby(cursor, cursor.lp.x if self._spent_nearby else root.result.x)
                self._next_nearby = 2 * tree.nodes
            elif self._tries_lattice and tree.nodes >= _LATTICE_NODES:
                self._tries_lattice = False
                cursor.domain.undo(0)
                present = problem.within(cursor.lower, cursor.upper)
                if (restated := on_lattice(present)) is not present:
                    return restated
            elif self._is_time_to_look_near_zero(tree):
                self._search_near_zero(cursor)
            else:
                tree.plunge()
                self._undecided = tree.aside
        return None

    def _is_time_to_look_nearby(self, tree: Tree) -> bool:
        return (
            self._most_nodes is None
            and tree.nodes >= self._next_nearby
            and self._spent_nearby < _NEARBY_SHARE * self._tally.watch.iterations
        )

    def _search_nearby(self, cursor: Cursor, x: Floats) -> None:
        """Fix the columns on which an LP's solution and the incumbent agree; search the rest."""
        tally, problem = self._tally, cursor.problem
        cursor.domain.undo(0)
        aim = np.round(x) if cursor.plan is None else cursor.plan
        agrees = (np.abs(x - aim) < 1e-6) & (cursor.lower <= aim) & (aim <= cursor.upper)
        before = tally.watch.iterations
        if agrees[problem.model.integer].mean() >= 0.3:
            lower, upper = (np.where(agrees, aim, side) for side in (cursor.lower, cursor.upper))
            nearby = Problem(problem.within(lower, upper).model, cursor.offer)
            Search(tally, _NEARBY_NODES).run(nearby)
        self._spent_nearby += tally.watch.iterations - before + 1

    def _is_time_to_look_near_zero(self, tree: Tree) -> bool:
        return self._most_nodes is None and self._tally.x is None and tree.nodes >= self._next_box

    def _search_near_zero(self, cursor: Cursor) -> None:
        """Integers with no bounds can lead the tree away for ever, so search a box around zero.

        The box grows if it holds no plan, and the effort grows with the main search's.
        """
        problem, tally = cursor.problem, self._tally
        cursor.domain.undo(0)
        is_wide = wide_integers(problem.within(cursor.lower, cursor.upper).model)
        nodes, before = 4 * self._next_box, tally.nodes
        while is_wide.any() and tally.x is None and (left := nodes - tally.nodes + before) > 0:
            centre = np.clip(0.0, cursor.lower, cursor.upper)
            reach = np.where(is_wide, self._reach, np.inf)
            lower, upper = (
                np.clip(centre + r, cursor.lower, cursor.upper) for r in (-reach, reach)
            )
            began = tally.nodes
            Search(tally, left).run(Problem(problem.within(lower, upper).model, cursor.offer))
            if tally.nodes - began >= left or self._reach > FAR:
                break
            self._reach *= 4
        self._next_box *= 3

    def _note_bound(self, bound: float) -> None:
        self._tally.raise_bound(bound if self._most_nodes is None else -math.inf)


def _has_shrunk(cursor: Cursor) -> bool:
    model = cursor.problem.model
    was_open = model.integer & (model.lower < model.upper)
    return bool((was_open & (cursor.lower == cursor.upper)).sum() > _RESTART_SHARE * was_open.sum())


def _fix_by_root_gains(cursor: Cursor, root: Root) -> bool:
    """The root's reduced costs hold in the whole tree; False if they leave no better plan."""
    model, domain, result = root.model, cursor.domain, root.result
    assert result.duals is not None
    domain.undo(0)
    priced, size = transposed_times(model, result.duals)
    gains, error = model.c - priced, roundings(size + np.abs(model.c), np.diff(model.matrix.start))
    gap = cursor.tally.cutoff - root.bound + cursor.tally.error(root.bound)
    steps = steps_within_gap(gap, gains, error)
    lower = np.where((gains < -1e-7) & np.isfinite(model.upper), model.upper - steps, -np.inf)
    upper = np.where((gains > 1e-7) & np.isfinite(model.lower), model.lower + steps, np.inf)
    tighter = np.flatnonzero(model.integer & ((lower > cursor.lower) | (upper < cursor.upper)))
    holds = all(domain.restrict(j, lower[j], upper[j]) for j in tighter.tolist())
    holds = holds and domain.propagate()
    domain.commit()
    return holds
