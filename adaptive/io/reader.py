"""Read a model: tell its format by content, and hand it to that format's reader."""

import re

from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.parsing import parse_source
from adaptive.io.text.signatures import written_by
from adaptive.io.text.source import Source

_BLANKS_AND_COMMENTS = re.compile(rb"(?:\s++|[*\\#].*+)*+")
_ALL_COMMENTS = rb"(?:\s++|[*\\#].*+|//.*+|/\*(?s:.*?)\*/)*+"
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
    start = _start(text)
    if start == len(text):
        raise Fault(None, "the file holds only comments" if text.strip() else "the file is empty")
    if _MPS_START.match(text, start):
        from adaptive.io.mps.reader import read_mps

        return read_mps(text, start, notes)
    if re.match(_VLP_START, text):
        from adaptive.io.vlp import read_vlp

        return read_vlp(text)
    is_lp = _LP_START.match(text, _start(text, _ALL_COMMENTS)) is not None
    try:
        return _read_lp(text, start, is_lp, notes)
    except Fault as fault:
        from adaptive.io.foreign import foreign_language

        raise foreign_language(text, may_be_table=not is_lp) or fault from None


def _start(text: bytes, comments: bytes | re.Pattern[bytes] = _BLANKS_AND_COMMENTS) -> int:
    found = re.match(comments, text)
    return found.end() if found else 0


def _read_lp(text: bytes, start: int, is_lp: bool, notes: Notes) -> Model:
    from adaptive.io.lp.typed.reader import read_typed

    program = written_by(text, _start(text, _ALL_COMMENTS))
    has_end = is_lp and re.search(rb"(?i)\n\s*+end\s*+\Z", text[-1000:]) is not None
    is_commented = text.startswith((b"/*", b"//"), start)
    if not has_end if is_commented else _is_lp_solve(text, start):
        from adaptive.io.lp.lp_solve import read_lp_solve

        is_signed = program == "lp_solve"
        return read_typed(text, notes, lambda t, n: read_lp_solve(t, _start(t), n, is_signed), True)
    if is_lp:
        from adaptive.io.lp.reader import read_lp

        if program in ("Gurobi", "SCIP", "PuLP"):
            from adaptive.io.lp.spaced import whole_words

            start = _start(text, _ALL_COMMENTS)
            if marks := whole_words(text, start, notes):  # no habit of typing may alter them
                return read_lp(text, start, notes, marks)
        return read_typed(text, notes, lambda t, n: read_lp(t, _start(t, _ALL_COMMENTS), n), False)
    found = quote(text[start : start + 200].partition(b"\n")[0])
    raise Fault(
        start,
        f"not a model: MPS begins with NAME or ROWS and LP with Minimize or Maximize, not {found}",
    )


def _is_lp_solve(text: bytes, start: int) -> bool:
    """Its statements end in semicolons, which CPLEX LP may have in names and comments."""
    end = text.find(b";", start)
    if end < 0 or text.find(b"\\", start, end) >= 0:
        return False
    if _LP_START.match(text, start):
        return not re.compile(_LP_END).search(text, end)
    return bool(re.compile(rb"(?m);[ \t]*+(?:/[*/]|#|$)").search(text, end))
