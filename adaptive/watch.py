"""Limits and progress reports, between bursts of a compiled loop."""

import math
from collections.abc import Callable
from time import perf_counter
from typing import Protocol, TypedDict

from adaptive.options import Options
from adaptive.result import Observer, Progress, Status

_BURST_SECONDS = 0.02  # Python sees Ctrl-C and the clock only between bursts
_FIRST_BURST = 32


class Stopped(Exception):
    """A limit has ended the solve."""

    def __init__(self, status: Status, message: str | None = None) -> None:
        super().__init__(status, message)
        self.status = status
        self.message = message


class Figures(TypedDict, total=False):
    objective: float
    bound: float
    beta: float
    residual: float


class Loop(Protocol):
    def run(self, count: int) -> tuple[int, int]:
        """Make up to `count` iterations; return the outcome (0 if none yet) and how many."""


class Watch:
    """Counts the time and the iterations of one solve, over all of its phases."""

    def __init__(self, options: Options, observer: Observer | None = None) -> None:
        self.iterations = 0
        self._began = perf_counter()
        self._time_limit = math.inf if options.time_limit is None else options.time_limit
        self._max_iter = 2**62 if options.max_iter is None else options.max_iter
        self._observer = observer
        self._burst = _FIRST_BURST
        self._logged = -1

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    def run(self, loop: Loop, phase: str, figures: Callable[[], Figures], patience: int) -> int:
        """Run `loop` to its outcome. Past `patience` iterations it is taken to be cycling."""
        give_up = self.iterations + patience
        outcome = loop.run(0)[0]
        opening = True
        while not outcome:
            self._report(phase, figures, opening)
            opening = False
            if self.iterations >= self._max_iter:
                raise Stopped("iteration_limit")
            if self.seconds >= self._time_limit:
                raise Stopped("time_limit")
            if self.iterations >= give_up:
                raise Stopped("numerical_trouble", "the method is cycling")
            outcome = self._run_burst(loop, min(give_up, self._max_iter))
        return outcome

    def _run_burst(self, loop: Loop, until: int) -> int:
        if self._observer:
            until = min(until, _next_milestone(self.iterations))
        began = perf_counter()
        outcome, made = loop.run(min(self._burst, until - self.iterations))
        self.iterations += made
        pace = max(made, 1) / max(perf_counter() - began, 1e-6)
        self._burst = max(1, min(4 * self._burst, int(pace * _BURST_SECONDS)))
        return outcome

    def _report(self, phase: str, figures: Callable[[], Figures], opening: bool) -> None:
        if self._observer is None:
            return
        known = figures()
        milestone = opening or (bool(known) and self.iterations >= _next_milestone(self._logged))
        if milestone:
            self._logged = self.iterations
        self._observer(
            Progress(
                iteration=self.iterations,
                seconds=self.seconds,
                phase=phase,
                milestone=milestone,
                **known,
            )
        )


def _next_milestone(iteration: int) -> int:
    """Return the next of 1, 2, 5, 10, 20, 50, …"""
    decade: int = 10 ** (len(str(max(iteration, 1))) - 1)
    return next(k * decade for k in (1, 2, 5, 10) if k * decade > iteration)
