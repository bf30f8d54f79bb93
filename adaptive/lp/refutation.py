"""The Farkas ray, where presolve has stopped at a row that cannot reach its bound."""

import numpy as np

from adaptive.certify import evidence
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.result import Result
from adaptive.presolve.reduction import Reduction


def refutation(original: Model, reduction: Reduction, clearly: bool = True) -> Result | None:
    """Undo the row that misses by most into a ray; if that fails the check, the engine decides."""
    if not reduction.has_conflict or not reduction.model.shape[0]:
        return None
    model = reduction.model
    misses = np.stack([_miss(model, 1.0, model.row_lower), _miss(model, -1.0, -model.row_upper)])
    side, row = np.unravel_index(misses.argmax(), misses.shape)
    if not misses[side, row] > 0:
        return None
    y = np.zeros(model.shape[0])
    y[row] = -1.0 if side else 1.0
    return evidence.infeasible(original, reduction.multipliers(y), clearly)


def _miss(model: Model, sign: float, floor: Floats) -> Floats:
    """floor - max (sign · A) x over the bounds, for each row; -inf if either is unlimited."""
    matrix = model.matrix
    a, columns = sign * matrix.value, matrix.entry_columns()
    with np.errstate(over="ignore", invalid="ignore"):
        terms = a * np.where(a > 0, model.upper[columns], model.lower[columns])
        miss = floor - np.bincount(matrix.index, terms, matrix.rows)
    return np.where(np.isnan(miss), -np.inf, miss)
