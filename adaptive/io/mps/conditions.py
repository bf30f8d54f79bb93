"""The SOS and INDICATORS sections of an MPS file."""

import re

import numpy as np

from adaptive.core.text import quote
from adaptive.io.mps._scanner import MpsScanner
from adaptive.io.text.conditions import WrittenConditions
from adaptive.io.text.entries import ENTRY
from adaptive.io.text.exact_builder import number
from adaptive.io.text.messages import Fault

Records = list[tuple[int, list[str]]]  # the offset and the fields of each

_NUMBER = re.compile(r"[-+]?[.,]?\d")


def read_sets(records: Records, scanner: MpsScanner, conditions: WrittenConditions) -> None:
    columns = {name: j for j, name in enumerate(scanner.columns.strings())}
    sets, members, size = conditions.sets, [], 0
    for at, fields in records:
        member = _member(fields, sets[-1][1], columns) if sets else None
        if member is None:
            sets.append(_set_header(at, fields, is_first=not sets))
            size = 0
        else:
            size += 1
            weight = size if member[1] is None else float(number(member[1], at))
            members.append((weight, len(sets) - 1, columns[member[0]], at, 0))
    conditions.members = np.array(members, ENTRY)


def _member(fields: list[str], name: str, columns: dict[str, int]) -> tuple[str, str | None] | None:
    """Return the column and any weight of `[set] column weight` or `[set] column:weight`."""
    if fields[-1] not in columns and ":" in fields[-1]:
        fields = [*fields[:-1], *fields[-1].rsplit(":", 1)]
    if len(fields) == 3 and fields[0] == name:
        fields = fields[1:]
    if fields[0] not in columns or len(fields) > 2:
        return None
    if fields[0].upper() in ("S1", "S2") and not (fields[1:] and _NUMBER.match(fields[1])):
        return None
    return fields[0], fields[1] if fields[1:] else None


def _set_header(at: int, fields: list[str], is_first: bool) -> tuple[int, str]:
    """Return the kind and the name of `S1 [SOS] [name] [priority]`."""
    kind, *rest = fields
    rest = rest[1:] if rest[1:] and rest[0].upper() == "SOS" else rest
    if kind.upper() in ("S1", "S2") and len(rest) <= 2 and all(map(_NUMBER.match, rest[1:])):
        return int(kind[1]), rest[0] if rest else ""
    expected = "S1 or S2 and a set's name" + ", or a declared column and its weight" * (
        not is_first
    )
    raise Fault(at, f"expected {expected}, not {quote(' '.join(fields))}")


def read_indicators(records: Records, scanner: MpsScanner, conditions: WrittenConditions) -> None:
    """The rows are numbered as declared, with the objectives among them."""
    rows, columns = (
        {name: k for k, name in enumerate(names.strings())}
        for names in (scanner.rows, scanner.columns)
    )
    indicators = []
    for at, fields in records:
        if len(fields) != 4 or fields[0].upper() != "IF":
            raise Fault(
                at, f"expected IF, a row, a column and 0 or 1, not {quote(' '.join(fields))}"
            )
        _, row, column, value = fields
        if row not in rows or scanner.row_types[rows[row]] == ord("N"):
            raise Fault(at, f"row {quote(row)} is not declared in ROWS as L, G or E")
        if column not in columns:
            raise Fault(at, f"column {quote(column)} is not declared in COLUMNS")
        indicators.append((float(number(value, at)), rows[row], columns[column], at, 0))
    conditions.indicators = np.array(indicators, ENTRY)
