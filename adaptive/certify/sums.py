"""The sums that the checks rest on: in floats, and in the decimals as written where they cancel."""

from typing import TYPE_CHECKING

import numpy as np

from adaptive.certify import _products
from adaptive.decimals import exact_values
from adaptive.matrix import Floats
from adaptive.model import Model

if TYPE_CHECKING:
    from fractions import Fraction

# The most by which a float sum differs from that of the decimals, over its terms' magnitudes:
# half a unit in the last place for each factor, for the product and for the total.
UNCERTAINTY = 4.5e-16


def times(model: Model, x: Floats) -> tuple[Floats, Floats]:
    """Return Ax and |A||x|."""
    matrix = model.matrix
    return _products.times(matrix.rows, matrix.start, matrix.index, matrix.value, x)


def transposed_times(model: Model, y: Floats) -> tuple[Floats, Floats]:
    """Return A'y and |A|'|y|."""
    matrix = model.matrix
    return _products.transposed_times(matrix.start, matrix.index, matrix.value, y)


def inner(a: Floats, b: Floats) -> float:
    # Not `a @ b`: BLAS wakes its threads, and its sums depend on how many there are.
    return float((a * b).sum())


def exact_violations(model: Model, x: Floats, rows: np.ndarray) -> Floats:
    """Return by how much x breaks each of the rows, with no rounding before the last step."""
    matrix, columns = model.matrix, model.matrix.entry_columns()
    places = np.flatnonzero(np.isin(matrix.index, rows) & (x[columns] != 0))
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
    from fractions import Fraction

    return [(a or 0) * Fraction(repr(v)) for a, v in zip(factors, x.tolist(), strict=True)]


def _as_float(value: "Fraction | int") -> float:
    return float(value) if -1e308 < value < 1e308 else np.inf if value > 0 else -np.inf
