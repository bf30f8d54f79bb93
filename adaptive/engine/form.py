"""The engine's working form of a model, and the way back."""

import math

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.support import AT_LOWER, AT_UPPER, IN_SUPPORT, Point, Support
from adaptive.engine._scaling import scales
from adaptive.engine._state import State
from adaptive.sparse.products import times

_SCALING_PASSES = 3
_BOUNDS = ("lower", "upper", "row_lower", "row_upper")


class Form:
    """max cost'x subject to [A I]x = 0 and lower <= x <= upper, scaled by powers of two.

    Slack i is minus the activity of row i, so the row's limits become its bounds.
    """

    def __init__(self, model: Model, like: "Form | None" = None) -> None:
        """`like` is a form of the same matrix, whose scales are kept."""
        matrix = model.matrix
        self._model = model
        self.sign = 1.0 if model.sense == "max" else -1.0
        self._scales: tuple[Floats, Floats] = (
            like._scales
            if like
            else scales(matrix.rows, matrix.start, matrix.index, matrix.value, _SCALING_PASSES)
        )
        self._row_scale, self._column_scale = self._scales
        # Tolerances are absolute, so typical costs and bounds must be neither tiny nor huge.
        cost = np.concatenate([model.c * self._column_scale, np.zeros(matrix.rows)])
        self._cost_scale = _into_range(cost, 1, 64) * self.sign
        self.cost = cost * self._cost_scale
        is_same = like and all(getattr(model, key) is getattr(like._model, key) for key in _BOUNDS)
        self._bounds: tuple[Floats, Floats, float] = (
            like._bounds if like and is_same else self._scaled_bounds()
        )
        self.lower, self.upper, self.bound_scale = self._bounds

    def _scaled_bounds(self) -> tuple[Floats, Floats, float]:
        model, units = self._model, np.concatenate([self._column_scale, 1 / self._row_scale])
        lower = np.concatenate([model.lower, -model.row_upper]) / units
        upper = np.concatenate([model.upper, -model.row_lower]) / units
        scale = _into_range(np.concatenate([lower, upper]), 1, 1024)
        return lower * scale, upper * scale, scale

    def new_state(self) -> State:
        """Return the scaled matrix with the support of slacks; costs and bounds are yet to load."""
        matrix = self._model.matrix
        value = matrix.value * self._row_scale[matrix.index]
        value *= np.repeat(self._column_scale, np.diff(matrix.start))
        return State(matrix.rows, matrix.start, matrix.index, value)

    def point(self, state: State) -> Point:
        """Return the support with χ, and u as of its last recomputation."""
        chi, duals = state.targets(), self.model_duals(state.last_potentials())
        places = np.where(chi == self.upper, np.int8(AT_UPPER), np.int8(AT_LOWER))
        n = len(self._column_scale)
        places[n:] = AT_LOWER + AT_UPPER - places[n:]
        places[state.supports()] = IN_SUPPORT
        return Point(self.model_columns(chi), duals, Support(places[:n], places[n:]))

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
        return self.model_rows(potentials) / self._cost_scale

    def model_objective(self, x: Floats) -> float:
        return self._model.constant + float((self.cost * x).sum()) / self.objective_scale

    def model_gap(self, beta: float) -> float:
        return abs(beta / self.objective_scale)

    @property
    def units(self) -> Floats:
        """What 1 is in each of the model's columns."""
        return self._column_scale / self.bound_scale

    @property
    def objective_scale(self) -> float:
        return self._cost_scale * self.bound_scale


def _into_range(numbers: Floats, low: float, high: float) -> float:
    """Return the power of two that takes the median non-zero magnitude into [low, high]."""
    sizes = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    if not len(sizes):
        return 1.0
    middle = (len(sizes) - 1) // 2
    median = float(np.partition(sizes, middle)[middle])
    exponent = round(math.log2(min(max(median, low), high)) - math.log2(median))
    return math.ldexp(1.0, min(max(exponent, -500), 500))
