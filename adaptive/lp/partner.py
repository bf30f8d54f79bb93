"""The primal partner: a second support, for when a plan and a bound are both wanted before the end.

The adaptive method's own plan improves late, and the direct support method has no bound until its
last steps. But any plan and any bound give a valid β, so each method gets the other for company.
"""

import math
from collections.abc import Iterator
from typing import Any

from adaptive.core.answer import Answer
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.options import Options
from adaptive.core.tasks import Task
from adaptive.core.turns import Turn
from adaptive.engine._state import Outcome
from adaptive.engine.phases import CYCLING
from adaptive.lp.attempt import Attempt
from adaptive.lp.best import is_near_enough

_FIRST_TURN, _SHORTEST_TURN = 200, 10  # iterations
_TURN_SHARE = 0.05  # of the iterations so far
_SECURING_SHARE = 0.1  # of the time limit, between looks at what has been reached
# Shares of the time limit: from the first on, a solve that cannot end in time gets the partner,
# and from the second on, any solve.
_WATCHED, _LATE = 0.5, 0.9
_WATCHES = 40  # in a whole time limit


class PrimalPartner:
    """The `Method` that works on the other side of the optimum from the main attempt."""

    def __init__(self, main: Attempt, options: Options, limits: Limits, start: Floats | None):
        self.attempt = main.counterpart(start)
        self.is_over = False
        self._main, self._options, self._limits = main, options, limits
        self._task = Task(self.attempt.phases.preparing(), limits)
        self._is_prepared = False
        # Only the search for a plan can pause, and a plan that the user gave comes first.
        self._may_pause = self.attempt.phases.is_direct and start is None
        self._found: Answer | None = None  # in the last turn
        self._secure_at = math.inf if options.time_limit is None else _WATCHED * options.time_limit

    def advance(self, turn: Turn) -> None:
        own, task, self._found = self.attempt, self._task, None
        task.advance(turn if self._is_prepared or self._may_pause else Turn(task))
        if task.result == Outcome.OPTIMAL and not self._is_prepared:
            self._task, self._is_prepared = Task(own.phases.proceeding(), self._limits), True
            self._found = own.first_plan()
        elif task.result is not None:
            self.is_over = True
            if task.result != CYCLING:
                self._found = Task(own.deciding(task.result), self._limits).finish()

    def held(self) -> Iterator[Answer]:
        """What both have reached is proven only if it may be enough, or a time limit draws near."""
        if self._found:
            yield self._found
        if self.is_over:
            return
        limits, both = self._limits, (self._main, self.attempt)
        figures = {each.phases.is_direct: each.phases.working_value() for each in both}
        is_due = limits.seconds >= self._secure_at
        if is_due or is_near_enough(figures.get(True), figures.get(False), self._options):
            yield from (each.secured(limits) for each in both)
        if is_due and self._options.time_limit is not None:
            self._secure_at = limits.seconds + _SECURING_SHARE * self._options.time_limit


class PartnerPolicy:
    """The policy that gives the partner turns, from the outset or once the time is running out."""

    def __init__(self, main: Attempt, options: Options, limits: Limits, start: Floats | None):
        self.partner: PrimalPartner | None = None
        self._main, self._options, self._limits, self._start = main, options, limits, start
        self._due = self._watch_at = math.inf  # the iteration, and the seconds
        self._watched = 0, 0.0  # the iterations and the seconds at the last watch
        self.admit()

    def admit(self) -> None:
        options, self._turn_ended = self._options, self._limits.iterations
        if self.partner and self.partner.is_over:
            return
        if options.stops_early or (self._start is not None and options.leaving == "auto"):
            self._due = self._limits.iterations
        elif options.time_limit is not None:
            self._watch_at = _WATCHED * options.time_limit

    def dismiss(self) -> None:
        self._due = self._watch_at = math.inf

    def turns(self, lead: Task[Any], end: float = math.inf) -> Iterator[Turn]:
        """Give `lead` turns to its end or to the iteration `end`, and the partner some between."""
        limits = self._limits
        while True:
            yield Turn(lead, min(self._due, end) - limits.iterations, self._watch_at)
            if lead.is_over:
                return
            if limits.iterations >= self._due or self._is_time_short():
                yield from self._partners_turn()
            if limits.iterations >= end:
                return

    def _is_time_short(self) -> bool:
        limits, limit = self._limits, self._options.time_limit
        if limit is None or (now := limits.seconds) < self._watch_at:
            return False
        (iterations, seconds), self._watched = self._watched, (limits.iterations, now)
        pace = (now - seconds) / max(limits.iterations - iterations, 1)
        self._turn_ended, self._watch_at = limits.iterations, now + limit / _WATCHES
        return now >= _LATE * limit or now + pace * self._main.phases.flaws_left() > limit

    def _partners_turn(self) -> Iterator[Turn]:
        limits, length = self._limits, self._turn_length() if self.partner else _FIRST_TURN
        self.partner = self.partner or PrimalPartner(self._main, self._options, limits, self._start)
        yield Turn(self.partner, length)
        self.dismiss()
        if not self.partner.is_over:
            self._turn_ended = limits.iterations
            self._due = limits.iterations + max(
                _SHORTEST_TURN, int(_TURN_SHARE * limits.iterations)
            )

    def _turn_length(self) -> int:
        """While time is plentiful the main attempt, which usually ends first, gets two thirds."""
        made, limit = self._limits.iterations - self._turn_ended, self._options.time_limit
        is_late = limit is not None and self._limits.seconds >= _WATCHED * limit
        return made if is_late or self._start is not None else made // 2
