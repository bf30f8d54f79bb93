"""Limits that a caller's arithmetic has left a rounding error away from what was meant.

A library turns n + 126.3 >= 128.3 into n >= 2.000000000000014, which an integer n meets only at 3.
A row with a continuous column needs no help, since that column takes up the error.
"""

import numpy as np

from adaptive.core.magnitudes import NOISE, is_computed
from adaptive.core.matrix import Floats
from adaptive.core.model import Model

_DECIMALS = 6


def with_limits_rounded(model: Model, error: float) -> Model:
    """Widen each such limit to a short decimal, if that is within `error`."""
    by_column = np.where(model.integer | (model.lower > model.upper), error, 0.0)
    by_row = error * _row_units(model)
    limits = {
        "lower": -_widened(-model.lower, by_column),
        "upper": _widened(model.upper, by_column),
        "row_lower": -_widened(-model.row_lower, by_row),
        "row_upper": _widened(model.row_upper, by_row),
    }
    changes = {k: new for k, new in limits.items() if not np.array_equal(new, getattr(model, k))}
    return model.replace(**changes) if changes else model


def _row_units(model: Model) -> Floats:
    """Return the least of 1 and a row's magnitudes, or 0 if it has a continuous column."""
    matrix, units = model.matrix, np.ones(model.shape[0])
    sizes = np.abs(matrix.value) * model.integer[matrix.entry_columns()]
    np.minimum.at(units, matrix.index, sizes)
    return units


def _widened(upper: Floats, errors: Floats) -> Floats:
    places = np.flatnonzero((errors > 0) & (np.abs(upper) < 1e9))
    short = np.round(upper[places], _DECIMALS)
    is_near = (upper[places] < short) & (short - upper[places] <= errors[places])
    places, short = places[is_near], short[is_near]
    is_rounded = is_computed(upper[places]) | (np.abs(upper[places]) <= NOISE)
    widened = upper.copy()
    widened[places[is_rounded]] = short[is_rounded]
    return widened
