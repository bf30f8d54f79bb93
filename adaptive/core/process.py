"""Calls in another process, for work that would wait for the GIL or must not share a crash.

`multiprocessing` would run the user's main module again, or fork a process that has threads.
Calls and replies are pickles on the standard input and output of the process. It is out of reach
of the terminal's Ctrl-C, which its owner may pass on, and it ends when its owner does.
"""

import _thread
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any, Generic, TypeVar

_Value = TypeVar("_Value")
# The same modules as here, and none that happen to lie in the working directory.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[2:]; import {__name__} as p; p.serve(sys.argv[1])"


class Process(Generic[_Value]):
    """A process that makes one call at a time. `close` must come last."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._courier: Thread | None = None
        self._replies: list[_Value] = []

    def start(self, module: str, is_quiet: bool = False) -> None:
        """Start it, unless it is alive. It loads `module` while the first call is yet to come."""
        if self._child is not None and self._child.poll() is None:
            return
        self.close()
        if not sys.executable or getattr(sys, "frozen", False):
            raise OSError("there is no Python to start")
        self._child = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, module, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if is_quiet else None,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
        )

    def begin(self, call: Callable[[], _Value]) -> None:
        if self._child is not None:
            courier = Thread(target=self._exchange, args=(self._child, call), daemon=True)
            courier.start()
            self._courier = courier

    def wait(self, seconds: float) -> bool:
        """Tell if the call has ended, with or without a reply."""
        if self._courier is not None:
            self._courier.join(seconds)
        return self._courier is None or not self._courier.is_alive()

    def interrupt(self) -> None:
        """Raise KeyboardInterrupt in the call."""
        if self._child is not None:
            with suppress(OSError):
                _send(None, self._child.stdin)

    def reply(self, otherwise: Callable[[], _Value]) -> _Value:
        """Return what the call gave. If it has given nothing, end the process."""
        if not self._replies:
            self.close()
        return self._replies.pop() if self._replies else otherwise()

    def close(self) -> None:
        if (child := self._child) is not None:
            child.kill()
            if self._courier is not None:
                self._courier.join()
            with suppress(OSError), child:  # closes the pipes, and waits
                self._child = self._courier = None

    def _exchange(self, child: Any, call: Callable[[], _Value]) -> None:
        with suppress(Exception):  # whatever has failed, it shows by the lack of a reply
            _send(call, child.stdin)
            self._replies.append(pickle.load(child.stdout))


def serve(module: str) -> None:
    # A background job inherits an ignored SIGINT, which would void `interrupt_main`.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # A container's SIGTERM may reach every process, and the owner passes it on.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    calls: SimpleQueue[Callable[[], object]] = SimpleQueue()
    with suppress(KeyboardInterrupt, BrokenPipeError):
        import_module(module)
        Thread(target=_listen, args=(_moved_input(), calls), daemon=True).start()
        while True:
            _send(calls.get()(), replies)
    os._exit(0)


def _listen(stream: IO[bytes], calls: SimpleQueue[Callable[[], object]]) -> None:
    try:
        while True:
            if (call := pickle.load(stream)) is None:
                _thread.interrupt_main()
            else:
                calls.put(call)
    finally:  # the owner is gone
        os._exit(0)


def _moved_input() -> IO[bytes]:
    """On Windows, SciPy's libraries look at standard input as they load, and wait for any read."""
    stream = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return stream


def _send(message: object, stream: Any) -> None:
    stream.write(pickle.dumps(message))  # in one piece, since two threads may send
    stream.flush()
