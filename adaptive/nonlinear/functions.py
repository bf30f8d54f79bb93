"""The user's functions with their Jacobians, and the exact penalty that joins them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from adaptive.core.errors import ModelError
from adaptive.core.matrix import Floats
from adaptive.core.validation import real_numbers

Function = Callable[[Floats], Any]

_STEP = 6e-6  # the cube root of the rounding error, which suits central differences


class Part:
    """One function of x that returns several values. With `mirrored`, their negatives follow."""

    def __init__(self, name: str, f: Function, jac: Function | None, mirrored: bool) -> None:
        for what, given in ((name, f), (f"the Jacobian of {name}", jac)):
            if not (callable(given) or (given is None and what != name)):
                raise ValueError(f"{what} must be a function, not {given!r:.60}")
        self.name, self.calls, self.size = name, 0, -1
        self._f, self._jac, self.is_mirrored = f, jac, mirrored

    def values(self, x: Floats) -> Floats:
        return self._mirror(self._call(x))

    def jacobian(self, x: Floats, values: Floats, lower: Floats, upper: Floats) -> Floats:
        if self._jac is None:
            here = values[: self.size]
            slopes = [self._slope(x, here, j, lower[j], upper[j]) for j in range(len(x))]
            return self._mirror(np.column_stack(slopes))
        with np.errstate(all="ignore"):
            given = self._jac(x.copy())
        matrix = real_numbers("a Jacobian", given.toarray() if hasattr(given, "toarray") else given)
        shape = self.size, len(x)
        if matrix.shape != shape and (min(shape) > 1 or matrix.size != max(shape)):
            raise ModelError(
                f"the Jacobian of {self.name} needs the shape {shape}, not {matrix.shape}"
            )
        return self._mirror(matrix.reshape(shape))

    def _call(self, x: Floats) -> Floats:
        self.calls += 1
        with np.errstate(all="ignore"):
            values = real_numbers(f"what {self.name} returns", self._f(x.copy())).ravel()
        if self.size not in (-1, len(values)):
            raise ModelError(f"{self.name} has returned {self.size} values, and then {len(values)}")
        self.size = len(values)
        return values

    def _mirror(self, values: Floats) -> Floats:
        return np.concatenate([values, -values]) if self.is_mirrored else values

    def _slope(self, x: Floats, here: Floats, j: int, lower: float, upper: float) -> Floats:
        """Fit a parabola to three points: around x_j if that can be done, else to one side."""
        step = min(_STEP * max(1.0, abs(x[j])), max(upper - x[j], x[j] - lower) / 2)
        if not step:
            return np.zeros(len(here))
        for a, b in ((step, -step), (step, 2 * step), (-step, -2 * step)):
            if lower <= x[j] + min(a, b) and x[j] + max(a, b) <= upper:
                first, second = (
                    self._call(x + h * (np.arange(len(x)) == j)) - here for h in (a, b)
                )
                slope: Floats = (first * (b / a) - second * (a / b)) / (b - a)
                if np.isfinite(slope).all():
                    return slope
        return np.full(len(here), np.nan)


class Point(NamedTuple):
    x: Floats
    parts: list[Floats]  # the values of f, and of each kind of constraint
    values: Floats  # of the functions whose maximum is minimised

    @property
    def top(self) -> float:
        """F, which is infinite where a function is undefined."""
        return float(self.values.max()) if np.isfinite(self.values).all() else np.inf

    @property
    def violation(self) -> float:
        return max((float(part.max(initial=0.0)) for part in self.parts[1:]), default=0.0)


class Functions:
    """All f_i, and then for each constraint c_j <= 0 all f_i + σ c_j."""

    def __init__(self, parts: list[Part], lower: Floats, upper: Floats) -> None:
        self.parts, self.penalty = parts, 1.0
        self._lower, self._upper = lower, upper

    @property
    def are_magnitudes(self) -> bool:
        """Tell if F cannot be negative."""
        return self.parts[0].is_mirrored

    def at(self, x: Floats) -> Point:
        x = np.clip(x, self._lower, self._upper)
        parts = [part.values(x) for part in self.parts]
        return Point(x, parts, self.joined(parts))

    def jacobians(self, point: Point) -> list[Floats]:
        pairs = zip(self.parts, point.parts, strict=True)
        return [part.jacobian(point.x, own, self._lower, self._upper) for part, own in pairs]

    def joined(self, parts: list[Floats]) -> Floats:
        """Join the parts' values, or their Jacobians."""
        f, *constraints = parts
        with np.errstate(all="ignore"):
            return np.concatenate(
                [f, *(f + self.penalty * c for part in constraints for c in part)]
            )
