"""The sections of an MPS file, and whether its format is free or fixed."""

import re

from adaptive.core.model import Model
from adaptive.core.options import Sense
from adaptive.core.text import quote
from adaptive.io.mps._scanner import MpsScanner
from adaptive.io.mps.model import MpsContent, build_model
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.signatures import Program, written_by

_QUADRATIC = (b"QUADOBJ", b"QMATRIX", b"QSECTION", b"QCMATRIX")
_UNSUPPORTED = {
    **dict.fromkeys(_QUADRATIC, "quadratic terms"),
    b"CSECTION": "cones",
    b"GENCONS": "general constraints",
    b"PWLOBJ": "piecewise-linear objectives",
    b"SCENARIOS": "several scenarios",
}
# Rows that CPLEX, Gurobi and Xpress hold back until they are needed. For us they are rows.
_POOLS = (b"LAZYCONS", b"USERCUTS", b"DELAYEDROWS", b"MODELCUTS")
_CONDITIONS = (b"SOS", b"INDICATORS")
_SETTINGS = (b"NAME", b"OBJSENSE", b"OBJSENS", b"OBJNAME")
# Each section of records, and the one that must come before it.
_RECORDS = {
    b"ROWS": None,
    **dict.fromkeys(_POOLS, b"ROWS"),
    b"COLUMNS": b"ROWS",
    b"RHS": b"COLUMNS",
    b"RANGES": b"COLUMNS",
    b"BOUNDS": b"COLUMNS",
    **dict.fromkeys(_CONDITIONS, b"COLUMNS"),
}
_NO_END = "the file ends without ENDATA, so it may be truncated"

# Skips blank lines and comments, and captures the next line.
_LINE = re.compile(rb"(?:[^\S\n]*+\n|\*.*+\n?)*+(.*+)\n?")


def read_mps(text: bytes, start: int, notes: Notes) -> Model:
    """Read the MPS text whose first header is at `start`.

    Free format also reads every fixed file without blanks in its names, and such a blank upsets
    the count of fields. So fixed format is tried only where free format fails.
    """
    faults = []
    for fixed in (False, True):
        found = Notes()
        try:
            content = _Sections(text, fixed, found, written_by(text, start)).read(start)
        except Fault as fault:
            faults.append(fault.with_traceback(None))
        else:
            notes.update(found)
            return build_model(text, content, notes)
    # The format that got further is the file's own.
    raise _blame_truncation(text, max(faults, key=lambda fault: fault.at or 0))


def _blame_truncation(text: bytes, fault: Fault) -> Fault:
    on_last_line = text.find(b"\n", fault.at) < 0
    if on_last_line and fault.cause != _NO_END and b"ENDATA" not in text[fault.at :].upper():
        return Fault(fault.at, f"{_NO_END}: {fault.cause}")
    return fault


def _is_header(line: bytes) -> bool:
    """Tell a header from a record that is not indented, such as `RHS need 4`."""
    words = line.upper().split(maxsplit=2)
    if words[0] in _RECORDS or words[0] == b"SCENARIOS":
        return len(words) < 3
    return len(words) == 1 or words[0] in _UNSUPPORTED or words[0] in (*_SETTINGS[1:], b"ENDATA")


