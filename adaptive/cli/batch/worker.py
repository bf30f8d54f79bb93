"""A process that solves the models sent to it, and the handle by which another one drives it.

It has a process to itself because warnings are caught for a whole process, and so that a crash
costs one model. Messages are pickles on its standard input and output. It is out of reach of the
terminal's Ctrl-C, which its driver passes on, and it ends when its driver does.
"""

import _thread
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any, Protocol

from adaptive.cli.batch.job import Answer, Request, attempt, failure
from adaptive.core.keywords import naming_flags
from adaptive.core.text import printable
from adaptive.io.text.source import Upload, source_name

POLL_SECONDS = 0.25
GRACE_SECONDS = 2.0  # for a solve to say what it holds, after Ctrl-C


class Flag(Protocol):
    """An event of `threading`, or of Dask."""

    def is_set(self) -> bool: ...


def lost(file: str, cause: str) -> Answer:
    return failure(file, "error", f"{source_name(file)}: {printable(cause)}")


class Worker:
    """The process starts with the first model, and again after one that it did not survive."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._replies: SimpleQueue[Answer | None] = SimpleQueue()

    def solve(self, upload: Upload, request: Request, stop: Flag) -> Answer | None:
        """Return None if `stop` came before the model was begun."""
        if stop.is_set():
            return None
        if self._process is None or self._process.poll() is not None:
            self._start()
        self._send((upload, request))
        answer = self._reply(stop)
        if answer is not None:
            return answer
        self.close()
        if stop.is_set():
            return failure(upload.name, "interrupted", None)
        return lost(upload.name, "the process that was solving it died, perhaps for lack of memory")

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None and process.stdin is not None:
            process.kill()
            process.wait()
            with suppress(OSError):
                process.stdin.close()

    def _start(self) -> None:
        self.close()
        # The same modules as here, and none that happen to lie in the working directory.
        settings = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "adaptive.cli.batch.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | settings,
            start_new_session=True,
        )
        self._replies = SimpleQueue()
        Thread(target=_collect, args=(self._process.stdout, self._replies), daemon=True).start()

    def _send(self, job: tuple[Upload, Request] | None) -> None:
        """None asks for an interruption. A dead process shows by the end of its replies."""
        if self._process is not None and self._process.stdin is not None:
            with suppress(OSError):
                pickle.dump(job, self._process.stdin)
                self._process.stdin.flush()

    def _reply(self, stop: Flag) -> Answer | None:
        while True:
            with suppress(Empty):
                return self._replies.get(timeout=POLL_SECONDS)
            if stop.is_set():
                break
        self._send(None)
        with suppress(Empty):
            return self._replies.get(timeout=GRACE_SECONDS)
        return None


def _messages(stream: IO[bytes]) -> Iterator[Any]:
    with stream, suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(stream)


def _collect(stream: IO[bytes], replies: SimpleQueue[Answer | None]) -> None:
    try:
        for answer in _messages(stream):
            replies.put(answer)
    finally:
        replies.put(None)


def _listen(stream: IO[bytes], jobs: SimpleQueue[tuple[Upload, Request]]) -> None:
    try:
        for job in _messages(stream):
            if job is None:
                _thread.interrupt_main()
            else:
                jobs.put(job)
    finally:
        os._exit(0)


def _answer(upload: Upload, request: Request) -> Answer:
    try:
        with naming_flags():
            return attempt(upload, request, watched=False)
    except Exception as error:  # the other models are to be solved all the same
        return lost(upload.name, f"the solve failed: {error!r}")


def _moved_input() -> IO[bytes]:
    """On Windows, SciPy's libraries look at standard input as they load, and wait for any read."""
    stream = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return stream


def _serve() -> None:
    # A background job inherits an ignored SIGINT, which would void `interrupt_main`.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # A container's SIGTERM may reach every process, and the driver passes it on.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    jobs: SimpleQueue[tuple[Upload, Request]] = SimpleQueue()
    try:
        Thread(target=_listen, args=(_moved_input(), jobs), daemon=True).start()
        while True:
            pickle.dump(_answer(*jobs.get()), replies)
            replies.flush()
    except (KeyboardInterrupt, BrokenPipeError):
        os._exit(0)


if __name__ == "__main__":
    _serve()
