"""The race between the cold start and the interior start.

Neither wins everywhere, so the engine starts cold, and the interior method joins when the engine's
outlook nears the work that is foreseen for it. All decisions rest on counted work, and are taken
while both stand still, so they are the same on every run.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import numpy as np

from adaptive.core.limits import Limits, Stopped
from adaptive.core.options import Options
from adaptive.engine._state import Outcome
from adaptive.engine.phases import Phases

if TYPE_CHECKING:  # an easy model loads nothing of the interior method
    from adaptive.lp.harvest import Harvest
    from adaptive.lp.interior_start import InteriorStart

def P(n, v): return float(os.environ.get(n, v))
_EASY = P("EASY", 4e7)  # the engine's work before anything else is tried
_ANALYSIS_SHARE = 0.25  # of the engine's work, which the next analysis may cost on the same core
_PER_VIOLATION = P("PV", 2)  # iterations that the engine is expected to need
_OUTLOOK = P("OUT", 0.8)  # of the interior start's forecast: the engine's outlook at which it yields
_EARLY_STOP = 0.6  # of that forecast, if a gap is enough
_OVERRUN = 2.0  # times the forecast, from which the engine gets an equal share again
_BESIDE = P("BESIDE", 0.7)  # the engine's work for each unit on the other core, which should seldom wait
_FIRST_TURN, _SHORTEST_TURN = 200, 5  # iterations


class _Overtaken(Exception):
    """The interior method is near the optimum, and the engine is not."""


def may_start_inside(options: Options, limits: Limits) -> bool:
    is_default = options.method == "adaptive" and options.leaving == "auto"
    is_allowed = options.interior != "never" and limits.allows_interior
    return options.starts_inside or (is_default and is_allowed)


class Race:
    """Takes cold `phases` to an outcome, as their `optimize` does."""

    def __init__(
        self, phases: Phases, options: Options, limits: Limits, harvest: Harvest | None = None
    ) -> None:
        self._phases = phases
        self._options = options
        self._limits = limits
        self._harvest = harvest
        self._interior: InteriorStart | None = None
        self._has_yielded = False
        self._marks = [(0, 0.0)]  # the engine's iterations and work at each turn
        self._next_turn = _EASY  # in the engine's work
        self._step_work = 0.0
        self._interior_work = 0.0

    def run(self) -> Outcome:
        try:
            outcome = self._alone() if self._options.starts_inside else self._beside_engine()
            return self._finish() if outcome is None else outcome
        except (Stopped, KeyboardInterrupt) as stop:
            if self._interior and self._harvest:
                self._interior.halt()
                self._harvest.at_stop(self._interior, stop)
            raise
        finally:
            self._limits.call_off(self._take_turn)
            if self._interior:
                self._interior.close()

    def _alone(self) -> Outcome | None:
        interior = self._opened()
        while not interior.is_over:
            interior.step()
            self._look(interior)
        return None if interior.method else self._phases.optimize()

    def _beside_engine(self) -> Outcome | None:
        self._limits.call_at(self._take_turn, self._limits.iterations + _FIRST_TURN)
        try:
            return self._phases.optimize()
        except _Overtaken:
            return None

    def _opened(self) -> InteriorStart:
        from adaptive.lp.interior_start import InteriorStart

        self._interior = self._interior or InteriorStart(self._phases.form, self._limits)
        return self._interior

    def _take_turn(self) -> None:
        state = self._phases.state
        self._marks.append((state.iterations, state.work))
        if state.work >= self._next_turn:
            interior = self._opened()
            self._next_turn = state.work + self._advance(interior)
            if interior.is_over:
                return self._judge(interior)
        # The pace may rise, so a turn is at most a fifth of the iterations so far.
        turn = min((self._next_turn - state.work) / self._pace(), _FIRST_TURN + state.iterations / 5)
        self._limits.call_at(self._take_turn, self._limits.iterations + int(turn) + _SHORTEST_TURN)

    def _advance(self, interior: InteriorStart) -> float:
        """Let the interior start take its steps; return the work that the engine may do next."""
        if interior.collect():
            self._look(interior)
        while not interior.is_over and self._is_due(interior):
            interior.step()
            self._look(interior)
            if self._has_yielded and self._has_overrun(interior):
                break
        else:
            if interior.is_over or interior.cores == 1:
                return 0.05 * self._phases.state.work
        if interior.cores == 1 or interior.is_over:
            return self._step_work
        work = self._expected_step(interior)
        interior.launch()
        return _BESIDE * work

    def _is_due(self, interior: InteriorStart) -> bool:
        """Tell if the next step deserves the engine's own core."""
        state, choice = self._phases.state, interior.choice
        outlook = state.work + _PER_VIOLATION * state.violated() * self._pace()
        share = _OUTLOOK * (_EARLY_STOP if self._options.stops_early else 1.0)
        self._has_yielded |= outlook >= share * choice.forecast
        if self._has_yielded:
            return interior.cores == 1 or not self._has_overrun(interior)
        is_cheap = interior.method is None and choice.next_work <= _ANALYSIS_SHARE * outlook
        return is_cheap and interior.cores == 1

    def _has_overrun(self, interior: InteriorStart) -> bool:
        return interior.meter.work > _OVERRUN * interior.choice.forecast

    def _expected_step(self, interior: InteriorStart) -> float:
        choice = interior.choice
        return self._step_work if interior.method else min(choice.next_work, choice.forecast / 25)

    def _pace(self) -> float:
        """Return the engine's work for an iteration, over the last third of them."""
        iterations, work = self._marks[-1]
        while len(self._marks) > 2 and 3 * self._marks[1][0] <= 2 * iterations:
            del self._marks[0]
        return 1.0 + (work - self._marks[0][1]) / max(iterations - self._marks[0][0], 1)

    def _look(self, interior: InteriorStart) -> None:
        work = interior.meter.work
        self._step_work, self._interior_work = work - self._interior_work, work
        if self._harvest:
            self._harvest.after_step(interior)

    def _judge(self, interior: InteriorStart) -> None:
        """If the interior method has failed, the engine goes on from the support that it has."""
        if interior.method and interior.method.is_near:
            raise _Overtaken
        self._interior = None
        interior.close()
        if self._harvest:
            self._harvest.after_failure()

    def _finish(self) -> Outcome:
        assert self._interior is not None
        assert self._interior.method is not None
        method, phases = self._interior.method, self._phases
        x, gains, nearness, _ = method.point()
        if np.isfinite(x).all() and np.isfinite(gains).all():
            try:
                return phases.finish(x, gains, nearness, method.has_converged)
            except Stopped as stop:
                if stop.status != "numerical_trouble":
                    raise
        return phases.restart()
