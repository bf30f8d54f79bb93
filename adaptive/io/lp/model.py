"""What the statements of an LP file mean: repeated terms, constants and binary variables."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from adaptive.core.model import Model
from adaptive.core.options import Sense
from adaptive.core.text import quote
from adaptive.io.lp._scanner import LpScanner
from adaptive.io.lp.ranges import is_placeholder, renumbered, second_halves, switched_alike
from adaptive.io.lp.typed.doubts import Reading, may_be_typed, note_doubts
from adaptive.io.text.conditions import WrittenConditions
from adaptive.io.text.entries import (
    ENTRY,
    Digits,
    Entries,
    as_entries,
    as_limits,
    negated,
    one_each,
    repeats,
)
from adaptive.io.text.goals import Goal, row_of_goal
from adaptive.io.text.messages import Notes
from adaptive.io.text.model_builder import ModelBuilder, check_constants
from adaptive.io.text.signatures import Program

_GLPK_CONSTANT = rb"\n\\\* constant term = (-?\d+\.?\d*(?:e[-+]\d+)?) \*\\"
_SCIP_CONSTRAINT = rb"\n\\ ++\[\w++\] <(.*?)>:"


@dataclass
class LpContent:
    """All that the sections say. The columns from `used_columns` on are in no expression."""

    scanner: LpScanner
    name: str = ""
    program: Program | None = None
    sense: Sense = "min"
    goals: list[Goal] = field(default_factory=list)
    used_columns: int = 0
    integers: bytearray = field(default_factory=bytearray)
    binaries: bytearray = field(default_factory=bytearray)
    semis: bytearray = field(default_factory=bytearray)
    list_headers: list[tuple[int, str]] = field(default_factory=list)


def build_model(text: bytes, content: LpContent, notes: Notes) -> Model:
    scanner = content.scanner
    columns = scanner.columns.strings()
    _note_doubtful_names(content, columns, notes)
    labels = distinct_labels(scanner.labels, notes)
    rows = row_names(labels, scanner.row_count, "c")
    builder = ModelBuilder(Digits(text), notes, rows, columns)

    builder.check_coefficients(as_entries(scanner.terms))
    written_constants = _with_comments(text, content, notes)
    check_constants(written_constants)
    terms = builder.digits.add_up(as_entries(scanner.terms))
    if content.program == "Gurobi" and len(terms) < len(as_entries(scanner.terms)):
        kind = "{} is twice in an expression: if Gurobi had two such variables, they become one"
        builder.note(repeats(as_entries(scanner.terms), "column"), "column", kind)
    written = scanner.terms.copy() if may_be_typed(text, columns) else None
    scanner.terms.clear()
    constants = builder.digits.add_up(written_constants)
    builder.set_objectives(content.goals, terms, constants)

    moved = negated(constants[(constants["row"] >= 0) & (constants["value"] != 0)])
    builder.note(moved, "row", "row {} has a constant among its terms; it moves to the other side")
    lower = _shifted(builder, as_limits(scanner.row_lower), moved)
    upper = _shifted(builder, as_limits(scanner.row_upper), moved)
    joined = second_halves(text, labels, scanner.row_count, terms, lower, upper)
    indicators = as_entries(scanner.indicators)
    joined &= switched_alike(indicators, scanner.row_count)
    if joined.any():
        indicators = renumbered(indicators[~joined[indicators["row"]]], joined)
        terms = terms[~np.isin(terms["row"], np.flatnonzero(joined))]
        terms, lower, upper = (renumbered(entries, joined) for entries in (terms, lower, upper))
        builder.names["row"] = list(compress(builder.names["row"], ~joined))
    if not len(indicators) and is_placeholder(text, scanner.row_count, terms, lower, upper):
        builder.names["row"], terms, lower = [], terms[terms["row"] < 0], lower[:0]
    builder.set_row_limits(lower, upper)
    builder.conditions = WrittenConditions(
        as_entries(content.semis), scanner.sets, as_entries(scanner.members), indicators
    )
    binaries, _ = one_each(as_entries(content.binaries), "column", last=False)
    _set_bounds(builder, content, binaries)
    integer = np.zeros(len(columns), dtype=np.bool_)
    integer[as_entries(content.integers)["column"]] = integer[binaries["column"]] = True
    model = builder.finish(terms, terms["row"] >= 0, integer, content.sense, content.name)
    if written is not None:
        lists = content.integers + content.binaries + content.semis + scanner.members
        mentions = scanner.lower + scanner.upper + scanner.indicators + lists
        parts = map(as_entries, (written, mentions, scanner.lower + content.binaries))
        note_doubts(Reading(text, scanner.columns, list(labels), *parts), model, notes)
    return model


def _note_doubtful_names(content: LpContent, columns: list[str], notes: Notes) -> None:
    if unused := columns[content.used_columns :]:
        at = content.scanner.columns.offset(content.used_columns)
        notes.add(at, "variable {} is in neither the objective nor a row", unused[0], len(unused))
    names = set(columns) if content.list_headers else set()
    for at, word in content.list_headers:
        if word in names:
            notes.add(at, "{} is read as a section; indent it if the variable is meant", word)


def _with_comments(text: bytes, content: LpContent, notes: Notes) -> Entries:
    """Return the constants. GLPK and SCIP put into a comment what they cannot write."""
    constants = as_entries(content.scanner.constants)
    if content.program == "SCIP" and (lost := list(re.finditer(_SCIP_CONSTRAINT, text))):
        kind = "SCIP wrote the constraint {} as a comment, so the model lacks it"
        notes.add(lost[0].start(1), kind, lost[0][1], len(lost))
    if content.program == "GLPK" and (found := re.search(_GLPK_CONSTANT, text)):
        notes.add(found.start(1), "the constant in GLPK's comment is added; most solvers ignore it")
        constant = np.array([(float(found[1]), row_of_goal(0), 0, found.start(1), 0)], ENTRY)
        return np.concatenate([constants, constant])
    return constants


def distinct_labels(written: list[tuple[str, int, int]], notes: Notes) -> dict[str, int]:
    """Return the row of each name. A name that comes again gets a number."""
    labels = {name: row for name, row, _ in written}
    if len(labels) == len(written):
        return labels
    taken, labels = set(labels), {}
    counts: Counter[str] = Counter()
    for name, row, at in written:
        new = name
        while new in labels or (new != name and new in taken):
            counts[name] += 1
            new = f"{name}_{counts[name] + 1}"
        labels[new] = row
        if new != name:
            message = f"there are two rows named {quote(name)}; both are kept, and this one is"
            notes.doubt(at, "repeated row", f"{message} called {quote(new)}")
    return labels


def row_names(labels: dict[str, int], count: int, letter: str) -> list[str]:
    """Name a row that has no label by a letter and its number."""
    names = [""] * count
    for label, row in labels.items():
        names[row] = label
    for row, name in enumerate(names):
        if not name:
            name = f"{letter}{row + 1}"
            while name in labels:
                name += "_"
            names[row] = name
    return names


def _shifted(builder: ModelBuilder, limits: Entries, shifts: Entries) -> Entries:
    if len(shifts) == 0:
        return limits
    shifts = shifts[np.isin(shifts["row"], limits["row"])]
    return builder.digits.add_up(np.concatenate([limits, shifts]))


def _set_bounds(builder: ModelBuilder, content: LpContent, binaries: Entries) -> None:
    """A binary variable keeps those of its bounds that lie within [0, 1]."""
    scanner = content.scanner
    lower = builder.last_bounds(as_limits(scanner.lower))
    upper = builder.last_bounds(as_limits(scanner.upper))
    if scanner.thresholds:
        lower = _with_thresholds(builder, lower, as_limits(scanner.thresholds))
    if content.program == "OR-Tools":  # it writes every lower bound but -infinity
        opened = upper[~np.isin(upper["column"], lower["column"])]
        opened["value"] = -np.inf
        kind = "column {} has no lower bound, which OR-Tools means as -infinity; others take 0"
        builder.note(opened, "column", kind)
        lower = np.concatenate([lower, opened])
    if scanner.free:  # CBC and CLP write (-inf, 3] as `x <= 3` and `x Free`
        free = as_entries(scanner.free)
        limited = free[np.isin(free["column"], upper["column"][np.isfinite(upper["value"])])]
        builder.note(limited, "column", "free variable {} has an upper bound, which is kept")
    if len(binaries):
        below = np.isin(lower["column"], binaries["column"]) & (lower["value"] < 0)
        above = np.isin(upper["column"], binaries["column"]) & (upper["value"] > 1)
        kind = "a bound of binary variable {} is outside [0, 1] and is ignored"
        builder.note(np.concatenate([lower[below], upper[above]]), "column", kind)
        lower = lower[~below]
        upper, _ = one_each(np.concatenate([upper[~above], binaries]), "column", last=False)
    builder.set_bounds(lower, upper)


def _with_thresholds(builder: ModelBuilder, lower: Entries, thresholds: Entries) -> Entries:
    """Xpress's threshold is our lower bound. A bound beside it may rule out the 0."""
    is_both = np.isin(lower["column"], thresholds["column"])
    cause = "semi-continuous column {} has both a lower bound and a threshold: give only one"
    builder.refuse(lower[is_both & (lower["value"] != 0)], "column", cause)
    return np.concatenate([lower[~is_both], builder.last_bounds(thresholds)])
