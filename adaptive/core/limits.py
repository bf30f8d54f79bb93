"""The limits of a solve, which are looked at between bursts of a compiled loop."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Protocol, TypeVar

from adaptive.core.answer import Answer, Note
from adaptive.core.options import Options
from adaptive.core.progress import Observer, Progress, ProgressFields, Stage, Stages, next_milestone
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
    def run(self, count: int) -> tuple[int, int]:
        """Make up to `count` iterations; return the outcome (0 if none yet) and how many."""


class Limits:
    """Counts the time and the iterations of one solve, stage by stage, and tells its observer."""

    def __init__(self, options: Options, observer: Observer | None = None) -> None:
        self.iterations = 0
        # The solves within this one have options of their own, but must keep to these two.
        self.threads = options.threads
        self.allows_interior = options.interior != "never"
        self._began = perf_counter()
        self._time_limit = math.inf if options.time_limit is None else options.time_limit
        self._max_iter = _NEVER if options.max_iter is None else options.max_iter
        self._observer = observer
        self._burst = _FIRST_BURST
        self._logged = -1
        self._phases_logged: set[str] = set()
        self._shows_loops = observer is not None
        self._pause_at = _NEVER
        self._is_cancelled = False
        self._stages = Stages()
        self._loops_are_stages = True
        self._calls: dict[Callable[[], None], tuple[int, float]] = {}
        self._is_calling = False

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

    def hide_loops(self) -> None:
        """The loops serve a larger method, which has its own progress and stages."""
        self._shows_loops = self._loops_are_stages = False

    def enter(self, stage: str | None) -> None:
        self._stages.enter(stage, self.iterations, self.seconds)

    def share_with(self, phase: str, since: float) -> None:
        """Enter a phase that has run on another thread, and give it half of the time since then."""
        if self._loops_are_stages:
            self._stages.enter(phase, self.iterations, (since + self.seconds) / 2)

    def enter_phase(self, phase: str) -> None:
        """A phase of an LP's solve is a stage, unless that LP is only part of one."""
        if self._loops_are_stages and phase != self._stages.current:
            self.enter(phase)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Charge all of a block to one stage, and then go on with the one before."""
        outer = self._stages.current, self._loops_are_stages
        self.enter(name)
        self._loops_are_stages = False
        try:
            yield
        finally:
            self.enter(outer[0])
            self._loops_are_stages = outer[1]

    @contextmanager
    def halved(self) -> Iterator[None]:
        """Give a block only the first half of the time and of the iterations."""
        whole = self._time_limit, self._max_iter
        self._time_limit, self._max_iter = whole[0] / 2, (whole[1] + 1) // 2
        try:
            yield
        finally:
            self._time_limit, self._max_iter = whole

    def has_run(self, stage: str) -> bool:
        return stage in self._stages

    def stages(self) -> list[Stage]:
        self.enter(None)
        return self._stages.totals()

    def tell(self, phase: str, fields: ProgressFields, milestone: bool) -> None:
        if self._observer is not None:
            milestone |= phase not in self._phases_logged
            self._phases_logged.add(phase)
            progress = Progress(
                iteration=self.iterations,
                seconds=self.seconds,
                phase=phase,
                milestone=milestone,
                **fields,
            )
            if self._observer(progress):
                self.cancel()

    def call_at(
        self, call: Callable[[], None], iteration: int = _NEVER, seconds: float = math.inf
    ) -> None:
        """Make a call once, between bursts, when either moment has come.

        It may run loops itself, and no other call is made meanwhile.
        """
        self._calls[call] = iteration, seconds

    def call_off(self, call: Callable[[], None]) -> None:
        self._calls.pop(call, None)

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

    def run(
        self, loop: Loop, phase: str, progress: Callable[[], ProgressFields], patience: int
    ) -> int:
        """Run `loop` to its outcome. Past `patience` iterations it is taken to be cycling."""
        self.enter_phase(phase)
        outcome = loop.run(0)[0]
        while not outcome:
            self.report(phase, progress)
            self._check_limits(patience)
            while call := self._due_call():
                self._make(call)
                self.enter_phase(phase)
                self._check_limits(patience)
            before = self.iterations
            calls = (iteration for iteration, _ in self._awaited())
            ends = before + patience, self._max_iter, self._pause_at, *calls
            outcome = self._run_burst(loop, min(ends))
            patience -= self.iterations - before
        return outcome

    def _awaited(self) -> Iterable[tuple[int, float]]:
        return () if self._is_calling else self._calls.values()

    def _due_call(self) -> Callable[[], None] | None:
        for call, (iteration, seconds) in zip(self._calls, self._awaited(), strict=False):
            if self.iterations >= iteration or self.seconds >= seconds:
                return call
        return None

    def _make(self, call: Callable[[], None]) -> None:
        del self._calls[call]
        self._is_calling = True
        try:
            call()
        finally:
            self._is_calling = False

    def _check_limits(self, patience: int) -> None:
        self.iterations_left()
        if patience <= 0:
            raise Stopped("numerical_trouble", Note.CYCLING)

    def _run_burst(self, loop: Loop, until: int) -> int:
        if self._shows_loops:
            until = min(until, next_milestone(self.iterations))
        began = perf_counter()
        outcome, made = loop.run(min(self._burst, until - self.iterations))
        self.iterations += made
        pace = max(made, 1) / max(perf_counter() - began, 1e-6)
        self._burst = max(1, min(4 * self._burst, int(pace * self._burst_seconds())))
        return outcome

    def _burst_seconds(self) -> float:
        left = min([self._time_limit, *(seconds for _, seconds in self._awaited())]) - self.seconds
        return min(_BURST_SECONDS, max(_SHORTEST_BURST, _APPROACH * left))

    def report(
        self, phase: str, progress: Callable[[], ProgressFields], milestone: bool | None = None
    ) -> None:
        """Tell the observer of a loop. Its milestones follow the iterations, unless given."""
        if not self._shows_loops:
            return
        if self._loops_are_stages:
            known = progress()
        else:  # the loop's figures are those of a helper model
            phase, known = self._stages.current or phase, {}
        if milestone is None:
            milestone = self.iterations >= next_milestone(self._logged)
        if (milestone := milestone and bool(known)) or phase not in self._phases_logged:
            self._logged = self.iterations
        self.tell(phase, known, milestone)


def grace_after(status: Status) -> Limits:
    seconds = _GRACE_SECONDS.get(status, _SHORT_GRACE_SECONDS)
    return Limits(Options(max_iter=_GRACE_ITERATIONS, time_limit=seconds))
