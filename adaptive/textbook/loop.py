"""The iterations of one phase, made one at a time so that the limits apply to each."""

import math
from enum import IntEnum

from adaptive.core.options import Options
from adaptive.textbook.arithmetic import Array, Number, is_finite, magnitude
from adaptive.textbook.direct import choose_column, direct_step
from adaptive.textbook.pam import dual_step, primal_step
from adaptive.textbook.steps import Journal
from adaptive.textbook.tableau import Tableau

_ROUNDING = 1e-12  # a float β below this share of F is zero
_FEASIBLE = 1e-11  # likewise for what floats leave of the artificial columns
_REFRESH = 100  # iterations in floats between recomputations


class Outcome(IntEnum):
    NONE = 0
    SOLVED = 1
    INFEASIBLE = 2
    UNBOUNDED = 3
    STUCK = 4  # by rounding


class CycleGuard:
    """Calls for Bland's rule from the return of a support until the next step that gains."""

    def __init__(self) -> None:
        self.cautious = False
        self._seen: set[frozenset[int]] = set()

    def note(self, support: list[int], gained: bool) -> None:
        if gained:
            self._seen.clear()
            self.cautious = False
        self.cautious |= frozenset(support) in self._seen
        self._seen.add(frozenset(support))


class Loop:
    """Raises F until β <= eps, by PAM or by the direct support method."""

    def __init__(self, tableau: Tableau, options: Options, journal: Journal, eps: Number) -> None:
        self.tableau = tableau
        self.ray: Array | None = None
        self._pam = options.method == "pam"
        self._long = options.step == "long"
        self._journal = journal
        self._eps = eps
        self._exact = tableau.form.arithmetic.exact
        self._guard = CycleGuard()
        self._guard.note(tableau.support, gained=True)
        self._stuck = False
        self._stale = 0
        self.beta = tableau.beta()

    def run(self, count: int) -> tuple[int, int]:
        if (outcome := self._outcome()) or not count:
            return outcome, 0
        self._journal.open_iteration(self.tableau, self._guard.cautious)
        if self._pam and is_finite(self.beta):
            self._pam_iteration()
        else:
            self._direct_iteration()
        self._journal.close_iteration(self.tableau)
        self.beta = self.tableau.beta()
        self._stale += 1
        if not self._exact and (self._stale >= _REFRESH or self._outcome()):
            self._refresh()
        return self._outcome(), 1

    def _pam_iteration(self) -> None:
        tableau = self.tableau
        primal = primal_step(tableau)
        self._journal.primal_step(tableau, primal)
        if primal.blocking is None or self._is_close((1 - primal.theta) * self.beta):
            return
        dual = dual_step(tableau, primal, self._long, self._guard.cautious)
        if dual is None:
            self._stuck = True
            return
        self._journal.dual_step(dual)
        self._guard.note(tableau.support, gained=dual.entering.sigma > 0)

    def _direct_iteration(self) -> None:
        tableau, cautious = self.tableau, self._guard.cautious
        moving = choose_column(tableau, self._pam, cautious)
        gain = abs(tableau.delta[moving])
        step = direct_step(tableau, moving, cautious, keep=lambda theta: self._ends(gain, theta))
        self._journal.direct_step(tableau, moving, step)
        if not is_finite(step.theta):
            self.ray = step.d
        self._guard.note(tableau.support, gained=step.theta > 0)

    def _ends(self, gain: Number, theta: Number) -> bool:
        """A direct step lowers a finite β by θ|δ_j|; a change of support might raise it again."""
        return is_finite(self.beta) and self._is_close(self.beta - theta * gain)

    def _refresh(self) -> None:
        """An ending counts in floats only if it outlasts a recomputation."""
        if self._stale > 1:
            self.ray, self._stuck = None, False
        self.tableau.refresh()
        self.beta, self._stale = self.tableau.beta(), 0

    def _is_close(self, beta: Number) -> bool:
        if beta <= self._eps or self._exact:
            return beta <= self._eps
        return beta <= _ROUNDING * magnitude(self.tableau.objective() - self.tableau.form.constant)

    def _outcome(self) -> Outcome:
        if self.ray is not None:
            return Outcome.UNBOUNDED
        if self._is_close(self.beta):
            return Outcome.SOLVED
        overflowed = not self._exact and math.isnan(self.beta)
        return Outcome.STUCK if self._stuck or overflowed else Outcome.NONE


class PhaseOneLoop(Loop):
    """F is minus the sum of the artificial columns: F = 0 gives a plan, and F + β < 0 none."""

    def _outcome(self) -> Outcome:
        objective = self.tableau.objective()
        noise = 0 if self._exact else _FEASIBLE * abs(self.tableau.form.b).max(initial=1.0)
        if objective >= (0 if self._exact else -_FEASIBLE):
            return Outcome.SOLVED
        if self.beta != math.inf and objective + self.beta < -noise:
            return Outcome.INFEASIBLE
        return super()._outcome()
