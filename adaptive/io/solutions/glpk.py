"""GLPK's solutions: the report of `glpsol -o`, and the numbered values of `glpsol -w`."""

import re
from fractions import Fraction

import numpy as np

from adaptive.core.model import Model
from adaptive.core.text import counted
from adaptive.io.solutions.listing import (
    NO_PLAN,
    Listing,
    Word,
    add_value,
    note_rounded_integers,
    word,
)
from adaptive.io.text.messages import Fault, Notes

REPORT_SIGNATURE = re.compile(
    rb"(?m)^[ \t]*+Columns:[ \t]++(\d{1,18})\b.*+\s++Non-zeros:.*+\s++Status:[ \t]*+(.*)"
)
RAW_SIGNATURE = re.compile(
    rb"(?m)^[ \t]*+s[ \t]++(bas|mip|ipt)[ \t]++\d++[ \t]++(\d{1,18})[ \t]++([a-z])[ \t]++"
    rb"(?:[a-z][ \t]++)?(\S+)"
)

_WITH_PLAN = (b"OPTIMAL", b"FEASIBLE", b"UNBOUNDED", b"INTEGER OPTIMAL", b"INTEGER NON-OPTIMAL")
_OBJECTIVE = re.compile(rb"(?m)^[ \t]*+Objective:[ \t]++(?:\S++ = )?(\S++) \(M")
_COLUMNS_HEADING = re.compile(rb"(?m)^[ \t]*+No\.[ \t]++Column name.*+\s++-[- \t]*+")
# A long name has a line to itself. A place in the basis, or * for an integer, may follow it.
_COLUMN = re.compile(rb"\s*+\d++[ \t]++(\S++)\s++(?:(?:B|N[LUFS]|\*)[ \t]++)?(\S++).*\n")
_RAW_LINE = re.compile(rb"(?m)^[ \t]*+([ij])[ \t]++(\d++)[ \t]++(?:[blufs][ \t]++)?(\S++).*\n")
_AGREEMENT = 1e-6  # relative, of a row's value with the file's


def report_listing(text: bytes, model: Model, notes: Notes) -> Listing:
    head = REPORT_SIGNATURE.search(text)
    assert head
    if head[2].strip() not in _WITH_PLAN:
        raise Fault(head.start(2), NO_PLAN)
    if not (heading := _COLUMNS_HEADING.search(text, head.end())):
        raise Fault(len(text), "GLPK's table of columns is missing: the file is truncated")
    values: dict[str, Fraction] = {}
    at, count, names = heading.end(), int(head[1]), set(model.column_names)
    while len(values) < count:
        if not (line := _COLUMN.match(text, at)):
            raise Fault(at, f"GLPK's table ends after {len(values):,} of its {count:,} columns")
        add_value(values, line[1].decode(), Word(line[2].decode(), line.start(1)), names)
        at = line.end()
    note_rounded_integers(values, model, heading.start(), notes)
    return Listing(values, word(_OBJECTIVE.search(text, head.end())))


def raw_listing(text: bytes, model: Model, notes: Notes) -> Listing:
    """The file has no names, so its columns are taken in the model's order."""
    head = RAW_SIGNATURE.search(text)
    assert head
    if head[3] not in b"fo":
        raise Fault(head.start(), NO_PLAN)
    if (count := int(head[2])) != model.shape[1]:
        sizes = f"this one has {counted(count, 'column')} and the model {model.shape[1]:,}"
        raise Fault(head.start(), f"GLPK's solutions have no names, and {sizes}")
    numbers: dict[bytes, list[Fraction]] = {b"i": [], b"j": []}
    for line in _RAW_LINE.finditer(text, head.end()):
        if line[2] != b"%d" % (expected := len(numbers[line[1]]) + 1):
            raise Fault(line.start(), f"expected the record `{line[1].decode()} {expected}`")
        numbers[line[1]].append(Word(line[3].decode(), line.start()).number())
    if len(x := numbers[b"j"]) != count:
        raise Fault(len(text), f"the file lists {len(x):,} of its {count:,} columns")
    if not _gives_the_rows(model, x, numbers[b"i"]):
        doubt = (
            "the values of the rows do not fit the model, so the columns may be in another order"
        )
        notes.add(head.start(), f"{doubt}; the report of `glpsol -o` has their names")
    objective = Word(head[4].decode(), head.start())
    return Listing(dict(zip(model.column_names, x, strict=True)), objective)


def _gives_the_rows(model: Model, x: list[Fraction], stated: list[Fraction]) -> bool:
    """Tell if each row's value is among those stated. GLPK may have had more rows than we have."""
    matrix, known = model.matrix, np.sort(np.array([*stated, np.inf], float))
    with np.errstate(all="ignore"):
        terms = matrix.value * np.array(x, float)[matrix.entry_columns()]
        rows, sizes = (np.bincount(matrix.index, t, matrix.rows) for t in (terms, np.abs(terms)))
        slack = _AGREEMENT * (1 + sizes)
        nearest = known[np.searchsorted(known[:-1], rows - slack)]
        return bool(np.all(nearest <= rows + slack))
