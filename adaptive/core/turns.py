"""The one loop above equal methods.

A method does some counted work when it is asked, and says what it holds. A policy says whose turn
is next, from the work that has been counted. The loop gives the turns, and takes in what a method
holds only where the policy has set that down, so the timing of threads changes nothing.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

from adaptive.core.answer import Answer
from adaptive.core.threads import Helper


class Method(Protocol):
    """A way to solve a model, which can be left after a turn and taken up again."""

    def advance(self, turn: "Turn") -> None:
        """Work until the turn is used up, or nothing is left to do. A limit raises `Stopped`."""

    def held(self) -> Iterable[Answer]:
        """Return what the last turn has brought. This is always called on the loop's thread.

        A plan or a bound that settles nothing has the status "interrupted".
        """


@dataclass(slots=True, eq=False)
class Turn:
    """A share of work for one method."""

    method: Method
    work: float = math.inf  # in the units that the method counts
    until: float = math.inf  # the seconds of the solve at which it ends in any case
    beside: bool = False  # it runs on a thread of its own, until the policy asks for a `Join`
    is_halted: bool = False  # set by the loop: the thread must end soon, and may raise to do so


class Join(NamedTuple):
    """The end of a turn that runs beside the others. If it `halts`, its work is thrown away."""

    turn: Turn
    halts: bool = False


# Mostly a generator, which looks at the methods again after each turn that it has yielded.
Policy = Iterable[Turn | Join]


def take_turns(policy: Policy, take_in: Callable[[Answer], Answer | None]) -> Answer | None:
    """Return the first answer that `take_in` makes of what is held, or None if the turns run out.

    No thread outlives the loop, however it ends.
    """
    running: dict[Turn, Helper] = {}
    try:
        for order in policy:
            if (method := _carry_out(order, running)) is not None:
                for held in method.held():
                    if (answer := take_in(held)) is not None:
                        return answer
        return None
    finally:
        for turn in running:
            turn.is_halted = True
        for helper in running.values():
            helper.join()


def _carry_out(order: Turn | Join, running: dict[Turn, Helper]) -> Method | None:
    """Return the method that has come to the end of a turn, if one has."""
    if isinstance(order, Join):
        turn = order.turn
        turn.is_halted = order.halts
        (running[turn].join if order.halts else running[turn].result)()
        del running[turn]
        return None if order.halts else turn.method
    if order.beside:
        running[order] = Helper(partial(order.method.advance, order))
        return None
    order.method.advance(order)
    return order.method
