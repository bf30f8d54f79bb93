"""One problem from its root to the end of its tree, and the smaller ones that it gives rise to."""

import math
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial

import numpy as np

from adaptive.core.limits import Limits
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.parts import Parts
from adaptive.integer.heuristics.lns import Found, SubMips, Task
from adaptive.integer.heuristics.scheduler import Heuristics
from adaptive.integer.presolve.lattice import on_lattice
from adaptive.integer.presolve.schedule import Effort, presolved
from adaptive.integer.problem import Problem
from adaptive.integer.tree._tree import Tree
from adaptive.integer.tree.cut_rounds import with_cuts
from adaptive.integer.tree.enforcement import Enforcement
from adaptive.integer.tree.node_lp import NodeLP, PoolLP, Unsolved, node_lp_of
from adaptive.integer.tree.root import Root
from adaptive.integer.worker import Worker
from adaptive.sparse._safe import roundings, steps_within_gap
from adaptive.sparse.products import transposed_times

_RESTART_SHARE = 0.3  # of the integer columns fixed, while the tree is still small
_RESTART_NODES = 500
_COMPACTING_NODES = 5000  # up to which a tree with lazy rows is given up for a narrower LP
_LONGEST_ADVANCE = 100  # nodes between looks at the bound and the heuristics
_LATTICE_NODES = 50  # after which integers of wide range get help

# A problem to restart with, one whose root is solved already, or nothing more.
_Next = Problem | tuple[Problem, Root] | None


