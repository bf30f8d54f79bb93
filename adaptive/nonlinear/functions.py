"""The user's functions with their Jacobians, and the exact penalty that joins them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from adaptive.core.errors import ModelError
from adaptive.core.matrix import Floats
from adaptive.core.validation import real_numbers
from adaptive.nonlinear.differences import derivative

Function = Callable[[Floats], Any]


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

    def jacobian(
        self, x: Floats, values: Floats, lower: Floats, upper: Floats, units: Floats
    ) -> Floats:
        if self._jac is None:
            here = values[: self.size]
            slopes = [
                derivative(
                    partial(self._beside, x, j, lower, upper),
                    here,
                    x[j],
                    lower[j],
                    upper[j],
                    units[j],
                )
                for j in range(len(x))
            ]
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

    def _beside(self, x: Floats, j: int, lower: Floats, upper: Floats, h: float) -> Floats:
        return self._call(np.clip(x + h * (np.arange(len(x)) == j), lower, upper))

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


@dataclass(frozen=True)
class Functions:
    """All f_i, and then for each constraint c_j <= 0 all f_i + σ_j c_j.

    Points and Jacobians are in `units`, and the bounds are the user's own.
    """

    parts: list[Part]
    lower: Floats
    upper: Floats
    units: Floats
    penalties: Floats | None = None  # all are 1 if there are none yet

    @property
    def are_magnitudes(self) -> bool:
        """Tell if F cannot be negative."""
        return self.parts[0].is_mirrored

    def at(self, x: Floats) -> Point:
        x = np.clip(x * self.units, self.lower, self.upper)
        return self.point(x, [part.values(x) for part in self.parts])

    def point(self, x: Floats, parts: list[Floats]) -> Point:
        """This x is the user's own."""
        return Point(x / self.units, parts, self.joined(parts))

    def jacobians(self, point: Point) -> list[Floats]:
        x, pairs = point.x * self.units, zip(self.parts, point.parts, strict=True)
        box = self.lower, self.upper, self.units
        return [part.jacobian(x, own, *box) * self.units for part, own in pairs]

    def joined(self, parts: list[Floats]) -> Floats:
        """Join the parts' values, or their Jacobians."""
        f, constraints = parts[0], [c for part in parts[1:] for c in part]
        penalties = np.ones(len(constraints)) if self.penalties is None else self.penalties
        with np.errstate(all="ignore"):
            pairs = zip(penalties, constraints, strict=True)
            return np.concatenate([f, *(f + sigma * c for sigma, c in pairs)])
