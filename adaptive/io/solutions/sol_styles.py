"""Tell the styles of solution files apart, and reduce the plainer ones to `name value` lines.

What is not a name or a value is overwritten by blanks, so that messages still give the right lines.
A line that fits no style is left as it is, to be refused: it must not pass for a zero.
"""

import re

from adaptive.core.model import Model
from adaptive.io.solutions import cplex, glpk, lp_solve
from adaptive.io.solutions.listing import NO_PLAN, Listing, word
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.values import parse_values

Stated = re.Match[bytes] | None  # its group is the objective

_STYLES = (
    (cplex.SIGNATURE, cplex.cplex_listing),
    (glpk.RAW_SIGNATURE, glpk.raw_listing),
    (glpk.REPORT_SIGNATURE, glpk.report_listing),
    (lp_solve.SIGNATURE, lp_solve.lp_solve_listing),
)
_OBJECTIVE = re.compile(
    rb"(?im)^[ \t]*(?:#[ \t]*objective(?: value)?[ \t]*[:=]|=obj=|objective value:"
    rb"|[a-z ()-]{1,80} - objective value)[ \t]*(\S+)[ \t]*$"
)
_NO_PLAN = re.compile(
    rb"(?m)^(?:=infeas=|no solution available|# Primal solution values\s+None)[ \t]*$"
)
_SCIP_EXTRAS = re.compile(rb"(?m)^[ \t]*solution status:.*|\(obj:[^)\n]{0,60}\)")
_CBC_LINE = re.compile(rb"(?m)^[ \t*]*+\d++[ \t]++(\S++[ \t]++\S++)[ \t]++\S++[ \t]*$")
_CBC_FIRST_LINE = re.compile(rb"(?m)^[ \t*]*+0[ \t]")
_HIGHS_START = re.compile(rb"\s*Model status\s")
_HIGHS_OBJECTIVE = re.compile(rb"(?m)^[ \t]*Objective[ \t]+(\S+)[ \t]*$")
_HIGHS_COLUMNS = re.compile(
    rb"(?ms)^[ \t]*# Columns (-?)\d[^\n]*(.*?)(?:^[ \t]*# (?:Rows|Dual|Basis)|\Z)"
)
_HIGHS_SPARSE_LINE = re.compile(rb"(?m)^[ \t]*+(\S++[ \t]++\S++)[ \t]++\d++[ \t]*$")


def is_record(text: bytes) -> bool:
    return bool(re.match(rb'\s*\{\s*["}]', text))


def sol_listing(text: bytes, model: Model, notes: Notes) -> Listing:
    """Return the values of any solution file but our record."""
    for signature, listing in _STYLES:
        if signature.search(text):
            return listing(text, model, notes)
    names = set(model.column_names)
    try:
        return _listed_values(text, names)
    except Fault:
        from adaptive.io.solutions.tables import csv_values

        if (values := csv_values(text, names)) is None:
            raise
        return Listing(values)


def _listed_values(text: bytes, names: set[str]) -> Listing:
    """Read a file of ours, Gurobi's, SCIP's, HiGHS's or CBC's."""
    text, stated = _plain_values(text)
    # Some solvers list only the non-zero values, of which there may be none.
    if stated and not re.sub(rb"(?m)^# .*", b"", text).strip():
        return Listing({}, word(stated))
    return Listing(parse_values(text, names), word(stated))


def _plain_values(text: bytes) -> tuple[bytes, Stated]:
    if found := _NO_PLAN.search(text):
        raise Fault(found.start(), NO_PLAN)
    if _HIGHS_START.match(text):
        return _highs_values(text), _HIGHS_OBJECTIVE.search(text)
    stated = _OBJECTIVE.search(text)
    text = _OBJECTIVE.sub(_blanked, text)
    if stated and b" - objective" in stated[0]:
        return _cbc_values(text), stated
    return _SCIP_EXTRAS.sub(_blanked, text), stated


def _cbc_values(text: bytes) -> bytes:
    """If the rows are listed too, they come first, and the numbering then starts again."""
    firsts = [found.start() for found in _CBC_FIRST_LINE.finditer(text)]
    at = firsts[1] if len(firsts) == 2 else 0
    return _CBC_LINE.sub(_blanked, text[:at]) + _CBC_LINE.sub(_group_alone, text[at:])


def _highs_values(text: bytes) -> bytes:
    """The first block of columns is the plan. A negative count marks the sparse style."""
    block = _HIGHS_COLUMNS.search(text)
    if block is None:
        raise Fault(None, "this looks like a solution by HiGHS, but it has no `# Columns` line")
    values = _HIGHS_SPARSE_LINE.sub(_group_alone, block[2]) if block[1] else block[2]
    return b" " * block.start(2) + values


def _blanked(found: re.Match[bytes]) -> bytes:
    return b" " * len(found[0])


def _group_alone(found: re.Match[bytes]) -> bytes:
    return found[1].ljust(len(found[0]))
