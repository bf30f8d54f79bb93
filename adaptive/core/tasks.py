"""Compiled loops in a series, which can be left between two bursts and taken up again."""

import math
from collections.abc import Callable, Generator, Iterable
from typing import Generic, NamedTuple, TypeVar, cast

from adaptive.core.answer import Answer, Note
from adaptive.core.limits import Limits, Loop, Stopped
from adaptive.core.progress import ProgressFields
from adaptive.core.turns import Turn

_Value = TypeVar("_Value")


class Run(NamedTuple):
    """A compiled loop that is to be run, and what the log shows of it."""

    loop: Loop
    phase: str
    progress: Callable[[], ProgressFields]
    patience: int  # the iterations after which it is taken to be cycling

    def outcome(self, limits: Limits, most: float = math.inf, until: float = math.inf) -> int:
        """Return 0 if the patience, `most` iterations or the time `until` come to an end first."""
        loop, phase, progress, patience = self
        end = limits.iterations + min(patience, most)
        limits.log.enter_phase(phase)
        outcome = loop.run(0)[0]
        while not outcome:
            limits.log.report(phase, progress)
            limits.iterations_left()
            if limits.iterations >= end or (until < math.inf and limits.seconds >= until):
                break
            outcome = limits.burst(loop, int(end), until)
        return outcome

    def to_the_end(self, limits: Limits) -> int:
        """For a method with no remedy, whose patience is a limit like the others."""
        if outcome := self.outcome(limits):
            return outcome
        raise Stopped("numerical_trouble", Note.CYCLING)


# A generator that yields each loop, is sent its outcome (0 if it cycles), and returns a result.
Steps = Generator[Run, int, _Value]


class Task(Generic[_Value]):
    """The method that takes some `Steps`. Its work is counted in iterations."""

    def __init__(self, steps: Steps[_Value], limits: Limits) -> None:
        self.is_over = False
        self.result: _Value | None = None
        self._steps = steps
        self._limits = limits
        self._run: Run | None = None

    def advance(self, turn: Turn) -> None:
        limits, end = self._limits, self._limits.iterations + turn.work
        try:
            while run := self._run or self._next(None):
                before = limits.iterations
                outcome = run.outcome(limits, end - before, turn.until)
                if not outcome and (patience := run.patience - (limits.iterations - before)) > 0:
                    self._run = run._replace(patience=patience)
                    return
                self._run = self._next(outcome)
        except BaseException:
            self.close()
            raise

    def held(self) -> Iterable[Answer]:
        return [self.result] if isinstance(self.result, Answer) else []

    def finish(self) -> _Value:
        """Take all the steps that are left, where no other method waits for a turn."""
        self.advance(Turn(self))
        return cast(_Value, self.result)

    def close(self) -> None:
        self._steps.close()

    def _next(self, outcome: int | None) -> Run | None:
        if not self.is_over:
            try:
                return next(self._steps) if outcome is None else self._steps.send(outcome)
            except StopIteration as end:
                self.is_over, self.result = True, end.value
        return None
