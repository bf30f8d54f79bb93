"""One problem from its root to the end of its tree, and the smaller ones that it gives rise to."""

import math
from contextlib import closing, suppress
from dataclasses import replace

import numpy as np

from adaptive.core.model import Model
from adaptive.integer._tree import Tree
from adaptive.integer.cuts.rounds import with_cuts
from adaptive.integer.heuristics.scheduler import Heuristics
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.lattice import on_lattice
from adaptive.integer.node_lp import NodeLP, Unsolved
from adaptive.integer.root import Root
from adaptive.integer.tightening import Problem, tightened
from adaptive.sparse._safe import roundings, steps_within_gap
from adaptive.sparse.products import transposed_times

_RESTART_SHARE = 0.3  # of the integer columns fixed, while the tree is still small
_RESTART_NODES = 500
_LONGEST_ADVANCE = 100  # nodes between looks at the bound and the heuristics
_LATTICE_NODES = 50  # after which integers of wide range get help


class Unbounded(Exception):
    """The root's relaxation has no optimum."""


class Search:
    """With `most_nodes` it is only a heuristic, and says nothing about the bound."""

    def __init__(self, incumbent: Incumbent, most_nodes: int | None = None) -> None:
        self._incumbent = incumbent
        self._most_nodes = most_nodes
        self._heuristics = Heuristics(incumbent, self._sub_mip if most_nodes is None else None)
        self._tries_lattice = most_nodes is None
        self._undecided = math.inf

    def run(self, problem: Problem | None) -> float:
        """Return the least bound of what floats have left undecided, which is usually infinite.

        A restart takes the last problem, with the columns that its root has since fixed.
        """
        with closing(self._heuristics):
            while problem := problem and self._presolved(problem):
                self._undecided = math.inf
                self._note_bound(bound := _box_bound(problem.model))
                self._heuristics.before_root(problem)
                root = self._cut_root(problem) if bound < self._incumbent.cutoff else None
                problem = self._explore(problem, root) if root else None
        return self._undecided

    def _presolved(self, problem: Problem) -> Problem | None:
        incumbent = self._incumbent
        self._enter("presolve" if incumbent.options.presolve else "root")
        is_light = self._most_nodes is not None
        return tightened(problem, incumbent.options.presolve, incumbent.limits.check_time, is_light)

    def _enter(self, stage: str) -> None:
        """All of a heuristic's search belongs to the stage that called it."""
        if self._most_nodes is None:
            self._incumbent.limits.log.enter(stage)

    def _cut_root(self, problem: Problem) -> Root | None:
        """Add cuts while they raise the bound; None if no better plan is left."""
        incumbent, limits = self._incumbent, self._incumbent.limits
        self._enter("root")
        options = incumbent.options
        if self._most_nodes is not None and options.interior == "always":
            options = replace(options, interior="auto")  # that was asked for the model's own root
        root = replace(Root.first(problem.model, options, limits), debug_plan=problem.debug_plan)
        if root.result.status == "unbounded" and self._most_nodes is None:
            raise Unbounded
        if not root.is_proven:
            if root.result.status == "optimal":
                return root
            self._undecided = -math.inf
            return None
        if root.result.bound is not None:
            self._note_bound(root.result.bound)
            self._heuristics.before_cuts(problem, root)
        self._enter("cuts")
        return with_cuts(root, incumbent, is_main=self._most_nodes is None)

    def _explore(self, problem: Problem, root: Root) -> Problem | None:
        """Search the tree; return the problem to restart with, if that is better."""
        assert root.result.x is not None
        self._enter("search")
        incumbent, node_lp = self._incumbent, NodeLP(problem, root, self._incumbent)
        heuristics = self._heuristics
        with suppress(Unsolved):
            if not (node_lp.domain.propagate() and node_lp.solve()):
                return None
        node_lp.domain.commit()
        heuristics.after_cuts(node_lp)
        tree, cutoff = Tree(node_lp, heuristics, root.bound), math.inf
        while not tree.is_done and tree.nodes < (self._most_nodes or math.inf):
            self._note_bound(min(tree.bound, tree.aside))
            if incumbent.cutoff < cutoff:
                cutoff = incumbent.cutoff
                if not _fix_by_root_gains(node_lp, root):
                    return None
                if (
                    incumbent.options.presolve
                    and tree.nodes < _RESTART_NODES
                    and _has_shrunk(node_lp)
                ):
                    return problem.within(node_lp.lower, node_lp.upper)
            elif self._tries_lattice and tree.nodes >= _LATTICE_NODES:
                self._tries_lattice = False
                node_lp.domain.undo(0)
                present = problem.within(node_lp.lower, node_lp.upper)
                if (restated := on_lattice(present)) is not present:
                    return restated
            elif not heuristics.between_plunges(tree.nodes):
                tree.advance(min(tree.nodes // 50, _LONGEST_ADVANCE))
                self._undecided = tree.aside
        return None

    def _sub_mip(self, problem: Problem, most_nodes: int) -> None:
        Search(self._incumbent, most_nodes).run(problem)

    def _note_bound(self, bound: float) -> None:
        self._incumbent.raise_bound(bound if self._most_nodes is None else -math.inf)


def _box_bound(model: Model) -> float:
    """Return the least objective within the columns' bounds: all that is known before an LP."""
    ends = np.where(model.c > 0, model.lower, np.where(model.c < 0, model.upper, 0.0))
    terms = np.append(model.c * ends, model.constant)
    error = roundings(np.abs(terms).sum(keepdims=True), np.array([len(terms)], np.int32))
    return float(terms.sum() - error[0])


def _has_shrunk(node_lp: NodeLP) -> bool:
    model = node_lp.problem.model
    was_open = model.integer & (model.lower < model.upper)
    return bool(
        (was_open & (node_lp.lower == node_lp.upper)).sum() > _RESTART_SHARE * was_open.sum()
    )


def _fix_by_root_gains(node_lp: NodeLP, root: Root) -> bool:
    """The root's reduced costs hold in the whole tree; False if they leave no better plan."""
    model, domain, result = root.model, node_lp.domain, root.result
    assert result.duals is not None
    domain.undo(0)
    priced, size = transposed_times(model, result.duals)
    gains, error = model.c - priced, roundings(size + np.abs(model.c), np.diff(model.matrix.start))
    gap = node_lp.cutoff() - root.bound + node_lp.incumbent.error(root.bound)
    steps = steps_within_gap(gap, gains, error)
    lower = np.where((gains < -1e-7) & np.isfinite(model.upper), model.upper - steps, -np.inf)
    upper = np.where((gains > 1e-7) & np.isfinite(model.lower), model.lower + steps, np.inf)
    tighter = np.flatnonzero(model.integer & ((lower > node_lp.lower) | (upper < node_lp.upper)))
    holds = all(domain.restrict(j, lower[j], upper[j]) for j in tighter.tolist())
    holds = holds and domain.propagate()
    domain.commit()
    return holds
