"""The limits of a solve, which are looked at between bursts of a compiled loop."""

import math
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Protocol, TypeVar

from adaptive.core.answer import Answer, Note
from adaptive.core.log import Log
from adaptive.core.options import Options
from adaptive.core.progress import Observer, next_milestone
from adaptive.core.result import Result, Status

STOPS = ("time_limit", "iteration_limit", "node_limit", "interrupted")

_BURST_SECONDS = 0.02  # Python sees Ctrl-C and the clock only between bursts
_SHORTEST_BURST = 0.0005
_APPROACH = 0.1  # of the time to a deadline: the pace can drop tenfold within one burst
_FIRST_BURST = 32
_NEVER = 2**62
# What securing a plan or a bound may take after a stop. An iteration limit must give the same
# result on every run, and Ctrl-C sets no deadline to keep.
_GRACE_ITERATIONS = 2000
_GRACE_SECONDS = {"iteration_limit": None, "interrupted": 0.5}
_SHORT_GRACE_SECONDS = 0.05

_Value = TypeVar("_Value")
_Ended = TypeVar("_Ended", Answer, Result)


class Stopped(Exception):
    """A limit has ended the solve."""

    def __init__(self, status: Status, note: Note = Note.NONE) -> None:
        super().__init__(status, note)
        self.status = status
        self.note = note


def status_of(stop: Stopped | KeyboardInterrupt) -> Status:
    return stop.status if isinstance(stop, Stopped) else "interrupted"


def unless_stopped(result: _Ended) -> _Ended:
    """For a solve within a larger one, which a limit or Ctrl-C must end too."""
    if result.status == "interrupted":
        raise KeyboardInterrupt
    if result.status in STOPS:
        raise Stopped(result.status)
    return result


class _Paused(Exception):
    """The iterations that `within` allowed are done."""


class Loop(Protocol):
    """A compiled loop."""

    def run(self, count: int) -> tuple[int, int]:
        """Make up to `count` iterations; return the outcome (0 if none yet) and how many."""


class Limits:
    """The clock and the limits of one solve. Its `log` has the stages and the observer."""

    def __init__(self, options: Options, observer: Observer | None = None) -> None:
        self.iterations = 0
        self.log = Log(weakref.proxy(self), observer)  # a circle would wait for a collection
        # The solves within this one have options of their own, but must keep to these two.
        self.threads = options.threads
        self.allows_interior = options.interior != "never"
        self._began = perf_counter()
        self._time_limit = math.inf if options.time_limit is None else options.time_limit
        self._max_iter = _NEVER if options.max_iter is None else options.max_iter
        self._burst = _FIRST_BURST
        self._pause_at = _NEVER
        self._is_cancelled = False

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        return self._time_limit - self.seconds

    def cancel(self) -> None:
        """End the solve at its next look at the limits. Any thread may call this."""
        self._is_cancelled = True

    def check_time(self) -> None:
        if self._is_cancelled:
            raise Stopped("interrupted")
        if self.seconds >= self._time_limit:
            raise Stopped("time_limit")

    def iterations_left(self) -> int:
        """For a caller that runs its own loops, and adds to `iterations`; raises at a limit."""
        if self.iterations >= self._max_iter:
            raise Stopped("iteration_limit")
        self.check_time()
        if self.iterations >= self._pause_at:
            raise _Paused
        return self._max_iter - self.iterations

    @contextmanager
    def halved(self) -> Iterator[None]:
        """Give a block only the first half of the time and of the iterations."""
        whole = self._time_limit, self._max_iter
        self._time_limit, self._max_iter = whole[0] / 2, (whole[1] + 1) // 2
        try:
            yield
        finally:
            self._time_limit, self._max_iter = whole

    def within(self, iterations: int, action: Callable[[], _Value]) -> _Value | None:
        """Return what `action` does, or None if it needs more iterations than these."""
        outer = self._pause_at
        self._pause_at = min(outer, self.iterations + iterations)
        try:
            return action()
        except _Paused:
            if self.iterations >= outer:
                raise
            return None
        finally:
            self._pause_at = outer

    def burst(self, loop: Loop, end: int, until: float = math.inf) -> int:
        """Run `loop` for a moment, at most to the iteration `end` and the time `until`."""
        end = min(end, self._max_iter, self._pause_at)
        if self.log.shows_loops:
            end = min(end, next_milestone(self.iterations))
        began = perf_counter()
        outcome, made = loop.run(min(self._burst, end - self.iterations))
        self.iterations += made
        pace = max(made, 1) / max(perf_counter() - began, 1e-6)
        left = min(self._time_limit, until) - self.seconds
        seconds = min(_BURST_SECONDS, max(_SHORTEST_BURST, _APPROACH * left))
        self._burst = max(1, min(4 * self._burst, int(pace * seconds)))
        return outcome


def grace_after(status: Status) -> Limits:
    seconds = _GRACE_SECONDS.get(status, _SHORT_GRACE_SECONDS)
    return Limits(Options(max_iter=_GRACE_ITERATIONS, time_limit=seconds))
