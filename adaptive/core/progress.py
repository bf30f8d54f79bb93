"""What a solve reports on its way."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, TypedDict

if TYPE_CHECKING:
    from adaptive.core.matrix import Floats

REPORTED_NODES = 16  # a search reports its progress once in this many nodes


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The working figures of a solve under way, in the model's own sense. They are not checked.

    Attributes:
        iteration: The iterations made so far.
        seconds: The time since the solve began.
        phase: What is running, as the log names it.
        milestone: Whether this is one of the few reports that the log prints.
        objective: That of the present x, or of the incumbent. None if there is none.
        bound: The present bound on the optimum. None if there is none.
        beta: The adaptive method's estimate of the distance from x to the optimum.
        nodes: The nodes solved so far. None for an LP.
        residual: The share of its first row error that x still has. Only at 0 is x a plan.
        x: The present point, from the dense methods only.
    """

    iteration: int
    seconds: float
    phase: str
    milestone: bool
    objective: float | None = None
    bound: float | None = None
    beta: float | None = None
    nodes: int | None = None
    residual: float | None = None
    x: "Floats | None" = None


Observer = Callable[[Progress], object]  # a true value stops the solve


class ProgressFields(TypedDict, total=False):
    objective: float
    bound: float
    beta: float
    residual: float
    nodes: int


class Stage(NamedTuple):
    """One part of a solve, with all the iterations and the time that went to it."""

    name: str
    iterations: int
    seconds: float


def next_milestone(iteration: int) -> int:
    """Return the next of 1, 2, 5, 10, 20, 50, …"""
    decade: int = 10 ** (len(str(max(iteration, 1))) - 1)
    return next(k * decade for k in (1, 2, 5, 10) if k * decade > iteration)
