"""Cells and numbers as spreadsheets save them in CSV."""

import csv
import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from adaptive.core.text import quote
from adaptive.io.text.messages import Fault
from adaptive.io.text.values import parse_number

SEPARATORS = ";\t,"  # the comma is last, as it may be a decimal point

_FORMULA = r"'*\s*[=+\-@]|'*[\t\r]"
_NUMERIC = r"[-+]?[.,]?\d[\d.,'’ ]*(?:[eE][-+]?\d+|/\d+)?"
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+(?:[{1}]\d*)?"
_AMBIGUOUS = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"


class Row(NamedTuple):
    at: int
    cells: list[str]


def as_text_cell(name: str) -> str:
    """An apostrophe keeps a spreadsheet from taking the name for a formula."""
    return "'" + name if re.match(_FORMULA, name) else name


def from_text_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and re.match(_FORMULA, cell[1:]) else cell


def split_rows(text: bytes, separator: str) -> list[Row]:
    """Leave out empty rows, and columns that only a title uses. Text that is no CSV has no rows."""
    lines = re.findall(rb".*\n|.+", text)
    starts = [0, *accumulate(map(len, lines))]
    reader = csv.reader(map(bytes.decode, lines), delimiter=separator, skipinitialspace=True)
    try:
        rows = [Row(starts[reader.line_num - 1], row) for row in reader if "".join(row).strip()]
    except csv.Error:
        return []
    filled = ([k for k, cell in enumerate(row.cells) if cell.strip()] for row in rows)
    kept = {k for used in filled if len(used) > 1 for k in used}
    return [
        Row(at, [cell for k, cell in enumerate(cells) if k in kept or cell.strip()])
        for at, cells in rows
    ]


def is_number(cell: str) -> bool:
    return re.fullmatch(_NUMERIC, cell) is not None


class Numerals:
    """The way in which one file writes its numbers. 1,500 may be a decimal or thousands."""

    def __init__(self, words: Iterable[str], separator: str) -> None:
        plain = [word for word in words if is_number(word) and not re.fullmatch(_AMBIGUOUS, word)]
        points: set[str] = set()
        self._groups: set[str] = set()
        for word in plain:
            marks, bare = {".", ","}.intersection(word), _ungrouped(word)
            points |= marks.intersection(bare)
            self._groups |= marks.difference(bare)
        usual = {"," if separator == ";" else "."}
        self._points = points or usual - self._groups

    def value(self, word: str, at: int) -> Fraction:
        if re.fullmatch(_AMBIGUOUS, word):
            if (mark := word[-4]) in self._groups - self._points:
                word = word.replace(mark, "")
            elif self._points != {mark} or mark in self._groups:
                remedy = "save it with no thousands separator, or with another number of decimals"
                raise Fault(at, f"{quote(word)} may be a decimal or thousands: {remedy}")
        word = _ungrouped(word)
        is_decimal = is_number(word) and word.count(",") == 1 and "." not in word
        return parse_number(word.replace(",", ".") if is_decimal else word, at)


def _ungrouped(word: str) -> str:
    """Remove what can only be separators of thousands."""
    for groups, points in (" '’", ".,"), (",", "."), (".", ","):
        if re.fullmatch(_GROUPED.format(groups, points), word):
            return word if re.fullmatch(_AMBIGUOUS, word) else re.sub(f"[{groups}]", "", word)
    return word
