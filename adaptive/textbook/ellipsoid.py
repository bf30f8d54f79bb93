"""The ellipsoid method on a model: the boxes that it searches, and what it may then claim.

The ellipsoid's own bound holds only within its box, and only up to rounding. So it merely says
when to stop: a status needs the same evidence as the engine's.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from adaptive.certify import evidence
from adaptive.core import sizes
from adaptive.core.answer import Answer, Note
from adaptive.core.keywords import spelled
from adaptive.core.limits import Limits, Stopped
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Status
from adaptive.core.tasks import Run
from adaptive.textbook.arithmetic import FLOAT
from adaptive.textbook.bounds import with_derived_bounds
from adaptive.textbook.driver import within
from adaptive.textbook.form import standard_form
from adaptive.textbook.multipliers import Faces
from adaptive.textbook.problem import Problem, dense_problem
from adaptive.textbook.progress import PlanProgress, plan_progress
from adaptive.textbook.sliding import Search

_GUESSES = (1e1, 1e4, 1e7)  # stand-ins for a missing bound, over the size of the data
_MARGIN = 1e-3  # around a derived bound, which the widened rows may pass


def solve_ellipsoid(model: Model, options: Options, limits: Limits) -> Answer:
    sizes.ELLIPSOID.require(model, spelled("method", "ellipsoid"))
    attempts = _Attempts(dense_problem(model, FLOAT), options.eps or 0.0, limits)
    try:
        return attempts.decide() or replace(
            attempts.held("numerical_trouble"), notes=Note.DENSE_CHECK_FAILED
        )
    except Stopped as stop:
        return replace(attempts.held(stop.status), notes=stop.note)
    except KeyboardInterrupt:
        return attempts.held("interrupted")
    except np.linalg.LinAlgError:
        return Answer(status="numerical_trouble", notes=Note.DENSE_CHECK_FAILED)


class _Attempts:
    def __init__(self, problem: Problem, eps: float, limits: Limits) -> None:
        self._problem = problem
        self._eps = eps
        self._limits = limits
        self._faces = Faces(problem)
        self._lower, self._upper = _known_box(problem)
        self._covers = bool(np.isfinite(self._upper - self._lower).all())
        self._search: Search | None = None

    def decide(self) -> Answer | None:
        for lower, upper in self._boxes():
            search = self._search = Search(self._problem, lower, upper)
            search.eps = self._eps
            if result := self._narrow(search) or self._proven(search):
                return result
        return None

    def held(self, status: Status) -> Answer:
        """Return the best plan, with the best bound that the faces near it give."""
        problem, x = self._problem, self._search.best if self._search else None
        if x is None:
            return Answer(status=status)
        results = [
            evidence.held(problem.model, status, x, problem.sign * u)
            for u, _ in self._faces.potentials(x)
        ]
        return min(results, key=lambda r: math.inf if r.bound is None else problem.sign * r.bound)

    def _narrow(self, search: Search) -> Answer | None:
        """Cut until no more can help, or until the gap is proven to be within eps."""
        patience = 2000 + 400 * len(self._lower) ** 2
        while True:
            Run(search, "ellipsoid", lambda: self._figures(search), patience).to_the_end(
                self._limits
            )
            if search.is_closed():
                return None
            if result := within(self.held("gap_reached"), self._eps):
                return result
            search.eps = search.gap() / 10

    def _proven(self, search: Search) -> Answer | None:
        model, sign = self._problem.model, self._problem.sign
        if search.best is None:
            return evidence.infeasible(model, -self._faces.farkas_ray())
        for u, moved in self._faces.potentials(search.best):
            for x in (moved, search.best):
                if result := evidence.optimal(model, x, sign * u):
                    return result
        unbounded = evidence.unbounded(model, search.best, self._faces.primal_ray())
        return unbounded or within(self.held("gap_reached"), self._eps)

    def _boxes(self) -> Iterator[tuple[Floats, Floats]]:
        problem, lower, upper = self._problem, self._lower, self._upper
        if self._covers:
            yield lower, upper
            return
        largest = np.abs(problem.A).max(axis=1, initial=0.0)
        data = np.abs(np.r_[lower, upper, problem.row_lower / largest, problem.row_upper / largest])
        size = data[np.isfinite(data)].max(initial=1.0)
        for guess in _GUESSES:
            yield np.maximum(lower, -guess * size), np.minimum(upper, guess * size)

    def _figures(self, search: Search) -> PlanProgress:
        if search.best is None:
            return plan_progress(self._problem, search.centre(), None, math.inf)
        gap = search.gap() if self._covers else math.inf
        return plan_progress(self._problem, search.best, search.value, gap)


def _known_box(problem: Problem) -> tuple[Floats, Floats]:
    """Return the bounds, with those that the rows imply in place of missing ones."""
    form, _ = with_derived_bounds(standard_form(problem))
    lower, upper = form.lower[: len(problem.c)], form.upper[: len(problem.c)]
    return (
        np.maximum(problem.lower, lower - _MARGIN * np.maximum(1.0, np.abs(lower))),
        np.minimum(problem.upper, upper + _MARGIN * np.maximum(1.0, np.abs(upper))),
    )
