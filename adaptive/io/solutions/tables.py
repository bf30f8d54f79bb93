"""A plan as CSV: written so that a spreadsheet runs no name, and read as spreadsheets save it."""

import csv
import io
import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from adaptive.core.text import quote
from adaptive.io.text.messages import Fault
from adaptive.io.text.values import parse_number

_FORMULA = r"'*\s*[=+\-@]|'*[\t\r]"
_NUMERIC = r"[-+]?[.,]?\d[\d.,'’ ]*(?:[eE][-+]?\d+|/\d+)?"
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+(?:{1}\d*)?"


class _Row(NamedTuple):
    at: int
    cells: list[str]


class _Entry(NamedTuple):
    at: int
    name: str
    word: str


def as_text_cell(name: str) -> str:
    """An apostrophe keeps a spreadsheet from taking the name for a formula."""
    return "'" + name if re.match(_FORMULA, name) else name


def csv_text(values: Iterable[tuple[str, str]]) -> str:
    """Without a byte-order mark, Excel takes UTF-8 for its own code page."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([("name", "value"), *((as_text_cell(name), value) for name, value in values)])
    return "\ufeff" * (not out.getvalue().isascii()) + out.getvalue()


def csv_values(text: bytes, names: set[str]) -> dict[str, Fraction] | None:
    """Return None if no separator leaves one of the names in a cell beside others."""
    tables = {separator: _rows(text, separator, names) for separator in ";\t,"}
    separator = max(tables, key=lambda each: _count_named(tables[each], names))
    if not _count_named(rows := tables[separator], names):
        return None
    entries = _side_by_side(rows, names) or _one_below_another(rows, names)
    comma = separator != "," and any("," in entry.word for entry in entries)
    values: dict[str, Fraction] = {}
    for at, name, word in entries:
        if name not in names:
            raise Fault(at, f"the model has no column {quote(name)}")
        if name in values:
            raise Fault(at, f"there is a second value for {quote(name)}")
        if word:
            values[name] = parse_number(_plain(word, comma, separator, at), at)
    if not values:
        raise Fault(None, "the table holds no value")
    return values


def _rows(text: bytes, separator: str, names: set[str]) -> list[_Row]:
    """Return the rows that are not empty, without the columns at their left that are."""
    lines = re.findall(rb".*\n|.+", text)
    starts, rows = [0, *accumulate(map(len, lines))], []
    reader = csv.reader(map(bytes.decode, lines), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                rows.append(_Row(starts[reader.line_num - 1], [_name(c, names) for c in cells]))
    except csv.Error:
        return []
    return rows


def _name(cell: str, names: set[str]) -> str:
    """Spreadsheets differ on whether they save the apostrophe."""
    if cell.startswith("'") and re.match(_FORMULA, cell[1:]) and cell[1:] in names:
        return cell[1:]
    return cell if cell in names else cell.strip()


def _count_named(rows: list[_Row], names: set[str]) -> int:
    return sum(len(row.cells) > 1 and not names.isdisjoint(row.cells) for row in rows)


def _is_number(cell: str) -> bool:
    return re.fullmatch(_NUMERIC, cell) is not None


def _side_by_side(rows: list[_Row], names: set[str]) -> list[_Entry]:
    """The last two rows may be the names and the values."""
    if len(rows) < 2 or _count_named(rows[:-2], names):
        return []
    head, last = rows[-2:]
    named = [k for k, cell in enumerate(head.cells) if cell in names]
    cells = last.cells + [""] * len(head.cells)
    if len(named) < 2 or any(_is_number(head.cells[k]) for k in named[1:]):
        return []
    if not all(_is_number(cells[k] or "0") for k in named):
        return []
    if any(cells[len(head.cells) :]):
        raise Fault(last.at, "there are more values than names: is a comma a decimal point?")
    pairs = zip(head.cells, cells, strict=False)
    return [_Entry(last.at, name, word) for name, word in pairs if _is_number(word)]


def _one_below_another(rows: list[_Row], names: set[str]) -> list[_Entry]:
    """A title and a header may come first. Among several columns, the header picks `value`."""
    width = max(len(row.cells) for row in rows) + 1
    padded = [row.cells + [""] * (width - len(row.cells)) for row in rows]
    places = [(r, k) for r, cells in enumerate(padded) for k in range(width) if cells[k] in names]
    first, k = next(((r, k) for r, k in places if _is_number(padded[r][k + 1])), places[0])
    while first and (_is_number(padded[first - 1][k + 1]) or padded[first - 1][k] in names):
        if padded[first - 1][k + 1].lower() == "value":
            break
        first -= 1
    header = [cell.lower() for cell in padded[first - 1]] if first else [""] * width
    place = header.index("value", k + 1) if "value" in header[k + 1 :] else k + 1
    for row, cells in zip(rows[first:], padded[first:], strict=True):
        others = [j for j in range(k + 1, width) if j != place and _is_number(cells[j])]
        if any(not header[j] or header[place] != "value" for j in others):
            cause = "there are several numbers: head one `value`, or quote a decimal comma"
            raise Fault(row.at, cause)
    pairs = zip(rows[first:], padded[first:], strict=True)
    return [_Entry(row.at, cells[k], cells[place]) for row, cells in pairs]


def _plain(word: str, has_decimal_commas: bool, separator: str, at: int) -> str:
    """Return the number with a decimal point, and with nothing between its thousands."""
    if re.fullmatch(_GROUPED.format(" '’", "[.,]"), word):
        word = re.sub("[ '’]", "", word)
    if "," in word and "." in word:
        for group, point in (",."), (".,"):
            if re.fullmatch(_GROUPED.format(group, re.escape(point)), word):
                return word.replace(group, "").replace(point, ".")
    group = "." if has_decimal_commas else ","
    if re.fullmatch(_GROUPED.format(group, "\0"), word) and (group == "." or separator == ","):
        cause = f"{quote(word)} may be a decimal or thousands: save it with no thousands separator"
        raise Fault(at, cause)
    return word.replace(",", ".") if word.count(",") == 1 and "." not in word else word
