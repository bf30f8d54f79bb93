"""From a problem to an outcome: a starting point, phase 1 if that is no plan, then phase 2."""

import math
from dataclasses import replace

import numpy as np

from adaptive.core.limits import Limits, Stopped
from adaptive.core.options import Options
from adaptive.core.tasks import Run
from adaptive.textbook.arithmetic import Array, finite
from adaptive.textbook.bounds import Derived, with_derived_bounds, without_derived_bounds
from adaptive.textbook.form import Form, Unit, standard_form
from adaptive.textbook.loop import Loop, Outcome, PhaseOneLoop
from adaptive.textbook.problem import Problem
from adaptive.textbook.progress import PlanProgress, plan_progress
from adaptive.textbook.start import checked_start, checked_support
from adaptive.textbook.steps import Journal
from adaptive.textbook.tableau import Tableau


class Phases:
    """No outcome here has been checked on the model."""

    def __init__(
        self, problem: Problem, options: Options, limits: Limits, journal: Journal
    ) -> None:
        self.problem = problem
        self.phase = 1
        self._options = options
        self._limits = limits
        self._journal = journal
        form = standard_form(problem)
        point = _corner(problem) if options.start is None else checked_start(problem, options.start)
        self._derived: list[Derived] = []
        if options.method == "pam":
            form, self._derived = with_derived_bounds(form, limits.check_time)
        self._form, x = _with_artificials(form, point)
        self._support = None
        if options.support is not None:
            self._support = checked_support(self._form, options.support, limits.check_time)
        self._loop: Loop = PhaseOneLoop(_phase_one(self._form, x, limits), options, journal, 0)

    def optimize(self) -> Outcome:
        if self._loop.run(0)[0] != Outcome.SOLVED:
            outcome = self._run("phase 1")
            if outcome != Outcome.SOLVED:
                return outcome
        tableau = _phase_two(self._form, self._loop.tableau, self._support)
        eps = self.problem.arithmetic.number(self._options.eps or 0)
        self._loop, self.phase = Loop(tableau, self._options, self._journal, eps), 2
        return self._run(self._options.method)

    @property
    def tableau(self) -> Tableau:
        return self._loop.tableau

    def x(self) -> Array:
        return self._loop.tableau.x[: len(self.problem.c)]

    def potentials(self) -> Array:
        """Return u by the model's rows, with no gain left on a derived bound."""
        tableau = self._loop.tableau
        u = self.problem.arithmetic.zeros(len(self.problem.A))
        u[tableau.form.rows] = without_derived_bounds(
            tableau.form, self._derived, tableau.potentials(), tableau.delta
        )
        return u

    def ray(self) -> Array:
        assert self._loop.ray is not None
        return self._loop.ray[: len(self.problem.c)]

    def _run(self, name: str) -> Outcome:
        tableau = self._loop.tableau
        # In fractions the guard against cycling is a proof; in floats it is not.
        patience = 2**60 if self.problem.arithmetic.exact else 1000 + 30 * len(tableau.x)
        self._journal.open_phase(self.phase, tableau.form, self._derived, self.problem.sign)
        try:
            outcome = Outcome(
                Run(self._loop, name, self._figures, patience).to_the_end(self._limits)
            )
        except Stopped:
            self._journal.close_phase(tableau)
            raise
        self._journal.close_phase(tableau)
        return outcome

    def _figures(self) -> PlanProgress:
        if self.phase == 1:
            return plan_progress(self.problem, self.x(), None, math.inf)
        return plan_progress(
            self.problem, self.x(), self._loop.tableau.objective(), self._loop.beta
        )


def _corner(problem: Problem) -> Array:
    """Return the lower bounds; failing that the upper; failing that 0."""
    zeros = problem.arithmetic.zeros(len(problem.c))
    upper = np.where(finite(problem.upper), problem.upper, zeros)
    return np.where(finite(problem.lower), problem.lower, upper)


def _with_artificials(form: Form, point: Array) -> tuple[Form, Array]:
    """Let slacks take up what they can of ρ = b - Ax, and artificial columns in [0, |ρ|] the rest.

    A row without a slack always gets one, so that every row has a unit column.
    """
    arithmetic, slacks = form.arithmetic, form.by_row("slack")
    x = np.concatenate([point, arithmetic.zeros(len(slacks))])
    x[: len(point)] = np.clip(point, form.lower[: len(point)], form.upper[: len(point)])
    rho = form.b - arithmetic.times(form.A, x)
    for i, j in slacks.items():
        x[j] = min(max(rho[i] * form.A[i, j], form.lower[j]), form.upper[j])
        rho[i] -= form.A[i, j] * x[j]
    units = [
        Unit(i, -1 if left < 0 else 1, abs(left))
        for i, left in enumerate(rho)
        if left or i not in slacks
    ]
    values = arithmetic.array(unit.upper for unit in units)
    return form.extended("artificial", units), np.concatenate([x, values])


def _phase_one(form: Form, x: Array, limits: Limits) -> Tableau:
    """Maximise minus the sum of the artificial columns, from the support of unit columns."""
    c = form.arithmetic.zeros(len(x))
    c[form.of_kind("artificial")] -= 1
    units = form.by_row("slack") | form.by_row("artificial")
    support = [units[i] for i in range(len(form.rows))]
    return Tableau(
        replace(form, c=c, constant=form.arithmetic.number(0)), x, support, limits.check_time
    )


def _phase_two(form: Form, first: Tableau, support: list[int] | None) -> Tableau:
    """Drop the artificial columns, but for those that the support needs, which are fixed at 0."""
    artificials = form.of_kind("artificial")
    if support is None:
        _pivot_out(first, artificials)
        support = first.support
    x, upper = first.x.copy(), form.upper.copy()
    x[artificials] = upper[artificials] = form.arithmetic.number(0)
    kept = sorted(set(range(len(x))).difference(artificials).union(support))
    form = replace(form, upper=upper).restricted(kept)
    return Tableau(form, x[kept], [kept.index(j) for j in support], first.check_time)


def _pivot_out(tableau: Tableau, artificials: list[int]) -> None:
    """Replace the artificial columns of the support. One that cannot leave marks a redundant row.

    Columns like slacks are preferred, then those strictly within their bounds, which block no step.
    """
    form = tableau.form
    real = len(form.columns) - len(artificials)
    single = np.count_nonzero(form.A, axis=0) == 1
    inside = (form.lower < tableau.x) & (tableau.x < form.upper)
    for r, leaving in enumerate(tableau.support):
        row = np.abs(tableau.gamma[r, :real])
        if leaving >= real and row.any():
            usable = np.flatnonzero(row if form.arithmetic.exact else row >= 0.01 * row.max())
            entering = max(usable.tolist(), key=lambda j: (single[j], inside[j], row[j]))
            tableau.exchange(leaving, entering)
