"""The primal partner: a second support, for when a plan and a bound are both wanted before the end.

The adaptive method's own plan improves late, and the direct support method has no bound until its
last steps. But any plan and any bound give a valid β, so each method gets the other for company.
"""

import math

from adaptive.core.answer import Answer
from adaptive.core.limits import Limits, Stopped
from adaptive.core.matrix import Floats
from adaptive.core.options import Options
from adaptive.engine._state import Outcome
from adaptive.lp.attempt import Attempt
from adaptive.lp.best import Best, is_near_enough

_FIRST_TURN, _SHORTEST_TURN = 200, 10  # iterations
_TURN_SHARE = 0.05  # of the iterations so far
_SECURING_SHARE = 0.1  # of the time limit, between looks at what has been reached
# Shares of the time limit: from the first on, a solve that cannot end in time gets the partner,
# and from the second on, any solve.
_WATCHED, _LATE = 0.5, 0.9
_WATCHES = 40  # in a whole time limit


class Decided(Exception):
    """The verdict has come from elsewhere than the main attempt."""

    def __init__(self, result: Answer) -> None:
        super().__init__(result.status)
        self.result = result


class PrimalPartner:
    """Takes turns with the main attempt, from the outset or once the time is running out."""

    def __init__(
        self, main: Attempt, options: Options, limits: Limits, best: Best, start: Floats | None
    ) -> None:
        self._main = main
        self._options = options
        self._limits = limits
        self._best = best
        self._start = start
        self._own: Attempt | None = None
        self._is_prepared = False
        self._secure_at = math.inf if options.time_limit is None else _WATCHED * options.time_limit
        self._watched = 0, 0.0  # the iterations and the seconds at the last watch
        self.begin()

    @property
    def attempts(self) -> list[Attempt]:
        return [self._main] if self._own is None else [self._main, self._own]

    def begin(self) -> None:
        options, self._turn_ended = self._options, self._limits.iterations
        if options.stops_early or (self._start is not None and options.leaving == "auto"):
            self._limits.call_at(self._take_turn, iteration=self._limits.iterations)
        elif options.time_limit is not None:
            self._limits.call_at(self._watch, seconds=_WATCHED * options.time_limit)

    def dismiss(self) -> None:
        self._limits.call_off(self._watch)
        self._limits.call_off(self._take_turn)

    def _watch(self) -> None:
        limits, limit = self._limits, self._options.time_limit or 0.0
        (iterations, seconds), now = self._watched, limits.seconds
        self._watched = limits.iterations, now
        pace = (now - seconds) / max(limits.iterations - iterations, 1)
        if now >= _LATE * limit or now + pace * self._main.phases.flaws_left() > limit:
            self._turn_ended = limits.iterations
            self._take_turn()
        else:
            limits.call_at(self._watch, seconds=now + limit / _WATCHES)

    def _take_turn(self) -> None:
        limits = self._limits
        turn = self._turn_length() if self._own else _FIRST_TURN
        self._own = self._own or self._main.counterpart(self._start)
        if self._is_prepared:
            outcome = limits.within(turn, self._own.phases.proceed)
        else:
            outcome = self._prepare(self._own, turn)
        if outcome is not None:
            if result := self._own.decide(outcome):
                raise Decided(result)
            return
        self._look()
        self._turn_ended = limits.iterations
        turn = max(_SHORTEST_TURN, int(_TURN_SHARE * limits.iterations))
        limits.call_at(self._take_turn, iteration=limits.iterations + turn)

    def _prepare(self, own: Attempt, turn: int) -> Outcome | None:
        """Only the search for a plan can pause, and a plan that the user gave comes first."""
        phases = own.phases
        may_pause = phases.is_direct and self._start is None
        outcome = self._limits.within(turn, phases.prepare) if may_pause else phases.prepare()
        if outcome != Outcome.OPTIMAL:
            return outcome
        self._is_prepared = True
        self._best.offer(own.first_plan())
        return None

    def _turn_length(self) -> int:
        """While time is plentiful the main attempt, which usually ends first, gets two thirds."""
        made, limit = self._limits.iterations - self._turn_ended, self._options.time_limit
        is_late = limit is not None and self._limits.seconds >= _WATCHED * limit
        return made if is_late or self._start is not None else made // 2

    def _look(self) -> None:
        """Prove what has been reached, if it may be enough or a time limit draws near."""
        figures = {a.phases.is_direct: a.phases.working_value() for a in self.attempts}
        is_due = self._limits.seconds >= self._secure_at
        if not (is_due or is_near_enough(figures.get(True), figures.get(False), self._options)):
            return
        for attempt in self.attempts:
            self._best.offer(attempt.secured(self._limits))
        if self._best.is_near_enough(self._options):
            raise Stopped("gap_reached")
        if is_due and self._options.time_limit is not None:
            self._secure_at = self._limits.seconds + _SECURING_SHARE * self._options.time_limit
