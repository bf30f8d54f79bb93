"""Whether an exact verdict would survive a change in the last digits of the entries and costs."""

import numpy as np
from flint import fmpz_mat

from adaptive.core.answer import Answer
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.support import IN_SUPPORT

_SURE = 1e-12  # of the magnitudes in a sum
_MOST_COLUMNS = 150  # a larger determinant takes too long, and the support is not vouched for


def is_stable(model: Model, exact: Answer) -> bool:
    """It would not if its support is singular but for those digits, or its ray gains only them."""
    if exact.status == "unbounded" and exact.ray is not None:
        gains = model.c * exact.ray
        if abs(gains.sum()) <= _SURE * np.abs(gains).sum():
            return False
    if (support := exact.support) is None:
        return True
    if (support.columns == IN_SUPPORT).sum() > _MOST_COLUMNS:
        return False
    matrix, dense = model.matrix, np.zeros(model.shape)
    dense[matrix.index, matrix.entry_columns()] = matrix.value
    square = dense[support.rows != IN_SUPPORT][:, support.columns == IN_SUPPORT]
    shaken = square * (1 + 1e-15 * np.random.default_rng(0).uniform(-1, 1, square.shape))
    before, after = _determinants(square, shaken)
    return 1000 * abs(after - before) <= abs(before)


def _determinants(*squares: Floats) -> list[int]:
    """Return them exactly, times one power of two."""
    ratios = [[value.as_integer_ratio() for value in square.ravel().tolist()] for square in squares]
    unit = max((below for square in ratios for _, below in square), default=1)
    size = len(squares[0])
    return [
        int(fmpz_mat(size, size, [top * (unit // below) for top, below in square]).det())
        for square in ratios
    ]
