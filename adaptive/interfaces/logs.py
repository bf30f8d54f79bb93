"""The iteration log, for the libraries that may want it on the screen, in a file, or both."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TextIO


class _Copies(io.TextIOBase):
    def __init__(self, streams: list[TextIO]) -> None:
        self._streams = streams

    def write(self, text: str) -> int:
        for stream in self._streams:
            stream.write(text)
            stream.flush()
        return len(text)


@contextmanager
def logged(is_shown: bool, path: str | None) -> Iterator[bool]:
    """Give the value for `log=`. What the block prints goes where it was asked for."""
    if not path:
        yield bool(is_shown)
        return
    screen = [sys.stdout] if is_shown else []
    with open(path, "w", encoding="utf-8") as file, redirect_stdout(_Copies([file, *screen])):
        yield True
