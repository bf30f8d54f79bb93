"""The policy that shares one attempt among the methods for LPs.

Neither start wins everywhere, so the engine starts cold, and the interior method joins when the
engine's work estimate nears the work that is foreseen for it. All decisions rest on counted work,
and are taken while both stand still, so they are the same on every run.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from adaptive.core._arrays import extremes
from adaptive.core.answer import Answer
from adaptive.core.limits import Limits, Stopped, grace_after, status_of
from adaptive.core.matrix import Floats
from adaptive.core.options import Options
from adaptive.core.result import Status
from adaptive.core.tasks import Task
from adaptive.core.turns import Join, Turn, take_turns
from adaptive.engine._state import Outcome
from adaptive.engine.phases import CYCLING
from adaptive.lp.attempt import Attempt
from adaptive.lp.best import Best
from adaptive.lp.borderline import LeastViolation
from adaptive.lp.partner import PartnerPolicy
from adaptive.lp.work_estimate import WorkEstimate

if TYPE_CHECKING:  # an easy model loads nothing of the interior method
    from adaptive.interior.driver import InteriorDriver
    from adaptive.interior.method import InteriorMethod
    from adaptive.lp.early_termination import EarlyTermination

# Work is counted in the units of a `Meter`, which are about nanoseconds.
_EASY = 2.5e7  # the engine's work before anything else is looked at
_LOADING = 1e8  # what loading BLAS is taken to cost
_ANALYSIS_SHARE = 0.15  # of the estimate, which an analysis may cost
_YIELD, _YIELD_FOR_GAP = 0.5, 0.3  # of the forecast: the estimate at which the engine yields
_OVERRUN = 5.0  # times the forecast, from which the engine gets an equal share again
_BESIDE = 1.3  # the engine's work for each unit on the other core, so that it seldom waits
_FIRST_TURN, _SHORTEST_TURN = 200, 5  # iterations
_DIVERGENCE = 1e8  # potentials over costs, from which rounding swamps the gains


class Race:
    """The methods that work on one attempt, and the order of their turns.

    Without a store for them, no plan or bound is sought before the verdict.
    """

    def __init__(
        self,
        attempt: Attempt,
        options: Options,
        limits: Limits,
        best: Best | None = None,
        least_violation: LeastViolation | None = None,
        start: Floats | None = None,
    ) -> None:
        self.attempt = attempt
        self.has_cycled = False
        self._options, self._limits, self._best = options, limits, best
        self._lead: Task[Any] = Task(attempt.phases.optimizing(), limits)
        self._company = PartnerPolicy(attempt, options, limits, start)
        self._least_violation = least_violation
        self._early: EarlyTermination | None = None
        self._interior: InteriorDriver | None = None
        self._beside: Turn | None = None  # of the interior method, on another thread
        if least_violation:
            attempt.phases.potential_limit = _DIVERGENCE * extremes(attempt.phases.form.cost)[1]

    def run(self, is_cold: bool) -> Answer | None:
        """Return the first verdict, or what meets the gap. Only a cold start has a rival."""
        try:
            return take_turns(self._turns(is_cold), self._take_in)
        except (Stopped, KeyboardInterrupt) as stop:
            if self._best and self._early and self._interior and self._interior.method:
                self._interior.go_on_under(grace_after(status_of(stop)))
                with suppress(Stopped, KeyboardInterrupt, MemoryError):
                    for held in self._early.after_stop(self._interior.method):
                        self._best.offer(held)
            raise
        finally:
            self._lead.close()
            self._close_interior()

    def secure(self, best: Best, status: Status) -> None:
        """Give `best` what the supports hold when the solve has ended with no verdict."""
        partner = self._company.partner
        with suppress(KeyboardInterrupt):
            for attempt in (self.attempt, partner.attempt) if partner else (self.attempt,):
                with suppress(Stopped):
                    best.offer(attempt.first_plan())
                    best.offer(attempt.secured(grace_after(status)))

    def _take_in(self, held: Answer) -> Answer | None:
        if held.status != "interrupted":
            return held
        if self._best:
            self._best.offer(held)
            if self._best.is_near_enough(self._options):
                return self._best.result("gap_reached").changed(
                    support=self.attempt.point().support
                )
        return None

    def _turns(self, is_cold: bool) -> Iterator[Turn | Join]:
        options = self._options
        is_default = options.method == "adaptive" and options.leaving == "auto"
        is_allowed = options.interior != "never" and self._limits.allows_interior
        if is_cold and options.starts_inside:
            yield from self._interior_first()
        elif is_cold and is_default and is_allowed:
            yield from self._side_by_side()
        while not self._lead.is_over:
            yield from self._engine_turns()
        if self._beside:
            yield Join(self._beside, halts=True)
        self._close_interior()
        outcome = self._lead.finish()
        self.has_cycled = outcome == CYCLING
        if not self.has_cycled:
            self._lead = Task(self.attempt.deciding(outcome), self._limits)
            yield from self._company.turns(self._lead)

    def _engine_turns(self, end: float = math.inf) -> Iterator[Turn]:
        """Potentials that diverge suggest that no plan exists, so that is tested first."""
        yield from self._company.turns(self._lead, end)
        if self._lead.result == Outcome.DIVERGED and self._least_violation:
            yield from self._company.turns(self._least_violation)
            self._lead = Task(self.attempt.phases.proceeding(), self._limits)

    def _interior_first(self) -> Iterator[Turn | Join]:
        interior = self._opened()
        while interior and not interior.is_over:
            yield from self._interior_turn(interior)
        if interior and interior.method:
            yield from self._crossover(interior.method)
        else:
            self._company.admit()

    def _side_by_side(self) -> Iterator[Turn | Join]:
        estimate = WorkEstimate(phases := self.attempt.phases)
        length, due = _FIRST_TURN, _EASY  # the engine's next turn, and its work at the other's
        while True:
            yield from self._engine_turns(self._limits.iterations + length)
            if self._lead.is_over:
                return
            estimate.update()
            if (work := phases.state.work) >= due:
                if (interior := self._opened()) is None:
                    return
                due = work + (yield from self._interior_turns(interior, estimate.work))
                if not self._beside and interior.is_over:
                    break
            # The pace may rise, so a turn is at most a fifth of the iterations so far.
            left = int((due - work) / estimate.pace)
            length = _SHORTEST_TURN + min(left, _FIRST_TURN + phases.state.iterations // 5)
        if interior.method and interior.method.is_useful:
            yield from self._crossover(interior.method)
        else:  # the engine goes on from the support that it has
            self._close_interior()
            self._company.admit()

    def _interior_turns(
        self, interior: InteriorDriver, estimate: float
    ) -> Generator[Turn | Join, None, float]:
        """Return the work that the engine may do next."""
        work = self.attempt.phases.state.work
        if self._beside:
            yield from self._interior_turn(interior)
        while not interior.is_over and self._deserves_all(interior, estimate):
            yield from self._interior_turn(interior)
        if interior.is_over:
            return 0.0
        if interior.cores > 1 and (interior.leads or work >= _LOADING):
            work, self._beside = _BESIDE * interior.expected_work, interior.turn_beside()
            yield self._beside
            return work
        if not interior.leads:
            return 0.05 * work
        yield from self._interior_turn(interior)
        return 0.0 if interior.is_over else interior.expected_work

    def _interior_turn(self, interior: InteriorDriver) -> Iterator[Turn | Join]:
        """The interior method relieves the primal partner once it leads, or has come a long way."""
        yield Join(self._beside) if self._beside else Turn(interior)
        self._beside = None
        if interior.is_promising:
            self._company.dismiss()

    def _deserves_all(self, interior: InteriorDriver, estimate: float) -> bool:
        """Tell if the engine should stand still for the next turn."""
        forecast = interior.kkt.forecast + _LOADING
        share = _YIELD_FOR_GAP if self._options.stops_early else _YIELD
        interior.leads |= estimate >= share * forecast
        if interior.leads:
            return not interior.meter.work > _OVERRUN * forecast
        is_alone = interior.cores == 1 or self.attempt.phases.state.work < _LOADING
        return is_alone and interior.kkt.next_work <= _ANALYSIS_SHARE * estimate

    def _crossover(self, method: InteriorMethod) -> Iterator[Turn]:
        """If there is no point to start from, or that leads nowhere, the engine starts afresh."""
        phases, (x, gains, nearness, _) = self.attempt.phases, method.point()
        if not method.is_near:
            self._company.admit()
        if not method.is_lost and np.isfinite(x).all() and np.isfinite(gains).all():
            steps = phases.crossing_over(x, gains, nearness, method.has_converged)
            self._lead = Task(steps, self._limits)
            while not self._lead.is_over:
                yield from self._engine_turns()
            if self._lead.result != CYCLING:
                return
        self._company.admit()
        self._lead = Task(phases.restarting(), self._limits)

    def _opened(self) -> InteriorDriver | None:
        from adaptive.interior.driver import InteriorDriver
        from adaptive.lp.early_termination import EarlyTermination

        if self._interior is None:
            self._early = EarlyTermination(self.attempt, self._options, self._limits)
            form, leads = self.attempt.phases.form, self._options.starts_inside
            evidence = self._early.after_turn if self._best else lambda _: ()
            with suppress(MemoryError):
                self._interior = InteriorDriver(form, self._limits, evidence, leads)
        return self._interior

    def _close_interior(self) -> None:
        interior, self._interior, self._beside = self._interior, None, None
        if interior:
            interior.close()
