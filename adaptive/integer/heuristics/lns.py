"""Large-neighbourhood search: fix most integer columns, and search the rest as a sub-MIP."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.integer.heuristics.context import Context, DivingLP
from adaptive.integer.problem import Problem

SubMip = Callable[[Problem, int], object]  # searches a problem with at most so many nodes
# Return for each column the value to fix it at, and its claim to stay open.
Rule = Callable[[Context], tuple[Floats, Floats]]

_ITERATIONS_PER_NODE = 10  # which turns the limit on iterations into one on nodes
_SET_UP_WORK, _SET_UP_ENTRY_WORK = 8e6, 1000.0  # of its presolve and its cuts
_FIRST_OPEN, _MOST_OPEN = 0.25, 0.8  # of the integer columns
_FIRST_OPEN_COLUMNS = 120  # at most
_TRIFLING = 0.2  # of its iterations, within which a sub-MIP was far too small
_SPREADS = 8


class Task(NamedTuple):
    """A sub-MIP, with its limits and its costs."""

    rule: Rule | None  # None where it is sent to another process
    problem: Problem
    most_iterations: int
    most_nodes: int
    set_up_work: float
    iteration_work: float

    def work(self, iterations: int) -> float:
        return self.set_up_work * (1 if iterations else 0.2) + self.iteration_work * iterations


class Found(NamedTuple):
    x: Floats | None
    iterations: int
    nodes: int


class SubMips(NamedTuple):
    """The two ways to search a sub-MIP: with this worker, and with nothing but its arguments."""

    here: SubMip
    elsewhere: Callable[[Task, tuple[float, float], Callable[[], None]], Found]


class Lns:
    """The sub-MIPs of a search. A rule opens more columns after an easy one, and else fewer."""

    def __init__(self, sub_mips: SubMips) -> None:
        self.sub_mips = sub_mips
        self._open: dict[Rule | None, float] = {}
        self._runs: dict[Rule | None, int] = defaultdict(int)

    def search(self, diving: DivingLP, rule: Rule) -> None:
        """Begin at the root's domain, and leave it narrowed."""
        worker, budget = diving.context.worker, diving.context.budget
        limits, plans, task = worker.limits, worker.plans, self.task(diving, rule)
        iterations, nodes = limits.iterations, worker.nodes
        search = partial(self.sub_mips.here, task.problem, task.most_nodes)
        limits.within(task.most_iterations, search)
        iterations, nodes = limits.iterations - iterations, worker.nodes - nodes
        budget.charge(task.work(iterations) - budget.iteration_work * iterations)
        if worker.plans == plans:
            self.adapt(task, iterations, nodes)

    def task(self, diving: DivingLP, rule: Rule) -> Task:
        """Begin at the root's domain, and leave it narrowed."""
        columns, budget, model = diving.open_integers(), diving.context.budget, diving.context.model
        aim, claim = rule(diving.context)
        order = columns[np.argsort(claim[columns], kind="stable")]
        first = min(_FIRST_OPEN, _FIRST_OPEN_COLUMNS / max(len(columns), 1))
        share = self._open.setdefault(rule, first)
        diving.fixer.fix_some(order, np.round(aim), 1 + int(share * len(columns)))
        effort = 2 * budget.effort()
        size = 0.2 + 0.8 * float((diving.node_lp.lower < diving.node_lp.upper).mean())
        return Task(
            rule,
            diving.present(),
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


def rens(context: Context) -> tuple[Floats, Floats]:
    """RENS: keep what is whole in an LP's solution. After Berthold (2014)."""
    x = _lp_solution(context)
    return x, np.abs(x - np.round(x)) + 0.01 * _nearness(context, np.abs(x - np.round(x)))


def repair(context: Context) -> tuple[Floats, Floats]:
    """Open the surroundings of what a dive, or the pump, has left fractional."""
    x = context.root_x if context.near_miss is None else context.near_miss
    off = np.abs(x - np.round(x))
    return x, off + _nearness(context, off)


def chosen_first(rule: Rule) -> Rule:
    """Fix the columns that are above their lower bounds first, and let propagation add the rest.

    In an assignment, this leaves all of its choices to a row that is open.
    """

    def varied(context: Context) -> tuple[Floats, Floats]:
        aim, claim = rule(context)
        return aim, claim + (1 + claim.max()) * (aim < context.model.lower + 0.5)

    return varied


def rins(context: Context) -> tuple[Floats, Floats]:
    """RINS: keep what the incumbent and an LP agree on. After Danna, Rothberg and Le Pape."""
    guide = _guide(context)
    apart = np.abs(_lp_solution(context) - guide)
    return guide, apart + 0.01 * _nearness(context, apart)


def mutation(context: Context) -> tuple[Floats, Floats]:
    """Keep a random part of the incumbent."""
    return _guide(context), context.random.random(len(context.root_x))


def vicinity(context: Context) -> tuple[Floats, Floats]:
    """Open the columns that lie near a few random ones in the constraint graph."""
    guide = _guide(context)
    chance = context.random.random(len(context.integers))
    chance *= 0.1 + np.minimum(np.abs(context.root_x - guide)[context.integers], 0.1)
    seeds = np.zeros(len(guide))
    seeds[context.integers[np.argsort(-chance)[: context.random.integers(1, 4)]]] = 1.0
    return guide, _nearness(context, seeds)


def local_rins(context: Context) -> tuple[Floats, Floats]:
    """In a vicinity, prefer the columns on which the incumbent and an LP differ."""
    guide, nearness = vicinity(context)
    return guide, nearness * (1e-3 + np.minimum(np.abs(_lp_solution(context) - guide), 0.1))


def _lp_solution(context: Context) -> Floats:
    return context.root_x if context.random.random() < 0.4 else context.node_x


def _guide(context: Context) -> Floats:
    guide = context.guide
    return context.root_x if guide is None else guide


def _nearness(context: Context, seeds: Floats) -> Floats:
    """Return how often random walks through the rows come by each column, scaled to 1 at most."""
    matrix, columns = context.model.matrix, context.model.matrix.entry_columns()
    row_lengths = np.maximum(np.bincount(matrix.index, minlength=matrix.rows), 1)
    column_lengths = np.maximum(np.diff(matrix.start), 1)
    visits = seeds * context.model.integer
    for _ in range(_SPREADS):
        by_row = np.bincount(matrix.index, visits[columns], matrix.rows) / row_lengths
        visits = visits + np.bincount(columns, by_row[matrix.index], len(seeds)) / column_lengths
    context.budget.charge(15.0 * _SPREADS * matrix.nonzeros)
    visits = visits / (visits.max() or 1.0) + 1e-12
    nearness: Floats = visits * context.random.uniform(0.7, 1.0, len(seeds))
    return nearness
