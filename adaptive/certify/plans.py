"""Whether a point is a plan of the model as the user gave it, and how well it keeps the rows."""

import numpy as np

from adaptive.certify._checks import allowances
from adaptive.certify.sums import exact_violations
from adaptive.certify.tolerances import CLEAN, TOLERANCE, UNCERTAINTY
from adaptive.core.caching import cached_property
from adaptive.core.magnitudes import FAR
from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.sparse.products import times

_NOISE = 1e-11  # what is left of a value that should be 0


class Residuals:
    """By how much an x within the bounds breaks each row."""

    def __init__(self, model: Model, x: Floats) -> None:
        self._model, self._x = model, x
        self.activity, self._size = times(model, x)
        self.nearest = np.clip(self.activity, model.row_lower, model.row_upper)
        self.violation = np.abs(self.activity - self.nearest)

    @cached_property
    def broken(self) -> Flags:
        """The rows that fail the check. Where cancellation hides the answer, fractions give it."""
        model, uncertainty = self._model, UNCERTAINTY * self._size
        below, above = model.row_lower - self.activity, self.activity - model.row_upper
        excess = np.maximum(below, above)
        unit = np.maximum(1.0, np.abs(np.where(below > above, model.row_lower, model.row_upper)))
        broken: Flags = ~(excess + uncertainty <= TOLERANCE * unit)
        if not broken.any() or not np.isfinite(uncertainty).all():
            return broken
        # Where rounding hides which limit is the near one, a large one must not excuse the other.
        least = np.maximum(1.0, np.minimum(np.abs(model.row_lower), np.abs(model.row_upper)))
        unit = np.where(np.minimum(below, above) + uncertainty > 0, least, unit)
        allowed = allowances(unit, self._size, _largest_bound(model))
        if len(unsure := np.flatnonzero(np.abs(excess - allowed) <= uncertainty)):
            self.violation[unsure] = exact_violations(model, self._x, unsure)
        return self.violation > allowed

    @property
    def is_clean(self) -> bool:
        """Tell if no violation is well above rounding."""
        excess = self.violation - CLEAN * self._size
        if excess.max(initial=0.0) <= 0:
            return True
        lengths = times(self._model, np.ones(len(self._x)))[1]
        return bool(np.all(excess <= _NOISE * np.minimum(lengths, 1.0)))

    @property
    def is_tolerable(self) -> bool:
        """Tell if x may stand where no exact plan exists, as with three times 0.33333333 for 1.

        Neither a large limit nor a row in tiny units excuses anything here.
        """
        rounding = 5 * CLEAN * np.abs(self.nearest)
        return bool(np.all(self.violation <= TOLERANCE * np.minimum(1.0, self._size) + rounding))

    def worst_row(self, among: Flags | bool = True) -> int:
        relative = self.violation / np.maximum(1.0, np.abs(self.nearest))
        return int(np.where(among, relative, -1.0).argmax())

    def summary(self) -> str:
        if not self.violation.any():
            return "the plan breaks a row by a rounding error"
        i = self.worst_row()
        return f"the plan breaks row {quote(self._model.row_names[i])} by {self.violation[i]:.2g}"


def worst_breach(model: Model, x: Floats) -> str | None:
    """Say which bound or row x breaks most, if it breaks one."""
    nearest = np.clip(x, model.lower, model.upper)
    excess = np.abs(x - nearest) / np.maximum(1.0, np.abs(nearest))
    if not excess.max(initial=0.0) <= TOLERANCE:
        j = excess.argmax()
        return _breach("the bounds of column", model.column_names[j], x[j], nearest[j])
    rows = Residuals(model, x)
    if not rows.broken.any():
        return None
    i = rows.worst_row(rows.broken)
    return _breach("row", model.row_names[i], rows.activity[i], rows.nearest[i])


def whole_rows(model: Model) -> Flags:
    """Mark the rows of whole coefficients on integer columns, which must hold exactly."""
    matrix = model.matrix
    other = ~model.integer[matrix.entry_columns()] | (matrix.value != np.round(matrix.value))
    whole: Flags = np.bincount(matrix.index[other], minlength=matrix.rows) == 0
    return whole


def whole_breach(model: Model, x: Floats, rows: np.ndarray) -> str | None:
    """Say which of these whole rows x breaks, whose integers are whole."""
    activity, size = (sums[rows] for sums in times(model, x))
    nearest = np.clip(activity, model.row_lower[rows], model.row_upper[rows])
    violation = np.abs(activity - nearest)
    if len(long := np.flatnonzero(size >= 2.0**53)):
        violation[long] = exact_violations(model, x, rows[long])
    for k in np.flatnonzero(violation > limit_rounding(nearest)):
        return _breach("row", model.row_names[rows[k]], activity[k], nearest[k])
    return None


def limit_rounding(limits: Floats | float) -> Floats:
    """Return how near to a whole number a limit counts as that number: 0.1 + 0.2 - 0.3 is 0."""
    near: Floats = np.minimum(4e-15 * np.maximum(1.0, np.abs(limits)), 1e-3)
    return near


def _breach(kind: str, name: str, value: float, limit: float) -> str:
    relation = "below" if value < limit else "above"
    return f"breaks {kind} {quote(name)}: {value:.12g} is {relation} {limit:.12g}"


def _largest_bound(model: Model) -> float:
    """A far bound counts as FAR only: it says nothing of the values that the model is about."""
    lower = np.concatenate([model.lower, model.row_lower])
    upper = np.concatenate([model.upper, model.row_upper])
    ends = np.concatenate([upper[np.isfinite(upper)], -lower[np.isfinite(lower)]])
    return float(np.abs(np.minimum(ends, FAR)).max(initial=0.0))
