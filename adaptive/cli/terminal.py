"""Standard output, standard error and exit codes."""

import errno
import io
import json
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from time import monotonic
from typing import Any, TextIO

from adaptive.core.errors import ModelError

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
TERMINATED = 143  # in place of 130, after SIGTERM
_TICK_SECONDS = 1.0
_WHOLE_WRITE = 4096  # bytes; a signal can cut a longer write to an unbuffered pipe short


@dataclass
class _Printed:
    """What the command under way has printed."""

    warnings: list[str] = field(default_factory=list)
    has_shown_json: bool = False
    has_lost_output: bool = False


printed_so_far = _Printed()


def prepare() -> None:
    """Begin a command, and let a stream escape the names that its encoding lacks."""
    vars(printed_so_far).update(vars(_Printed()))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(text: str = "", end: str = "\n") -> None:
    """Print a result. If that fails, the work goes on: files may be yet to write."""
    try:
        if sys.stdout is None:
            raise OSError(errno.EBADF, "it is closed")
        print(text, end=end, flush=True)
    except OSError as error:
        lose_output(error)


def lose_output(error: OSError) -> None:
    """A reader that has gone, as `head` does, has merely had enough."""
    if sys.stdout is not None:
        _discard(sys.stdout)
    if not (isinstance(error, BrokenPipeError) or printed_so_far.has_lost_output):
        complain(f"cannot write to standard output: {error.strerror}")
        printed_so_far.has_lost_output = True


def is_watched() -> bool:
    """Tell if standard output goes to a terminal."""
    return sys.stdout is not None and sys.stdout.isatty()


def width() -> int:
    """Return the columns of the terminal. Text for a file or a pipe is never folded."""
    if not is_watched():
        return sys.maxsize
    import shutil

    return shutil.get_terminal_size().columns


def folded(sentence: str) -> str:
    """Break a long line between its words, where the terminal would break it anywhere."""
    if len(sentence) <= width():
        return sentence
    import textwrap

    return textwrap.fill(sentence, width(), break_on_hyphens=False, break_long_words=False)


def show_file(text: str) -> None:
    """Print the text of a file, which is UTF-8 whatever the locale."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    show(text, end="")


def show_json(record: dict[str, Any]) -> None:
    text = json.dumps(record, allow_nan=False) + "\n"
    printed_so_far.has_shown_json = True
    for at in range(0, len(text), _WHOLE_WRITE):
        show(text[at : at + _WHOLE_WRITE], end="")


def warn(message: str) -> None:
    show_aside(f"warning: {message}")


def complain(message: str) -> None:
    show_aside(f"error: {message}")


def show_aside(text: str, end: str = "\n") -> None:
    """Print on standard error. If that is full or closed, there is nobody left to tell."""
    if sys.stderr is not None:
        try:
            print(text, end=end, file=sys.stderr, flush=True)
        except OSError:
            _discard(sys.stderr)


def _discard(stream: TextIO) -> None:
    """Otherwise the interpreter meets the same error as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def plain_warnings(strict: bool = False, printed: bool = True) -> Iterator[list[str]]:
    """Collect the warnings, and print each as one line. With `strict`, any is an error."""
    messages: list[str] = []

    def take(message: object, *_: object, **__: object) -> None:
        messages.append(str(message))
        if printed:
            printed_so_far.warnings.append(str(message))
            warn(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = take
        yield messages
    if strict:
        refuse_warnings(messages)


def refuse_warnings(messages: list[str]) -> None:
    if messages:
        raise ModelError(f"--strict allows no warning, and there {_there_are(len(messages))}")


def _there_are(count: int) -> str:
    return "is one" if count == 1 else f"are {count:,}"


class LiveLine:
    """One line on standard error that is rewritten in place, on a terminal only."""

    def __init__(self) -> None:
        self.enabled = sys.stderr is not None and sys.stderr.isatty()
        self._width = 0
        self._lock = threading.RLock()

    def draw(self, text: str) -> None:
        if self.enabled:
            with self._lock, suppress(OSError):
                text = text[: (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1]
                show_aside(f"\r{text:{self._width}}", end="")
                self._width = len(text)

    def erase(self) -> None:
        if self._width:
            show_aside(f"\r{'':{self._width}}\r", end="")
            self._width = 0

    @contextmanager
    def cleared(self) -> Iterator[None]:
        """Erase the line, and keep it away while the block prints."""
        with self._lock:
            self.erase()
            yield

    @contextmanager
    def ticking(self, describe: Callable[[float], str]) -> Iterator[None]:
        """Redraw the line each second, from the seconds so far, however silent the block is."""
        began, done = monotonic(), threading.Event()

        def tick() -> None:
            while not done.wait(_TICK_SECONDS):
                self.draw(describe(monotonic() - began))

        ticker = threading.Thread(target=tick, daemon=True)
        if self.enabled:
            ticker.start()
        try:
            yield
        finally:
            done.set()
            if self.enabled:
                ticker.join()
            self.erase()
