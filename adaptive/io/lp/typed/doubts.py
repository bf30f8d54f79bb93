"""Warnings of what is legal in an LP file, but was probably not meant."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.io.lp.typed.names import Use, doubtful_names
from adaptive.io.text._scan import Names
from adaptive.io.text.entries import Entries
from adaptive.io.text.messages import Notes
from adaptive.io.text.signatures import is_signed_lp

_MOST_COLUMNS, _MOST_BYTES = 200, 100_000
_MOST_ALIKE = 8  # more doubtful names of one kind are a program's scheme
# Outside comments and right sides: digits, what may be a variable, and whether a name follows.
_EXPONENTS = (
    rb"(?m)\\.*|[<=>][ \t]*+[-+]?[\w.+-]*+(?=[ \t]*+(?:;|$))"
    rb"|(?<![\w.])([\d.]++)([eE]\d++|[eE](?=[-+][1-9]))([-+]\d++)?(?=([ \t]*+[^\W\d])?)"
)
_HYPHENATED = rb"\\.*|//.*|(?<![A-Za-z_])([A-Za-z]++)-([A-Za-z]{3,}+)\b"
_UNITS = rb"[<=>][ \t]*+[-+]?[ \t]*+[\d.]++[ \t]*+([^\s;\d+\-<=>*][^\s;+\-<=>*]*+)\s*+;"


class Reading(NamedTuple):
    """What a scanner has found."""

    text: bytes
    columns: Names
    labels: list[str]
    terms: Entries  # as written
    mentions: Entries  # of columns, in bounds and lists
    # The lower bounds that are stated. None in lp_solve's language, where a limit is a bound.
    lower: Entries | None


def may_be_typed(text: bytes, columns: list[str]) -> bool:
    """A larger file comes from a program, as does one that says so, and neither should wait."""
    is_small = len(columns) <= _MOST_COLUMNS and len(text) <= _MOST_BYTES
    return is_small and not is_signed_lp(text)


def note_doubts(reading: Reading, model: Model, notes: Notes) -> None:
    names, terms = model.column_names, reading.terms[reading.terms["value"] != 0]
    parts = terms[terms["row"] < 0], terms[terms["row"] >= 0], reading.mentions
    counts = (np.bincount(part["column"], minlength=len(names)).tolist() for part in parts)
    rows: list[set[int]] = [set() for _ in names]
    for i, j in zip(terms["row"].tolist(), terms["column"].tolist(), strict=True):
        rows[j].add(i)
    uses = dict(zip(names, map(Use, *counts, rows), strict=True))
    places = {name: reading.columns.offset(j) for j, name in enumerate(names)}
    _note_names(uses, places, notes)
    _note_headings(reading.text, uses, places, notes)
    _note_units(reading.text, uses, notes)
    _note_exponents(reading.text, uses, notes)
    _note_labels(reading, notes)
    _note_hyphens(reading.text, uses, notes)
    _note_dashed_comments(reading.text, uses, notes)
    _note_objective_name(model.objective_name, uses, places, notes)
    # Programs name every row and the objective.
    if len(reading.labels) < model.shape[0] or not model.objective_name:
        _note_numbering(reading.text, notes)
        _note_zero_or_one(reading.text, notes)
        _note_bounds_heading(reading, notes)
        _note_negative_limits(reading, model, notes)
        _note_strict_relations(reading.text, model, notes)


def _note_names(uses: dict[str, Use], places: dict[str, int], notes: Notes) -> None:
    doubts = {doubt.name: doubt for doubt in reversed(list(doubtful_names(uses)))}
    counts = Counter(doubt.kind for doubt in doubts.values())
    for name, kind, reason in sorted(doubts.values(), key=lambda doubt: places[doubt.name]):
        if counts[kind] <= _MOST_ALIKE and uses[name].rows:  # an unused one has its warning
            message = f"{quote(name)} is read as a variable of its own{reason}"
            notes.doubt(places[name], kind, message)


def _note_headings(text: bytes, uses: dict[str, Use], places: dict[str, int], notes: Notes) -> None:
    """A word on a line of its own becomes the first term of a statement that opens with a sign."""
    for name, at in places.items():
        if uses[name].is_lone and re.match(
            rb"[ \t]*+\n\s*+[-+]", text[at + len(name.encode()) :][:99]
        ):
            before = text[max(at - 99, 0) : at]
            opens_line = re.search(rb"(?i)(?:[^-+\s]\s*\n|\b(?:max|min)\w*+:?)[ \t]*+\Z", before)
            if opens_line:
                message = f"{quote(name)} is read as a variable, and not as a heading or a comment"
                notes.doubt(at, "comment", message)


def _note_units(text: bytes, uses: dict[str, Use], notes: Notes) -> None:
    """In lp_solve's language a right side may have variables. A unit occurs nowhere else."""
    found = list(re.finditer(_UNITS, text)) if b";" in text else []
    counts = Counter(unit[1] for unit in found)
    for unit in found:
        use = uses.get(unit[1].decode())
        if use and use.total == use.in_rows <= counts[unit[1]]:
            message = f"{quote(unit[1])} is read as a variable, and not as a unit"
            notes.doubt(unit.start(1), "unit", message)