class _Sections:
    """One pass over the file, in one of the two formats."""

    def __init__(self, text: bytes, fixed: bool, notes: Notes, program: Program | None) -> None:
        self.text = text
        self.notes = notes
        omits_empty_columns = program in ("lp_solve", "OR-Tools")
        scanner = MpsScanner(text, fixed, omits_empty_columns, _is_header, notes)
        self.content = MpsContent(scanner, program)
        self.seen: set[bytes] = set()
        self.at = 0

    def read(self, start: int) -> MpsContent:
        self.at = start
        while True:
            at, line = self._next_line()
            word, *rest = line.split(maxsplit=1)
            keyword = b"SOS" if word.upper() == b"SETS" else word.upper()
            if keyword == b"ENDATA":
                break
            self._admit(at, keyword, line)
            if keyword in _RECORDS:
                self._records(at, keyword, rest)
            else:
                self._setting(at, keyword, b"".join(rest))
        if b"ROWS" not in self.seen:
            raise Fault(at, "there is no ROWS section")
        self._check_tail()
        if self.content.sense is None:
            self._sense_from_comment(start)
        return self.content

    def _next_line(self) -> tuple[int, bytes]:
        match = _LINE.match(self.text, self.at)
        if match is None or not match[1].strip():
            raise Fault(len(self.text), _NO_END)
        self.at = match.end()
        return match.start(1), match[1].strip()

    def _admit(self, at: int, keyword: bytes, line: bytes) -> None:
        if keyword in _UNSUPPORTED:
            raise _unsupported(at, keyword)
        if keyword not in _RECORDS and keyword not in _SETTINGS:
            raise Fault(at, f"expected the name of a section, not {quote(line)}")
        if keyword in self.seen and keyword not in (*_POOLS, b"SOS"):
            raise Fault(at, f"there is a second {keyword.decode()} section")
        before = _RECORDS.get(keyword)
        if before and before not in self.seen:
            raise Fault(at, f"{keyword.decode()} must come after a {before.decode()} section")
        if keyword in _POOLS and b"COLUMNS" in self.seen:
            raise Fault(at, f"{keyword.decode()} must come before the COLUMNS section")
        self.seen.add(keyword)

    def _records(self, at: int, keyword: bytes, rest: list[bytes]) -> None:
        if rest and len(rest[0].split()) > 1 and not rest[0].startswith((b"$", b"*")):
            raise Fault(at, f"unexpected {quote(rest[0])} after {keyword.decode()}")
        scanner = self.content.scanner
        if keyword == b"ROWS" or keyword in _POOLS:
            self.at = scanner.read_rows(self.at)
        elif keyword == b"COLUMNS":
            self.at = scanner.read_columns(self.at)
        elif keyword == b"BOUNDS":
            self.at = scanner.read_bounds(self.at)
        elif keyword in _CONDITIONS:
            self._conditions(keyword)
        else:
            entries = self.content.rhs if keyword == b"RHS" else self.content.ranges
            self.at = scanner.read_sides(self.at, entries)

    def _conditions(self, keyword: bytes) -> None:
        from adaptive.io.mps.conditions import Records, read_indicators, read_sets

        records: Records = []
        self.at = self.content.scanner.read_fields(self.at, records)
        read = read_sets if keyword == b"SOS" else read_indicators
        read(records, self.content.scanner, self.content.conditions)

    def _setting(self, at: int, keyword: bytes, value: bytes) -> None:
        if keyword == b"NAME":
            # Netlib puts remarks after the name: `BOEING1  (FLAPINTL)`.
            self.content.name = re.split(rb"\s[\s(]", value, maxsplit=1)[0].decode()
            return
        if not value:
            at, value = self._next_line()
        if keyword == b"OBJNAME":
            self.content.objective = at, value.decode()
        else:
            self.content.sense = _sense(at, value)

    def _check_tail(self) -> None:
        """Look past ENDATA, where some writers put the quadratic part of a model."""
        match = _LINE.match(self.text, self.at)
        if match is None or not match[1].strip():
            return
        headers = re.compile(rb"(?im)^(%b)\b" % b"|".join(_UNSUPPORTED))
        if header := headers.search(self.text, self.at):
            raise _unsupported(header.start(), header[1].upper())
        if header := re.compile(rb"(?im)^(SOS|SETS|INDICATORS)\b").search(self.text, self.at):
            raise Fault(header.start(), f"the section {quote(header[1])} must come before ENDATA")
        self.notes.add(match.start(1), "the text after ENDATA is ignored")

    def _sense_from_comment(self, start: int) -> None:
        at = self.text[:start].upper().find(b"*SENSE:MAX")
        if at >= 0:
            self.content.sense = "max"
            self.notes.add(at, "maximising as PuLP's comment *SENSE says; most solvers ignore it")


def _unsupported(at: int, keyword: bytes) -> Fault:
    return Fault(at, f"{_UNSUPPORTED[keyword]} (section {keyword.decode()}) are not supported")


def _sense(at: int, word: bytes) -> Sense:
    if not re.fullmatch(rb"(?i)(max|min)(imi[sz]e|imum)?", word):
        raise Fault(at, f"OBJSENSE is MAX or MIN, not {quote(word)}")
    return "max" if word.lower().startswith(b"max") else "min"
