"""Standard output, standard error and exit codes."""

import io
import json
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

EXIT_CODES = {
    "optimal": 0,
    "gap_reached": 0,
    "numerical_trouble": 1,
    "error": 2,
    "infeasible": 3,
    "unbounded": 4,
    "time_limit": 5,
    "iteration_limit": 5,
    "node_limit": 5,
    "interrupted": 130,
}
CHECK_FAILED = 1
_WHOLE_WRITE = 4096  # bytes; a signal can cut a longer write to an unbuffered pipe short


def prepare() -> None:
    """Let a stream escape the names that its encoding lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(text: str = "", end: str = "\n") -> None:
    """Print a result. If the reader has gone, the work goes on: files may be yet to write."""
    try:
        print(text, end=end, flush=True)
    except OSError as error:
        # Otherwise the interpreter meets the same error as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            complain(f"cannot write to standard output: {error.strerror}")
            sys.exit(EXIT_CODES["error"])


def is_watched() -> bool:
    """Tell if standard output goes to a terminal."""
    return sys.stdout is not None and sys.stdout.isatty()


def show_file(text: str) -> None:
    """Print the text of a file, which is UTF-8 whatever the locale."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    show(text, end="")


def show_json(record: dict[str, Any]) -> None:
    text = json.dumps(record, allow_nan=False) + "\n"
    for at in range(0, len(text), _WHOLE_WRITE):
        show(text[at : at + _WHOLE_WRITE], end="")


@contextmanager
def postponed_interrupt() -> Iterator[None]:
    """Let the block finish before a first Ctrl-C takes effect. A second one does so at once."""
    before = signal.getsignal(signal.SIGINT)
    if not callable(before) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: signal.signal(signal.SIGINT, before))
    try:
        yield
    finally:
        was_pressed = signal.signal(signal.SIGINT, before) is before
    if was_pressed:
        signal.raise_signal(signal.SIGINT)


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def complain(message: str) -> None:
    print(f"error: {message}", file=sys.stderr)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Print each warning as one line, without Python's source location."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        yield


class LiveLine:
    """One line on standard error that is rewritten in place, on a terminal only."""

    def __init__(self) -> None:
        self.enabled = sys.stderr is not None and sys.stderr.isatty()
        self._width = 0

    def draw(self, text: str) -> None:
        if self.enabled:
            text = text[: (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1]
            print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(text)

    def erase(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0
