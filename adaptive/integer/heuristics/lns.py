"""Large-neighbourhood search: fix most integer columns, and search the rest as a sub-MIP."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.integer.heuristics.site import Site, Workshop
from adaptive.integer.tightening import Problem

SubMip = Callable[[Problem, int], object]  # searches a problem with at most so many nodes
# Return for each column the value to fix it at, and its claim to stay open.
Rule = Callable[[Workshop], tuple[Floats, Floats]]

_ITERATIONS_PER_NODE = 10  # which turns the limit on iterations into one on nodes
_SET_UP_WORK, _SET_UP_ENTRY_WORK = 8e6, 1000.0  # of its presolve and its cuts
_FIRST_OPEN, _MOST_OPEN = 0.25, 0.8  # of the integer columns
_FIRST_OPEN_COLUMNS = 120  # at most
_TRIFLING = 0.2  # of its iterations, within which a sub-MIP was far too small
_SPREADS = 8


class Task(NamedTuple):
    """A sub-MIP, with its limits and its costs."""

    rule: Rule
    problem: Problem
    most_iterations: int
    most_nodes: int
    set_up_work: float
    iteration_work: float

    def work(self, iterations: int) -> float:
        return self.set_up_work * (1 if iterations else 0.2) + self.iteration_work * iterations


class Lns:
    """Each rule opens more columns after a sub-MIP that was easy, and fewer after a hard one."""

    def __init__(self, sub_mip: SubMip) -> None:
        self._sub_mip = sub_mip
        self._open: dict[Rule, float] = {}
        self._runs: dict[Rule, int] = defaultdict(int)

    def search(self, site: Site, rule: Rule) -> None:
        """Begin at the root's domain, and leave it narrowed."""
        incumbent, budget = site.shop.incumbent, site.shop.budget
        limits, objective, task = incumbent.limits, incumbent.objective, self.task(site, rule)
        iterations, nodes = limits.iterations, incumbent.nodes
        limits.within(task.most_iterations, partial(self._sub_mip, task.problem, task.most_nodes))
        iterations, nodes = limits.iterations - iterations, incumbent.nodes - nodes
        budget.charge(task.work(iterations) - budget.iteration_work * iterations)
        if incumbent.objective == objective:
            self.adapt(task, iterations, nodes)

    def task(self, site: Site, rule: Rule) -> Task:
        """Begin at the root's domain, and leave it narrowed."""
        columns, budget, model = site.open_integers(), site.shop.budget, site.shop.model
        aim, claim = rule(site.shop)
        order = columns[np.argsort(claim[columns], kind="stable")]
        first = min(_FIRST_OPEN, _FIRST_OPEN_COLUMNS / max(len(columns), 1))
        share = self._open.setdefault(rule, first)
        site.fixer.fix_some(order, np.round(aim), 1 + int(share * len(columns)))
        effort = 2 * budget.effort()
        size = 0.2 + 0.8 * float((site.node_lp.lower < site.node_lp.upper).mean())
        return Task(
            rule,
            site.present(),
            most_iterations=effort + model.shape[0],
            most_nodes=effort // _ITERATIONS_PER_NODE,
            set_up_work=_SET_UP_WORK + _SET_UP_ENTRY_WORK * model.matrix.nonzeros,
            iteration_work=size * budget.iteration_work,
        )

    def adapt(self, task: Task, iterations: int, nodes: int) -> None:
        """Learn from a sub-MIP that has found no better plan."""
        used = max(iterations / task.most_iterations, nodes / task.most_nodes)
        self._runs[task.rule] += 1
        factor = 1.15 + 0.8 / self._runs[task.rule]
        factor = 1 / factor if used >= 1 else factor if used > _TRIFLING else 1.25 * factor
        self._open[task.rule] = min(self._open[task.rule] * factor, _MOST_OPEN)


def rens(shop: Workshop) -> tuple[Floats, Floats]:
    """RENS: keep what is whole in an LP's solution. After Berthold (2014)."""
    x = _lp_solution(shop)
    return x, np.abs(x - np.round(x)) + 0.01 * _nearness(shop, np.abs(x - np.round(x)))


def repair(shop: Workshop) -> tuple[Floats, Floats]:
    """Open the surroundings of what a dive, or the pump, has left fractional."""
    x = shop.root_x if shop.near_miss is None else shop.near_miss
    off = np.abs(x - np.round(x))
    return x, off + _nearness(shop, off)


def chosen_first(rule: Rule) -> Rule:
    """Fix the columns that are above their lower bounds first, and let propagation add the rest.

    In an assignment, this leaves all of its choices to a row that is open.
    """

    def varied(shop: Workshop) -> tuple[Floats, Floats]:
        aim, claim = rule(shop)
        return aim, claim + (1 + claim.max()) * (aim < shop.model.lower + 0.5)

    return varied


def rins(shop: Workshop) -> tuple[Floats, Floats]:
    """RINS: keep what the incumbent and an LP agree on. After Danna, Rothberg and Le Pape."""
    guide = _guide(shop)
    apart = np.abs(_lp_solution(shop) - guide)
    return guide, apart + 0.01 * _nearness(shop, apart)


def mutation(shop: Workshop) -> tuple[Floats, Floats]:
    """Keep a random part of the incumbent."""
    return _guide(shop), shop.random.random(len(shop.root_x))


def vicinity(shop: Workshop) -> tuple[Floats, Floats]:
    """Open the columns that lie near a few random ones in the constraint graph."""
    guide = _guide(shop)
    chance = shop.random.random(len(shop.integers))
    chance *= 0.1 + np.minimum(np.abs(shop.root_x - guide)[shop.integers], 0.1)
    seeds = np.zeros(len(guide))
    seeds[shop.integers[np.argsort(-chance)[: shop.random.integers(1, 4)]]] = 1.0
    return guide, _nearness(shop, seeds)


def local_rins(shop: Workshop) -> tuple[Floats, Floats]:
    """In a vicinity, prefer the columns on which the incumbent and an LP differ."""
    guide, nearness = vicinity(shop)
    return guide, nearness * (1e-3 + np.minimum(np.abs(_lp_solution(shop) - guide), 0.1))


def _lp_solution(shop: Workshop) -> Floats:
    return shop.root_x if shop.random.random() < 0.4 else shop.node_x


def _guide(shop: Workshop) -> Floats:
    guide = shop.guide
    return shop.root_x if guide is None else guide


def _nearness(shop: Workshop, seeds: Floats) -> Floats:
    """Return how often random walks through the rows come by each column, scaled to 1 at most."""
    matrix, columns = shop.model.matrix, shop.model.matrix.entry_columns()
    row_lengths = np.maximum(np.bincount(matrix.index, minlength=matrix.rows), 1)
    column_lengths = np.maximum(np.diff(matrix.start), 1)
    visits = seeds * shop.model.integer
    for _ in range(_SPREADS):
        by_row = np.bincount(matrix.index, visits[columns], matrix.rows) / row_lengths
        visits = visits + np.bincount(columns, by_row[matrix.index], len(seeds)) / column_lengths
    shop.budget.charge(15.0 * _SPREADS * matrix.nonzeros)
    visits = visits / (visits.max() or 1.0) + 1e-12
    nearness: Floats = visits * shop.random.uniform(0.7, 1.0, len(seeds))
    return nearness
