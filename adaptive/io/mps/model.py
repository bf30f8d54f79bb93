"""What the records of an MPS file mean: the objective, ranges and default bounds."""

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from adaptive.core.matrix import Flags
from adaptive.core.model import Model
from adaptive.core.options import Sense
from adaptive.core.text import quote
from adaptive.io.mps._scanner import MpsScanner
from adaptive.io.text.conditions import WrittenConditions
from adaptive.io.text.entries import (
    ENTRY,
    Digits,
    Entries,
    as_entries,
    as_limits,
    negated,
    one_each,
)
from adaptive.io.text.goals import RANK_KEYS, Goal, row_of_goal
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.model_builder import ModelBuilder
from adaptive.io.text.signatures import Program

_RANK = re.compile(rb"(?:[ \t]++[-+.\d]\S*+){1,4}")


@dataclass
class MpsContent:
    """All that the sections say. `objective` is the offset and the value of OBJNAME."""

    scanner: MpsScanner
    program: Program | None
    rhs: bytearray = field(default_factory=bytearray)
    ranges: bytearray = field(default_factory=bytearray)
    conditions: WrittenConditions = field(default_factory=WrittenConditions)
    name: str = ""
    sense: Sense | None = None
    objective: tuple[int, str] | None = None


def build_model(text: bytes, content: MpsContent, notes: Notes) -> Model:
    scanner = content.scanner
    types = np.frombuffer(scanner.row_types, dtype="S1")
    rows = scanner.rows.strings()
    renumbered, goals = _renumber(text, content, types, rows)
    for buffer in (scanner.coefficients, content.rhs, content.ranges):
        row = as_entries(buffer)["row"]
        row[:] = renumbered[row]
    rows = [name for name, kept in zip(rows, (renumbered >= 0).tolist(), strict=True) if kept]
    builder = ModelBuilder(Digits(text), notes, rows, scanner.columns.strings())
    builder.conditions = conditions = content.conditions
    conditions.semis = as_entries(scanner.semis)
    conditions.indicators["row"] = renumbered[conditions.indicators["row"]]

    coefficients = as_entries(scanner.coefficients)
    builder.check_coefficients(coefficients)
    builder.set_objectives(goals, coefficients, _constants(content, notes))
    _set_row_limits(builder, content, types[renumbered >= 0])
    integer = np.frombuffer(scanner.integer, dtype=np.bool_)
    _set_bounds(builder, content, integer)
    used = coefficients["row"] >= 0
    return builder.finish(coefficients, used, integer, content.sense or "min", content.name)


def _renumber(
    text: bytes, content: MpsContent, types: NDArray[np.bytes_], rows: list[str]
) -> tuple[NDArray[np.int32], list[Goal]]:
    """Return each declared row's index among the constraints or the objectives, and the latter."""
    free = np.flatnonzero(types == b"N").tolist()
    renumbered = np.cumsum(types != b"N", dtype=np.int32) - 1
    chosen = free[:1]
    if content.objective is not None:
        at, name = content.objective
        chosen = [row for row in free if rows[row] == name]
        if not chosen:
            raise Fault(at, f"OBJNAME names {quote(name)}, which is not an N row")
    goals = []
    for k, row in enumerate(chosen + [row for row in free if row not in chosen]):
        renumbered[row], at = row_of_goal(k), content.scanner.rows.offset(row)
        rank = _RANK.match(text, at + len(rows[row].encode()))
        words = rank[0].decode().split() if rank else ()
        goals.append(Goal(rows[row], dict(zip(RANK_KEYS, words, strict=False)), at))
    return renumbered, goals


def _constants(content: MpsContent, notes: Notes) -> Entries:
    """An objective's constant is minus its right side, except in a minimum that lp_solve wrote."""
    rhs = as_entries(content.rhs)
    kept, overruled = one_each(rhs[rhs["row"] < 0], "row", last=False)
    if len(overruled):
        notes.add(overruled["at"][0], "the objective has two RHS values; the first is kept")
    if content.program == "lp_solve" and content.sense != "max" and kept["value"].any():
        kind = "the objective's RHS is its constant, as lp_solve means it; most solvers negate it"
        notes.add(kept["at"][0], kind)
        return kept
    return negated(kept)


def _first_by_row(builder: ModelBuilder, entries: Entries, section: str) -> Entries:
    kept, overruled = one_each(entries[entries["row"] >= 0], "row", last=False)
    builder.note(overruled, "row", f"row {{}} has two {section} values; the first is kept")
    return kept


def _set_row_limits(builder: ModelBuilder, content: MpsContent, types: NDArray[np.bytes_]) -> None:
    """A range R gives L rows [rhs - |R|, rhs], G rows [rhs, rhs + |R|], E rows rhs to rhs + R."""
    rhs = np.zeros(len(types), dtype=ENTRY)
    rhs["row"] = np.arange(len(types))
    given = _first_by_row(builder, as_limits(content.rhs), "RHS")
    rhs[given["row"]] = given
    ranges = _first_by_row(builder, as_limits(content.ranges), "RANGES")
    row, width = ranges["row"], ranges["value"]
    cause = "row {} has a range, but its right side is infinite"
    builder.refuse(ranges[np.isinf(rhs["value"][row])], "row", cause)

    downward = (types[row] == b"L") | ((types[row] == b"E") & (width < 0))
    ranges["value"] = np.where(downward, -np.abs(width), np.abs(width))
    has_lower, has_upper = types != b"L", types != b"G"
    has_lower[row] = has_upper[row] = True
    builder.set_row_limits(
        _shifted(builder, rhs, ranges[downward])[has_lower],
        _shifted(builder, rhs, ranges[~downward])[has_upper],
    )


def _shifted(builder: ModelBuilder, rhs: Entries, shifts: Entries) -> Entries:
    if len(shifts) == 0:
        return rhs
    sums = builder.digits.add_up(np.concatenate([shifts, rhs[shifts["row"]]]))
    shifted = rhs.copy()
    shifted[sums["row"]] = sums
    return shifted


def _set_bounds(builder: ModelBuilder, content: MpsContent, integer: Flags) -> None:
    scanner = content.scanner
    lower = builder.last_bounds(as_limits(scanner.lower))
    upper = builder.last_bounds(as_limits(scanner.upper))
    has_lower, has_upper = np.zeros((2, len(integer)), dtype=np.bool_)
    has_lower[lower["column"]] = has_upper[upper["column"]] = True

    opened = upper[(upper["value"] < 0) & ~has_lower[upper["column"]]]
    opened["value"] = -np.inf
    kind = "column {} has a negative upper bound and no lower bound, which becomes -infinity"
    builder.note(opened, "column", kind)

    semis, _ = one_each(builder.conditions.semis, "column", last=True)
    takes_one = content.program != "lp_solve"
    ones = semis[~has_lower[semis["column"]] & (semis["value"] > 0) & takes_one]
    ones["value"], ones["size"] = 1.0, 0
    kind = "semi-continuous column {} has no lower bound, and gets 1 as in CPLEX; others take 0"
    builder.note(ones, "column", kind)

    columns = np.flatnonzero(integer & ~has_lower & ~has_upper)
    binary = np.zeros(len(columns), dtype=ENTRY)
    binary["value"], binary["column"] = 1.0, columns
    binary["at"] = [scanner.columns.offset(column) for column in columns.tolist()]
    builder.note(binary, "column", "integer column {} has no BOUNDS record and gets bounds [0, 1]")
    builder.set_bounds(np.concatenate([lower, opened, ones]), np.concatenate([upper, binary]))
