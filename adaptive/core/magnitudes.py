"""What the magnitudes of a model's numbers mean: no bound, a far bound, or trouble for floats."""

from typing import TYPE_CHECKING

import numpy as np

from adaptive.core._arrays import extremes
from adaptive.core.matrix import Flags, Floats

if TYPE_CHECKING:
    from adaptive.core.model import Model

SMALLEST_INFINITY = 1e20
FAR = 1e8  # a value at such a bound leaves less than the check's tolerance to the rest of a sum
NOISE = 1e-12  # a smaller number is what rounding has left of a zero
# From these ratios of the largest to the smallest, a few pivots can make rounding look like data.
_WIDE_ENTRIES, _WIDE_VECTORS = 1e5, 1e7
_EXTREME_ENTRIES = 1e8  # from here one pivot can
_HUGE_POWERS = np.array([float(10**k) for k in range(20, 300)])


def means_infinity(values: Floats) -> Flags:
    """Mark the powers of ten from 1e20 up, and all from 1e300, which stand for a missing bound."""
    size = np.abs(values)
    next_power = _HUGE_POWERS.take(np.searchsorted(_HUGE_POWERS, size), mode="clip")
    marked: Flags = (size == next_power) | (size >= 1e300)
    return marked


def is_awkward(model: "Model") -> bool:
    """Tell if the entries, the costs, or the bounds and limits span a wide range, 1 included."""
    return has_wide_entries(model) or has_wide_vectors(model)


def has_wide_vectors(model: "Model") -> bool:
    return max(_span(extremes(model.c)), _span(model._bound_extremes())) >= _WIDE_VECTORS


def has_wide_entries(model: "Model") -> bool:
    return _span(model.matrix.extremes) >= _WIDE_ENTRIES


def has_extreme_entries(model: "Model") -> bool:
    return _span(model.matrix.extremes) >= _EXTREME_ENTRIES


def has_far_ends(model: "Model") -> bool:
    return model._bound_extremes()[1] >= FAR


def is_computed(values: Floats) -> Flags:
    """Mark the numbers, noise aside, of 15 digits or more: nobody typed their last ones."""
    distinct, places = np.unique(values, return_inverse=True)
    is_long = [abs(v) > NOISE and v % 1 != 0 and float(f"{v:.14g}") != v for v in distinct.tolist()]
    return np.array(is_long, bool)[places]


def _span(least_and_most: tuple[float, float]) -> float:
    return least_and_most[1] / least_and_most[0]
