"""A process that makes calls for the search. A thread would mostly wait for the GIL."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Generic, TypeVar

from adaptive.core.process import Process

_Value = TypeVar("_Value")
_LOOK_SECONDS = 0.01  # between looks at the limits


class SearchProcess(Generic[_Value]):
    """A process for pure calls: where none can be had, or it fails, `result` makes the call."""

    def __init__(self) -> None:
        self._process: Process[_Value] = Process()
        self.close = self._process.close
        with suppress(OSError):
            self._process.start("adaptive.integer.search", is_quiet=True)

    def begin(self, call: Callable[[Callable[[], None]], _Value]) -> None:
        """The call is given a function that raises at a limit."""
        self._call = call
        with suppress(RuntimeError):  # no more threads
            self._process.begin(partial(call, _go_on))

    def result(self, check_time: Callable[[], None]) -> _Value:
        while not self._process.wait(_LOOK_SECONDS):
            check_time()
        return self._process.reply(otherwise=partial(self._call, check_time))


def _go_on() -> None:
    """The process has no limit of its own: its owner ends it."""
