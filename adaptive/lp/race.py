"""The race between the cold start and the interior start.

Neither wins everywhere, so the engine starts cold, and the interior method joins when the engine's
outlook nears the work that is foreseen for it. All decisions rest on counted work, and are taken
while both stand still, so they are the same on every run.
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from adaptive.core.limits import Limits, Stopped
from adaptive.core.options import Options
from adaptive.engine._state import Outcome
from adaptive.engine.phases import Phases
from adaptive.lp.outlook import Outlook

if TYPE_CHECKING:  # an easy model loads nothing of the interior method
    from adaptive.lp.harvest import Harvest
    from adaptive.lp.interior_start import InteriorStart

# Work is counted in the units of a `Meter`, which are about nanoseconds.
_EASY = 2.5e7  # the engine's work before anything else is looked at
_LOADING = 1e8  # what loading BLAS is taken to cost
_ANALYSIS_SHARE = 0.15  # of the outlook, which an analysis may cost
_YIELD, _YIELD_FOR_GAP = 0.5, 0.3  # of the forecast: the outlook at which the engine yields
_OVERRUN = 5.0  # times the forecast, from which the engine gets an equal share again
_BESIDE = 1.3  # the engine's work for each unit on the other core, so that it seldom waits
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
        self._has_yielded = options.starts_inside
        self._outlook = Outlook(phases)
        self._next_turn = _EASY  # in the engine's work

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
        while interior and not interior.is_over:
            interior.step()
            self._look(interior)
        if interior and interior.method:
            return None
        self._leave_to_engine()
        return self._phases.optimize()

    def _beside_engine(self) -> Outcome | None:
        self._limits.call_at(self._take_turn, self._limits.iterations + _FIRST_TURN)
        try:
            return self._phases.optimize()
        except _Overtaken:
            return None

    def _opened(self) -> InteriorStart | None:
        from adaptive.lp.interior_start import InteriorStart

        with suppress(MemoryError):
            self._interior = self._interior or InteriorStart(self._phases.form, self._limits)
        return self._interior

    def _take_turn(self) -> None:
        state = self._phases.state
        self._outlook.update()
        if state.work >= self._next_turn:
            if (interior := self._opened()) is None:
                return None
            self._next_turn = state.work + self._advance(interior)
            if interior.is_over:
                return self._judge(interior)
        # The pace may rise, so a turn is at most a fifth of the iterations so far.
        due = int((self._next_turn - state.work) / self._outlook.pace)
        turn = _SHORTEST_TURN + min(due, _FIRST_TURN + state.iterations // 5)
        self._limits.call_at(self._take_turn, self._limits.iterations + turn)

    def _advance(self, interior: InteriorStart) -> float:
        """Let the interior start take its steps; return the work that the engine may do next."""
        if interior.collect():
            self._look(interior)
        while not interior.is_over and self._deserves_all(interior):
            interior.step()
            self._look(interior)
        if interior.is_over:
            return 0.0
        if interior.cores > 1 and (self._has_yielded or self._phases.state.work >= _LOADING):
            work = _BESIDE * interior.expected_step
            interior.launch()
            return work
        if not self._has_yielded:
            return 0.05 * self._phases.state.work
        interior.step()
        self._look(interior)
        return interior.expected_step

    def _deserves_all(self, interior: InteriorStart) -> bool:
        """Tell if the engine should stand still for the next step."""
        outlook, choice = self._outlook.work, interior.choice
        share = _YIELD_FOR_GAP if self._options.stops_early else _YIELD
        self._has_yielded |= outlook >= share * (choice.forecast + _LOADING)
        if self._has_yielded:
            return not self._has_overrun(interior)
        is_alone = interior.cores == 1 or self._phases.state.work < _LOADING
        return is_alone and choice.next_work <= _ANALYSIS_SHARE * outlook

    def _has_overrun(self, interior: InteriorStart) -> bool:
        return interior.meter.work > _OVERRUN * (interior.choice.forecast + _LOADING)

    def _look(self, interior: InteriorStart) -> None:
        if self._harvest:
            interior.within_memory(partial(self._harvest.after_step, interior, self._has_yielded))

    def _judge(self, interior: InteriorStart) -> None:
        """If the interior method has failed, the engine goes on from the support that it has."""
        if interior.method and interior.method.is_useful:
            raise _Overtaken
        self._interior = None
        interior.close()
        self._leave_to_engine()

    def _leave_to_engine(self) -> None:
        if self._harvest:
            self._harvest.leave_to_engine()

    def _finish(self) -> Outcome:
        assert self._interior is not None
        assert self._interior.method is not None
        method, phases = self._interior.method, self._phases
        x, gains, nearness, _ = method.point()
        if not method.is_near:
            self._leave_to_engine()
        if not method.is_lost and np.isfinite(x).all() and np.isfinite(gains).all():
            try:
                return phases.finish(x, gains, nearness, method.has_converged)
            except Stopped as stop:
                if stop.status != "numerical_trouble":
                    raise
        self._leave_to_engine()
        return phases.restart()
