"""A process that makes calls for the search. A thread would mostly wait for the GIL.

`multiprocessing` would run the user's main module again, or fork a process that has threads.
"""

import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from threading import Thread
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_LOOK_SECONDS = 0.01  # between looks at the limits


class Worker(Generic[_Value]):
    """Where no process can be had, or it fails, `result` makes the call. So it must be pure."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._courier: Thread | None = None
        self._replies: list[_Value] = []
        if sys.executable and not getattr(sys, "frozen", False):
            with suppress(OSError):
                self._process = subprocess.Popen(
                    [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                )

    def begin(self, call: Callable[[Callable[[], None]], _Value]) -> None:
        """The call is given a function that raises at a limit."""
        self._call = call
        if self._process is not None:
            self._courier = Thread(target=self._exchange, args=(self._process,), daemon=True)
            try:
                self._courier.start()
            except RuntimeError:  # no more threads
                self._courier = None

    def result(self, check_time: Callable[[], None]) -> _Value:
        while self._courier is not None and self._courier.is_alive():
            check_time()
            self._courier.join(_LOOK_SECONDS)
        if self._replies:
            return self._replies.pop()
        self.close()
        return self._call(check_time)

    def close(self) -> None:
        if (process := self._process) is not None:
            process.kill()
            if self._courier is not None:
                self._courier.join()
            with suppress(OSError), process:  # closes the pipes, and waits
                self._process = self._courier = None

    def _exchange(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin is not None
        assert process.stdout is not None
        with suppress(Exception):  # whatever has failed, the caller makes the call itself
            _send(self._call, process.stdin)
            self._replies.append(pickle.load(process.stdout))


def serve() -> None:
    """Ctrl-C is the parent's to handle. Should that die, the end of the input ends this too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    import adaptive.integer.search  # noqa: F401  # while the first call is yet to come

    while True:
        _send(pickle.load(sys.stdin.buffer)(lambda: None), sys.stdout.buffer)


def _send(message: object, stream: Any) -> None:
    pickle.dump(message, stream)
    stream.flush()