class Search:
    """Branch and cut in floats. With `most_nodes` it is a heuristic, and proves no bound."""

    def __init__(self, worker: Worker, presolve: bool, most_nodes: int | None = None) -> None:
        self.unresolved_bound = math.inf  # the least of what floats have left undecided
        self.has_ray = False  # the root's relaxation is unbounded, and no branching can end that
        self._worker, self._store = worker, worker.store
        self._presolve, self._most_nodes = presolve, most_nodes
        self._is_main = self._tries_lattice = most_nodes is None
        # Cuts are of little use until the root has its first lazy rows.
        self._awaits_lazy_rows = bool(worker.options.lazy and worker.model.integer.any())
        parts = worker.options._parts
        self._parts = parts if self._is_main else parts.uncounted()
        sub_mips = SubMips(self._sub_mip, partial(_elsewhere, presolve, parts.uncounted()))
        self._heuristics = Heuristics(worker, self._parts, sub_mips if self._is_main else None)

    def run(self, problem: Problem) -> None:
        for _ in self.steps(problem):
            pass

    def steps(self, problem: Problem | None) -> Generator[None]:
        """Pause between plunges. A restart takes the last problem, as its root has narrowed it."""
        with closing(self._heuristics):
            while problem := problem and self._presolved(problem):
                self.unresolved_bound = math.inf
                self._note_bound(bound := _box_bound(problem.model))
                self._heuristics.before_root(problem)
                root = self._cut_root(problem) if bound < self._store.cutoff else None
                then: _Next = (problem, root) if root else None
                while isinstance(then, tuple):
                    then = yield from self._explore(*then)
                problem = then

    def _presolved(self, problem: Problem) -> Problem | None:
        self._enter("presolve" if self._presolve else "root")
        effort: Effort = "none" if not self._presolve else "full" if self._is_main else "light"
        return presolved(problem, effort, self._parts, self._worker.limits.check_time)

    def _enter(self, stage: str) -> None:
        """All of a heuristic's search belongs to the stage that called it."""
        if self._is_main:
            self._worker.limits.log.enter(stage)

    def _cut_root(self, problem: Problem) -> Root | None:
        """Add cuts while they raise the bound; None if no tree is to follow."""
        self._enter("root")
        options = self._worker.options
        if not self._is_main and options.interior == "always":
            options = replace(options, interior="auto")  # that was asked for the model's own root
        root = Root.first(problem.model, options, self._worker.limits, self._parts)
        root, status = replace(root, debug_plan=problem.debug_plan), root.result.status
        if not root.is_proven:
            if status == "optimal" or (status == "unbounded" and problem.branched.any()):
                return root
            self.unresolved_bound, self.has_ray = -math.inf, status == "unbounded"
            return None
        return self._with_cuts(root)

    def _with_cuts(self, root: Root) -> Root | None:
        if root.result.bound is not None:
            self._note_bound(root.result.bound)
            self._heuristics.before_cuts(root)
        self._enter("cuts")
        if self._awaits_lazy_rows:
            return root
        return with_cuts(root, self._worker, self._is_main)

    def _explore(self, problem: Problem, root: Root) -> Generator[None, None, _Next]:
        """Search the tree; return what to go on with instead, if that is better."""
        self._enter("search")
        node_lp, heuristics = node_lp_of(problem, root, self._worker), self._heuristics
        with suppress(Unsolved):
            if not (node_lp.domain.propagate() and node_lp.solve()):
                return None
        node_lp.domain.commit()
        if isinstance(node_lp, PoolLP):
            heuristics.gather_lazy_rows(node_lp)
            if not node_lp.solve_at_the_root():
                return None
            if (self._awaits_lazy_rows and self._is_main) or node_lp.is_mostly_zero():
                return self._compacted(node_lp)
        heuristics.after_cuts(node_lp)
        enforcement, cutoff = Enforcement(node_lp), math.inf
        tree = Tree(node_lp, enforcement, heuristics, root.bound)
        while not tree.is_done and tree.nodes < (self._most_nodes or math.inf):
            self._note_bound(min(tree.bound, self.unresolved_bound))
            if self._store.cutoff < cutoff:
                cutoff = self._store.cutoff
                if not _fix_by_root_gains(node_lp, root):
                    return None
                if isinstance(node_lp, PoolLP):
                    if not node_lp.solve_at_the_root():
                        return None
                    if tree.nodes < _COMPACTING_NODES and node_lp.is_mostly_zero():
                        return self._compacted(node_lp)
                elif self._presolve and tree.nodes < _RESTART_NODES and _has_shrunk(node_lp):
                    return problem.within(node_lp.lower, node_lp.upper)
            elif self._tries_lattice and tree.nodes >= _LATTICE_NODES:
                self._tries_lattice = False
                node_lp.domain.undo(0)
                present = problem.within(node_lp.lower, node_lp.upper)
                if (restated := on_lattice(present)) is not present:
                    return restated
            elif not heuristics.between_plunges(tree.nodes):
                node_lp.drop_idle_rows()
                tree.advance(min(tree.nodes // 50, _LONGEST_ADVANCE))
                self.unresolved_bound = enforcement.unresolved_bound
            yield
        return None

    def _compacted(self, node_lp: PoolLP) -> _Next:
        """Go on in the same LP, without its columns at zero. Its lazy rows now give cuts too."""
        (problem, root), self._awaits_lazy_rows = node_lp.compacted(self._parts), False
        if not root.is_proven:
            return problem
        self.unresolved_bound = math.inf
        self._heuristics.before_root(problem)
        return (problem, cut) if (cut := self._with_cuts(root)) else None

    def _sub_mip(self, problem: Problem, most_nodes: int) -> None:
        Search(self._worker, self._presolve, most_nodes).run(problem)

    def _note_bound(self, bound: float) -> None:
        self._worker.raise_bound(bound if self._is_main else -math.inf)


class _BorrowedLimits(Limits):
    """The limits of a sub-MIP whose clock is its caller's."""

    def __init__(self, options: Options, check_time: Callable[[], None]) -> None:
        super().__init__(options)
        self._check_time = check_time

    def check_time(self) -> None:
        self._check_time()


def _elsewhere(
    presolve: bool,
    parts: Parts,
    task: Task,
    known: tuple[float, float],
    check_time: Callable[[], None],
) -> Found:
    """Search a sub-MIP with a worker of its own. `known` is the objective and the cutoff."""
    options = Options(threads=1, interior="never", _parts=parts)
    worker = Worker(task.problem.model, options, limits := _BorrowedLimits(options, check_time))
    worker.store.objective, worker.store.cutoff = known
    with np.errstate(all="ignore"):
        search = Search(worker, presolve, task.most_nodes)
        limits.within(task.most_iterations, partial(search.run, task.problem))
    return Found(worker.store.x, limits.iterations, worker.nodes)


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
    domain.undo(0)
    if result.duals is None:
        return True
    priced, size = transposed_times(model, result.duals)
    gains, error = model.c - priced, roundings(size + np.abs(model.c), np.diff(model.matrix.start))
    gap = node_lp.cutoff() - root.bound + node_lp.worker.store.error(root.bound)
    steps = steps_within_gap(gap, gains, error)
    lower = np.where((gains < -1e-7) & np.isfinite(model.upper), model.upper - steps, -np.inf)
    upper = np.where((gains > 1e-7) & np.isfinite(model.lower), model.lower + steps, np.inf)
    tighter = np.flatnonzero(model.integer & ((lower > node_lp.lower) | (upper < node_lp.upper)))
    holds = all(domain.restrict(j, lower[j], upper[j]) for j in tighter.tolist())
    holds = holds and domain.propagate()
    domain.commit()
    return holds
