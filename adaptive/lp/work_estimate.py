"""A rough forecast of the engine's work, from its pace and from what it has yet to mend."""

from collections import deque
from typing import NamedTuple

from adaptive.engine.phases import Phases

# The iterations that each flaw is expected to take, while their number falls and otherwise.
_FALLING, _PERSISTING = 1, 8
_FALL = 0.85


class _Mark(NamedTuple):
    iterations: int
    work: float
    flaws: int


class WorkEstimate:
    """The engine's whole work, as the last third of its iterations suggests."""

    def __init__(self, phases: Phases) -> None:
        self._phases = phases
        self._marks = deque([_Mark(phases.state.iterations, phases.state.work, phases.state.n)])
        self.pace = 1.0  # the work of an iteration
        self.work = 0.0  # done and foreseen

    def update(self) -> None:
        state, marks = self._phases.state, self._marks
        marks.append(now := _Mark(state.iterations, state.work, self._phases.flaws_left()))
        while len(marks) > 2 and 3 * marks[1].iterations <= 2 * now.iterations:
            marks.popleft()
        then = marks[0]
        self.pace = 1.0 + (now.work - then.work) / max(now.iterations - then.iterations, 1)
        each = _FALLING if now.flaws < _FALL * then.flaws else _PERSISTING
        self.work = now.work + each * now.flaws * self.pace
