"""From multipliers in floats to a leaf's whole numbers, with no more digits than it needs."""

from fractions import Fraction

import numpy as np

from adaptive.core.certificate import Leaf
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.integer.proof.bounds import float_bounds
from adaptive.integer.proof.relaxation import divisor
from adaptive.integer.proof.system import System
from adaptive.sparse.products import times

_MOST_DIGITS = 17
_SIMPLE, _LARGEST_DENOMINATOR = 10**5, 10**9  # of one number, and of all
_NOISE = 1e-11  # of the largest number


class Rounder:
    """For the rows of an LP, which have these numbers in the system."""

    def __init__(self, model: Model, numbers: list[int], system: System) -> None:
        own, (lower, upper) = system.own_rows, float_bounds(system)
        divisors = [divisor(system.lemmas[i - own].cut) for i in numbers[own:]]
        self._divisors = np.array([1] * own + divisors, np.float64)
        sizes = np.maximum(_finite_size(lower), _finite_size(upper))
        sides = np.maximum(_finite_size(model.row_lower), _finite_size(model.row_upper))
        # By row, the most that a bound can lose for each unit of error in its multiplier.
        self._reach = (sides + times(model, np.maximum(sizes, 1.0))[1]) * self._divisors
        self._numbers = np.array(numbers, np.intp)
        self._least = np.where(np.isfinite(model.row_upper), -np.inf, 0.0)
        self._most = np.where(np.isfinite(model.row_lower), np.inf, 0.0)

    def rounded(self, weight: int, y: Floats, loss: float) -> Leaf:
        """Keep so many decimal places of each multiplier that the bound drops by at most `loss`."""
        y = self._usable(y)
        if not len(used := y.nonzero()[0]):
            return Leaf(weight, {})
        y = y[used]
        wanted = np.minimum(len(y) * self._reach[used] / loss, 10**_MOST_DIGITS / np.abs(y))
        places = np.ceil(np.log10(np.clip(wanted, 1e-200, 1e200)))
        digits = np.rint(y * 10**places).tolist()
        most = max(int(places.max()), 0)
        zeros = (most - places.astype(int)).tolist()
        lines = zip(self._numbers[used].tolist(), digits, zeros, strict=True)
        return Leaf(weight * 10**most, {i: int(d) * 10**z for i, d, z in lines if d})

    def simple(self, weight: int, y: Floats, of_split: float = 0.0) -> Leaf | None:
        """Guess the exact multipliers, if the floats are near fractions of a small denominator."""
        y = np.append(self._usable(y), of_split)
        if not weight and y.any():
            y = y / np.abs(y).max()
        if (below := denominator(y)) is None:
            return None
        lines = zip([*self._numbers.tolist(), -1], np.rint(y * below).tolist(), strict=True)
        return Leaf(weight * below, {i: int(top) for i, top in lines if top})

    def _usable(self, y: Floats) -> Floats:
        """Drop what points at a missing limit, or has overflowed."""
        y = y / self._divisors
        return np.where(np.abs(y) < 1e100, np.minimum(np.maximum(y, self._least), self._most), 0.0)


def denominator(values: Floats, largest: int = _LARGEST_DENOMINATOR) -> int | None:
    """Return a number that makes all values whole but for noise, by continued fractions."""
    below, noise = 1, _NOISE * np.abs(values).max(initial=0.0)
    while below <= largest:
        scaled = values * below
        if not (is_off := np.abs(scaled - np.rint(scaled)) > noise * below).any():
            return below
        value = float(scaled[is_off.argmax()])
        near = Fraction(value).limit_denominator(_SIMPLE)
        if near.denominator == 1 or abs(near - value) > noise * below:
            break
        below *= near.denominator
    return None


def _finite_size(ends: Floats) -> Floats:
    return np.where(np.isfinite(ends), np.abs(ends), 0.0)
