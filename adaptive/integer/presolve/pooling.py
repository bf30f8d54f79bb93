"""Aggregation of identical choices: many like jobs that each pick an option become counts.

A choice is a row that limits a plain sum of integer columns. Two are identical if they have the
same limits, and their columns agree in pairs in everything else. Any sum of plans of such rows can
be dealt out again, so one row of totals can stand for them all, without their symmetry.
"""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.integer._lines import transposed
from adaptive.integer.presolve.entries import entries_of
from adaptive.presolve._hashing import hashes

_LARGEST = 1e6  # of the limits, so that all totals are exact


class Pooling:
    """In `model`, the first choice of each pool holds the totals, and the others are zero."""

    def __init__(self, model: Model, pools: list[tuple[np.ndarray, np.ndarray]]) -> None:
        """A pool is its rows, and a table with the columns of each, in matching order."""
        self._tables = [table for _, table in pools]
        row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
        for rows, _ in pools:
            for side in (row_lower, row_upper):
                side[rows[0]], side[rows[1:]] = side[rows].sum(), 0.0
        lower, upper = self.image(model.lower), self.image(model.upper)
        self.model = model.replace(
            lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper
        )

    def image(self, x: Floats) -> Floats:
        totals = x.copy()
        for table in self._tables:
            totals[table[0]], totals[table[1:]] = x[table].sum(axis=0), 0.0
        return totals

    def plan(self, totals: Floats) -> Floats:
        """Deal the units out in turn: the shares of a column, or of a row, are then even."""
        x = totals.copy()
        for table in self._tables:
            dealt = np.append(0.0, np.round(totals[table[0]]).cumsum())
            x[table] = np.diff((dealt + np.arange(len(table))[:, None]) // len(table))
        return x


def pooled(model: Model, check_time: Callable[[], None]) -> Pooling | None:
    """Return None if no two choices are identical."""
    suspects = _suspects(model)
    if not len(suspects):
        return None
    by_rows, alike = transposed(model.matrix), defaultdict(list)
    for i in suspects.tolist():
        check_time()
        columns = by_rows.index[by_rows.start[i] : by_rows.start[i + 1]].tolist()
        looks, columns = zip(*sorted((_look(model, j, i), j) for j in columns), strict=True)
        alike[model.row_lower[i], model.row_upper[i], looks].append((i, columns))
    pools, is_taken = [], np.zeros(model.shape[1], bool)
    for choices in sorted(alike.values(), key=len, reverse=True):
        rows, table = map(np.array, zip(*choices, strict=True))
        if len(rows) > 1 and not is_taken[table].any():
            is_taken[table] = True
            pools.append((rows, table))
    return Pooling(model, pools) if pools else None


def _look(model: Model, j: int, i: int) -> tuple[float, float, float, bytes, bytes]:
    """Return all that there is to column j outside row i."""
    matrix = model.matrix
    places = np.arange(matrix.start[j], matrix.start[j + 1])
    places = places[np.argsort(matrix.index[places])]
    places = places[matrix.index[places] != i]
    entries = matrix.index[places].tobytes(), matrix.value[places].tobytes()
    return model.c[j], model.lower[j], model.upper[j], *entries


def _suspects(model: Model) -> np.ndarray:
    """Return the choices whose columns have, outside the row, the same hash as another's."""
    m, (rows, columns, values) = model.shape[0], entries_of(model.matrix)
    is_modest = np.maximum(-model.lower, model.upper) <= _LARGEST
    is_choice = np.ones(m, bool)
    for side in (model.row_lower, model.row_upper):
        is_choice &= np.isinf(side) | ((side == np.round(side)) & (np.abs(side) <= _LARGEST))
    is_choice[rows[(values != 1) | ~(model.integer & is_modest)[columns]]] = False
    if is_choice.sum() < 2:
        return np.zeros(0, int)
    of_entries = hashes(hashes(values.view(np.uint64)) + rows.astype(np.uint64))
    of_columns, of_rows = hashes((model.c + 0.0).view(np.uint64)), np.zeros(m, np.uint64)
    np.add.at(of_columns, columns, of_entries)
    np.add.at(of_rows, rows, hashes(of_columns[columns] - of_entries))
    choices = np.flatnonzero(is_choice & (of_rows != 0))
    _, kind, counts = np.unique(of_rows[choices], return_inverse=True, return_counts=True)
    return choices[counts[kind] > 1]
