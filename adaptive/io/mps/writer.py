"""A model as free-format MPS text; the fixed format has no room for every digit."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from adaptive.core.decimals import ExactNumbers, exact_numbers, exact_objectives
from adaptive.core.errors import ModelError
from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.io.text.formatting import (
    INFINITY,
    Formatter,
    columns_with_a_gap,
    plain_characters,
    unused,
)
from adaptive.io.text.goals import ranks_to_write

# HiGHS takes these for a section even in an indented record, and then reads another model.
_HEADERS = ("NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION")


def mps_text(model: Model, formatter: Formatter) -> str:
    numbers = exact_numbers(model)
    rows, objectives = formatter.row_names(model, _mended)
    columns = _column_names(model, formatter)
    costs = dict(zip(objectives, exact_objectives(model), strict=True))
    # Plain N rows serve unless an objective has a rank or a sense of its own.
    ranked = any(model._ranks) or any(o.sense != model.sense for o in model.more_objectives)
    ranks = ranks_to_write(model) if ranked else [[] for _ in objectives]
    limits = list(zip(rows, numbers.row_lower, numbers.row_upper, strict=True))
    sides = [(name, _right_side(name, lower, upper, formatter)) for name, lower, upper in limits]
    sides += [(name, formatter.number(-c[-1], "the objective")) for name, c in costs.items()]
    # HiGHS takes a set that is named like a row or a column for that row or column.
    taken = {*rows, *objectives, *columns}
    rhs_set, range_set, bound_set = (unused(name, taken) for name in ("RHS", "RANGE", "BOUND"))
    ranges = [
        _record("", range_set, name, _range(name, lower, upper, formatter))
        for name, lower, upper in limits
        if lower is not None and upper is not None and lower != upper
    ]
    is_semi = columns_with_a_gap(model)
    bounds = [
        _record(kind, bound_set, name, value)
        for j, name in enumerate(columns)
        for kind, value in (_semi_bounds if is_semi[j] else _bounds)(
            name, numbers, j, bool(model.integer[j]), formatter
        )
    ]
    lines = [
        f"NAME {' '.join(map(plain_characters, model.name.split()))}".rstrip(),
        *(["OBJSENSE", "    MAX"] if model.sense == "max" else []),
        "ROWS",
        *(_record("N", name, *rank) for name, rank in zip(objectives, ranks, strict=True)),
        *(_record(_row_type(lower, upper), name) for name, lower, upper in limits),
        "COLUMNS",
        *_columns(model, numbers, costs, rows, columns, formatter),
        "RHS",
        *(_record("", rhs_set, name, side) for name, side in sides if side != "0"),
        *(["RANGES", *ranges] if ranges else []),
        *(["BOUNDS", *bounds] if bounds else []),
        *(["SOS", *_sets(model, columns, formatter)] if model.sos else []),
        *(["INDICATORS"] if model.indicators else []),
        *(_record("IF", rows[i], columns[j], str(value)) for i, j, value in model.indicators),
        "ENDATA",
    ]
    return "\n".join(lines) + "\n"


def _column_names(model: Model, formatter: Formatter) -> list[str]:
    """SCIP takes a set's member that is called S1 or S2 for the start of another set."""
    members = {model.column_names[j] for each in model.sos for j in each.columns}
    mistakable = members & {"S1", "S2"}
    return formatter.names(
        "column", model.column_names, lambda name: "_" * (name in mistakable) + _mended(name)
    )


def _row_type(lower: Fraction | None, upper: Fraction | None) -> str:
    """A free row is an L row without a limit, since readers drop a second N row."""
    return "L" if lower is None else "E" if lower == upper else "G"


def _right_side(
    name: str, lower: Fraction | None, upper: Fraction | None, formatter: Formatter
) -> str:
    side = upper if lower is None else lower
    return INFINITY if side is None else formatter.limit(side, f"row {quote(name)}")


def _range(name: str, lower: Fraction, upper: Fraction, formatter: Formatter) -> str:
    if lower > upper:
        raise ModelError(f"the limits of row {quote(name)} cross, which MPS cannot say: write LP")
    return formatter.limit(upper - lower, f"the range of row {quote(name)}")


def _columns(
    model: Model,
    numbers: ExactNumbers,
    costs: dict[str, list[Fraction]],
    rows: list[str],
    columns: list[str],
    formatter: Formatter,
) -> Iterator[str]:
    """A column with no entry is declared by its cost of 0."""
    start, index = model.matrix.start.tolist(), model.matrix.index.tolist()
    for integer, run in groupby(range(len(columns)), key=lambda j: model.integer[j]):
        if integer:
            yield _record("", "MARKER", "'MARKER'", "'INTORG'")
        for j in run:
            entries = [(name, c[j]) for name, c in costs.items() if c[j]]
            entries += [(rows[index[k]], numbers.A[k]) for k in range(start[j], start[j + 1])]
            place = f"column {quote(columns[j])}"
            for row, value in entries or [(next(iter(costs)), Fraction(0))]:
                yield _record("", columns[j], row, formatter.number(value, place))
        if integer:
            yield _record("", "MARKER", "'MARKER'", "'INTEND'")


def _bounds(
    name: str, numbers: ExactNumbers, j: int, integer: bool, formatter: Formatter
) -> Iterator[tuple[str, str]]:
    """Also state the defaults that readers doubt: under a negative UP, and of an integer column."""
    lower, upper, place = numbers.lower[j], numbers.upper[j], f"column {quote(name)}"
    if lower == upper:
        yield ("FR", "") if lower is None else ("FX", formatter.limit(lower, place))
        return
    if lower is None:
        yield "MI", ""
    elif lower or (upper is not None and upper < 0):
        yield "LO", formatter.limit(lower, place)
    if upper is not None:
        yield "UP", formatter.limit(upper, place)
    elif integer:
        yield "PL", ""


def _semi_bounds(
    name: str, numbers: ExactNumbers, j: int, integer: bool, formatter: Formatter
) -> Iterator[tuple[str, str]]:
    """Readers disagree on a missing LO, and on an SC of 0, which plain bounds can replace."""
    lower, upper, place = numbers.lower[j], numbers.upper[j], f"column {quote(name)}"
    lower = upper if upper == 0 else lower
    yield ("MI", "") if lower is None else ("LO", formatter.limit(lower, place))
    kind = "UP" if upper == 0 else "SI" if integer else "SC"
    yield kind, INFINITY if upper is None else formatter.limit(upper, place)


def _sets(model: Model, columns: list[str], formatter: Formatter) -> Iterator[str]:
    names = formatter.names("set", [each.name for each in model.sos], _mended_set)
    for name, each in zip(names, model.sos, strict=True):
        yield _record(f"S{each.kind}", name)
        for j, weight in zip(each.columns, formatter.weights(each), strict=True):
            yield _record("", columns[j], weight)


def _mended_set(name: str) -> str:
    """A name that begins like a number, or holds a colon, could pass for a weight."""
    name = _mended(name).replace(":", "_")
    return "_" + name if name[0] in "+-.,0123456789" else name


def _record(kind: str, *fields: str) -> str:
    """Short fields fall in the columns of the fixed format."""
    return f" {kind:2} {'  '.join(f'{field:8}' for field in fields)}".rstrip()


def _mended(name: str) -> str:
    """Return a name that cannot pass for a comment, a marker or a section."""
    name = plain_characters(name)
    mistakable = name.upper() in ("", "'MARKER'", *_HEADERS) or name.startswith("$")
    return "_" + name if mistakable else name
