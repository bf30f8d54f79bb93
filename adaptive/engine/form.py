"""The engine's working form of a model, and the way back."""

from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Floats, Indices, Matrix, Origins
from adaptive.core.model import Model
from adaptive.core.support import AT_LOWER, AT_UPPER, IN_SUPPORT, Point, Support
from adaptive.engine._inherit import inherited
from adaptive.engine._scaling import extended_scales, scales
from adaptive.engine._state import State
from adaptive.engine._transfer import scaled_bounds, scaled_costs, scaled_entries, unscaled_point
from adaptive.sparse.products import times

_SCALING_PASSES = 3


class Scaling(NamedTuple):
    rows: Floats
    columns: Floats
    nonzeros: int  # of the matrix when it was last scaled as a whole


class Form:
    """max cost'x subject to [A I]x = 0 and lower <= x <= upper, scaled by powers of two.

    Slack i is minus the activity of row i, so the row's limits become its bounds.
    """

    def __init__(
        self, model: Model, like: "Form | None" = None, scaling: Scaling | None = None
    ) -> None:
        """`like` is a form of the same matrix, whose scaling is kept."""
        self._model = model
        self.sign = 1.0 if model.sense == "max" else -1.0
        self._scaling: Scaling = like._scaling if like else scaling or _scaling_of(model.matrix)
        self._row_scale, self._column_scale, _ = self._scaling
        self._costs: tuple[Floats, float] = (
            like._costs
            if like and model.c is like._model.c and self.sign == like.sign
            else scaled_costs(model.c, self._column_scale, model.matrix.rows, self.sign)
        )
        self.cost, self._cost_scale = self._costs
        self._bounds: tuple[Floats, Floats, float] = (
            like._bounds
            if like and _have_the_same_bounds(model, like._model)
            else scaled_bounds(model, self._row_scale, self._column_scale)
        )
        self.lower, self.upper, self.bound_scale = self._bounds

    def following(self, model: Model) -> "Form":
        """Return the form of a model with the same matrix."""
        return self if model is self._model else Form(model, like=self)

    def restructured(self, model: Model, old: State, origins: Origins) -> "tuple[Form, State]":
        """Return the form of a model with other rows or columns, and a state that follows `old`.

        New lines are scaled to fit the old ones, until they are most of the matrix.
        """
        matrix, (row_scale, column_scale, nonzeros) = model.matrix, self._scaling
        scaling = None
        if matrix.nonzeros <= 2 * nonzeros:
            entries = matrix.start, matrix.index, matrix.value
            scaling = Scaling(
                *extended_scales(*entries, row_scale, column_scale, *origins), nonzeros
            )
        form = Form(model, scaling=scaling)
        return form, inherited(old, *form._entries(), *origins, keeps_scales=scaling is not None)

    def new_state(self) -> State:
        """Return the scaled matrix with the support of slacks; costs and bounds are yet to load."""
        return State(self._model.matrix.rows, *self._entries())

    def pattern(self) -> Matrix:
        """Return A as the model has it, for where its entries lie."""
        return self._model.matrix

    def matrix(self) -> Matrix:
        """Return the scaled A, without the slacks."""
        return Matrix(self._model.matrix.rows, *self._entries())

    def _entries(self) -> tuple[Indices, Indices, Floats]:
        matrix = self._model.matrix
        start, index = matrix.start, matrix.index
        return start, index, scaled_entries(start, index, matrix.value, *self._scaling[:2])

    def point(self, state: State) -> Point:
        """Return the support with χ, and u as of its last recomputation."""
        x, duals, columns, rows = unscaled_point(
            state, self.upper, *self._scaling[:2], self.bound_scale, self._cost_scale
        )
        return Point(x, duals, Support(columns, rows))

    def adopt(self, state: State, support: Support) -> int:
        """Give `state` a support; return how many dependent columns gave way to slacks."""
        inside = np.concatenate([support.columns, support.rows]) == IN_SUPPORT
        at_upper = np.concatenate([support.columns == AT_UPPER, support.rows == AT_LOWER])
        target = np.where(at_upper, self.upper, self.lower)
        target[np.isinf(target)] = 0.0
        return state.set_support(np.flatnonzero(inside).astype(np.int32), target)

    def working_point(self, x: Floats) -> Floats:
        """Scale the values of the model's columns, add the slacks, and clip all to their bounds."""
        x = np.clip(x, self._model.lower, self._model.upper)
        activity = times(self._model, x)[0]
        point = np.concatenate([x / self._column_scale, -activity * self._row_scale])
        return np.clip(point * self.bound_scale, self.lower, self.upper)

    def keeps_rows(self, point: Floats) -> bool:
        """Tell if a working point's slacks, which were clipped, still match its columns."""
        activity = times(self._model, self.model_columns(point))[0]
        nearest = np.clip(activity, self._model.row_lower, self._model.row_upper)
        return bool(np.allclose(activity, nearest, rtol=1e-7, atol=1e-7))

    def adopt_inner_columns(self, state: State, point: Floats) -> None:
        """Give `state` a support of columns that lie inside their bounds, as far as they go."""
        room = np.minimum(point - self.lower, self.upper - point)
        inner = np.flatnonzero(room > 1e-7 * np.maximum(1.0, np.abs(point)))[: state.m]
        support = np.full(state.m, -1, np.int32)
        support[: len(inner)] = inner
        state.set_support(support, point)

    def model_cost_changes(self, changes: Floats) -> Floats:
        """Unscale the least and the greatest change of each column's cost."""
        return np.sort(changes / (self._column_scale * self._cost_scale)[:, None])

    def model_row_changes(self, changes: Floats) -> Floats:
        """Turn the least and the greatest change of each slack into those of its row."""
        return np.sort(changes / (self._row_scale * -self.bound_scale)[:, None])

    def model_columns(self, x: Floats) -> Floats:
        """Unscale a plan or a direction, and drop its slacks."""
        return x[: len(self._column_scale)] * self.units

    def model_rows(self, multipliers: Floats) -> Floats:
        return multipliers * self._row_scale

    def model_duals(self, potentials: Floats) -> Floats:
        return potentials * self._row_scale / self._cost_scale

    def model_value(self, value: float) -> float:
        """Unscale a value of the objective."""
        return self._model.constant + value / self.objective_scale

    def model_objective(self, x: Floats) -> float:
        return self.model_value(float((self.cost * x).sum()))

    def model_gap(self, beta: float) -> float:
        return abs(beta / self.objective_scale)

    @property
    def units(self) -> Floats:
        """What 1 is in each of the model's columns."""
        return self._column_scale / self.bound_scale

    @property
    def objective_scale(self) -> float:
        return self._cost_scale * self.bound_scale


def _scaling_of(matrix: Matrix) -> Scaling:
    found = scales(matrix.rows, matrix.start, matrix.index, matrix.value, _SCALING_PASSES)
    return Scaling(*found, matrix.nonzeros)


def _have_the_same_bounds(a: Model, b: Model) -> bool:
    """Arrays are read-only, and `replace` hands on those that it leaves alone."""
    return (
        a.lower is b.lower
        and a.upper is b.upper
        and a.row_lower is b.row_lower
        and a.row_upper is b.row_upper
    )
