"""The log of a solve: its reports to an observer, and the account of its stages."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

from adaptive.core.progress import Observer, Progress, ProgressFields, Stage, next_milestone


class Clock(Protocol):
    iterations: int

    @property
    def seconds(self) -> float: ...

    def cancel(self) -> None: ...


class Log:
    """The observer of one solve, and the iterations and the time that each stage has taken."""

    def __init__(self, clock: Clock, observer: Observer | None) -> None:
        self.shows_loops = observer is not None
        self._clock = clock
        self._observer = observer
        self._logged = -1  # the iteration
        self._phases_logged: set[str] = set()
        self._loops_are_stages = True
        self._stage: str | None = None
        self._entered = 0, 0.0  # the iterations and the seconds
        self._totals: dict[str, Stage] = {}

    def hide_loops(self) -> None:
        """The loops serve a larger method, which has its own progress and stages."""
        self.shows_loops = self._loops_are_stages = False

    def enter(self, stage: str | None, seconds: float | None = None) -> None:
        """Charge all that follows, or all since `seconds`, to a stage."""
        if (last := self._stage) is not None:
            now = self._clock.iterations, self._clock.seconds if seconds is None else seconds
            _, made, spent = self._totals.get(last, (last, 0, 0.0))
            made, spent = made + now[0] - self._entered[0], spent + now[1] - self._entered[1]
            self._totals[last], self._entered = Stage(last, made, spent), now
        self._stage = stage

    def enter_phase(self, phase: str) -> None:
        """A phase of an LP's solve is a stage, unless that LP is only part of one."""
        if self._loops_are_stages and phase != self._stage:
            self.enter(phase)

    def share_with(self, phase: str, since: float) -> None:
        """Enter a phase that has run on another thread, and give it half of the time since then."""
        if self._loops_are_stages:
            self.enter(phase, (since + self._clock.seconds) / 2)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Charge all of a block to one stage, and then go on with the one before."""
        outer = self._stage, self._loops_are_stages
        self.enter(name)
        self._loops_are_stages = False
        try:
            yield
        finally:
            self.enter(outer[0])
            self._loops_are_stages = outer[1]

    def has_run(self, stage: str) -> bool:
        return stage == self._stage or stage in self._totals

    def stages(self) -> list[Stage]:
        self.enter(None)
        return list(self._totals.values())

    def tell(self, phase: str, fields: ProgressFields, milestone: bool) -> None:
        if self._observer is not None:
            milestone |= phase not in self._phases_logged
            self._phases_logged.add(phase)
            progress = Progress(
                iteration=self._clock.iterations,
                seconds=self._clock.seconds,
                phase=phase,
                milestone=milestone,
                **fields,
            )
            if self._observer(progress):
                self._clock.cancel()

    def report(
        self, phase: str, progress: Callable[[], ProgressFields], milestone: bool | None = None
    ) -> None:
        """Tell the observer of a loop. Its milestones follow the iterations, unless given."""
        if not self.shows_loops:
            return
        if self._loops_are_stages:
            known = progress()
        else:  # the loop's figures are those of a helper model
            phase, known = self._stage or phase, {}
        if milestone is None:
            milestone = self._clock.iterations >= next_milestone(self._logged)
        if (milestone := milestone and bool(known)) or phase not in self._phases_logged:
            self._logged = self._clock.iterations
        self.tell(phase, known, milestone)
