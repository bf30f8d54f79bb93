"""Ctrl-C, and SIGTERM, by which CI systems and containers stop a job."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

_REPEAT_SECONDS = 5.0  # `timeout` and others signal both the process and its group


class Termination:
    """Within it, SIGTERM acts as Ctrl-C does, and both are remembered."""

    def __init__(self) -> None:
        self.is_interrupted = False
        self._came_at: float | None = None
        self._before = {kind: signal.getsignal(kind) for kind in (signal.SIGINT, signal.SIGTERM)}

    @property
    def has_come(self) -> bool:
        return self._came_at is not None

    def __enter__(self) -> None:
        if _is_main_thread():
            signal.signal(signal.SIGTERM, self._handle)
            if callable(self._before[signal.SIGINT]):  # a background job ignores it
                signal.signal(signal.SIGINT, self._interrupt)

    def __exit__(self, *_: object) -> None:
        for kind, handler in self._before.items() if _is_main_thread() else ():
            signal.signal(kind, handler)

    def _interrupt(self, *_: object) -> None:
        self.is_interrupted = True
        raise KeyboardInterrupt

    def _handle(self, *_: object) -> None:
        if self._came_at is None or monotonic() > self._came_at + _REPEAT_SECONDS:
            self._came_at = monotonic()
            self._interrupt()


@contextmanager
def postponed_interrupt() -> Iterator[None]:
    """Let the block finish before either signal takes effect. A second Ctrl-C does so at once."""
    handlers = {kind: signal.getsignal(kind) for kind in (signal.SIGINT, signal.SIGTERM)}
    handlers = {kind: each for kind, each in handlers.items() if callable(each)}
    postponed: list[int] = []

    def postpone(kind: int, _: object) -> None:
        postponed.append(kind)
        if kind == signal.SIGINT:
            signal.signal(kind, handlers[signal.SIGINT])

    for kind in handlers if _is_main_thread() else ():
        signal.signal(kind, postpone)
    try:
        yield
    finally:
        for kind, handler in handlers.items() if _is_main_thread() else ():
            signal.signal(kind, handler)
    if postponed:
        signal.raise_signal(postponed[0])


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
