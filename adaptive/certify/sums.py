"""Sums of the decimals as written, for the checks to fall back on where floats cancel."""

from typing import TYPE_CHECKING

import numpy as np

from adaptive.core.decimals import exact_values, shortest_decimal
from adaptive.core.matrix import Floats
from adaptive.core.model import Model

if TYPE_CHECKING:
    from fractions import Fraction


def exact_violations(model: Model, x: Floats, rows: np.ndarray) -> Floats:
    """Return by how much x breaks each of the rows, with no rounding before the last step."""
    matrix, columns = model.matrix, model.matrix.entry_columns()
    is_asked = np.zeros(model.shape[0], bool)
    is_asked[rows] = True
    places = np.flatnonzero(is_asked[matrix.index] & (x[columns] != 0))
    entries = exact_values(model, "A", places)
    activity: dict[int, Fraction | int] = dict.fromkeys(rows.tolist(), 0)
    for i, term in zip(
        matrix.index[places].tolist(), _terms(entries, x[columns[places]]), strict=True
    ):
        activity[i] += term
    ends = (exact_values(model, side, rows) for side in ("row_lower", "row_upper"))
    return np.array(
        [
            _as_float(max(0 if low is None else low - value, 0 if up is None else value - up, 0))
            for value, low, up in zip(activity.values(), *ends, strict=True)
        ]
    )


def exact_objective(model: Model, x: Floats) -> float:
    """Return c'x + constant, likewise."""
    used = np.flatnonzero(model.c * x)
    [constant] = exact_values(model, "constant", np.zeros(1, int))
    return _as_float(sum(_terms(exact_values(model, "c", used), x[used]), constant or 0))


def _terms(factors: "list[Fraction | None]", x: Floats) -> "list[Fraction]":
    return [(a or 0) * shortest_decimal(v) for a, v in zip(factors, x.tolist(), strict=True)]


def _as_float(value: "Fraction | int") -> float:
    return float(value) if -1e308 < value < 1e308 else np.inf if value > 0 else -np.inf
