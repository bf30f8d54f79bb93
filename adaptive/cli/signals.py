"""Ctrl-C, and SIGTERM, by which CI systems and containers stop a job."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

_REPEAT_SECONDS = 5.0  # `timeout` and others signal both the process and its group
_RETRY_SECONDS = 0.01


class Termination:
    """Within it, SIGTERM acts as Ctrl-C does, and both are remembered."""

    def __init__(self) -> None:
        self.is_interrupted = False
        self._came_at: float | None = None
        self._before = {kind: signal.getsignal(kind) for kind in (signal.SIGINT, signal.SIGTERM)}
        self._report_lost = sys.unraisablehook

    @property
    def has_come(self) -> bool:
        return self._came_at is not None

    def __enter__(self) -> None:
        if _is_main_thread():
            sys.unraisablehook = self._retry_if_lost
            signal.signal(signal.SIGTERM, self._handle)
            if callable(self._before[signal.SIGINT]):  # a background job ignores it
                signal.signal(signal.SIGINT, self._interrupt)

    def __exit__(self, *_: object) -> None:
        if _is_main_thread():
            sys.unraisablehook = self._report_lost
            for kind, handler in self._before.items():
                signal.signal(kind, handler)

    def _retry_if_lost(self, lost: Any) -> None:
        """Python drops what a finalizer raises, and each import runs one."""
        if lost.exc_type is KeyboardInterrupt:
            threading.Timer(_RETRY_SECONDS, _thread.interrupt_main).start()
        else:
            self._report_lost(lost)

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
