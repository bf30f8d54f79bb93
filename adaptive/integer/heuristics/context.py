"""What the heuristics share: on one problem, and on one of its relaxations."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from adaptive.core.caching import cached_property
from adaptive.core.matrix import Floats
from adaptive.integer.heuristics._fixing import Fixer
from adaptive.integer.heuristics.budget import Budget
from adaptive.integer.problem import Problem
from adaptive.integer.tree.node_lp import NodeLP, Unsolved
from adaptive.integer.worker import Worker
from adaptive.sparse.products import inner


class Context:
    """A problem, and the points in its columns that guide the heuristics."""

    def __init__(
        self, problem: Problem, worker: Worker, budget: Budget, random: np.random.Generator
    ) -> None:
        self.problem, self.model = problem, problem.model
        self.worker, self.store = worker, worker.store
        self.budget, self.random = budget, random
        self.integers = np.flatnonzero(self.model.integer)
        self.root_x = self.node_x = np.zeros(len(self.model.c))  # solutions of LPs, once known
        self.dives = 0  # so far, on any relaxation
        self.near_miss: Floats | None = None  # the last that a dive or the pump has come to
        self._older_plan = worker.plan_in(problem)  # which need not be one of this problem

    @property
    def plan(self) -> Floats | None:
        """The incumbent, if it came from this problem."""
        plan = self.worker.plan_in(self.problem)
        return None if plan is self._older_plan else plan

    @property
    def guide(self) -> Floats | None:
        """The incumbent in this problem's columns. After a restart it need not be a plan here."""
        if (plan := self.plan) is None and self.store.x is not None:
            return self.problem.image(self.store.x)
        return plan

    @cached_property
    def locks(self) -> tuple[Floats, Floats]:
        """How many rows a fall, and a rise, of each column could break."""
        model = self.model
        matrix, columns = model.matrix, model.matrix.entry_columns()
        floor, ceiling = (
            np.isfinite(side)[matrix.index] for side in (model.row_lower, model.row_upper)
        )
        down = np.bincount(columns, np.where(matrix.value > 0, floor, ceiling), len(model.c))
        up = np.bincount(columns, np.where(matrix.value > 0, ceiling, floor), len(model.c))
        return down.astype(np.float64), up.astype(np.float64)

    def offer(self, x: Floats) -> float:
        return self.worker.offer(self.problem, x).objective

    def offer_if_better(self, x: Floats | None) -> None:
        """The check of a plan takes an LP, which a worse one is not worth."""
        if x is not None and inner(self.model.c, x) + self.model.constant < self.store.cutoff:
            self.offer(x)


class DivingLP:
    """A relaxation for heuristics to fix columns in. It is made on the root's support."""

    def __init__(self, context: Context, node_lp: NodeLP) -> None:
        self.context, self.node_lp = context, node_lp
        self.fixer = Fixer(node_lp.domain, context.budget.meter)
        self._root_support = node_lp.lp.save()

    def open_integers(self) -> np.ndarray:
        integers = self.context.integers
        return integers[self.node_lp.lower[integers] < self.node_lp.upper[integers]]

    def present(self) -> Problem:
        """Return the sub-MIP within the domain's present bounds."""
        return self.context.problem.sub_mip(self.node_lp.lower, self.node_lp.upper)

    def narrow_to(self, other: "DivingLP") -> None:
        """Take over for good the bounds that another's root has on the integer columns."""
        node_lp, lower, upper = self.node_lp, other.node_lp.lower, other.node_lp.upper
        is_tighter = self.context.model.integer & (
            (lower > node_lp.lower) | (upper < node_lp.upper)
        )
        columns = np.flatnonzero(is_tighter).tolist()
        domain = node_lp.domain
        if all(domain.restrict(j, lower[j], upper[j]) for j in columns) and domain.propagate():
            domain.commit()
        domain.undo(0)

    def solve(self) -> bool:
        """Tell if the LP within the domain is solved, and may hold a better plan."""
        self.context.budget.charge_lp()
        with suppress(Unsolved):
            return self.node_lp.solve()
        return False

    def return_to_root(self) -> None:
        self.node_lp.domain.undo(0)
        self.node_lp.lp.restore(self._root_support)

    @contextmanager
    def excursion(self) -> Iterator[None]:
        """Come back to the present domain and support, unless the search is stopped."""
        depth, support = self.node_lp.domain.depth, self.node_lp.lp.save()
        yield
        self.node_lp.domain.undo(depth)
        self.node_lp.lp.restore(support)
