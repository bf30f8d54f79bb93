"""The ellipsoid method with a sliding objective, within a box."""

import math

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.textbook.cuts import Cut, Ellipsoid, shrinkage
from adaptive.textbook.problem import Problem

_WIDENING = 1e-8  # of rows, relative: it gives an equality some volume, within the check's 1e-7
CLOSED = 1e-10  # a gap below this share of the objective is all that floats can reach


class Search:
    """Cuts by violated rows, and by c'y >= ζ, where ζ is the best value at a feasible centre.

    It works in the columns that are not fixed, padded to the two dimensions that cuts need.
    """

    def __init__(self, problem: Problem, lower: Floats, upper: Floats) -> None:
        self.eps = 0.0
        self.best: Floats | None = None
        self.value = -math.inf  # ζ, as F
        self.bound = math.inf  # on F within the box
        self.exhausted = False
        self._free = np.flatnonzero(lower < upper)
        self._fixed = np.where(lower < upper, 0.0, lower)
        self._offset = float(problem.c @ self._fixed) + float(problem.constant)
        self._constant = float(problem.constant)
        low, high = self._padded(lower, -1.0), self._padded(upper, 1.0)
        # The smallest ellipsoid around the box.
        axes = math.sqrt(len(low)) * (high - low) / 2
        self._ellipsoid = Ellipsoid((low + high) / 2, np.diag(axes))
        # The last row is the objective, whose lower limit slides up.
        self._A = np.vstack([self._padded(problem.A), np.eye(len(low)), self._padded(problem.c)])
        taken = problem.A @ self._fixed
        self._lower = np.r_[_widened(problem.row_lower, -1) - taken, low, -math.inf]
        self._upper = np.r_[_widened(problem.row_upper, 1) - taken, high, math.inf]

    def run(self, count: int) -> tuple[int, int]:
        if self._has_ended() or not count:
            return self._has_ended(), 0
        cut = self._next_cut()
        if cut.alpha < 1:
            self._ellipsoid = self._ellipsoid.after(cut)
        else:
            self.exhausted = True
        return self._has_ended(), 1

    def is_closed(self) -> bool:
        """Whether no more cuts can help."""
        size = max(1.0, abs(self.value - self._constant))
        return self.exhausted or (self.best is not None and self.gap() <= CLOSED * size)

    def gap(self) -> float:
        return max(0.0, self.bound - self.value)

    def centre(self) -> Floats:
        x = self._fixed.copy()
        x[self._free] = self._ellipsoid.x[: len(self._free)]
        return x

    def _has_ended(self) -> bool:
        return self.is_closed() or self.gap() <= self.eps

    def _next_cut(self) -> Cut:
        ellipsoid, c = self._ellipsoid, self._A[-1]
        activity = self._A @ ellipsoid.x
        if not np.isfinite(activity).all():
            return Cut(c, math.inf)
        self.bound = min(self.bound, activity[-1] + self._offset + ellipsoid.reach(c))
        above, below = activity > self._upper, activity < self._lower
        if not (above.any() or below.any()):
            self.best, self.value = self.centre(), activity[-1] + self._offset
            self._lower[-1] = activity[-1]
            return Cut(-c, 0.0 if ellipsoid.reach(c) else math.inf)
        return _best_cut(
            ellipsoid,
            np.vstack([self._A[above], -self._A[below]]),
            np.concatenate([self._upper[above], -self._lower[below]]),
            np.concatenate([self._lower[above], -self._upper[below]]),
        )

    def _padded(self, values: Floats, filler: float = 0.0) -> Floats:
        padding = np.full((*values.shape[:-1], max(0, 2 - len(self._free))), filler)
        return np.concatenate([values[..., self._free], padding], axis=-1)


def _best_cut(ellipsoid: Ellipsoid, A: Floats, upper: Floats, lower: Floats) -> Cut:
    """Return the deep or range cut of the deepest row, or the surrogate if that leaves less."""
    depths = (A @ ellipsoid.x - upper) / np.linalg.norm(A @ ellipsoid.Q.T, axis=1)
    i = int(depths.argmax())
    deepest = ellipsoid.cut_by(A[i], upper[i], lower[i])
    if len(A) == 1 or not deepest.alpha < 1:
        return deepest
    u = ellipsoid.surrogate_weights(A, upper)
    surrogate = ellipsoid.cut_by(u @ A, float(u @ upper))
    # Opposite rows cancel to rounding, so only a single row may say that nothing is left.
    if deepest.alpha < surrogate.alpha < 1 and shrinkage(surrogate) < shrinkage(deepest):
        return surrogate
    return deepest


def _widened(limits: Floats, side: int) -> Floats:
    widened: Floats = limits + side * _WIDENING * np.maximum(1.0, np.abs(limits))
    return widened
