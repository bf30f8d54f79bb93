"""What whole values allow in each row by itself: rounded limits, and smaller coefficients."""

import numpy as np

from adaptive.certify.plans import limit_rounding, whole_rows
from adaptive.core.matrix import Floats, Matrix
from adaptive.core.model import Model
from adaptive.sparse._safe import leeways, roundings, sure_floors

_DECIMALS = 6  # the most places that are scaled away


def rounded(given: Model) -> Model | None:
    """Round the limits of integer columns, and of rows of them; None if some then cross."""
    model = _in_whole_numbers(given)
    lower = np.where(model.integer, np.ceil(model.lower), model.lower)
    upper = np.where(model.integer, np.floor(model.upper), model.upper)
    row_lower, row_upper = _rounded_sides(model)
    if np.any(lower > upper) or np.any(row_lower > row_upper):
        return None
    return model.replace(lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)


def _in_whole_numbers(model: Model) -> Model:
    """Count prices in cents: a row of integers with whole coefficients needs no tolerance."""
    matrix = model.matrix
    continuous = matrix.index[~model.integer[matrix.entry_columns()]]
    is_open = ~whole_rows(model) & (np.bincount(continuous, minlength=matrix.rows) == 0)
    finest = 10.0**_DECIMALS
    is_open[matrix.index[np.round(matrix.value * finest) / finest != matrix.value]] = False
    if not is_open.any():
        return model
    sides, scale = np.abs([model.row_lower, model.row_upper]), np.ones(matrix.rows)
    sides[np.isinf(sides)] = 0.0
    for power in 10.0 ** np.arange(1, _DECIMALS + 1):
        whole = np.round(matrix.value * power)
        unfit = matrix.index[(whole / power != matrix.value) | (np.abs(whole) > 1e14)]
        fits = is_open & (np.bincount(unfit, minlength=matrix.rows) == 0)
        # A limit that presolve has computed may be a little off, and scaling would magnify that.
        off = np.abs(sides * power - np.round(sides * power))
        is_clear = (off <= limit_rounding(sides * power)) | (off > power * leeways(sides))
        fits &= (is_clear & (sides * power < 1e12)).all(axis=0)
        scale[fits], is_open = power, is_open & ~fits
    if (scale == 1).all():
        return model
    factor = scale[matrix.index]
    value = np.where(factor > 1, np.round(matrix.value * factor), matrix.value)
    return model.replace(
        A=Matrix(matrix.rows, matrix.start, matrix.index, value),
        row_lower=model.row_lower * scale,
        row_upper=model.row_upper * scale,
    )


def _rounded_sides(model: Model) -> tuple[Floats, Floats]:
    """A row of integers with whole coefficients is a multiple of their greatest common divisor."""
    matrix, whole = model.matrix, whole_rows(model)
    whole[matrix.index[np.abs(matrix.value) >= 2**52]] = False
    entries = whole[matrix.index]
    divisor = np.zeros(matrix.rows, np.int64)
    np.gcd.at(divisor, matrix.index[entries], matrix.value[entries].astype(np.int64))

    # Both sides are taken as upper limits. They are rounded only if each is sure to round so.
    sides = np.concatenate([-model.row_lower, model.row_upper])
    near = sure_floors(sides, limit_rounding(sides)).reshape(2, -1)
    is_sure = (divisor > 0) & (near == np.round(near)).all(axis=0)
    rest = np.where(np.abs(near) < 2**52, near % np.maximum(divisor, 1), 0.0)
    below, above = np.where(is_sure, near - rest, sides.reshape(2, -1))
    return 0.0 - below, above


def with_smaller_coefficients(model: Model) -> Model:
    """In a row with one side that can be exceeded by e at most, no integer needs more than e.

    For a x + rest <= b with a > e, the row binds only with x at its upper bound u, and there
    e x + rest <= b - (a - e) u says the same. This is what shrinks a big M.
    """
    matrix, columns = model.matrix, model.matrix.entry_columns()
    sign = np.where(np.isinf(model.row_lower), 1.0, -1.0)
    one_sided = np.isinf(model.row_lower) != np.isinf(model.row_upper)
    if not one_sided.any():
        return model
    side = np.where(sign > 0, model.row_upper, -model.row_lower)
    a = sign[matrix.index] * matrix.value
    end = np.where(a > 0, model.upper[columns], model.lower[columns])
    most, size = (np.bincount(matrix.index, v, matrix.rows) for v in (a * end, np.abs(a * end)))
    is_exact = (side == np.floor(side)) & (size < 2**52)
    is_exact[matrix.index[(a != np.floor(a)) | (end != np.floor(end))]] = False
    terms = np.bincount(matrix.index, minlength=matrix.rows)
    # Any greater e is as valid, so it is raised by what rounding could hide.
    excess = most - side + roundings(size * ~is_exact, terms)
    # An excess that is only noise would become a coefficient, and then bind in earnest.
    is_real = excess > 1e-6 * np.maximum(1.0, np.abs(side)) + 1e-11 * size
    excess = np.where(one_sided & is_real, excess, np.inf)[matrix.index]
    shrinks = model.integer[columns] & (np.abs(a) > excess * (1 + 1e-6))
    if not shrinks.any():
        return model
    new = np.where(shrinks, np.sign(a) * excess, a)
    moved = ((a - new) * end)[shrinks]
    total, size = (np.bincount(matrix.index[shrinks], v, matrix.rows) for v in (moved, abs(moved)))
    side = side + roundings(size * ~is_exact, terms) - total
    return model.replace(
        A=Matrix(matrix.rows, matrix.start, matrix.index, sign[matrix.index] * new),
        row_lower=np.where(one_sided & (sign < 0), -side, model.row_lower),
        row_upper=np.where(one_sided & (sign > 0), side, model.row_upper),
    )
