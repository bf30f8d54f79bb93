"""The iteration log, for the libraries that may want it on the screen, in a file, or both."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from adaptive.core.keywords import bad_value


class _Copies(io.TextIOBase):
    def __init__(self, streams: list[TextIO]) -> None:
        self._streams = streams

    def write(self, text: str) -> int:
        for stream in self._streams:
            stream.write(text)
            stream.flush()
        return len(text)


@contextmanager
def logged(is_shown: bool, name: str, path: object) -> Iterator[Any]:
    """Give the value for `log=`. `name` is the library's keyword for the path."""
    if not path:
        yield is_shown
        return
    if not isinstance(path, str | os.PathLike):
        raise bad_value(name, "a path", path)
    with open(path, "w", encoding="utf-8") as file:
        yield _Copies([file, sys.stdout]) if is_shown else file
