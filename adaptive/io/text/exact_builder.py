"""A model in exact fractions, for the readers that are written in Python."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from adaptive.core.decimals import Decimals, fraction_text
from adaptive.core.matrix import Floats, Matrix
from adaptive.core.model import Model, Objective
from adaptive.core.options import Sense
from adaptive.core.text import quote
from adaptive.io.text.messages import Fault
from adaptive.io.text.values import parse_number

Number = Fraction | int | float  # a float only for an infinity
Terms = dict[int, Number]  # by column; an objective's constant is at -1

_LONGEST_NUMBER = 2000
_INFINITE_POWERS = frozenset(10**k for k in range(20, 300))


@dataclass
class Line:
    name: str
    lower: Number = -math.inf
    upper: Number = math.inf
    terms: Terms = field(default_factory=dict)  # of a row


def number(word: str, at: int) -> Number:
    """Read a decimal by the rules of the other formats."""
    if word.isdecimal() and len(word) < 16:
        return int(word)
    if len(word) > _LONGEST_NUMBER:
        raise Fault(at, f"a number has more than {_LONGEST_NUMBER:,} characters")
    try:
        rough = float(word)
    except ValueError:
        rough = math.nan
    if abs(rough) >= 1e300:
        return math.copysign(math.inf, rough)
    value = parse_number(word, at)
    if value and not float(value):
        raise Fault(at, f"{quote(word)} is too small for a floating-point number")
    return value


def as_limit(value: Number) -> Number:
    is_infinite = not -1e300 < value < 1e300 or max(value, -value) in _INFINITE_POWERS
    return (math.inf if value > 0 else -math.inf) if is_infinite else value


def built(
    columns: Sequence[Line], rows: Sequence[Line], objectives: Sequence[Terms], sense: Sense
) -> Model:
    n = len(columns)
    entries = sorted((j, i, a) for i, row in enumerate(rows) for j, a in row.terms.items() if a)
    first, *others = ([terms.get(j, 0) for j in (*range(n), -1)] for terms in objectives)
    exact: dict[str, list[Number]] = {
        "c": first[:n],
        "constant": first[n:],
        "more_objectives": [value for other in others for value in other],
        "A": [a for _, _, a in entries],
        "row_lower": [row.lower for row in rows],
        "row_upper": [row.upper for row in rows],
        "lower": [column.lower for column in columns],
        "upper": [column.upper for column in columns],
    }
    floats = {key: np.array(values, np.float64) for key, values in exact.items()}
    start = np.searchsorted([j for j, _, _ in entries], np.arange(n + 1)).astype(np.int32)
    more = floats["more_objectives"].reshape(-1, n + 1)
    model = Model(
        floats["c"],
        Matrix(len(rows), start, np.array([i for _, i, _ in entries], np.int32), floats["A"]),
        *(floats[key] for key in ("row_lower", "row_upper", "lower", "upper")),
        sense=sense,
        constant=floats["constant"][0],
        row_names=[row.name for row in rows],
        column_names=[column.name for column in columns],
        more_objectives=[Objective(line[:n], sense, line[n]) for line in more],
    )
    model._take_as_written(floats, {key: _lost_digits(exact[key], floats[key]) for key in exact})
    return model


def _lost_digits(values: Sequence[Number], floats: Floats) -> Decimals:
    lost = {
        k: fraction_text(abs(Fraction(value)))
        for k, (value, rough) in enumerate(zip(values, floats.tolist(), strict=True))
        if not (isinstance(value, float) or (isinstance(value, int) and abs(value) < 1e15))
        and Fraction(repr(rough)) != value
    }
    return Decimals(np.array(list(lost), np.int32), " ".join(lost.values()).encode())
