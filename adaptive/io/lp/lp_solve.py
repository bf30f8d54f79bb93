"""What the statements of lp_solve's LP language mean: the sense, limits and declarations."""

import re

import numpy as np

from adaptive.core.model import Model
from adaptive.core.options import Sense
from adaptive.core.text import quote
from adaptive.io.lp._lp_solve import LpSolveScanner
from adaptive.io.lp.model import distinct_labels, row_names
from adaptive.io.lp.reader import refuse_lookalikes
from adaptive.io.lp.typed.doubts import Reading, may_be_typed, note_doubts
from adaptive.io.text.conditions import WrittenConditions
from adaptive.io.text.entries import Digits, Entries, as_entries, as_limits, one_each
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.model_builder import ModelBuilder

_COMMENT = re.compile(rb"(?s)//[^\n]*|/\*.*?(?:\*/|\Z)")
_SENSE = re.compile(rb"(?i)(?:max|min)(?:imi[sz]e|imum)?")


def read_lp_solve(text: bytes, start: int, notes: Notes, is_signed: bool) -> Model:
    """Read the text whose objective, or a comment before it, is at `start`.

    It `is_signed` if it opens with the comment that lp_solve writes.
    """
    if not text.isascii():
        refuse_lookalikes(_COMMENT.sub(lambda comment: b" " * len(comment[0]), text))
    scanner = LpSolveScanner(text, notes, is_signed)
    at, label = scanner.open(start)
    sense = _sense(at, label)
    scanner.read()
    labels = distinct_labels(scanner.labels, notes)
    rows = row_names(labels, len(scanner.limited), "R")
    builder = ModelBuilder(Digits(text), notes, rows, scanner.columns.strings())
    if b"^" in text:
        _check_powers(scanner, builder)

    builder.check_coefficients(as_entries(scanner.terms))
    builder.check_coefficients(as_entries(scanner.factors))
    terms = builder.digits.add_up(as_entries(scanner.terms))
    builder.set_objectives([], terms, _sums(builder, as_entries(scanner.constant)))
    builder.set_row_limits(
        _sums(builder, as_limits(scanner.row_lower)), _sums(builder, as_limits(scanner.row_upper))
    )
    semis = as_entries(scanner.semis + scanner.semi_integers)
    builder.conditions = WrittenConditions(semis, scanner.sets, as_entries(scanner.members))
    _set_bounds(builder, scanner)
    _note_unused(scanner, terms, builder)
    integer = np.zeros(scanner.columns.count, dtype=np.bool_)
    integer[as_entries(scanner.integers + scanner.binaries + scanner.semi_integers)["column"]] = (
        True
    )
    if not label and (terms["row"] < 0).any():
        notes.add(at, "the objective has neither max: nor min:, and is maximised")
    model = builder.finish(terms, terms["row"] >= 0, integer, sense, "")
    if may_be_typed(text, builder.names["column"]):
        note_doubts(_reading(text, scanner, list(labels)), model, notes)
    return model


def _reading(text: bytes, scanner: LpSolveScanner, labels: list[str]) -> Reading:
    lists = scanner.integers + scanner.binaries + scanner.free + scanner.semis
    mentions = as_entries(scanner.factors + lists + scanner.semi_integers + scanner.members)
    return Reading(text, scanner.columns, labels, as_entries(scanner.terms), mentions, None)


def _sense(at: int, label: bytes) -> Sense:
    if label and not _SENSE.fullmatch(label):
        raise Fault(at, f"the objective comes first, after max: or min:, not {quote(label)}")
    return "min" if label.lower().startswith(b"min") else "max"


def _sums(builder: ModelBuilder, constants: Entries) -> Entries:
    with np.errstate(invalid="ignore"):
        sums = builder.digits.add_up(constants)
    for at in sums["at"][np.isnan(sums["value"])][:1]:
        raise Fault(int(at), "infinities of both signs meet in this statement")
    return sums


def _check_powers(scanner: LpSolveScanner, builder: ModelBuilder) -> None:
    """lp_solve allows ^ in a name, but whoever types x^2 means a power."""
    for j, name in enumerate(builder.names["column"]):
        if "^" in name:
            at = scanner.columns.offset(j)
            if not scanner.is_signed and re.search(r"\^(?![^\W\d])", name):
                raise Fault(
                    at, f"quadratic terms and other powers ({quote(name)}) are not supported"
                )
            builder.notes.doubt(at, "power", f"{quote(name)} is read as a name, and not as a power")


def _note_unused(scanner: LpSolveScanner, terms: Entries, builder: ModelBuilder) -> None:
    columns = builder.names["column"]
    unused = np.flatnonzero(np.bincount(terms["column"], minlength=len(columns)) == 0).tolist()
    if unused:
        kind = "variable {} is in neither the objective nor a row"
        builder.notes.add(scanner.columns.offset(unused[0]), kind, columns[unused[0]], len(unused))


def _set_bounds(builder: ModelBuilder, scanner: LpSolveScanner) -> None:
    """`bin` and `free` replace a variable's bounds."""
    factors = as_entries(scanner.factors)
    lower = _tightest(builder, _bounds(builder, scanner.lower, factors), 1.0)
    upper = _tightest(builder, _bounds(builder, scanner.upper, factors), -1.0)
    free, _ = one_each(as_entries(scanner.free).copy(), "column", last=False)
    bounds = np.concatenate([lower, upper])
    bounded = np.isin(free["column"], bounds["column"][np.isfinite(bounds["value"])])
    builder.note(free[bounded], "column", "free variable {} has a bound, which is ignored")
    free["value"] = -np.inf
    lower, _ = one_each(np.concatenate([lower, free]), "column", last=True)
    upper = upper[~np.isin(upper["column"], free["column"])]

    binaries, _ = one_each(as_entries(scanner.binaries), "column", last=False)
    below, above = (np.isin(side["column"], binaries["column"]) for side in (lower, upper))
    replaced = [lower[below & (lower["value"] != 0)], upper[above & (upper["value"] != 1)]]
    builder.note(np.concatenate(replaced), "column", "a bound of binary variable {} is ignored")
    builder.set_bounds(lower[~below], np.concatenate([upper[~above], binaries]))


def _bounds(builder: ModelBuilder, constants: bytearray, factors: Entries) -> Entries:
    """Return b / a for each statement such as a x <= b, in the order of the text."""
    sides = _sums(builder, as_limits(constants))
    factors = factors[sides["row"]]
    sides["column"] = factors["column"]
    return builder.digits.divide(sides, factors)


def _tightest(builder: ModelBuilder, bounds: Entries, inward: float) -> Entries:
    """Every statement holds, so of a column's bounds on one side the tightest counts."""
    by_tightness = bounds[np.argsort(inward * bounds["value"], kind="stable")]
    kept, _ = one_each(by_tightness, "column", last=True)
    last, _ = one_each(bounds, "column", last=True)
    kind = "this bound of {} is looser than an earlier one, which stays"
    builder.note(last[last["value"] != kept["value"]], "column", kind)
    return kept
