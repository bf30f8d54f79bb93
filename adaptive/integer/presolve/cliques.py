"""Set-packing rows, and their merging into longer ones (after Achterberg and others, 2020)."""

import numpy as np

from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.integer.presolve._cliques import merged_cliques
from adaptive.integer.presolve.entries import entries_of, matrix_of, with_rows

_SWEEPS = 100  # work for each entry of the matrix
_MOST_WORK = 50_000_000  # the kernel does not look at the limits


def binaries(model: Model) -> Flags:
    is_binary: Flags = model.integer & (model.lower == 0) & (model.upper == 1)
    return is_binary


def packing_signs(model: Model) -> Floats:
    """Return 1 or -1 if the upper or lower limit lets one of the row's literals be true, else 0."""
    matrix, m = model.matrix, model.shape[0]
    is_other = ~binaries(model)[matrix.entry_columns()] | (np.abs(matrix.value) != 1)
    others, plus, minus = (
        np.bincount(matrix.index[which], minlength=m)
        for which in (is_other, matrix.value > 0, matrix.value < 0)
    )
    sign = np.where(model.row_upper == 1 - minus, 1.0, -1.0 * (model.row_lower == plus - 1))
    return np.where((others == 0) & (plus + minus > 1), sign, 0.0)


def one_sided(model: Model) -> Flags:
    is_one_sided: Flags = np.isinf(model.row_lower) != np.isinf(model.row_upper)
    return is_one_sided


def with_merged_cliques(model: Model) -> Model:
    """The rows that are no longer needed lose their limits."""
    (m, n), sign = model.shape, packing_signs(model)
    is_open = (sign != 0) & one_sided(model)
    if not is_open.any():
        return model
    rows, columns, values = entries = entries_of(model.matrix)
    literals = 2 * columns + (sign[rows] * values > 0)
    cliques = matrix_of((2 * n, m), (literals, rows, sign[rows]))
    sizes = np.diff(cliques.start)
    order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)].astype(np.int32)
    budget = min(_SWEEPS * model.matrix.nonzeros, _MOST_WORK)
    is_contained, added = merged_cliques(cliques, is_open.view(np.uint8), order, budget)
    if not is_contained.any():
        return model
    rows, literals = np.array(added, np.int64).reshape(-1, 2).T
    shift = sign * np.bincount(rows[literals % 2 == 0], minlength=m)
    return with_rows(
        model,
        np.where(is_contained, -np.inf, model.row_lower - shift),
        np.where(is_contained, np.inf, model.row_upper - shift),
        *(entries, (rows, literals // 2, sign[rows] * (2 * (literals % 2) - 1))),
    )
