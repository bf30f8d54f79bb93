"""The table that `rank` takes: CSV with a name first in each row, or what `pareto` wrote."""

import json
import re
from collections import Counter
from fractions import Fraction
from itertools import dropwhile, takewhile
from operator import not_
from typing import Any

import numpy as np

from adaptive.core.decision_table import DecisionTable
from adaptive.core.text import quote
from adaptive.io.front_senses import front_senses
from adaptive.io.solutions.sol_styles import is_record
from adaptive.io.table_words import is_weights_label, senses_in_row
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.parsing import parse_source
from adaptive.io.text.source import Source
from adaptive.io.text.spreadsheet import (
    SEPARATORS,
    Numerals,
    Row,
    from_text_cell,
    is_number,
    split_rows,
)
from adaptive.io.text.values import parse_number

_SUMMARY = r"(?i)(?:grand )?(?:totals?|sum|average|mean)\W*"
_SENSES = {"min": "min", "max": "max"}
_WEIGHT = "weight of "  # in the header that `pareto --csv` writes


def read_table(source: Source, may_have_gaps: bool = False) -> DecisionTable:
    """Errors are those of `read`. With `may_have_gaps`, an empty cell is 0."""

    def parse(text: bytes, notes: Notes) -> DecisionTable:
        return (
            _from_front(text, notes) if is_record(text) else _from_csv(text, notes, may_have_gaps)
        )

    return parse_source(source, parse)


def _from_front(text: bytes, notes: Notes) -> DecisionTable:
    def number(word: str) -> Fraction:
        return parse_number(word, None)

    try:
        record: Any = json.loads(text, parse_float=number, parse_int=number, parse_constant=number)
        senses = {str(each["name"]): _SENSES[each["sense"]] for each in record["objectives"]}
        values = [
            tuple(z + Fraction() for z, _ in zip(vertex["z"], senses, strict=True))
            for vertex in record["vertices"]
        ]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise Fault(None, "this JSON is no front from `adaptive pareto --json`") from None
    if (status := record.get("status", "optimal")) != "optimal":
        notes.add(0, "this front may lack vertices, since its status is {}", str(status))
    names = tuple(str(k + 1) for k in range(len(values)))
    return DecisionTable(names, tuple(senses), tuple(values), senses, is_front=True)


def _from_csv(text: bytes, notes: Notes, may_have_gaps: bool) -> DecisionTable:
    tables = {separator: _trimmed(split_rows(text, separator)) for separator in SEPARATORS}
    separator = max(tables, key=lambda each: _fitness(tables[each]))
    header, *rows = _header_first(tables[separator])
    if (count := _objectives_in(header.cells)) is not None:
        return _from_front_rows(header, rows, count, separator, text)
    criteria = _distinct([(header.at, cell) for cell in header.cells[1:]], "criterion")
    senses = _senses([row for row in rows if senses_in_row(row.cells)], criteria)
    rows = [row for row in rows if not senses_in_row(row.cells)]
    names = _distinct([(row.at, row.cells[0]) for row in rows], "alternative")
    _note_doubts(header, [row for row in rows if not is_weights_label(row.cells[0])], notes)
    numerals = Numerals((cell.rstrip("% ") for row in rows for cell in row.cells[1:]), separator)
    values = tuple(_values(row, criteria, numerals, may_have_gaps) for row in rows)
    return DecisionTable(names, criteria, values, senses, lines=_lines(rows, text))


def _from_front_rows(
    header: Row, rows: list[Row], count: int, separator: str, text: bytes
) -> DecisionTable:
    """Each row has `count` objectives, their weights if it has any, and a plan."""
    titles = _distinct([(header.at, cell) for cell in header.cells[: 2 * count]], "criterion")
    criteria, numerals = titles[:count], Numerals((c for row in rows for c in row.cells), separator)

    def part(start: int, may_have_gaps: bool) -> tuple[tuple[Fraction, ...], ...]:
        own = slice(start, start + count)
        named = (Row(row.at, [str(k), *row.cells[own]]) for k, row in enumerate(rows, 1))
        return tuple(_values(row, titles[own], numerals, may_have_gaps) for row in named)

    values, weights = part(0, False), part(count, True)
    found = front_senses(*(np.array(each, float).reshape(-1, count) for each in (values, weights)))
    senses = {name: sense for name, sense in zip(criteria, found, strict=True) if sense}
    names = tuple(str(k + 1) for k in range(len(rows)))
    return DecisionTable(names, criteria, values, senses, True, _lines(rows, text))


def _senses(rows: list[Row], criteria: tuple[str, ...]) -> dict[str, str]:
    if len(rows) > 1:
        raise Fault(rows[1].at, "this is a second row of senses")
    senses = (senses_in_row(rows[0].cells) or []) if rows else []
    if len(senses) > len(criteria):
        raise Fault(rows[0].at, f"there are {len(senses)} senses for {len(criteria)} criteria")
    return {name: sense for name, sense in zip(criteria, senses, strict=False) if sense}


def _lines(rows: list[Row], text: bytes) -> tuple[int, ...]:
    lines, line, last = [], 1, 0
    for row in rows:
        line, last = line + text.count(b"\n", last, row.at), row.at
        lines.append(line)
    return tuple(lines)


def _fitness(rows: list[Row]) -> tuple[int, int]:
    """Rows with numbers tell the separator best, as titles and names may have commas."""
    numbered = sum(any(map(is_number, row.cells[1:])) for row in rows)
    return numbered, 0 if numbered else sum(len(row.cells) > 1 for row in rows)


