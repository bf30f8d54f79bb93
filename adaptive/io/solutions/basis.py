"""A support in the MPS basis format.

Rows start in the support and columns at their lower bounds. `XU column row` and `XL column row`
swap the two, leaving the row at its upper or lower bound. `UL` and `LL` place a column. A row with
only one limit is at that one, and is written with `XL`, as CPLEX and lp_solve expect.
"""

import re
from collections.abc import Mapping

import numpy as np

from adaptive.core.model import Model
from adaptive.core.support import AT_LOWER, AT_UPPER, IN_SUPPORT, Support
from adaptive.core.text import printable, quote
from adaptive.io.text.messages import Fault
from adaptive.io.text.parsing import parse_source
from adaptive.io.text.source import Source

_PLACES = {"XL": AT_LOWER, "XU": AT_UPPER, "LL": AT_LOWER, "UL": AT_UPPER}
_LONGEST_RECORD = 30_000


def basis_text(model: Model, support: Support) -> str:
    """Names of up to eight characters fall into the fixed format's fields."""
    outside = iter(np.flatnonzero(support.rows != IN_SUPPORT).tolist())
    lines = [f"NAME          {printable(model.name)}".rstrip()]
    for name, place in zip(model.column_names, support.columns.tolist(), strict=True):
        if place == IN_SUPPORT:
            i = next(outside)
            is_ranged = -np.inf < model.row_lower[i] < model.row_upper[i] < np.inf
            kind = "XU" if is_ranged and support.rows[i] == AT_UPPER else "XL"
            lines.append(f" {kind} {name:8}  {model.row_names[i]}")
        elif place == AT_UPPER:
            # CLP skips the line unless the second field, which means nothing here, is filled.
            lines.append(f" UL {name:8}  _dummy_")
    return "\n".join([*lines, "ENDATA\n"])


def read_basis(source: Source, model: Model) -> Support:
    """Errors are those of `read`. Values after the names, which some solvers add, are ignored."""
    return parse_source(source, lambda text, _: _Reader(model).parse(text))


class _Reader:
    def __init__(self, model: Model) -> None:
        m, n = model.shape
        self._columns = {name: j for j, name in enumerate(model.column_names)}
        self._rows = {name: i for i, name in enumerate(model.row_names)}
        self._support = Support(np.full(n, AT_LOWER, np.int8), np.full(m, IN_SUPPORT, np.int8))
        self._has_only_upper = np.isinf(model.row_lower) & np.isfinite(model.row_upper)
        self._placed: set[str] = set()

    def parse(self, text: bytes) -> Support:
        for line in re.finditer(rb"\S.*", text):
            if len(line[0]) > _LONGEST_RECORD:
                raise Fault(line.start(), f"a line has more than {_LONGEST_RECORD:,} bytes")
            first, rest = (*line[0].decode().split(maxsplit=1), "", "")[:2]
            kind = first.upper()
            if kind == "ENDATA":
                return self._support
            if kind in _PLACES:
                self._place(kind, rest, line.start())
            elif kind != "NAME" and not kind.startswith("*"):
                expected = "expected XU, XL, UL or LL, as in an MPS basis file"
                raise Fault(line.start(), f"{expected}, not {quote(first)}")
        if not text.strip():
            raise Fault(None, "the file is empty")
        raise Fault(len(text), "there is no ENDATA: the file is truncated")

    def _place(self, kind: str, record: str, at: int) -> None:
        column, rest = _leading_name(record, self._columns, "column", at, kind[0] == "X")
        if column in self._placed:
            raise Fault(at, f"column {quote(column)} is placed a second time")
        self._placed.add(column)
        if kind in ("UL", "LL"):
            self._support.columns[self._columns[column]] = _PLACES[kind]
            return
        row, _ = _leading_name(rest, self._rows, "row", at, False)
        if self._support.rows[self._rows[row]] != IN_SUPPORT:
            raise Fault(at, f"row {quote(row)} is placed a second time")
        self._support.columns[self._columns[column]] = IN_SUPPORT
        i = self._rows[row]
        self._support.rows[i] = AT_UPPER if self._has_only_upper[i] else _PLACES[kind]


def _leading_name(
    record: str, known: Mapping[str, int], kind: str, at: int, more_follows: bool
) -> tuple[str, str]:
    """Split off the longest known name that begins the record: names may hold blanks."""
    ends = [word.end() for word in re.finditer(r"\S+", record)]
    if not ends:
        raise Fault(at, f"the name of a {kind} is missing")
    for end in reversed(ends[:-1] if more_follows and ends[1:] else ends):
        if record[:end] in known:
            return record[:end], record[end:].lstrip()
    raise Fault(at, f"the model has no {kind} {quote(record[: ends[0]])}")
