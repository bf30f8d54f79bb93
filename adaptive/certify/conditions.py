"""Sets (SOS), semi-continuous columns and indicator rows, as `adaptive check` sees them."""

from copy import copy

from flint import fmpq

from adaptive.certify.rational_model import ZERO, Line, RationalModel, largest
from adaptive.core.conditions import SOS
from adaptive.core.parsed_solution import Vector


def as_chosen_by(model: RationalModel, x: Vector, ray: Vector | None) -> RationalModel:
    """Return the relaxation with the indicator rows and the ranges that x switches on."""
    chosen = copy(model)
    chosen.columns, chosen.rows = model.columns.copy(), model.rows.copy()
    for j, line in model.semis.items():
        is_nearer = not line.is_crossed and _distance(line, x[j]) < abs(x[j])
        is_on = is_nearer or (ray is not None and ray[j] != 0)
        chosen.columns[j] = line if is_on else line._replace(lower=ZERO, upper=ZERO)
    for (i, j, value), line in model.indicators.items():
        if abs(x[j] - value) <= fmpq(1, 2):
            chosen.rows[i] = line
    return chosen


def set_breach(members: SOS, x: Vector, ray: Vector | None) -> fmpq:
    """Return the largest magnitude that must be zero, under the kindest choice of neighbours.

    Whatever a ray moves grows without end, so it counts as at least 1.
    """
    sizes = [abs(x[j]) + (1 if ray and ray[j] else 0) for j in members.columns]
    worst = max(range(len(sizes)), key=sizes.__getitem__, default=0)
    firsts = range(max(worst - members.kind + 1, 0), worst + 1)
    return min(largest(sizes[:first] + sizes[first + members.kind :]) for first in firsts)


def with_zeros(model: RationalModel, chosen: RationalModel, x: Vector, tolerance: fmpq) -> Vector:
    """Return x with zero for what a condition counts as zero, since a big M would magnify it."""
    off = [j for j in model.semis if chosen.columns[j].lower == chosen.columns[j].upper == 0]
    members = [j for each in model.sets if set_breach(each, x, None) for j in each.columns]
    tiny = {j for j in off + members if abs(x[j]) <= tolerance}
    return [ZERO if j in tiny else value for j, value in enumerate(x)]


def impossible_set(model: RationalModel) -> str | None:
    """Name a set of which single rows and bounds keep too many members away from zero."""
    nonzero = model.nonzero_columns() if model.sets else set()
    for members in model.sets:
        places = [k for k, j in enumerate(members.columns) if j in nonzero]
        if places and places[-1] - places[0] >= members.kind:
            return members.name
    return None


def _distance(line: Line, value: fmpq) -> fmpq:
    below = ZERO if line.lower is None else line.lower - value
    above = ZERO if line.upper is None else value - line.upper
    return max(below, above, ZERO)
