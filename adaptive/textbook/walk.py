"""The walk of Delhoum, Radjef and Boudaoud (2018), in fractions. It only samples the efficient set.

The paper leaves its ending open. Here each objective is tried once from each support: the plans
alone can go on changing for ever.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adaptive.core.decimals import exact_objectives
from adaptive.core.errors import ModelError, NoOptimum
from adaptive.core.limits import Limits, Stopped
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Status
from adaptive.core.sizes import FRACTIONS
from adaptive.core.text import quote
from adaptive.multi.efficiency import improvement
from adaptive.multi.goals import Goals, Point
from adaptive.textbook.arithmetic import EXACT, Array, finite
from adaptive.textbook.first_point import Procedure, Weights, first_weights
from adaptive.textbook.loop import Loop, Outcome
from adaptive.textbook.phases import Phases
from adaptive.textbook.problem import dense_problem
from adaptive.textbook.steps import Journal
from adaptive.textbook.tableau import Tableau

_MOST_LEGS = 200


@dataclass
class Walk:
    status: Status = "optimal"
    first: Weights | None = None
    legs: list[dict[str, Any]] = field(default_factory=list)  # one objective's iterations each
    visited: list[tuple[Point, str]] = field(default_factory=list)  # each with what is known of it


def walk(model: Model, options: Options, eps: ArrayLike, procedure: Procedure) -> Walk:
    """With `options.start` it begins there, and not at a first efficient point."""
    FRACTIONS.require(model, "--walk", "pareto alone")
    walker = _Walker(model, options, eps)
    try:
        walker.run(procedure)
    except Stopped as stop:
        walker.walk.status = stop.status
    except KeyboardInterrupt:
        walker.walk.status = "interrupted"
    return walker.walk


class _Walker:
    def __init__(self, model: Model, options: Options, eps: ArrayLike) -> None:
        self.walk = Walk()
        self._options = replace(options, method="pam", step="short")
        self._limits = Limits(options)
        self._goals = goals = Goals(model, self._limits, options.relax)
        self._eps = [Fraction(repr(e)) for e in goals.per_objective("eps", eps).tolist()]
        self._problem = dense_problem(goals.model, EXACT)
        signed = zip(goals.signs.astype(int).tolist(), exact_objectives(model), strict=True)
        self._objectives = [sign * EXACT.array(numbers) for sign, numbers in signed]
        self._seen: set[tuple[Any, ...]] = set()

    def run(self, procedure: Procedure) -> None:
        tableau = self._first_tableau(procedure)
        self._visit(tableau.x, None)
        tried = set()
        while True:
            views = [self._view(k, tableau) for k in range(len(self._objectives))]
            place = frozenset(tableau.support)
            scores = [sum(map(abs, view.delta), Fraction(0)) for view in views]
            open_ = [
                k
                for k, v in enumerate(views)
                if (place, k) not in tried and v.beta() > self._eps[k]
            ]
            if not open_:
                return
            if len(self.walk.legs) == _MOST_LEGS:
                raise Stopped("iteration_limit")
            k = max(open_, key=lambda k: scores[k])
            tried.add((place, k))
            tableau = self._leg(k, views, scores)

    def _first_tableau(self, procedure: Procedure) -> Tableau:
        tableau = self._solved(EXACT.zeros(len(self._problem.c)))
        form = tableau.form
        for j in np.flatnonzero(~(finite(form.lower) & finite(form.upper))):
            for k in range(len(self._objectives)):
                self._goals.best_for(k)  # an objective with no limit has a status of its own
            name = quote(form.columns[j].name)
            raise ModelError(f"--walk needs bounded variables, and no row bounds {name}")
        if self._options.start is not None:
            return tableau
        C = np.array([self._view(k, tableau).form.c for k in range(len(self._objectives))])
        self.walk.first = first_weights(procedure, form, C, tableau.x, self._limits)
        weights = [Fraction(w).limit_denominator(10**6) for w in self.walk.first.weights.tolist()]
        return self._solved(EXACT.times(C.T, EXACT.array(weights))[: len(self._problem.c)])

    def _solved(self, c: Array) -> Tableau:
        phases = Phases(replace(self._problem, c=c), self._options, self._limits, Journal(False))
        if phases.optimize() != Outcome.SOLVED:
            raise NoOptimum("infeasible", "the model has no feasible plan")
        return phases.tableau

    def _view(self, k: int, tableau: Tableau) -> Tableau:
        """Return the same plan and support, with the gains of objective k."""
        *costs, constant = self._objectives[k]
        c = np.concatenate([EXACT.array(costs), EXACT.zeros(len(tableau.x) - len(costs))])
        return Tableau(
            replace(tableau.form, c=c, constant=constant), tableau.x.copy(), tableau.support
        )

    def _leg(self, k: int, views: list[Tableau], scores: list[Fraction]) -> Tableau:
        tableau, journal, names = views[k], Journal(True), self._goals.names
        columns = [column.name for column in tableau.form.columns]
        outside = [j for j in range(len(columns)) if j not in tableau.support]
        self.walk.legs.append(
            {
                "objective": names[k],
                "estimates": [{columns[j]: -view.delta[j] for j in outside} for view in views],
                "scores": scores,
                "betas": [view.beta() for view in views],
                "steps": journal.steps,
            }
        )
        journal.open_phase(2, tableau.form, [], int(self._goals.signs[k]))
        loop = Loop(tableau, self._options, journal, self._eps[k])
        outcome = loop.run(0)[0]
        while not outcome:
            self._limits.iterations_left()
            outcome = loop.run(1)[0]
            self._limits.iterations += 1
            self._visit(tableau.x, (loop.beta, self._eps[k]))
        journal.close_phase(tableau)
        return tableau

    def _visit(self, exact: Array, nearness: tuple[Any, Fraction] | None) -> None:
        """Label a new plan by the efficiency test, or else by β of the objective in hand."""
        if tuple(exact) in self._seen:
            return
        self._seen.add(tuple(exact))
        x = exact[: len(self._problem.c)].astype(np.float64)
        _, gain, weights = improvement(self._goals, x)
        label = "dominated" if gain else "efficient"
        if gain and nearness and nearness[0] <= nearness[1]:
            label = "eps-weakly efficient" if nearness[0] else "weakly efficient"
        self.walk.visited.append((self._goals.point(x, None if gain else weights), label))
