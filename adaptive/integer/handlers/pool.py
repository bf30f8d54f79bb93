"""The rows that handlers have found during a solve."""

import math
from typing import Any

import numpy as np

from adaptive.certify.plans import whole_breach, whole_rows, worst_breach
from adaptive.certify.tolerances import TOLERANCE
from adaptive.core.caching import cached_property
from adaptive.core.matrix import Floats, Indices, zero_matrix
from adaptive.core.model import Model
from adaptive.integer._lines import transposed
from adaptive.lp.edits import with_added_rows
from adaptive.sparse._stacking import with_rows
from adaptive.sparse.products import times

_LARGEST_SLIP = 1e-3  # a row is separated from this violation on, however large its limit is


class Batch:
    """Some rows over the model's columns."""

    def __init__(self, rows: Model) -> None:
        self.rows = rows

    @cached_property
    def _whole_rows(self) -> np.ndarray:
        return np.flatnonzero(whole_rows(self.rows))

    def is_broken_by(self, x: Floats) -> bool:
        """The test is that of any plan, so the integer columns must be whole."""
        return bool(worst_breach(self.rows, x) or whole_breach(self.rows, x, self._whole_rows))

    def violations(self, x: Floats) -> Floats:
        """Those that an LP's own tolerance could explain count as 0."""
        activity = times(self.rows, x)[0]
        nearest = np.clip(activity, self.rows.row_lower, self.rows.row_upper)
        slip = np.minimum(TOLERANCE / 2 * np.maximum(1.0, np.abs(nearest)), _LARGEST_SLIP)
        return np.where(np.abs(activity - nearest) > slip, np.abs(activity - nearest), 0.0)


class RowPool:
    """Rows that hold for every plan. Each has its place here as a lasting id.

    A node's LP takes those that its optimum breaks, and drops them when they have long been idle.
    """

    def __init__(self, model: Model) -> None:
        self._empty = model.replace(lower=-math.inf, upper=math.inf)._with_rows(
            zero_matrix(0, len(model.c)), np.zeros(0), np.zeros(0)
        )
        self._batches: list[Batch] = []  # each at least twice the size of the next
        self._entries: list[tuple[Indices, Floats]] = []
        self.lower, self.upper, self._norms = np.zeros((3, 0))

    def __len__(self) -> int:
        return len(self._entries)

    def batch_of(self, A: Any, lower: Any, upper: Any) -> Batch:
        """Limits that cross become 0 >= 1, which an LP can take and no point keeps."""
        rows = with_added_rows(self._empty, A, lower, upper, None)
        if np.any(rows.row_lower > rows.row_upper):
            return self.batch_of(0 * rows.c, 1.0, math.inf)
        return Batch(rows)

    def add(self, batch: Batch) -> None:
        rows, by_rows = batch.rows, transposed(batch.rows.matrix)
        parts = (np.split(array, by_rows.start[1:-1]) for array in (by_rows.index, by_rows.value))
        self._entries += zip(*parts, strict=True)
        squares = np.bincount(rows.matrix.index, rows.matrix.value**2, rows.shape[0])
        self._norms = np.append(self._norms, np.sqrt(squares))
        self.lower = np.append(self.lower, rows.row_lower)
        self.upper = np.append(self.upper, rows.row_upper)
        while self._batches and self._batches[-1].rows.shape[0] < 2 * rows.shape[0]:
            rows = _stacked(self._batches.pop().rows, rows)
        self._batches.append(Batch(rows))

    def is_broken_by(self, x: Floats) -> bool:
        return any(batch.is_broken_by(x) for batch in self._batches)

    def efficacies(self, x: Floats) -> Floats:
        """Return, by id, the distance by which each row cuts x off."""
        x = x[: self._empty.shape[1]]
        violations = np.concatenate([self.lower[:0], *(b.violations(x) for b in self._batches)])
        efficacies: Floats = violations / np.maximum(self._norms, 1e-9)
        return efficacies

    def entries(self, ids: Indices) -> tuple[np.ndarray, np.ndarray, Floats]:
        """Return for each entry its row's place among the ids, its column and its value."""
        columns, values = zip(*(self._entries[i] for i in ids.tolist()), strict=True)
        places = np.repeat(np.arange(len(ids)), [len(row) for row in columns])
        return places, np.concatenate(columns), np.concatenate(values)

    def added_to(self, model: Model) -> Model:
        for batch in self._batches:
            model = _stacked(model, batch.rows)
        return model


def _stacked(top: Model, rows: Model) -> Model:
    matrix = with_rows(top.matrix, np.arange(top.shape[0], dtype=np.int32), rows.matrix)
    lower, upper = (
        np.append(top.row_lower, rows.row_lower),
        np.append(top.row_upper, rows.row_upper),
    )
    return top._with_rows(matrix, lower, upper)
