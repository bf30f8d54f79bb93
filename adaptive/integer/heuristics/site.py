"""What the heuristics share: on one problem, and on one of its relaxations."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from adaptive.core.caching import cached_property
from adaptive.core.matrix import Floats
from adaptive.integer.heuristics._fixing import Fixer
from adaptive.integer.heuristics.budget import Budget
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.node_lp import NodeLP, Unsolved
from adaptive.integer.tightening import Problem, with_integer_bounds
from adaptive.sparse.products import inner

_LEAST_GAIN = 100  # times the least difference that counts


class Workshop:
    """A problem, and the points in its columns that guide the heuristics."""

    def __init__(
        self, problem: Problem, incumbent: Incumbent, budget: Budget, random: np.random.Generator
    ) -> None:
        self.problem, self.model, self.incumbent = problem, problem.model, incumbent
        self.budget, self.random = budget, random
        self.integers = np.flatnonzero(self.model.integer)
        self.root_x = self.node_x = np.zeros(len(self.model.c))  # solutions of LPs, once known
        self.dives = 0  # so far, on any relaxation
        self.near_miss: Floats | None = None  # the last that a dive or the pump has come to
        self._plan: Floats | None = None
        self._tree_lp: NodeLP | None = None
        self._tree_plan: Floats | None = None

    def follow(self, node_lp: NodeLP) -> None:
        """Heed the plans that the tree finds."""
        self._tree_lp = node_lp

    @property
    def plan(self) -> Floats | None:
        """The last incumbent that came from this problem."""
        if self._tree_lp and self._tree_lp.plan is not self._tree_plan:
            self._plan = self._tree_plan = self._tree_lp.plan
        return self._plan

    @property
    def guide(self) -> Floats | None:
        """The incumbent in this problem's columns. After a restart it need not be a plan here."""
        origins = self.problem.origins
        if self.plan is None and origins is not None and self.incumbent.x is not None:
            return np.clip(self.incumbent.x[origins], self.model.lower, self.model.upper)
        return self.plan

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
        before, x = self.incumbent.objective, np.where(self.model.integer, np.round(x), x)
        objective = self.problem.offer(x)
        self.budget.charge_offer()
        if objective < before:
            self._plan, self._tree_plan = x, self._tree_lp.plan if self._tree_lp else None
        return objective

    def offer_if_better(self, x: Floats | None) -> None:
        """The check of a plan takes an LP, which a worse one is not worth."""
        if x is not None and inner(self.model.c, x) + self.model.constant < self.incumbent.cutoff:
            self.offer(x)

    def offer_if_worthwhile(self, x: Floats) -> float:
        """A sub-MIP may find many plans that are better by a hair, and those are passed over."""
        objective, incumbent = inner(self.model.c, x) + self.model.constant, self.incumbent
        if objective > incumbent.objective - _LEAST_GAIN * incumbent.error(objective):
            return objective
        return self.offer(x)


class Site:
    """A relaxation of the workshop's problem. It is made with the LP on the root's support."""

    def __init__(self, shop: Workshop, node_lp: NodeLP) -> None:
        self.shop, self.node_lp = shop, node_lp
        self.fixer = Fixer(node_lp.domain, shop.budget.meter)
        self._root_support = node_lp.lp.save()

    def open_integers(self) -> np.ndarray:
        integers = self.shop.integers
        return integers[self.node_lp.lower[integers] < self.node_lp.upper[integers]]

    def present(self) -> Problem:
        """Return the problem within the domain's present bounds."""
        model = with_integer_bounds(self.shop.model, self.node_lp.lower, self.node_lp.upper)
        whole = self.shop.problem
        return Problem(model, self.shop.offer_if_worthwhile, origins=whole.origins, grid=whole.grid)

    def narrow_to(self, other: "Site") -> None:
        """Take over for good the bounds that another site's root has on the integer columns."""
        node_lp, lower, upper = self.node_lp, other.node_lp.lower, other.node_lp.upper
        is_tighter = self.shop.model.integer & ((lower > node_lp.lower) | (upper < node_lp.upper))
        columns = np.flatnonzero(is_tighter).tolist()
        domain = node_lp.domain
        if all(domain.restrict(j, lower[j], upper[j]) for j in columns) and domain.propagate():
            domain.commit()
        domain.undo(0)

    def solve(self) -> bool:
        """Tell if the LP within the domain is solved, and may hold a better plan."""
        self.shop.budget.charge_lp()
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
