"""Read a model: fetch the text, tell its format, and turn offsets into lines for the user."""

import re
import warnings
from collections.abc import Callable
from typing import TypeVar

from adaptive.errors import ReadError, ReadWarning
from adaptive.io.encoding import normalise
from adaptive.io.messages import Fault, Notes, excerpt, line_of, quote
from adaptive.io.source import Source, read_bytes, source_name
from adaptive.model import Model

_Content = TypeVar("_Content")

_BLANKS_AND_COMMENTS = re.compile(rb"(?:\s++|[*\\].*+)*+")
_MPS_START = re.compile(rb"(?i)(?:NAME|ROWS|OBJSENSE?|OBJNAME)(?!\S)")
_LP_START = re.compile(rb"(?i)(?:max|min)(?:imi[sz]e|imum)?\b")
_LP_END = rb"(?im)^[ \t]*+end[ \t]*+(?:\\|$)"
_VLP_START = rb"(?:\s++|c.*+)*+p[ \t]++vlp\b"


def read(source: Source) -> Model:
    """Read an MPS, LP, lp_solve or VLP model from a path, an open file, or "-" for standard input.

    The format, the encoding and any gzip, bzip2 or xz compression are told by content. A file
    that cannot be read raises `ReadError`; one that other solvers may read differently gives a
    `ReadWarning`.
    """
    return parse_source(source, _parse)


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
    for at, message in notes.messages():
        warnings.warn(ReadWarning(f"{file}:{line_of(text, at)}: {message}"), stacklevel=3)
    return content


def _parse(text: bytes, notes: Notes) -> Model:
    comments = _BLANKS_AND_COMMENTS.match(text)
    start = comments.end() if comments else 0
    if start == len(text):
        raise Fault(None, "the file holds only comments" if text.strip() else "the file is empty")
    if _MPS_START.match(text, start):
        from adaptive.io.mps import read_mps

        return read_mps(text, start, notes)
    if re.match(_VLP_START, text):
        from adaptive.io.vlp import read_vlp

        return read_vlp(text)
    if _is_lp_solve(text, start):
        from adaptive.io.lp_solve import read_lp_solve

        return read_lp_solve(text, start, notes)
    if _LP_START.match(text, start):
        from adaptive.io.lp import read_lp

        return read_lp(text, start, notes)
    found = quote(text[start : start + 200].partition(b"\n")[0])
    raise Fault(
        start,
        f"not a model: MPS begins with NAME or ROWS and LP with Minimize or Maximize, not {found}",
    )


def _is_lp_solve(text: bytes, start: int) -> bool:
    """Its statements end in semicolons, which CPLEX LP may have in names and comments."""
    if text.startswith((b"/*", b"//"), start):
        return True
    end = text.find(b";", start)
    if end < 0 or text.find(b"\\", start, end) >= 0:
        return False
    if _LP_START.match(text, start):
        return not re.compile(_LP_END).search(text, end)
    return bool(re.compile(rb"(?m);[ \t]*+(?:/[*/]|$)").search(text, end))
