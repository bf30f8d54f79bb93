"""What `lp_solve` prints, from `-S2` upward."""

import re

from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.io.solutions.listing import NO_PLAN, Listing, note_rounded_integers, word
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.values import parse_values

SIGNATURE = re.compile(
    rb"(?m)^[ \t]*+(?:Value of objective function:|Actual values of the variables:"
    rb"|This problem is (?:infeasible|unbounded))"
)

_OBJECTIVE = re.compile(rb"Value of objective function:[ \t]*+(\S+)")
_VALUES = b"Actual values of the variables:"
_NEXT_PART = re.compile(
    rb"(?m)^[ \t]*+(?:Actual values of the constraints:|Objective function limits:"
    rb"|Dual values with |Tableau at iter |CPU Time for )"
)
_INFINITY = 10**30


def lp_solve_listing(text: bytes, model: Model, notes: Notes) -> Listing:
    """With `-i` each improved plan is printed, and the last one counts."""
    if (at := text.rfind(_VALUES)) < 0:
        cause = "lp_solve has listed no values: run it with -S3"
        raise Fault(None, cause if _OBJECTIVE.search(text) else NO_PLAN)
    start = at + len(_VALUES)
    end = found.start() if (found := _NEXT_PART.search(text, start)) else len(text)
    block = b" " * start + text[start:end]  # at the offsets that messages need
    # With `-ia` only the non-zero values are listed, of which there may be none.
    values = parse_values(block, set(model.column_names)) if block.strip() else {}
    for name in (name for name, value in values.items() if abs(value) >= _INFINITY):
        raise Fault(at, f"column {quote(name)} is at lp_solve's infinity, so there is no plan")
    note_rounded_integers(values, model, at, notes)
    return Listing(values, word([None, *_OBJECTIVE.finditer(text, 0, at)][-1]))