def _note_doubts(header: Row, rows: list[Row], notes: Notes) -> None:
    names = [row.cells[0] for row in rows]
    if len({_WEIGHT + cell for cell in header.cells} & set(header.cells)) > 1:
        notes.add(header.at, "this looks like a front with its columns moved; all are criteria")
    if len(rows) > 2 and re.fullmatch(_SUMMARY, names[-1]):
        notes.add(rows[-1].at, "row {} looks like a summary, but is ranked too", names[-1])
    if rows and _are_years(rows[0].cells[1:]):
        notes.add(rows[0].at, "row {} looks like a header of years, but is ranked too", names[0])
    if rows and header.cells[0] and all(map(is_number, names)) and not _are_in_order(names):
        notes.add(header.at, "column {} is taken as the names, not as a criterion", header.cells[0])


def _are_years(cells: list[str]) -> bool:
    is_year = [re.fullmatch(r"(?:19|20)\d\d", cell) for cell in cells]
    return len(cells) > 1 and all(is_year) and _are_in_order(cells)


def _are_in_order(cells: list[str]) -> bool:
    """Tell if they are whole numbers that rise, as years and serial numbers do."""
    keys = [(len(cell), cell) for cell in cells]
    return all(map(str.isdigit, cells)) and keys == sorted(set(keys))


def _trimmed(rows: list[Row]) -> list[Row]:
    """Drop the blanks around each cell, and the empty cells at the end of each row."""
    backwards = (dropwhile(not_, (cell.strip() for cell in reversed(row.cells))) for row in rows)
    return [Row(row.at, list(cells)[::-1]) for row, cells in zip(rows, backwards, strict=True)]


def _header_first(rows: list[Row]) -> list[Row]:
    """Drop the titles. Rows of senses or weights may stand above the header, and go below it."""

    def is_aside(row: Row) -> bool:
        is_weights = is_weights_label(row.cells[0]) and _has_number(row)
        return is_weights or bool(senses_in_row(row.cells))

    top = list(takewhile(lambda row: is_aside(row) or not _has_number(row), rows))
    texts = [k for k, row in enumerate(top) if len(row.cells) > 1 and not is_aside(row)]
    # A header may itself look like senses, as `Item,Cost,Benefit` does.
    top = top[: texts[-1]] if texts and len(top[texts[-1]].cells) >= len(top[-1].cells) else []
    header, *below = _from_header([row for row in top if not is_aside(row)] + rows[len(top) :])
    return [header, *filter(is_aside, top), *below]


def _has_number(row: Row) -> bool:
    return any(is_number(cell.rstrip("% ")) for cell in row.cells[1:])


def _from_header(rows: list[Row]) -> list[Row]:
    """Titles are shorter than most rows. So may the header be, but numbers follow it."""
    lengths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    if not lengths:
        raise Fault(None, "this is no table: commas, semicolons or tabs must part its columns")
    width = lengths.most_common(1)[0][0]
    rows = list(dropwhile(lambda row: len(row.cells) < 2, rows))
    has_number = [any(map(is_number, row.cells[1:])) for row in rows]
    first = next(k for k, row in enumerate(rows) if len(row.cells) >= width)
    if has_number[first] and first and not has_number[first - 1] and rows[first].cells[0]:
        first -= 1
    if rows[first].cells[0] and all(map(is_number, rows[first].cells[1:] or "x")):
        remedy = "if they have numbers for names, leave its first cell empty"
        raise Fault(rows[first].at, f"the first row must name the criteria; {remedy}")
    return rows[first:]


def _objectives_in(header: list[str]) -> int | None:
    header = [cell.casefold() for cell in header]
    count = sum(cell.startswith(_WEIGHT) for cell in header)
    weights = [_WEIGHT + from_text_cell(name) for name in header[:count]]
    return count if count and header[count : 2 * count] == weights else None


def _distinct(cells: list[tuple[int, str]], kind: str) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for k, (at, cell) in enumerate(cells):
        column = k + 2 if kind == "criterion" else 1
        if not (name := re.sub(r"\s+", " ", from_text_cell(cell))):
            raise Fault(at, f"the {kind} in column {column} has no name")
        if name in names:
            raise Fault(at, f"the {kind} {quote(name)} in column {column} is there a second time")
        names[name] = None
    return tuple(names)


def _values(
    row: Row, criteria: tuple[str, ...], numerals: Numerals, may_have_gaps: bool
) -> tuple[Fraction, ...]:
    name, *cells = row.cells
    if len(cells) > len(criteria):
        cause = f"row {quote(name)} has {len(cells)} values for {len(criteria)} criteria"
        raise Fault(row.at, f"{cause}; a decimal comma needs quotes, or semicolons between cells")
    values = []
    for criterion, cell in zip(criteria, cells + [""] * len(criteria), strict=False):
        place = f"row {quote(name)}, column {quote(criterion)}"
        if not (cell or may_have_gaps):
            raise Fault(row.at, f"{place}: the value is missing")
        try:
            is_share = cell.endswith("%") and is_weights_label(name)
            value = numerals.value(cell[:-1].rstrip() if is_share else cell or "0", row.at)
            values.append(value / 100 if is_share else value)
        except Fault as fault:
            raise Fault(row.at, f"{place}: {fault.cause}") from None
    return tuple(values)
