"""Derivatives by differences, from points within the bounds."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Floats

_STEP = 6e-6  # the cube root of the rounding error, which suits central differences
_SHRINK, _MOST_SHRINKS = 0.01, 5
_STRAIGHT = 1e-8  # of the values: a larger second difference may mean that the step is too long

Line = Callable[[float], Floats]  # the values at x + h e_j


class _Parabola(NamedTuple):
    slope: Floats
    is_straight: bool


def derivative(
    line: Line, here: Floats, x: float, lower: float, upper: float, unit: float
) -> Floats:
    """A small x may be near 0 by chance, or be small by nature. Shorter steps tell which."""
    step = min(_STEP * max(unit, abs(x)), max(upper - x, x - lower) / 2)
    if not step:
        return np.zeros(len(here))
    last = _parabola(line, here, step, lower - x, upper - x)
    best, least_change = last.slope, np.inf
    for _ in range(_MOST_SHRINKS):
        if last.is_straight or (step := step * _SHRINK) < 0.1 * _STEP * abs(x):
            break
        new = _parabola(line, here, step, lower - x, upper - x)
        with np.errstate(all="ignore"):
            change = np.abs(new.slope - last.slope).max(initial=0.0)
        if change > least_change:  # rounding has taken over
            break
        is_settled = change <= 1e-8 * np.abs(new.slope).max(initial=0.0)
        best = last.slope if is_settled else new.slope
        last, least_change = new, change if np.isfinite(change) else np.inf
        if is_settled:
            break
    return best


def _parabola(line: Line, here: Floats, step: float, least: float, most: float) -> _Parabola:
    """Fit one to three points: around x if that can be done, else to one side."""
    for a, b in ((step, -step), (step, 2 * step), (-step, -2 * step)):
        if least <= min(a, b) and max(a, b) <= most:
            with np.errstate(all="ignore"):
                first, second = line(a) - here, line(b) - here
                slope = (first * (b / a) - second * (a / b)) / (b - a)
                bend = np.abs(first - slope * a).max(initial=0.0)
            if np.isfinite(slope).all():
                return _Parabola(slope, bend <= _STRAIGHT * np.abs(here).max(initial=0.0))
    return _Parabola(np.full(len(here), np.nan), False)
