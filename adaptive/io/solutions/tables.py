"""A plan as CSV: written so that a spreadsheet runs no name, and read as spreadsheets save it."""

import csv
import io
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from adaptive.core.text import quote
from adaptive.io.text.messages import Fault
from adaptive.io.text.spreadsheet import (
    SEPARATORS,
    Numerals,
    Row,
    as_text_cell,
    from_text_cell,
    is_number,
    split_rows,
)


class _Entry(NamedTuple):
    at: int
    name: str
    word: str


def csv_text(values: Iterable[tuple[str, str]]) -> str:
    """Without a byte-order mark, Excel takes UTF-8 for its own code page."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([("name", "value"), *((as_text_cell(name), value) for name, value in values)])
    return "\ufeff" * (not out.getvalue().isascii()) + out.getvalue()


def csv_values(text: bytes, names: set[str]) -> dict[str, Fraction] | None:
    """Return None if no separator leaves one of the names in a cell beside others."""
    tables = {separator: _rows(text, separator, names) for separator in SEPARATORS}
    separator = max(tables, key=lambda each: _count_named(tables[each], names))
    if not _count_named(rows := tables[separator], names):
        return None
    entries = _side_by_side(rows, names) or _one_below_another(rows, names)
    numerals = Numerals((entry.word for entry in entries), separator)
    values: dict[str, Fraction] = {}
    for at, name, word in entries:
        if name not in names:
            raise Fault(at, f"the model has no column {quote(name)}")
        if name in values:
            raise Fault(at, f"there is a second value for {quote(name)}")
        if word:
            values[name] = numerals.value(word, at)
    if not values:
        raise Fault(None, "the table holds no value")
    return values


def _rows(text: bytes, separator: str, names: set[str]) -> list[Row]:
    """Spreadsheets differ on whether they save the apostrophe before a name."""

    def plain(cell: str) -> str:
        return next((name for name in (from_text_cell(cell), cell) if name in names), cell.strip())

    return [Row(at, list(map(plain, cells))) for at, cells in split_rows(text, separator)]


def _count_named(rows: list[Row], names: set[str]) -> int:
    return sum(len(row.cells) > 1 and not names.isdisjoint(row.cells) for row in rows)


def _has_number(cells: list[str]) -> bool:
    return any(map(is_number, cells))


def _side_by_side(rows: list[Row], names: set[str]) -> list[_Entry]:
    """The last two rows may be the names and the values."""
    if len(rows) < 2 or _count_named(rows[:-2], names):
        return []
    head, last = rows[-2:]
    named = [k for k, cell in enumerate(head.cells) if cell in names]
    cells = last.cells + [""] * len(head.cells)
    if len(named) < 2 or any(is_number(head.cells[k]) for k in named[1:]):
        return []
    if not all(is_number(cells[k] or "0") for k in named):
        return []
    if any(cells[len(head.cells) :]):
        raise Fault(last.at, "there are more values than names: is a comma a decimal point?")
    pairs = zip(head.cells, cells, strict=False)
    return [_Entry(last.at, name, word) for name, word in pairs if is_number(word)]


def _one_below_another(rows: list[Row], names: set[str]) -> list[_Entry]:
    """A title and a header may come first. Among several columns, the header picks `value`."""
    width = max(len(row.cells) for row in rows) + 1
    padded = [row.cells + [""] * (width - len(row.cells)) for row in rows]
    places = [(r, k) for r, cells in enumerate(padded) for k in range(width) if cells[k] in names]
    first, k = next(((r, k) for r, k in places if _has_number(padded[r][k + 1 :])), places[0])
    while first and (_has_number(padded[first - 1]) or padded[first - 1][k] in names):
        if "value" in map(str.lower, padded[first - 1]):
            break
        first -= 1
    header = [cell.lower() for cell in padded[first - 1]] if first else [""] * width
    place = header.index("value") if "value" in header[:k] + header[k + 1 :] else k + 1
    for row, cells in zip(rows[first:], padded[first:], strict=True):
        others = [j for j in range(k + 1, width) if j != place and is_number(cells[j])]
        if any(not header[j] or header[place] != "value" for j in others):
            cause = "there are several numbers: head one `value`, or quote a decimal comma"
            raise Fault(row.at, cause)
    pairs = zip(rows[first:], padded[first:], strict=True)
    return [_Entry(row.at, cells[k], cells[place]) for row, cells in pairs]