def _note_exponents(text: bytes, uses: dict[str, Use], notes: Notes) -> None:
    has_family = any(name[0] in "eE" and name[1:].isdigit() for name in uses)
    if not (has_family or uses.keys() & {"e", "E"}):
        return
    for found in re.finditer(_EXPONENTS, text):
        name = (found[2] or b"").decode()
        is_variable = (has_family and not found[4]) if name[1:] else name in uses
        if is_variable:
            number = found[0] if len(name) == 1 else found[1] + found[2]
            message = f"{quote(number)} is read as a number; for the variable {quote(name)}"
            notes.doubt(found.start(), "exponent", f"{message}, put a blank before it")


def _note_labels(reading: Reading, notes: Notes) -> None:
    marked = [label for label in reading.labels if label.startswith(("#", "//", "%", "!", "--"))]
    for label in marked if len(marked) <= _MOST_ALIKE else ():
        message = f"{quote(label)} is read as the name of a row, which holds; a comment begins"
        at = reading.text.find(label.encode())
        notes.doubt(at, "commented row", f"{message} with \\ or with # and a blank")


def _note_hyphens(text: bytes, uses: dict[str, Use], notes: Notes) -> None:
    """The two halves of a hyphenated name occur nowhere apart."""
    words = [found for found in re.finditer(_HYPHENATED, text) if found[1]]
    halves = Counter(half.decode() for word in words for half in word.groups())
    for word in words if re.search(rb" [-+] ", text) else ():
        names = [half.decode() for half in word.groups()]
        if all(name in uses and uses[name].total <= halves[name] for name in names):
            message = f"{quote(word[0])} is read as a difference; in a name, write _ for the hyphen"
            notes.doubt(word.start(), "hyphen", message)


def _note_dashed_comments(text: bytes, uses: dict[str, Use], notes: Notes) -> None:
    for found in re.finditer(rb"\s--[ \t]*+([A-Za-z]\w*+)", text):
        if (use := uses.get(found[1].decode())) and use.is_lone:
            message = f"{quote(found[1])} is read as a variable, and not as a comment"
            notes.doubt(found.start(1), "comment", message)


def _note_objective_name(
    objective: str, uses: dict[str, Use], places: dict[str, int], notes: Notes
) -> None:
    for name, use in uses.items():
        if name.lower() == objective.lower() and use.is_lone and use.in_rows:
            message = f"{quote(name)} is read as a variable of its own, and not as the objective"
            notes.doubt(places[name], "objective", message)


def _note_zero_or_one(text: bytes, notes: Notes) -> None:
    for found in re.finditer(rb"\\.*|(?<![<>])=[ \t]*+(0/1)\b", text):
        if found[1]:
            message = "'0/1' is read as the number 0; declare a binary variable as such"
            notes.doubt(found.start(), "zero or one", message)


def _note_bounds_heading(reading: Reading, notes: Notes) -> None:
    """lp_solve's language has no sections, and a limit with a name is a row."""
    if reading.lower is not None:
        return
    if heading := re.search(rb"(?im)^[ \t]*+(bounds?):[ \t]*+\n[^;]*-", reading.text):
        message = f"{quote(heading[1])} is read as the name of a row, so a lower bound stays 0"
        notes.doubt(heading.start(1), "negative limit", f"{message}; leave it out")


def _note_numbering(text: bytes, notes: Notes) -> None:
    last = None
    for found in re.finditer(rb"(?m)^[ \t]*+((\d{1,4})\.)(?!\d)", text):
        if last == int(found[2]) - 1:
            message = f"{quote(found[1])} is read as a coefficient; as the name of a row, write"
            notes.doubt(found.start(1), "numbering", f"{message} {int(found[2])}:")
        last = int(found[2])


def _note_negative_limits(reading: Reading, model: Model, notes: Notes) -> None:
    """A row of one variable does not replace its lower bound of 0."""
    terms = reading.terms[reading.terms["row"] >= 0]
    has_joined_rows = terms["row"].max(initial=-1) >= model.shape[0]
    if reading.lower is None or has_joined_rows:
        return
    alone = terms[np.bincount(terms["row"])[terms["row"]] == 1]
    bounded = set(reading.lower["column"].tolist())
    for value, i, j, at, _ in alone.tolist():
        least = model.row_lower[i] if value > 0 else -model.row_upper[i]
        if value and -np.inf < least < 0 and j not in bounded:
            name = quote(model.column_names[j])
            message = f"this is read as a row, so the lower bound of {name} stays 0"
            notes.doubt(at, "negative limit", f"{message}; state the limit as a bound")


def _note_strict_relations(text: bytes, model: Model, notes: Notes) -> None:
    """For integers the difference matters, and a file that has both spellings may mean it."""
    if model.integer.any() and re.search(rb"[<>]=", text):
        for found in re.finditer(rb"\\.*|//.*|/\*(?s:.*?)\*/|(?<![-=])([<>])(?!=)", text):
            if found[1]:
                sign = found[1].decode()
                message = f"'{sign}' is read as '{sign}=', although there are integer variables"
                notes.doubt(found.start(), "strict relation", message)
