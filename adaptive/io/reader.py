"""Read a model: tell its format by content, and hand it to that format's reader."""

import re

from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.parsing import parse_source
from adaptive.io.text.source import Source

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


def _parse(text: bytes, notes: Notes) -> Model:
    comments = _BLANKS_AND_COMMENTS.match(text)
    start = comments.end() if comments else 0
    if start == len(text):
        raise Fault(None, "the file holds only comments" if text.strip() else "the file is empty")
    if _MPS_START.match(text, start):
        from adaptive.io.mps.reader import read_mps

        return read_mps(text, start, notes)
    if re.match(_VLP_START, text):
        from adaptive.io.vlp import read_vlp

        return read_vlp(text)
    if _is_lp_solve(text, start):
        from adaptive.io.lp.lp_solve import read_lp_solve

        return read_lp_solve(text, start, notes)
    if _LP_START.match(text, start):
        from adaptive.io.lp.reader import read_lp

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
