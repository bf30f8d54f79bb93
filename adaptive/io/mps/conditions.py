"""The SOS and INDICATORS sections of an MPS file."""

import re
from collections import Counter

import numpy as np

from adaptive.core.text import quote
from adaptive.io.mps._scanner import MpsScanner
from adaptive.io.text.conditions import HIGHER_ORDER, WrittenConditions
from adaptive.io.text.entries import ENTRY
from adaptive.io.text.exact_builder import number
from adaptive.io.text.messages import Fault

Records = list[tuple[int, list[str]]]  # the offset and the fields of each

_NUMBER = re.compile(r"[-+]?[.,]?\d")
_KIND = re.compile(r"(?i)S\d")


def read_sets(records: Records, scanner: MpsScanner, conditions: WrittenConditions) -> None:
    """A member belongs to the last set, unless it names another, as Xpress allows."""
    columns = {name: j for j, name in enumerate(scanner.columns.strings())}
    sets, members = conditions.sets, conditions.members.tolist()
    named: dict[str, int] = {}
    sizes: Counter[int] = Counter()
    own: list[str] = []  # the words by which a member may refer to the last set
    for at, fields in records:
        member = _member(fields, own, columns) if own else None
        if member is None:
            kind, own = _set_header(at, fields, is_first=not own)
            sets.append((kind, own[-1]))
            named[own[-1]] = len(sets) - 1
            continue
        word, column, weight = member
        k = named[word] if word in named and word not in own else len(sets) - 1
        sizes[k] += 1
        value = sizes[k] if weight is None else float(number(weight, at))
        members.append((value, k, columns[column], at, 0))
    conditions.members = np.array(sorted(members, key=lambda member: member[1]), ENTRY)


def _member(
    fields: list[str], own: list[str], columns: dict[str, int]
) -> tuple[str | None, str, str | None] | None:
    """Return the three parts of `[set] column [weight]` or `[set] column:weight`."""
    if fields[-1] not in columns and ":" in fields[-1]:
        fields = [*fields[:-1], *fields[-1].rsplit(":", 1)]
    word = None
    if len(fields) == 3 and (fields[0] in own or not _KIND.fullmatch(fields[0])):
        word, *fields = fields
    if fields[0] not in columns or len(fields) > 2:
        return None
    if fields[0].upper() in ("S1", "S2") and not (fields[1:] and _NUMBER.match(fields[1])):
        return None
    return word, fields[0], fields[1] if fields[1:] else None


def _set_header(at: int, fields: list[str], is_first: bool) -> tuple[int, list[str]]:
    """Return the kind and the words of `S1 [case] [name] [priority]`. The name is the last."""
    kind, *words = fields
    is_named_by_number = len(words) == 2 and words[0].upper() == "SOS"
    if words[1:] and _NUMBER.match(words[-1]) and not is_named_by_number:
        words.pop()
    if kind.upper() in ("S1", "S2") and len(words) <= 2:
        return int(kind[1]), words or [""]
    if re.fullmatch(r"(?i)S[3-9]", kind):
        raise Fault(at, HIGHER_ORDER)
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
