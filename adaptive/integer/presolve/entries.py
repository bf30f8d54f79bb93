"""Changes to a model's matrix, given as lists of entries."""

import numpy as np

from adaptive.core.matrix import Floats, Matrix
from adaptive.core.model import Model

Entries = tuple[np.ndarray, np.ndarray, np.ndarray]  # rows, columns and values


def matrix_of(shape: tuple[int, int], *parts: Entries) -> Matrix:
    """No place may occur twice. Zeros are left out."""
    rows, columns, values = (np.concatenate(same) for same in zip(*parts, strict=True))
    kept = np.flatnonzero(values)
    order = kept[np.argsort(columns[kept], kind="stable")]
    start = np.searchsorted(columns[order], np.arange(shape[1] + 1)).astype(np.int32)
    return Matrix(shape[0], start, rows[order].astype(np.int32), values[order].astype(float))


def entries_of(matrix: Matrix) -> Entries:
    return matrix.index, matrix.entry_columns(), matrix.value


def with_rows(model: Model, lower: Floats, upper: Floats, *parts: Entries) -> Model:
    """Return the model with these rows in place of its own."""
    return model._with_rows(matrix_of((len(lower), model.shape[1]), *parts), lower, upper)


def with_links(
    model: Model, x: np.ndarray, y: np.ndarray, slope: Floats, lower: Floats, upper: Floats
) -> Model:
    """Add the rows lower <= x - slope · y <= upper, where x and y list columns."""
    rows = model.shape[0] + np.arange(len(x))
    return with_rows(
        model,
        *(np.append(model.row_lower, lower), np.append(model.row_upper, upper)),
        *(entries_of(model.matrix), (rows, x, np.ones(len(x))), (rows, y, -slope)),
    )
