"""Run a parser on a source, and turn its offsets into lines for the user."""

from collections.abc import Callable
from typing import TypeVar

from adaptive.core.errors import ReadError, ReadWarning, warn
from adaptive.io.text.encoding import normalise
from adaptive.io.text.messages import Fault, Notes, excerpt, line_of
from adaptive.io.text.source import Source, read_bytes, source_name

_Content = TypeVar("_Content")


def parse_source(source: Source, parse: Callable[[bytes, Notes], _Content]) -> _Content:
    """Parse the text of a source, and report faults and notes by file and line."""
    file = source_name(source)
    text = b""
    notes = Notes()
    try:
        text = normalise(read_bytes(source), notes)
        content = parse(text, notes)
    except Fault as fault:
        if fault.at is None:
            raise ReadError(file, None, fault.cause) from None
        line, shown = line_of(text, fault.at), excerpt(text, fault.at)
        hint = "; the line holds a terminal's escape codes" if "\\x1b[" in shown else ""
        raise ReadError(file, line, fault.cause + hint, shown) from None
    except MemoryError:
        raise ReadError(file, None, "there is not enough memory to read the file") from None
    for at, message in notes.messages(text):
        warn(ReadWarning(f"{file}:{line_of(text, at)}: {message}"))
    return content
